//! Blocks on paper: their measures, their fills and their borders.

use super::{
    Proportional, boxes::RowBox, cells::PaperLine, chart, columns::PaperScale, page::PADDING,
};
use crate::{
    band::{Cell, LineKind, Place},
    layout::{
        Decipoints, Item, Length, Metrics, StripRange, Strips,
        blocks::{BoxSlice, Frame, Insets, Measures, Medium, PlacedStrip},
    },
    resolve::{ResolvedLine, picture_width},
    style::{Style, size::Distance},
};

impl<M: Metrics> Proportional<M> {
    /// The line as if it had all the room that it wants, for measuring.
    fn measuring<T: Default>(
        &mut self,
        line: &ResolvedLine<'_>,
        measure: impl FnOnce(&PaperLine<'_>, Length, &mut M) -> T,
    ) -> T {
        self.ensure_measured(line.band.grid, line.catalog);
        let Some((widths, positions)) = &self.grids[line.band.grid.0 as usize] else {
            return T::default();
        };
        let (width, inset, value_start, reach) =
            (self.page.width.into(), Length::ZERO, Length::ZERO, Decipoints::ZERO);
        let scale = PaperScale { positions, width, picture_chars: 1, inset, value_start, reach };
        measure(
            &PaperLine::new(*line, &self.page, scale, self.theme_size),
            widths.table_at(positions.size),
            &mut self.metrics,
        )
    }
}

impl<M: Metrics> Medium for Proportional<M> {
    fn measures(&self) -> Measures {
        let (page, finest) = (&self.page, Decipoints(1));
        Measures {
            character: Length::from(page.size) * 2 / 3,
            line: page.leading,
            steps: (Length(1), finest),
            outer_step: if page.lines.is_some() { page.leading } else { finest },
            // A label is never split, so nothing in it has to make way for a cut.
            page: if self.setup.division.is_labels() { page.room * 3 } else { page.page_height() },
            paper: (!self.setup.division.is_labels() && page.roll_margin.is_none()).then(|| {
                (Decipoints::from_points(page.points.0), Decipoints::from_points(page.points.1))
            }),
            margins_left_out: Default::default(),
            can_turn: true,
        }
    }

    fn line(&mut self, line: &ResolvedLine<'_>, frame: Frame, strips: &mut Strips) {
        if let LineKind::Chart(index) = line.kind() {
            let tag = self.tag_of(line);
            return chart::lay_out(
                &line.band.charts[index as usize],
                line,
                tag,
                frame.width,
                &self.page,
                &mut self.metrics,
                strips,
            );
        }
        self.ensure_measured(line.band.grid, line.catalog);
        let picture_chars =
            if line.kind() == LineKind::Picture { picture_width(line.band) } else { 0 };
        self.lay_out_line(*line, &frame, picture_chars, strips);
    }

    fn line_width(&mut self, resolved: &ResolvedLine<'_>) -> Length {
        self.measuring(resolved, |line, table, metrics| {
            let character = line.scale.positions.character;
            let is_free =
                |cell: &&Cell| !matches!(cell.place, Place::Columns { .. } | Place::Window { .. });
            let cells = resolved.caption_and_cells().1.iter().filter(is_free);
            let image = line.image.map(|(area, _)| Length::from(area.width));
            let parts =
                image.into_iter().chain(cells.map(|cell| line.natural_width(cell, metrics)));
            let free = parts.reduce(|left, right| left + character * 3 + right).unwrap_or_default();
            let fixed = match resolved.kind() {
                LineKind::Picture => character * picture_width(resolved.band) as i64,
                LineKind::Chart(_) => chart::USUAL_WIDTH.into(),
                _ if resolved.has_columns() => table,
                _ => Length::ZERO,
            };
            fixed.max(line.label_start() + free)
        })
    }

    fn cell_width(&mut self, line: &ResolvedLine<'_>, cell: &Cell) -> Length {
        self.measuring(line, |line, _, metrics| line.natural_width(cell, metrics))
    }

    fn insets(&self, padding: Option<Distance>, style: Style) -> Insets {
        let side = |has_rule: bool, usual: Decipoints| {
            let is_shown = has_rule || style.fill.is_some();
            padding.map_or(if is_shown { usual } else { Decipoints::ZERO }, Decipoints::from)
        };
        let down = self.page.size * 2 / 5;
        Insets {
            left: side(style.rule_left, PADDING).into(),
            right: side(style.rule_right, PADDING).into(),
            top: side(style.rule_above, down),
            bottom: side(style.rule_below, down),
        }
    }

    fn compose(
        &mut self,
        boxes: &[BoxSlice],
        content: &[PlacedStrip<'_>],
        height: Decipoints,
        strips: &mut Strips,
    ) {
        let row_box = |slice: &BoxSlice| {
            let across = slice.across.start.decipoints()..slice.across.end.decipoints();
            (
                RowBox { down: Decipoints::ZERO..height, open: slice.open },
                across,
                Decipoints::from_points(slice.style.radius.into()),
            )
        };
        for slice in boxes {
            let (row_box, across, radius) = row_box(slice);
            slice
                .style
                .fill
                .into_iter()
                .for_each(|color| row_box.fill(&across, color, radius, &mut strips.items));
        }
        content.iter().for_each(|placed| strips.add_shifted(placed.strip, placed.left, placed.top));
        // The fills of lines reach to the border, which must stay in sight.
        for slice in boxes {
            let (row_box, across, radius) = row_box(slice);
            row_box.border(&across, slice.style, radius, &mut strips.items);
        }
        strips.end_strip(height);
    }

    fn space_above(&self, content: StripRange<'_>) -> Decipoints {
        match content
            .iter()
            .next()
            .and_then(|strip| strip.items.iter().find(|item| !matches!(item, Item::Tag { .. })))
        {
            // A row is a quarter taller than its type, whose capitals stand in the middle.
            Some(Item::Text(text)) => {
                (text.baseline - text.style.size * 975 / 1000).max(Decipoints::ZERO)
            }
            _ => Decipoints::ZERO,
        }
    }
}
