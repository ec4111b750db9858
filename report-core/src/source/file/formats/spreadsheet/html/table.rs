//! One HTML table: gathering its rows, and finding each cell's column.
//!
//! A cell takes the next column that no cell of a row above reaches down into.

use super::{
    super::{
        limits::{Limit, ROW_LIMIT},
        spooling::{CellPosition, SheetSpool, SheetWriter, SpooledSheet, size},
    },
    Tag,
    cell::{CellBuilder, SpanningCell},
};
use crate::{
    error::Result,
    source::file::{
        epoch::Epoch,
        raw::{COLUMN_LIMIT, OwnedCell},
    },
};
use itertools::Itertools;
use std::mem;

/// A footer that is larger than this stays where the file has it.
const FOOTER_LIMIT: usize = 1 << 20;
/// How much of a name, or of the text of a table within a cell, is kept.
const SHORT: usize = 1024;

/// What a table is to the cell that it is in.
pub(super) enum InnerTable {
    Empty,
    /// A table of one row only lays out the cell's text.
    Line(String),
    Rows,
}

pub(super) struct ClosedTable {
    pub names: Vec<String>,
    pub spooled: SpooledSheet,
    pub as_inner: InnerTable,
}

#[derive(Default)]
struct HtmlRow {
    cells: Vec<SpanningCell>,
    /// Roughly the bytes that it holds.
    size: usize,
}

pub(super) struct TableBuilder<'a> {
    placer: RowPlacer<'a>,
    epoch: Epoch,
    id: Option<String>,
    caption: Option<String>,
    /// The cell or caption that is open.
    cell: Option<CellBuilder>,
    row: Option<HtmlRow>,
    has_closed_a_row: bool,
    is_in_footer: bool,
    /// A footer is shown last, though it may be written before the body.
    footer: Vec<HtmlRow>,
    footer_size: usize,
}

impl<'a> TableBuilder<'a> {
    pub fn new(tag: &Tag, writer: SheetWriter<'a>, epoch: Epoch) -> Self {
        Self {
            placer: RowPlacer {
                writer,
                row: 0,
                row_spans: Vec::new(),
                as_inner: InnerTable::Empty,
            },
            epoch,
            id: tag.get("id").map(|id| format!("{id:.SHORT$}")),
            caption: None,
            cell: None,
            row: None,
            has_closed_a_row: false,
            is_in_footer: false,
            footer: Vec::new(),
            footer_size: 0,
        }
    }

    pub fn is_in_cell(&self) -> bool {
        self.cell.is_some()
    }

    pub fn lacks_end_of_row(&self) -> bool {
        self.row.is_some() && self.has_closed_a_row
    }

    pub fn start(&mut self, tag: &Tag, store: &mut SheetSpool) -> Result<()> {
        match tag.name() {
            b"td" | b"th" => {
                self.end_cell()?;
                self.row.get_or_insert_default();
                self.cell = Some(CellBuilder::new(tag));
            }
            b"tr" => {
                self.end_row(store)?;
                self.row = Some(HtmlRow::default());
            }
            b"caption" => {
                self.end_row(store)?;
                self.cell = Some(CellBuilder::new(tag));
            }
            name @ (b"thead" | b"tbody" | b"tfoot") => {
                self.end_group(store)?;
                self.is_in_footer = name == b"tfoot";
            }
            _ => self.cell.iter_mut().for_each(|cell| cell.start(tag)),
        }
        Ok(())
    }

    pub fn end(&mut self, name: &[u8], store: &mut SheetSpool) -> Result<()> {
        match name {
            b"td" | b"th" | b"caption" => self.end_cell()?,
            b"tr" => {
                self.has_closed_a_row = true;
                self.end_row(store)?;
            }
            b"thead" | b"tbody" | b"tfoot" => self.end_group(store)?,
            _ => self.cell.iter_mut().for_each(|cell| cell.end(name)),
        }
        Ok(())
    }

    pub fn text(&mut self, text: &str) -> Result<()> {
        self.cell.iter_mut().try_for_each(|cell| cell.text(text))
    }

    /// Takes in a table that has ended within the open cell.
    pub fn hold(&mut self, inner: &InnerTable) -> Result<()> {
        self.cell.iter_mut().try_for_each(|cell| cell.hold(inner))
    }

