//! OpenDocument spreadsheets.
//!
//! All sheets are in `content.xml`. A row or a cell may stand for many like it, which is also how
//! empty space is stored, so only the filled ones are ever spelt out.

use super::{
    Archive, Job,
    choice::{SheetEntry, SpooledBook},
    has_password,
    limits::{CELL_LIMIT, InputSize, Limit, SHEET_LIMIT, append},
    read_failure,
    spooling::{CellPosition, SheetSpool, SheetWriter},
    unreadable, values,
    xml::{Element, Xml, XmlEvent},
};
use crate::{
    error::Result,
    source::file::{epoch::Epoch, raw::OwnedCell},
    value::Value,
};
use std::{collections::HashSet, io::Read};

/// How much of a name is kept.
const NAME_LIMIT: usize = 256;
const MEDIA_TYPE: &[u8] = b"application/vnd.oasis.opendocument.spreadsheet";

pub(super) fn read(mut archive: Archive, size: InputSize, job: &Job<'_>) -> Result<SpooledBook> {
    check_package(&mut archive)?;
    let xml = Xml::new(archive.by_name("content.xml").map_err(unreadable)?);
    let mut reader =
        OdsReader { xml, store: SheetSpool::new(size), skipped_rows: job.options.skip_rows };
    let (mut sheets, mut hiding_styles, mut style) = (Vec::new(), HashSet::new(), None);
    let mut epoch = Epoch::Year1900;
    while let Some(element) = reader.xml.next_within(0)? {
        match element.name() {
            "null-date" if element.get("date-value")?.is_some_and(|it| it.starts_with("1904")) => {
                epoch = Epoch::Year1904;
            }
            "style" => style = element.get("name")?.as_deref().map(shortened),
            "table-properties" if element.get("display")?.as_deref() == Some("false") => {
                hiding_styles.extend(style.take());
            }
            "table" => {
                // A table with no name holds the data of a link.
                let Some(name) = element.get("name")? else { continue };
                let style = element.get("style-name")?;
                let is_hidden =
                    style.is_some_and(|style| hiding_styles.contains(&shortened(&style)));
                let entry = SheetEntry::new(shortened(&name), !is_hidden);
                let mut writer = reader.store.start_sheet(job);
                match entry.may_be_chosen(job) {
                    true => reader.table(&mut writer)?,
                    false => reader.xml.skip()?,
                }
                sheets.push((entry, writer.finish(&mut reader.store)?));
            }
            _ => {}
        }
        if sheets.len().max(hiding_styles.len()) > SHEET_LIMIT {
            return Err(Limit::Sheets.into());
        }
    }
    Ok(SpooledBook::new("sheet", epoch, sheets, reader.store))
}

fn shortened(name: &str) -> String {
    name.chars().take(NAME_LIMIT).collect()
}

fn check_package(archive: &mut Archive) -> Result<()> {
    let mut media_type = Vec::new();
    let part = archive.by_name("mimetype").map_err(unreadable)?;
    part.take(MEDIA_TYPE.len() as u64).read_to_end(&mut media_type).map_err(read_failure)?;
    if media_type != MEDIA_TYPE {
        return Err(unreadable("it is a document of another kind"));
    }
    let Ok(manifest) = archive.by_name("META-INF/manifest.xml") else { return Ok(()) };
    let mut manifest = Xml::new(manifest);
    while let Some(element) = manifest.next_within(0)? {
        if element.name() == "encryption-data" {
            return Err(has_password());
        }
    }
    Ok(())
}

struct OdsReader<R> {
    xml: Xml<R>,
    store: SheetSpool,
    skipped_rows: u64,
}

