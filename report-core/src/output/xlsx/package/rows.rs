//! A sheet's rows. The row in hand takes its cells in any order, and a later one replaces an earlier.

use super::{
    styles::{FormatId, Formats},
    xml::{ColumnName, Escaped, push_number, push_text, put},
    zip::Part,
};
use crate::{
    style::Style,
    value::{Locale, Value},
};
use rust_decimal::Decimal;
use std::ops::Range;

/// What a cell of a number or a date holds.
#[derive(Clone, Copy)]
pub(in crate::output::xlsx) enum Number {
    Exact(Decimal),
    /// A finite one.
    Float(f64),
}

const DEEPEST_OUTLINE: usize = 7;
const TALLEST_ROW: f64 = 409.0;

#[derive(Default)]
pub(in crate::output::xlsx) struct Rows {
    pub(super) ended: Part,
    /// The number of the row in hand, from 0.
    pub number: u32,
    /// Its outline level.
    pub depth: usize,
    /// In points, unless the spreadsheet is to find it.
    pub height: Option<f64>,
    /// For each column, the place in `contents` of what follows its cell's name.
    cells: Vec<Range<usize>>,
    contents: Vec<u8>,
    pub(super) deepest: usize,
    pub(super) widest: usize,
}

impl Rows {
    #[inline(always)]
    fn cell(&mut self, column: u16, format: FormatId, content: impl FnOnce(&mut Vec<u8>)) {
        let (column, start) = (usize::from(column), self.contents.len());
        self.contents.extend_from_slice(b"\" s=\"");
        push_number(format.0, &mut self.contents);
        content(&mut self.contents);
        self.cells.resize(self.cells.len().max(column + 1), 0..0);
        self.cells[column] = start..self.contents.len();
    }

    pub fn blank(&mut self, column: u16, format: FormatId) {
        self.cell(column, format, |out| out.extend_from_slice(b"\"/>"));
    }

    /// With a `formula`, the number is its stored result.
    pub fn number(&mut self, column: u16, format: FormatId, number: Number, formula: Option<&str>) {
        self.cell(column, format, |out| {
            out.extend_from_slice(b"\">");
            match formula {
                Some(formula) if formula.as_bytes().contains(&b'\'') => {
                    put!(*out, "<f>{}</f>", Escaped(formula))
                }
                Some(formula) => ["<f>", formula, "</f>"]
                    .iter()
                    .for_each(|part| out.extend_from_slice(part.as_bytes())),
                None => {}
            }
            out.extend_from_slice(b"<v>");
            match number {
                Number::Exact(number) => {
                    Value::Number(number).format_into(None, Locale::plain(), out)
                }
                // Adding zero takes the sign off a zero.
                Number::Float(number) if (1e-9..1e16).contains(&number.abs()) || number == 0.0 => {
                    put!(*out, "{}", number + 0.0)
                }
                Number::Float(number) => put!(*out, "{number:E}"),
            }
            out.extend_from_slice(b"</v></c>");
        });
    }

    pub fn text(&mut self, column: u16, format: FormatId, text: &str) {
        self.cell(column, format, |out| {
            out.extend_from_slice(b"\" t=\"inlineStr\"><is>");
            push_text(text, out);
            out.extend_from_slice(b"</is></c>");
        });
    }

    /// Text in several styles.
    pub fn runs(
        &mut self,
        column: u16,
        format: FormatId,
        runs: impl Iterator<Item = (Style, impl AsRef<str>)>,
        formats: &Formats,
    ) {
        self.cell(column, format, |out| {
            out.extend_from_slice(b"\" t=\"inlineStr\"><is>");
            for (style, text) in runs {
                put!(*out, "<r>{}", formats.of_run(style));
                push_text(text.as_ref(), out);
                out.extend_from_slice(b"</r>");
            }
            out.extend_from_slice(b"</is></c>");
        });
    }

    pub(super) fn end_row(&mut self) {
        self.number += 1;
        let (depth, height) =
            (std::mem::take(&mut self.depth).min(DEEPEST_OUTLINE), self.height.take());
        if self.cells.is_empty() && depth == 0 && height.is_none() {
            return;
        }
        (self.deepest, self.widest) = (self.deepest.max(depth), self.widest.max(self.cells.len()));
        let (out, mut digits) = (&mut self.ended.bytes, itoa::Buffer::new());
        let number = digits.format(self.number).as_bytes();
        out.extend_from_slice(b"<row r=\"");
        out.extend_from_slice(number);
        if let Some(points) = height {
            // Heights are whole pixels.
            put!(
                *out,
                "\" ht=\"{}\" customHeight=\"1",
                (points.min(TALLEST_ROW) * 4.0 / 3.0).round() * 0.75
            );
        }
        if depth > 0 {
            out.extend_from_slice(b"\" outlineLevel=\"");
            out.push(b'0' + depth as u8);
        }
        out.extend_from_slice(b"\">");
        for (column, cell) in (0..).zip(self.cells.drain(..)).filter(|(_, cell)| !cell.is_empty()) {
            out.extend_from_slice(b"<c r=\"");
            ColumnName(column).push(out);
            out.extend_from_slice(number);
            out.extend_from_slice(&self.contents[cell]);
        }
        out.extend_from_slice(b"</row>");
        self.contents.clear();
    }
}
