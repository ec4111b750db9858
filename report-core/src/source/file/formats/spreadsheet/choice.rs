//! What every kind of workbook offers, and choosing its sheet.

use super::{
    Job, refusal,
    sheet::Sheet,
    spooling::{SheetSpool, SpooledSheet},
};
use crate::{
    error::Result,
    record::binding::asks_for_columns,
    source::file::{
        binding::header::{HEADER_SEARCH, HeaderMapping},
        epoch::Epoch,
        formats::{HOW_TO_CHOOSE, is_alike, listed},
        options::Header,
    },
    spool::Spool,
};
use itertools::Itertools;
use std::{cmp::Reverse, sync::Arc};

/// How many sheets a message gives the reasons for.
const REASONS: usize = 5;

/// A sheet, as its workbook lists it.
pub(super) struct SheetEntry {
    pub name: String,
    /// What else the `sheet` option may call it.
    pub aliases: Vec<String>,
    pub is_visible: bool,
}

impl SheetEntry {
    pub fn new(name: String, is_visible: bool) -> Self {
        Self { name, aliases: Vec::new(), is_visible }
    }

    fn answers_to(&self, wanted: &str) -> bool {
        self.aliases.iter().chain([&self.name]).any(|name| is_alike(name, wanted))
    }

    /// Whether [`choose`] may ask for the sheet's cells.
    pub fn may_be_chosen(&self, job: &Job<'_>) -> bool {
        job.options.sheet.as_ref().map_or(self.is_visible, |wanted| self.answers_to(wanted))
    }
}

pub(super) trait Workbook {
    fn entries(&self) -> &[SheetEntry];

    fn epoch(&self) -> Epoch;

    /// The sheet at this place among the entries. With `top`, that many rows are enough.
    fn load(&mut self, at: usize, top: Option<usize>, job: &Job<'_>) -> Result<Sheet>;

    /// What messages call a sheet.
    fn noun(&self) -> &'static str {
        "sheet"
    }
}

/// A workbook that can only be read from front to back, and so was spooled whole.
pub(super) struct SpooledBook {
    noun: &'static str,
    epoch: Epoch,
    entries: Vec<SheetEntry>,
    sheets: Vec<SpooledSheet>,
    spool: Arc<Spool>,
}

impl SpooledBook {
    pub fn new(
        noun: &'static str,
        epoch: Epoch,
        sheets: Vec<(SheetEntry, SpooledSheet)>,
        store: SheetSpool,
    ) -> Self {
        let (entries, sheets) = sheets.into_iter().unzip();
        Self { noun, epoch, entries, sheets, spool: store.finish() }
    }
}

impl Workbook for SpooledBook {
    fn entries(&self) -> &[SheetEntry] {
        &self.entries
    }

    fn epoch(&self) -> Epoch {
        self.epoch
    }

    fn load(&mut self, at: usize, _: Option<usize>, job: &Job<'_>) -> Result<Sheet> {
        Ok(Sheet::new(self.spool.clone(), &self.sheets[at], job))
    }

    fn noun(&self) -> &'static str {
        self.noun
    }
}

pub(super) fn in_sheet<'a>(book: &dyn Workbook, at: usize, job: &Job<'a>) -> Job<'a> {
    let name = format!("{}, {} `{:.80}`", job.name, book.noun(), book.entries()[at].name);
    Job { name, ..job.clone() }
}

/// Taking the first of several sheets that fit, such as one for each month, would lose rows.
pub(super) fn choose(book: &mut dyn Workbook, job: &Job<'_>) -> Result<usize> {
    let noun = book.noun();
    if let Some(wanted) = &job.options.sheet {
        let entries = book.entries();
        let exact = entries.iter().position(|entry| entry.name == *wanted);
        return exact.or_else(|| entries.iter().position(|e| e.answers_to(wanted))).ok_or_else(
            || {
                let names = listed(entries.iter().map(|entry| &*entry.name));
                refusal(format!("no {noun} is named `{wanted}`; there are {names}"))
            },
        );
    }
    let visible = book.entries().iter().positions(|entry| entry.is_visible).collect_vec();
    if let [only] = visible[..] {
        return Ok(only);
    }
    let (mut filled, mut fitting, mut failures) = (Vec::new(), Vec::new(), Vec::new());
    for at in visible {
        let job = in_sheet(book, at, job);
        let top = book.load(at, Some(HEADER_SEARCH), &job).map_err(|error| job.place(error))?;
        if top.is_empty() {
            continue;
        }
        filled.push(at);
        let width = top.full_width();
        match HeaderMapping::find(vec![top], &job) {
            Err(error) if job.options.header == Header::InFile && !asks_for_columns(job.fields) => {
                failures.push((width, error))
            }
            _ => fitting.push(at),
        }
        // The widest sheets are the likeliest to be the one that was meant.
        failures.sort_by_key(|(width, _)| Reverse(*width));
        failures.truncate(REASONS);
    }
    Err(refusal(match (&fitting[..], &filled[..]) {
        ([only], _) | ([], [only]) => return Ok(*only),
        ([], []) => format!("every visible {noun} is empty"),
        ([], _) => {
            let reasons = failures.iter().map(|(_, error)| error).join("\n");
            format!("no {noun} has the columns:\n{reasons}")
        }
        _ => {
            let names = listed(fitting.iter().map(|at| &*book.entries()[*at].name));
            format!("the {noun}s {names} all fit; {HOW_TO_CHOOSE}")
        }
    }))
}
