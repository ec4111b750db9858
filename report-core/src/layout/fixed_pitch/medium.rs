//! Blocks in characters. A border takes a character or a line, and is drawn with box characters.

use super::{Canvas, FixedPitch, chart, row::end_row};
use crate::{
    band::{Cell, Grid, LineKind, Place},
    layout::{
        Decipoints, Length, StripRange, Strips,
        blocks::{BoxSlice, Frame, FrameKind, Insets, Measures, Medium, PlacedStrip},
    },
    resolve::{ResolvedLine, picture_width},
    style::{Align, Style, size::Distance},
    text,
};

/// A column of text is not made narrower than this to fit a block.
const NARROWEST_COLUMN: usize = 6;
/// Text has no right edge, so a block may be placed this far across.
const PAPER_WIDTH: Decipoints = Decipoints(144_000);

impl Medium for FixedPitch {
    fn measures(&self) -> Measures {
        let line = Decipoints::TEXT_LINE;
        let paper = self.paper_height.map(|height| (PAPER_WIDTH, height));
        Measures {
            character: Length::CHARACTER,
            line,
            steps: (Length::CHARACTER, line),
            outer_step: line,
            page: self.page.page,
            paper,
            margins_left_out: self.margins,
            can_turn: false,
        }
    }

    fn line(&mut self, line: &ResolvedLine<'_>, frame: Frame, strips: &mut Strips) {
        let (own, width) = (frame.kind != FrameKind::Report, frame.width.characters().max(1));
        if let LineKind::Chart(index) = line.kind() {
            return chart::lay_out(
                &line.band.charts[index as usize],
                frame.most_width.characters().max(1),
                line.catalog,
                strips,
            );
        }
        let grid = own.then(|| match line.has_columns() || line.kind() == LineKind::Underline {
            true => fitted(line.grid, width),
            false => Grid::of_free_text(width, frame.value_start.characters()),
        });
        self.lay_out_slowly(
            &ResolvedLine { grid: grid.as_ref().unwrap_or(line.grid), ..*line },
            strips,
        );
    }

    fn line_width(&mut self, line: &ResolvedLine<'_>) -> Length {
        let is_free =
            |cell: &&Cell| !matches!(cell.place, Place::Columns { .. } | Place::Window { .. });
        let gap = Length::of_characters(Grid::GAP);
        let free: Length =
            line.cells().iter().filter(is_free).map(|cell| self.cell_width(line, cell) + gap).sum();
        let fixed = match line.grid.columns.last() {
            Some(last) if line.has_columns() => last.start + last.width,
            _ if matches!(line.kind(), LineKind::Chart(_)) => chart::USUAL_WIDTH,
            _ if line.kind() == LineKind::Picture => picture_width(line.band),
            _ => 0,
        };
        (free - gap + Length::of_characters(line.label_indent())).max(Length::of_characters(fixed))
    }

    fn cell_width(&mut self, line: &ResolvedLine<'_>, cell: &Cell) -> Length {
        let widest = text::printable(&line.format(cell)).lines().map(text::columns).max();
        Length::of_characters(widest.unwrap_or(0) + usize::from(line.band.style(cell).indent))
    }

    fn insets(&self, padding: Option<Distance>, style: Style) -> Insets {
        let padding = padding.map(Decipoints::from).unwrap_or_default();
        let across = |has_rule: bool| {
            let blanks = Length::from(padding).characters();
            Length::of_characters(if has_rule { 1 + blanks.max(1) } else { blanks })
        };
        let down = |has_rule: bool| {
            Decipoints::TEXT_LINE * (padding / Decipoints::TEXT_LINE + i64::from(has_rule))
        };
        Insets {
            left: across(style.rule_left),
            right: across(style.rule_right),
            top: down(style.rule_above),
            bottom: down(style.rule_below),
        }
    }

    fn compose(
        &mut self,
        boxes: &[BoxSlice],
        content: &[PlacedStrip<'_>],
        height: Decipoints,
        strips: &mut Strips,
    ) {
        let rows = (height / Decipoints::TEXT_LINE) as usize;
        let edges: Vec<_> = boxes
            .iter()
            .flat_map(|slice| (0..rows).flat_map(move |row| edges(slice, row, rows)))
            .collect();
        let mut canvas = Canvas::default();
        canvas.grow_to(rows);
        edges.iter().for_each(|(row, column, text)| canvas.put(*row, *column, text));
        content.iter().for_each(|placed| canvas.put_strip(placed.left, placed.top, placed.strip));
        let first = strips.len();
        for row in canvas.rows() {
            let start = strips.text.len();
            strips.text.extend_from_slice(row.as_bytes());
            end_row(strips, start);
        }
        strips.join_from(first);
    }

    fn space_above(&self, _: StripRange<'_>) -> Decipoints {
        Decipoints::ZERO
    }
}

/// What one of a slice's rows shows of its box, each text with its row and column.
fn edges(
    BoxSlice { across, style, open }: &BoxSlice,
    row: usize,
    rows: usize,
) -> Vec<(usize, usize, String)> {
    let (left, width) = (across.start.characters(), (across.end - across.start).characters());
    // A narrower block has no room for its sides.
    let sides = [style.rule_left, style.rule_right].map(|has_rule| has_rule && width >= 4);
    let corners = match style.radius {
        _ if row == 0 && !open.top && style.rule_above => {
            if style.radius > 0 {
                ["╭", "╮"]
            } else {
                ["┌", "┐"]
            }
        }
        _ if row + 1 < rows || open.bottom || !style.rule_below => {
            let columns = [left, (left + width).saturating_sub(1)];
            return (0..2)
                .filter(|side| sides[*side])
                .map(|side| (row, columns[side], "│".into()))
                .collect();
        }
        0 => ["└", "┘"],
        _ => ["╰", "╯"],
    };
    let [start, end] = [0, 1].map(|side| if sides[side] { corners[side] } else { "" });
    let dashes = "─".repeat(width - usize::from(sides[0]) - usize::from(sides[1]));
    vec![(row, left, format!("{start}{dashes}{end}"))]
}

/// The grid with its columns of text made narrower, widest first, until it fits.
fn fitted(grid: &Grid, width: usize) -> Grid {
    let mut grid = grid.clone();
    (grid.width, grid.wraps) = (width, true);
    for _ in width..grid.columns.last().map_or(0, |last| last.start + last.width) {
        let texts = grid
            .columns
            .iter_mut()
            .filter(|column| column.align == Align::Left && column.width > NARROWEST_COLUMN);
        let Some(widest) = texts.max_by_key(|column| column.width) else { break };
        widest.width -= 1;
    }
    let mut start = grid.indent;
    for column in &mut grid.columns {
        (column.start, start) = (start, start + column.width + Grid::GAP);
    }
    grid
}