impl<R: Read> OdsReader<R> {
    fn table(&mut self, writer: &mut SheetWriter<'_>) -> Result<()> {
        let (depth, mut next) = (self.xml.depth(), 0u64);
        while let Some(element) = self.xml.next_within(depth)? {
            match element.name() {
                "table-row" => {
                    let first = next.max(self.skipped_rows);
                    next = next.saturating_add(element.count("number-rows-repeated")?.unwrap_or(1));
                    if first >= next {
                        self.xml.skip()?;
                        continue;
                    }
                    self.row(first, writer)?;
                    writer.end_row(&mut self.store, (next - 1).try_into().unwrap_or(u32::MAX))?;
                }
                "shapes" => self.xml.skip()?,
                _ => {}
            }
        }
        Ok(())
    }

    fn row(&mut self, row: u64, writer: &mut SheetWriter<'_>) -> Result<()> {
        let (depth, mut next) = (self.xml.depth(), 0u32);
        while let Some(element) = self.xml.next_within(depth)? {
            if !matches!(element.name(), "table-cell" | "covered-table-cell") {
                self.xml.skip()?;
                continue;
            }
            let first = next;
            let repeats: u64 = element.count("number-columns-repeated")?.unwrap_or(1);
            next = next.saturating_add(repeats.try_into().unwrap_or(u32::MAX));
            let cell = self.cell(&element)?;
            if cell.borrow().is_blank() {
                continue;
            }
            let row = row.try_into().map_err(|_| unreadable("its cells are out of range"))?;
            for column in first..=next.saturating_sub(1).max(first) {
                writer.add(
                    &mut self.store,
                    CellPosition { row, column, last_row: row },
                    cell.clone(),
                )?;
            }
        }
        Ok(())
    }

    /// The attributes hold the value, and the paragraphs how it is shown. Only text has no value.
    fn cell(&mut self, cell: &Element) -> Result<OwnedCell> {
        let (mut stored, mut is_error) = (None, false);
        for attribute in cell.attributes() {
            let (name, value) = attribute?;
            let found = match name {
                "value" => Some(match values::float(&value) {
                    Some(number) => OwnedCell::Approximate(number),
                    None => OwnedCell::Unusable(format!("{value:.80}")),
                }),
                "date-value" => Some(values::iso_moment(&value)),
                "time-value" => Some(values::iso_duration(&value)),
                "boolean-value" => {
                    let is_true = value.eq_ignore_ascii_case("true") || value == "1";
                    Some(OwnedCell::Value(Value::Bool(is_true)))
                }
                "string-value" => Some(OwnedCell::text(&*value)),
                _ => None,
            };
            is_error |= name == "value-type" && value == "error";
            stored = stored.or(found);
        }
        Ok(match stored {
            Some(stored) if !is_error => self.xml.skip().map(|()| stored)?,
            stored if is_error => OwnedCell::Unusable(match (self.paragraphs()?, stored) {
                (shown, Some(stored)) if shown.is_empty() => stored.borrow().to_string(),
                (shown, _) => shown,
            }),
            _ => OwnedCell::text(self.paragraphs()?),
        })
    }

    /// The text of the rest of a cell, without its notes and drawings.
    fn paragraphs(&mut self) -> Result<String> {
        let (depth, mut text, mut separator) = (self.xml.depth(), String::new(), "");
        while self.xml.depth() >= depth {
            let is_in_paragraph = self.xml.depth() > depth;
            match self.xml.next()? {
                XmlEvent::Text(more) if is_in_paragraph => append(&mut text, &more)?,
                XmlEvent::Text(_) | XmlEvent::Close => {}
                XmlEvent::Open(element) => match element.name() {
                    "p" | "h" => append(&mut text, std::mem::replace(&mut separator, "\n"))?,
                    "s" => {
                        let count: usize = element.count("c")?.unwrap_or(1);
                        append(&mut text, &" ".repeat(count.min(CELL_LIMIT + 1)))?;
                    }
                    "tab" => append(&mut text, "\t")?,
                    "line-break" => append(&mut text, "\n")?,
                    "list" => {}
                    name if name == "annotation" || !is_in_paragraph => self.xml.skip()?,
                    _ => {}
                },
            }
        }
        Ok(text)
    }
}
