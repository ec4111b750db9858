//! Choosing a format and its writer.

use super::{FlowWriter, WriterConfig, text::TextWriter};
use crate::{
    error::{Error, ErrorKind, Result},
    pages::PagedWriter,
    resolve::Shown,
    style::PageBreak,
};
use std::{fmt, path::Path, str::FromStr};

/// What a report is written as. Each but text needs the feature of its name, on by default.
///
/// Manual: `docs/reference/outputs.md`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// Pages of UTF-8 text.
    Text,
    /// PDF.
    Pdf,
    /// One self-contained web page.
    Html,
    /// An Excel workbook.
    Xlsx,
    /// The rows' data, for other programs.
    Csv,
}

pub(crate) enum Writer {
    Paged(Box<dyn PagedWriter>),
    Flow(Box<dyn FlowWriter>),
}

impl Format {
    pub(crate) const NAMES: [&str; 5] = ["text", "pdf", "html", "xlsx", "csv"];

    pub(crate) fn of_path(path: &Path) -> Result<Self> {
        let Some(extension) = path.extension() else { return Ok(Self::Text) };
        extension.to_string_lossy().parse().map_err(|_| {
            let message = format!(
                "cannot tell a format from the name {}; end it with .txt, .pdf, .html, .xlsx or \
                 .csv, or give the format (`Output::format`, --format)",
                path.display()
            );
            Error::new(ErrorKind::Usage, message)
        })
    }

    pub(crate) fn shown(self) -> Shown {
        match self {
            Self::Text | Self::Csv => Shown::Characters,
            Self::Pdf | Self::Html | Self::Xlsx => Shown::Styles,
        }
    }

    pub(crate) fn writer(self, config: &WriterConfig, page_break: PageBreak) -> Result<Writer> {
        let text = || Box::new(TextWriter::new(&config.page, page_break));
        match self {
            Self::Text if page_break == PageBreak::Never => Ok(Writer::Flow(text())),
            Self::Text => Ok(Writer::Paged(text())),
            #[cfg(feature = "pdf")]
            Self::Pdf => super::pdf::writer(config).map(Writer::Paged),
            #[cfg(feature = "html")]
            Self::Html => super::html::writer(config).map(Writer::Flow),
            #[cfg(feature = "xlsx")]
            Self::Xlsx => super::xlsx::writer(config).map(Writer::Flow),
            #[cfg(feature = "csv")]
            Self::Csv => super::csv::writer(config).map(Writer::Flow),
            #[allow(unreachable_patterns)]
            _ => {
                let message = format!("this output needs the `{self}` feature of report-core");
                Err(Error::new(ErrorKind::Usage, message))
            }
        }
    }
}

/// Reads a format's name or a file's extension, in any case.
impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        match name.to_ascii_lowercase().as_str() {
            "text" | "txt" | "prn" | "lst" | "rpt" | "out" => Ok(Self::Text),
            "pdf" => Ok(Self::Pdf),
            "html" | "htm" => Ok(Self::Html),
            "xlsx" => Ok(Self::Xlsx),
            "csv" => Ok(Self::Csv),
            _ => {
                let message = format!("`{name}` is not one of {}", Self::NAMES.join(", "));
                Err(Error::new(ErrorKind::Usage, message))
            }
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(Self::NAMES[*self as usize])
    }
}
