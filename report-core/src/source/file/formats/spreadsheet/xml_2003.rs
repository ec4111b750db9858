//! XML Spreadsheet 2003: `Worksheet`, `Table`, `Row`, `Cell` and `Data`.
//!
//! A row or a cell follows the one before it, unless its `Index` says where it is.

use super::{
    Job,
    choice::{SheetEntry, SpooledBook},
    spooling::{CellPosition, SheetSpool, SheetWriter, SpooledSheet},
    unreadable,
    utf8_reader::Utf8Reader,
    values,
    xml::{Element, Xml},
};
use crate::{
    error::Result,
    source::file::{
        epoch::Epoch,
        raw::{OwnedCell, UNCALCULATED},
        spelling,
    },
    value::Value,
};
use std::num::NonZeroU32;

pub(super) fn read(text: Utf8Reader, job: &Job<'_>) -> Result<SpooledBook> {
    let store = SheetSpool::new(text.size());
    let (mut reader, mut sheets) = (Xml2003Reader { xml: Xml::new(text), store }, Vec::new());
    let mut epoch = Epoch::Year1900;
    while let Some(element) = reader.xml.next_within(0)? {
        if element.name() == "Date1904" {
            epoch = Epoch::Year1904;
        } else if element.name() == "Worksheet" {
            let numbered = || (sheets.len() + 1).to_string();
            let name = element.get("Name")?.map_or_else(numbered, Into::into);
            sheets.push(reader.sheet(SheetEntry::new(name, true), job)?);
        }
    }
    Ok(SpooledBook::new("sheet", epoch, sheets, reader.store))
}

struct Xml2003Reader {
    xml: Xml<Utf8Reader>,
    store: SheetSpool,
}

impl Xml2003Reader {
    fn sheet(
        &mut self,
        mut entry: SheetEntry,
        job: &Job<'_>,
    ) -> Result<(SheetEntry, SpooledSheet)> {
        let (depth, mut writer) = (self.xml.depth(), self.store.start_sheet(job));
        while let Some(element) = self.xml.next_within(depth)? {
            match element.name() {
                "Table" if entry.may_be_chosen(job) => self.table(&mut writer)?,
                "Visible" => entry.is_visible = !self.xml.text()?.contains("Hidden"),
                _ => {}
            }
        }
        Ok((entry, writer.finish(&mut self.store)?))
    }

    fn table(&mut self, writer: &mut SheetWriter<'_>) -> Result<()> {
        let (depth, mut next) = (self.xml.depth(), 0);
        while let Some(element) = self.xml.next_within(depth)? {
            if element.name() == "Row" {
                let row = index(&element, next)?;
                self.row(row, writer)?;
                next = after(row, element.count("Span")?)?;
            }
        }
        Ok(())
    }

    fn row(&mut self, row: u32, writer: &mut SheetWriter<'_>) -> Result<()> {
        let (depth, mut next) = (self.xml.depth(), 0);
        while let Some(element) = self.xml.next_within(depth)? {
            if element.name() == "Cell" {
                let column = index(&element, next)?;
                let last_row = row.saturating_add(element.count("MergeDown")?.unwrap_or(0));
                let cell = self.cell(&element)?;
                writer.add(&mut self.store, CellPosition { row, column, last_row }, cell)?;
                next = after(column, element.count("MergeAcross")?)?;
            }
        }
        Ok(())
    }

    fn cell(&mut self, cell: &Element) -> Result<OwnedCell> {
        let (depth, mut content) = (self.xml.depth(), None);
        while let Some(element) = self.xml.next_within(depth)? {
            match element.name() {
                "Data" => content = Some(typed(element.get("Type")?.as_deref(), self.xml.text()?)),
                // A comment has a `Data` of its own.
                _ => self.xml.skip()?,
            }
        }
        Ok(match content {
            Some(content) => content,
            None if cell.get("Formula")?.is_some() => OwnedCell::Unusable(UNCALCULATED.into()),
            None => OwnedCell::EMPTY,
        })
    }
}

/// The place of a row or cell, from 0. Going back would put one cell over another.
fn index(element: &Element, next: u32) -> Result<u32> {
    match element.count::<NonZeroU32>("Index")?.map(|index| index.get() - 1) {
        Some(index) if index < next => {
            Err(unreadable(format!("the `Index` {} of a {} is taken", index + 1, element.name())))
        }
        index => Ok(index.unwrap_or(next)),
    }
}

/// The place after one that covers `more` others.
fn after(place: u32, more: Option<u32>) -> Result<u32> {
    let next = place.checked_add(more.unwrap_or(0)).and_then(|last| last.checked_add(1));
    next.ok_or_else(|| unreadable("its cells are out of range"))
}

/// What is not spelt as its type demands is text, which a field may yet be able to read.
fn typed(kind: Option<&str>, text: String) -> OwnedCell {
    /// A time of day is stored as a moment of the day before the first.
    const NO_DATE: &str = "1899-12-31T";
    let trimmed = text.trim();
    let cell = match kind {
        _ if trimmed.is_empty() => None,
        Some("Number") => values::float(trimmed).map(OwnedCell::Approximate),
        Some("Boolean") => spelling::yes_or_no(trimmed).map(Value::Bool).map(OwnedCell::Value),
        Some("DateTime") => {
            let moment = values::iso_moment(trimmed.strip_prefix(NO_DATE).unwrap_or(trimmed));
            Some(moment).filter(|cell| matches!(cell, OwnedCell::Value(_)))
        }
        Some("Error") => Some(OwnedCell::Unusable(trimmed.into())),
        _ => None,
    };
    cell.unwrap_or_else(|| OwnedCell::text(text))
}