    pub fn finish(mut self, store: &mut SheetSpool) -> Result<ClosedTable> {
        self.end_group(store)?;
        self.place_footer(store)?;
        let names = self.caption.into_iter().chain(self.id).filter(|name| !name.is_empty());
        let RowPlacer { writer, as_inner, .. } = self.placer;
        Ok(ClosedTable { names: names.collect(), spooled: writer.finish(store)?, as_inner })
    }

    fn end_cell(&mut self) -> Result<()> {
        let Some(cell) = self.cell.take() else { return Ok(()) };
        let cell = cell.finish(self.epoch);
        let Some(row) = &mut self.row else {
            self.caption = Some(format!("{:.SHORT$}", cell.content.borrow().to_string().trim()));
            return Ok(());
        };
        row.size += size(&cell.content) + size_of::<SpanningCell>();
        row.cells.push(cell);
        match (row.size > ROW_LIMIT, row.cells.len() > COLUMN_LIMIT) {
            (true, _) => Err(Limit::Row.into()),
            (_, true) => Err(Limit::Columns.into()),
            _ => Ok(()),
        }
    }

    fn end_row(&mut self, store: &mut SheetSpool) -> Result<()> {
        self.end_cell()?;
        let Some(row) = self.row.take() else { return Ok(()) };
        if !self.is_in_footer {
            return self.placer.place(row, store);
        }
        self.footer_size += row.size + size_of::<HtmlRow>();
        self.footer.push(row);
        if self.footer_size > FOOTER_LIMIT { self.place_footer(store) } else { Ok(()) }
    }

    /// No cell reaches down past its head, body or footer.
    fn end_group(&mut self, store: &mut SheetSpool) -> Result<()> {
        self.end_row(store)?;
        self.is_in_footer = false;
        self.placer.row_spans.clear();
        self.placer.writer.end_merges(self.placer.row.saturating_sub(1));
        Ok(())
    }

    fn place_footer(&mut self, store: &mut SheetSpool) -> Result<()> {
        mem::take(&mut self.footer).into_iter().try_for_each(|row| self.placer.place(row, store))
    }
}

/// The columns in which a cell reaches down to a later row.
struct RowSpan {
    first_column: u32,
    end_column: u32,
    last_row: u32,
}

struct RowPlacer<'a> {
    writer: SheetWriter<'a>,
    /// The next row's number, from 0.
    row: u32,
    /// In the order of their columns.
    row_spans: Vec<RowSpan>,
    as_inner: InnerTable,
}

impl RowPlacer<'_> {
    fn place(&mut self, HtmlRow { cells, .. }: HtmlRow, store: &mut SheetSpool) -> Result<()> {
        let row = self.row;
        self.row = row.saturating_add(1);
        if cells.is_empty() {
            return Ok(());
        }
        self.summarize(&cells);
        let above = mem::take(&mut self.row_spans).into_iter().filter(|span| span.last_row >= row);
        let (mut above, mut column) = (above.peekable(), 0);
        for SpanningCell { content, columns, rows } in cells {
            while let Some(span) = above.next_if(|span| span.first_column <= column) {
                column = column.max(span.end_column);
                self.row_spans.push(span);
            }
            if column as usize >= COLUMN_LIMIT {
                return Err(Limit::Columns.into());
            }
            let (end_column, last_row) = (column + columns, row.saturating_add(rows - 1));
            if last_row > row {
                self.row_spans.push(RowSpan { first_column: column, end_column, last_row });
            }
            self.writer.add(store, CellPosition { row, column, last_row }, content)?;
            column = end_column;
        }
        self.row_spans.extend(above);
        self.writer.end_row(store, row)
    }

    fn summarize(&mut self, cells: &[SpanningCell]) {
        let contents = || cells.iter().map(|cell| &cell.content);
        if contents().all(|cell| cell.borrow().is_blank()) {
            return;
        }
        let is_line = matches!(self.as_inner, InnerTable::Empty)
            && contents().map(size).sum::<usize>() <= SHORT
            && !contents().any(|cell| matches!(cell, OwnedCell::Unusable(_)));
        self.as_inner = match is_line {
            true => InnerTable::Line(contents().map(OwnedCell::borrow).join(" ")),
            false => InnerTable::Rows,
        };
    }
}
