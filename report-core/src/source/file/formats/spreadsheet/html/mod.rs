//! The tables of an HTML page, each as a sheet.
//!
//! A library splits the page into tags and text. They go to the innermost open table, which closes
//! its own rows and cells as a browser does.

mod cell;
mod table;

use super::{
    Job,
    choice::{SheetEntry, SpooledBook, Workbook, in_sheet},
    limits::{DEPTH_LIMIT, Limit, Meter},
    read_failure, refusal,
    spooling::{SheetSpool, SpooledSheet},
    utf8_reader::Utf8Reader,
    values::is_figure,
};
use crate::{
    error::Result,
    source::file::{
        epoch::Epoch,
        raw::{RawCell, RawRows},
    },
    warnings::WarningKind,
};
use html5gum::{IoReader, StartTag, Token, Tokenizer, naive_next_state};
use std::collections::HashSet;
use table::TableBuilder;

pub(super) fn read(text: Utf8Reader, job: &Job<'_>) -> Result<SpooledBook> {
    let store = SheetSpool::new(text.size());
    let mut page =
        HtmlPage { job, store, open: Vec::new(), closed: Vec::new(), epoch: Epoch::Year1900 };
    let meter = Meter::default();
    let mut tokens = Tokenizer::new(IoReader::new(meter.watch(text)));
    let (mut is_in_script, mut has_ended) = (false, false);
    while let Some(token) = tokens.next() {
        match token.map_err(read_failure)? {
            Token::StartTag(tag) => {
                // XHTML closes an empty `title` or `script` in its opening tag.
                if let Some(state) = naive_next_state(&tag.name).filter(|_| !tag.self_closing) {
                    tokens.set_state(state);
                    is_in_script = true;
                }
                has_ended = false;
                page.start(&Tag(tag))?;
            }
            Token::EndTag(tag) => {
                is_in_script = false;
                has_ended |= matches!(&tag.name[..], b"body" | b"html");
                page.end(&tag.name)?;
            }
            Token::String(text) => {
                if let Some(table) = page.open.last_mut().filter(|_| !is_in_script) {
                    table.text(&String::from_utf8_lossy(&text))?;
                }
            }
            // Excel keeps its settings in a comment.
            Token::Comment(text) if memchr::memmem::find(&text, b"<x:Date1904").is_some() => {
                page.epoch = Epoch::Year1904;
            }
            Token::Error(_) => continue,
            Token::Comment(_) | Token::Doctype(_) => {}
        }
        meter.reset();
    }
    if !has_ended {
        page.check_not_cut()?;
    }
    page.finish()
}

/// An opening tag.
struct Tag(StartTag<()>);

impl Tag {
    fn name(&self) -> &[u8] {
        &self.0.name
    }

    fn is_closed(&self) -> bool {
        self.0.self_closing
    }

    fn get(&self, name: &str) -> Option<&str> {
        str::from_utf8(self.0.attributes.get(name.as_bytes())?).ok()
    }
}

struct HtmlPage<'a> {
    job: &'a Job<'a>,
    store: SheetSpool,
    /// The innermost is the last.
    open: Vec<TableBuilder<'a>>,
    /// Each with its caption and its `id`, where it has them.
    closed: Vec<(Vec<String>, SpooledSheet)>,
    epoch: Epoch,
}

impl HtmlPage<'_> {
    fn start(&mut self, tag: &Tag) -> Result<()> {
        if tag.name() != b"table" {
            let Some(table) = self.open.last_mut() else { return Ok(()) };
            return table.start(tag, &mut self.store);
        }
        // Only a cell can hold a table.
        if self.open.last().is_some_and(|table| !table.is_in_cell()) {
            self.close_table()?;
        }
        if self.open.len() == DEPTH_LIMIT {
            return Err(Limit::Depth.into());
        }
        self.open.push(TableBuilder::new(tag, self.store.start_sheet(self.job), self.epoch));
        Ok(())
    }

    fn end(&mut self, name: &[u8]) -> Result<()> {
        match self.open.last_mut() {
            Some(_) if name == b"table" => self.close_table(),
            Some(table) => table.end(name, &mut self.store),
            None => Ok(()),
        }
    }

    fn close_table(&mut self) -> Result<()> {
        let Some(table) = self.open.pop() else { return Ok(()) };
        let closed = table.finish(&mut self.store)?;
        if let Some(outer) = self.open.last_mut() {
            outer.hold(&closed.as_inner)?;
        }
        self.closed.push((closed.names, closed.spooled));
        Ok(())
    }

    /// Closing tags may be left out, so only a table that has been closing its rows is surely cut.
    fn check_not_cut(&self) -> Result<()> {
        let Some(table) = self.open.last() else { return Ok(()) };
        if table.lacks_end_of_row() {
            return Err(refusal("the file is cut short: it ends within a row of a table"));
        }
        let name = &self.job.name;
        self.job.warnings.add(
            WarningKind::IncompleteInput,
            format!("{name} ends with a table still open, so may be cut short"),
        );
        Ok(())
    }

    /// A table goes by its caption, its `id` or its number: the first that no other has taken.
    fn finish(mut self) -> Result<SpooledBook> {
        while !self.open.is_empty() {
            self.close_table()?;
        }
        if self.closed.is_empty() {
            return Err(refusal(
                "this is an HTML page with no table; if it only points to the sheets in another \
                 folder, open it in a spreadsheet program and save it as xlsx",
            ));
        }
        self.closed.sort_by_key(|(_, spooled)| spooled.number);
        let mut taken = HashSet::new();
        let sheets = self.closed.into_iter().map(|(mut aliases, spooled)| {
            let is_free = |name: &&String| name.parse::<usize>().is_err() && !taken.contains(*name);
            let name = aliases.iter().find(is_free).cloned();
            let name = name.unwrap_or_else(|| spooled.number.to_string());
            taken.insert(name.clone());
            aliases.push(spooled.number.to_string());
            (SheetEntry { name, aliases, is_visible: true }, spooled)
        });
        Ok(SpooledBook::new("table", self.epoch, sheets.collect(), self.store))
    }
}

/// A page may put its header and its rows in two tables, or start a new one every so many rows.
pub(super) fn warn_of_continuation(
    book: &mut SpooledBook,
    chosen: usize,
    job: &Job<'_>,
) -> Result<()> {
    let width = book.load(chosen, None, job)?.full_width();
    if width < 2 || job.options.sheet.is_some() {
        return Ok(());
    }
    for at in chosen + 1..book.entries().len() {
        let mut table = book.load(at, None, job)?;
        let is_number = |cell: RawCell<'_>| match cell {
            RawCell::Text(text) => is_figure(text),
            cell => matches!(cell, RawCell::Approximate(_)),
        };
        if table.full_width() == width && table.advance()? && table.cells().any(is_number) {
            job.warnings.add(WarningKind::IncompleteInput, format!(
                "{} has as many columns as table `{:.80}` but no header, and is not read; to read \
                 it, name it with `.sheet(...)` or `--sheet` and set `.column_names(...)` or \
                 `--column-names`",
                in_sheet(book, at, job).name,
                book.entries()[chosen].name,
            ));
            break;
        }
    }
    Ok(())
}
