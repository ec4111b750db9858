//! Blocks in a sheet.
//!
//! The blocks of a row share the sheet's columns, and each sheet row has the next line of each. If
//! one holds a table or a chart, or the columns cannot be shared so that each has room, they stand
//! one below another.

use super::{Xlsx, row::cells_after_image};
use crate::{
    band::{Band, Catalog, Cell, Content, Grid, LineKind, Place, StoredImage, StoredLine},
    error::Result,
    resolve::ResolvedLine,
    style::{Align, Color, Style, size::Width},
    text,
};
use std::{collections::VecDeque, ops::Range};

/// A character of a column's width, and a row that has no height of its own.
const CHARACTER_POINTS: f32 = 5.25;
const ROW_POINTS: f32 = 15.0;
/// In characters. Prose may wrap in a block as narrow as this.
const NARROWEST_PROSE: usize = 24;

/// What a block has in one row of the sheet.
enum Entry<'a> {
    /// A line, with those of its cells that are not yet written.
    Cells(ResolvedLine<'a>, &'a [Cell]),
    Image(ResolvedLine<'a>, &'a StoredImage),
    Blank,
}

struct SheetBlock<'a> {
    width: Width,
    fill: Option<Color>,
    /// Each with the fill of its own block.
    entries: VecDeque<(Entry<'a>, Option<Color>)>,
    /// In characters: the width at which nothing wraps, and the least that will do.
    natural: usize,
    least: usize,
    /// A figure must stand beside its label.
    least_columns: usize,
}

impl Xlsx {
    /// Called before each line of a band that has blocks. Returns the index of the first line that
    /// is still to be written.
    pub(super) fn start_part(
        &mut self,
        band: &Band,
        index: usize,
        grounds: &[Option<Color>],
        catalog: &Catalog,
    ) -> Result<usize> {
        self.row.ground = grounds[index];
        if band.wants_room_above(index) && self.book.at().row > 0 {
            self.write_gap(catalog)?;
        }
        if !matches!(band.lines[index].kind, LineKind::Row(_)) {
            return Ok(index);
        }
        let (end, row) = (band.end_of(index), ResolvedLine::at(band, index, catalog));
        let blocks: Option<Vec<_>> = band
            .outermost(index + 1..end)
            .map(|lines| SheetBlock::new(band, lines, grounds, catalog))
            .collect();
        let across = self.columns.across(&row);
        let Some(blocks) = blocks.filter(|blocks| blocks.len() > 1) else { return Ok(index) };
        let Some(columns) = share(&blocks, &self.columns.widths, across) else { return Ok(index) };
        self.write_side_by_side(blocks, &columns, &row)?;
        Ok(end)
    }

    pub(super) fn write_gap(&mut self, catalog: &Catalog) -> Result<()> {
        self.start_row(catalog)?;
        self.book.end_row()
    }

    /// Each row takes an entry or a cell from every block that has any left, so this ends.
    fn write_side_by_side(
        &mut self,
        mut blocks: Vec<SheetBlock<'_>>,
        columns: &[Range<usize>],
        row: &ResolvedLine<'_>,
    ) -> Result<()> {
        while blocks.iter().any(|block| !block.entries.is_empty()) {
            self.start_row(row.catalog)?;
            for (block, columns) in blocks.iter_mut().zip(columns) {
                let (entry, fill) = block.entries.pop_front().unwrap_or((Entry::Blank, block.fill));
                (self.columns.of_block, self.row.ground) = (Some(columns.clone()), fill);
                self.fill(columns.clone(), Style::new());
                match entry {
                    Entry::Cells(line, mut cells) => {
                        self.write_cells(&line, &mut cells);
                        if !cells.is_empty() {
                            block.entries.push_front((Entry::Cells(line, cells), fill));
                        }
                    }
                    Entry::Image(line, image) => _ = self.insert_image(image, &line)?,
                    Entry::Blank => {}
                }
            }
            self.columns.of_block = None;
            self.end_row(row)?;
        }
        Ok(())
    }
}

