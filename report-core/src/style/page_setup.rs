//! All that a report declares about its pages, checked against its paper.

use super::{
    Orientation, Paper,
    labels::{LabelSheet, Labels},
};
use crate::error::{Error, ErrorKind, Result};

/// More columns than this could hold nothing.
const MAX_PAGE_COLUMNS: usize = 20;

#[derive(Clone, Debug, Default)]
pub(crate) struct PageSetup {
    pub paper: Paper,
    /// The lines on a page, where the report declares them.
    pub page_end: Option<usize>,
    pub division: PageDivision,
    pub watermark: Option<String>,
    /// Whether layout tags each item with what it is, for screen readers.
    pub is_tagged: bool,
}

/// The regions that a page's body is divided into.
#[derive(Clone, Copy, Debug)]
pub(crate) enum PageDivision {
    Columns(usize),
    Labels(LabelSheet),
}

impl Default for PageDivision {
    fn default() -> Self {
        Self::Columns(1)
    }
}

impl PageDivision {
    pub fn is_labels(self) -> bool {
        matches!(self, Self::Labels(_))
    }

    pub fn new(columns: usize, labels: Option<Labels>, paper: &Paper) -> Result<Self> {
        let fault = match labels {
            Some(_) if columns != 1 => "a sheet of labels has no `page_columns`".into(),
            Some(_) if paper.is_roll => {
                "labels need a sheet; for a roll, give each label's size as the paper".into()
            }
            Some(labels) => {
                let (width, height) =
                    paper.size(paper.orientation.unwrap_or(Orientation::Portrait));
                return labels.on_paper([width, height], paper.margins).map(Self::Labels);
            }
            None if !(1..=MAX_PAGE_COLUMNS).contains(&columns) => {
                format!("`page_columns` is from 1 to {MAX_PAGE_COLUMNS}")
            }
            None if columns > 1 && paper.is_roll => {
                "a roll has no end, so it has no `page_columns`".into()
            }
            None => return Ok(Self::Columns(columns)),
        };
        Err(Error::new(ErrorKind::Usage, fault))
    }
}
