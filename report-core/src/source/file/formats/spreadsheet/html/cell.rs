//! One cell of an HTML table: its text as a browser shows it, or the number that is stored with it.

use super::{
    super::{
        limits::append,
        number_format::NumberStyle,
        values::{self, is_figure},
    },
    Tag,
    table::InnerTable,
};
use crate::{
    error::Result,
    source::file::{epoch::Epoch, raw::OwnedCell},
    value::Value,
};

/// HTML's own limit on `colspan`.
const MAX_COLSPAN: u32 = 1000;

/// A cell with the counts of columns and rows that it covers, which are at least 1.
pub(super) struct SpanningCell {
    pub content: OwnedCell,
    pub columns: u32,
    pub rows: u32,
}

/// What is to stand between the text so far and any more.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Gap {
    None,
    Space,
    Line,
}

/// The value that Excel or LibreOffice wrote beside the text.
#[derive(Clone, Copy)]
enum Stored {
    Nothing,
    /// The text is the number, as a program writes it.
    AsShown,
    Number(f64),
}

/// An element whose text is not shown, and how many of its name are open.
struct Hidden {
    name: Vec<u8>,
    depth: usize,
}

pub(super) struct CellBuilder {
    columns: u32,
    rows: u32,
    stored: Stored,
    text: String,
    gap: Gap,
    hidden: Option<Hidden>,
    is_raised: bool,
    has_table: bool,
}

impl CellBuilder {
    pub fn new(tag: &Tag) -> Self {
        let span = |name| {
            let value = tag.get(name)?.trim_start();
            value.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok()
        };
        let stored = match tag.get("x:num").or_else(|| tag.get("sdval")) {
            Some("") => Stored::AsShown,
            number => number.and_then(values::float).map_or(Stored::Nothing, Stored::Number),
        };
        Self {
            columns: span("colspan").unwrap_or(1).clamp(1, MAX_COLSPAN),
            // With 0, the cell reaches to the end of its group of rows.
            rows: span("rowspan").map_or(1, |rows| if rows == 0 { u32::MAX } else { rows }),
            stored,
            text: String::new(),
            gap: Gap::None,
            hidden: None,
            is_raised: false,
            has_table: false,
        }
    }

    pub fn start(&mut self, tag: &Tag) {
        let is_open = !tag.is_closed() && !is_void(tag.name());
        match (&mut self.hidden, tag.name()) {
            (Some(hidden), name) => hidden.depth += usize::from(is_open && hidden.name == name),
            (None, name) if is_open && is_hidden(tag) => {
                self.hidden = Some(Hidden { name: name.into(), depth: 1 });
            }
            (None, b"sup") => self.is_raised = is_open,
            (None, name) if starts_line(name) => self.gap = Gap::Line,
            _ => {}
        }
    }

    pub fn end(&mut self, name: &[u8]) {
        match &mut self.hidden {
            Some(hidden) => {
                hidden.depth -= usize::from(hidden.name == name);
                self.hidden.take_if(|hidden| hidden.depth == 0);
            }
            None if name == b"sup" => self.is_raised = false,
            None if starts_line(name) => self.gap = Gap::Line,
            None => {}
        }
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        if self.hidden.is_some() {
            return Ok(());
        }
        for (at, word) in text.split(|c: char| c.is_ascii_whitespace()).enumerate() {
            if at > 0 {
                self.gap = self.gap.max(Gap::Space);
            }
            if word.is_empty() {
                continue;
            }
            match std::mem::replace(&mut self.gap, Gap::None) {
                Gap::Space if !self.text.is_empty() => self.text.push(' '),
                Gap::Line if !self.text.is_empty() => self.text.push('\n'),
                _ => {}
            }
            match self.is_raised {
                true => append(&mut self.text, &word.chars().map(raised).collect::<String>())?,
                false => append(&mut self.text, word)?,
            }
        }
        Ok(())
    }

    pub fn hold(&mut self, inner: &InnerTable) -> Result<()> {
        match inner {
            InnerTable::Line(text) => self.text(&format!(" {text} "))?,
            InnerTable::Rows => self.has_table |= self.hidden.is_none(),
            InnerTable::Empty => {}
        }
        Ok(())
    }

    pub fn finish(self, epoch: Epoch) -> SpanningCell {
        let content = match self.stored {
            _ if self.has_table => Some(OwnedCell::Unusable("a table within the cell".into())),
            Stored::Nothing => None,
            Stored::AsShown => values::float(&self.text).map(OwnedCell::Approximate),
            Stored::Number(number) => Some(stored_number(number, &self.text, epoch)),
        };
        let content = content.unwrap_or_else(|| OwnedCell::text(self.text));
        SpanningCell { content, columns: self.columns, rows: self.rows }
    }
}

fn is_void(name: &[u8]) -> bool {
    matches!(name, b"br" | b"hr" | b"img" | b"input" | b"wbr" | b"col" | b"meta" | b"link")
}

fn starts_line(name: &[u8]) -> bool {
    matches!(name, b"br" | b"hr" | b"p" | b"div" | b"li" | b"dt" | b"dd" | [b'h', b'1'..=b'6'])
}

/// Pages hide a key for sorting beside a figure, and LibreOffice puts a note in a `comment`.
fn is_hidden(tag: &Tag) -> bool {
    let style = tag.get("style").unwrap_or("").to_ascii_lowercase().replace(' ', "");
    style.contains("display:none")
        || tag.get("hidden").is_some()
        || matches!(tag.name(), b"comment" | b"template")
}

/// The mark of a footnote must not become one more digit of the figure before it.
fn raised(character: char) -> char {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    character.to_digit(10).map_or(character, |digit| RAISED[digit as usize])
}

/// The number is a count of days if the text shows that day, or a time, in whatever language.
fn stored_number(number: f64, text: &str, epoch: Epoch) -> OwnedCell {
    /// A smaller count is in the first year, where the `1` of `1 kg` would pass for its day.
    const LEAST_DAYS: f64 = 367.0;
    if is_figure(text) {
        return OwnedCell::Approximate(number);
    }
    let (before_colon, has_time) = text.split_once(':').map_or((text, false), |(b, _)| (b, true));
    let digits = before_colon.split(|c: char| !c.is_ascii_digit()).filter(|run| !run.is_empty());
    let mut shown: Vec<Option<i16>> = digits.take(5).map(|run| run.parse().ok()).collect();
    // The last number before a colon is the hour.
    if has_time && shown.pop().is_some() && shown.is_empty() {
        return values::number(number, NumberStyle::Duration, epoch);
    }
    let moment = values::number(number, NumberStyle::Moment, epoch);
    let date = match &moment {
        OwnedCell::Value(Value::Date(date)) => *date,
        OwnedCell::Value(Value::DateTime(moment)) => moment.date(),
        _ => return OwnedCell::Approximate(number),
    };
    let parts = [date.year(), date.year() % 100, date.month().into(), date.day().into()].map(Some);
    let is_date = !shown.is_empty() && shown.iter().all(|part| parts.contains(part));
    if is_date && number >= LEAST_DAYS { moment } else { OwnedCell::Approximate(number) }
}