impl<'a> SheetBlock<'a> {
    /// `None` if it holds lines that need the sheet's own columns.
    fn new(
        band: &'a Band,
        lines: Range<usize>,
        grounds: &[Option<Color>],
        catalog: &'a Catalog,
    ) -> Option<Self> {
        let LineKind::Block(settings) = band.lines[lines.start].kind else { return None };
        let mut block = Self {
            width: band.blocks[settings as usize].width,
            fill: grounds[lines.start],
            entries: VecDeque::new(),
            natural: 0,
            least: 0,
            least_columns: 1,
        };
        let is_bound =
            |cell: &Cell| matches!(cell.place, Place::Columns { .. } | Place::Window { .. });
        for index in lines {
            let line = ResolvedLine::at(band, index, catalog);
            let fill = grounds[index];
            match line.kind() {
                LineKind::Nested(_) | LineKind::Chart(_) => return None,
                _ if line.cells().iter().any(is_bound) => return None,
                LineKind::OnPaper { .. } if band.wants_room_above(index) => {
                    block.entries.push_back((Entry::Blank, fill))
                }
                LineKind::Row(_) | LineKind::OnPaper { .. } | LineKind::Block(_) => {}
                _ => block.add(line, fill),
            }
        }
        Some(block)
    }

    fn add(&mut self, line: ResolvedLine<'a>, fill: Option<Color>) {
        let mut cells = line.table_cells();
        if let Some(image) = line.image() {
            let rows = ((image.height + 2.0) / ROW_POINTS) as usize;
            self.entries.push_back((Entry::Image(line, image), fill));
            self.entries.extend((0..rows).map(|_| (Entry::Blank, fill)));
            let width = (image.width / CHARACTER_POINTS).ceil() as usize;
            (self.natural, self.least) = (self.natural.max(width), self.least.max(width));
            cells = cells_after_image(&line);
            if cells.is_empty() {
                return;
            }
        }
        let width = |cell: &Cell| text::columns(&line.format(cell)) + Grid::GAP;
        self.natural = self.natural.max(cells.iter().map(width).sum());
        // A column grows to hold a number or a date, but not text.
        let texts = cells.iter().filter(|cell| matches!(cell.content, Content::Text(_)));
        self.least = self.least.max(texts.map(width).sum::<usize>().min(NARROWEST_PROSE));
        if cells.iter().any(|cell| cell.place == Place::Value(Align::Right)) {
            self.least_columns = 2;
        }
        self.entries.push_back((Entry::Cells(line, cells), fill));
    }

    /// In characters, of a row that has this many. `None` if it takes what the others leave.
    fn wanted(&self, row: usize) -> Option<usize> {
        match self.width {
            Width::Fill => None,
            Width::Fit => Some(self.natural.min(row * 2 / 3)),
            Width::Exactly(width) => Some((width.0 / CHARACTER_POINTS) as usize),
            Width::Percent(share) => Some(row * share.clamp(0.0, 100.0) as usize / 100),
        }
    }
}

/// For each line, the fill of the nearest block that has one: itself, or one around it. Empty if
/// the band has no blocks.
pub(super) fn grounds(band: &Band, outer: Option<Color>) -> Vec<Option<Color>> {
    if !band.has_blocks {
        return Vec::new();
    }
    let mut by_depth = vec![outer];
    let ground = |line: &StoredLine| {
        by_depth.truncate(usize::from(line.depth) + 1);
        let own = line.style.fill.filter(|_| matches!(line.kind, LineKind::Block(_)));
        let ground = own.or(by_depth.last().copied().flatten());
        by_depth.push(ground);
        ground
    };
    band.lines.iter().map(ground).collect()
}

/// Each block's columns. From the right, each takes those that come nearest to the width that it
/// wants, and the first has the rest.
fn share(
    blocks: &[SheetBlock<'_>],
    widths: &[usize],
    across: Range<usize>,
) -> Option<Vec<Range<usize>>> {
    let width = |columns: Range<usize>| widths[columns].iter().sum::<usize>();
    let row = width(across.clone());
    let set: Vec<_> = blocks.iter().filter_map(|block| block.wanted(row)).collect();
    let fill = row.saturating_sub(set.iter().sum()) / (blocks.len() - set.len()).max(1);
    let (mut shares, mut end) = (Vec::new(), across.end);
    for (index, block) in blocks.iter().enumerate().rev() {
        let wanted = block.wanted(row).unwrap_or(fill);
        let earlier: usize = blocks[..index].iter().map(|block| block.least_columns).sum();
        let start = (across.start + earlier..=end.checked_sub(block.least_columns)?)
            .filter(|start| index > 0 || *start == across.start)
            .filter(|start| width(*start..end) >= block.least)
            .min_by_key(|start| width(*start..end).abs_diff(wanted))?;
        shares.push(start..end);
        end = start;
    }
    shares.reverse();
    Some(shares)
}
