//! Layout on paper, in proportional type.
//!
//! The first bands settle the `page`: its orientation and its type size. Each grid's `columns` are
//! then spread across it. A line's `cells` get their type and their boxes, their text is fitted
//! there as `pieces`, and `draw` cuts the result into strips with their fills and rules. Blocks and
//! their borders are in `medium`, and what lies under and over a page in `layers`. Most lines of a
//! table take the shorter way of `single_row`.

mod boxes;
mod cells;
mod chart;
mod columns;
mod draw;
mod layers;
mod medium;
mod page;
mod panels;
mod pieces;
mod runs;
mod single_row;

use super::{
    Item, Layers, Tag,
    blocks::{self, Frame, FrameKind, Placing},
};
use crate::{
    band::StoredImage,
    style::{PageDivision, PageSetup, Theme, size::Width},
    warnings::{Warning, WarningKind},
};
use page::PADDING;
pub(crate) use page::PageGeometry;
use panels::Panel;

use super::{Decipoints, Length, Metrics, PageMeasures, Strips, Typesetter};
use crate::{
    band::{Band, Catalog, GridId, LineKind},
    resolve::{ResolvedLine, picture_width},
};
use cells::{Arrangement, PaperLine};
use columns::{ColumnPositions, NaturalWidths, PaperScale};
use page::LEAST_SIZE;

pub(crate) struct Proportional<M> {
    pub metrics: M,
    pub page: PageGeometry,
    setup: PageSetup,
    letterhead: Option<StoredImage>,
    theme_size: Decipoints,
    table_width: Width,
    /// For each grid that has been measured.
    grids: Vec<Option<(NaturalWidths, ColumnPositions)>>,
    /// Empty unless the outermost report is a cross-tab that no page is wide enough for.
    panels: Vec<Panel>,
    placing: Placing,
    /// The number of the next line of the band in hand, if that is tagged.
    next_tag: Option<u32>,
    /// The characters of the widest picture so far, since a child's must line up with its parent's.
    picture_chars: usize,
    /// Reused from line to line, for its allocations alone.
    arrangement: Arrangement,
}

impl<M: Metrics> Proportional<M> {
    pub fn new(
        metrics: M,
        setup: PageSetup,
        letterhead: Option<StoredImage>,
        theme: &Theme,
    ) -> Self {
        let (page, grids, placing, arrangement) = Default::default();
        let (theme_size, table_width) = (Decipoints(theme.size.into()), theme.table_width);
        Self {
            metrics,
            page,
            setup,
            letterhead,
            theme_size,
            table_width,
            grids,
            panels: Vec::new(),
            placing,
            next_tag: None,
            picture_chars: 0,
            arrangement,
        }
    }

    /// A grid that no sample has shown is measured from its declaration alone.
    #[inline(always)]
    fn ensure_measured(&mut self, id: GridId, catalog: &Catalog) {
        if !matches!(self.grids.get(id.0 as usize), Some(Some(_))) {
            self.measure(id, &[], catalog);
        }
    }

    #[cold]
    fn measure(&mut self, id: GridId, sample: &[&Band], catalog: &Catalog) {
        let widths = NaturalWidths::measure(
            id,
            sample,
            catalog,
            self.theme_size,
            self.picture_chars,
            &mut self.metrics,
        );
        if id.is_main() {
            self.page = PageGeometry::new(&self.setup, &widths);
            let panels = panels::split(catalog.grid(id), &widths, &self.page);
            if let Some(widest) =
                panels.iter().map(|shown| widths.of_columns(shown)).max_by_key(NaturalWidths::total)
            {
                self.page = PageGeometry::new(&self.setup, &widest);
            }
            self.panels = panels
                .into_iter()
                .map(|shown| {
                    Panel::new(shown, &widths, &self.page, self.table_width, catalog.grid(id))
                })
                .collect();
        }
        let positions = match self.panels.first().filter(|_| id.is_main()) {
            Some(panel) => panel.positions.clone(),
            None => ColumnPositions::on_page(&widths, &self.page, self.table_width),
        };
        self.grids.resize(catalog.grids.len(), None);
        self.grids[id.0 as usize] = Some((widths, positions));
    }

    #[inline(always)]
    fn lay_out_band(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips) {
        self.next_tag = (self.setup.is_tagged && !band.is_artifact).then_some(0);
        strips.items.extend(self.next_tag.map(|_| Item::StartOfBand));
        let width = if band.is_page_wide() { self.page.width } else { self.page.body_width };
        let reach = match self.setup.division {
            PageDivision::Labels(_) => Length::ZERO,
            PageDivision::Columns(_) => PADDING.into(),
        };
        let frame = Frame::new(width.into(), reach, FrameKind::Report);
        if band.has_blocks {
            let mut placing = self.placing;
            blocks::lay_out(band, catalog, frame, self, &mut placing, strips);
            self.placing = placing;
        } else {
            self.ensure_measured(band.grid, catalog);
            let picture_chars = picture_width(band);
            ResolvedLine::all(band, catalog)
                .for_each(|line| self.lay_out_line(line, &frame, picture_chars, strips));
        }
    }

    /// `picture_chars` is the width of the widest picture in the line's band.
    #[inline(always)]
    fn lay_out_line(
        &mut self,
        line: ResolvedLine<'_>,
        frame: &Frame,
        picture_chars: usize,
        strips: &mut Strips,
    ) {
        self.arrangement.tag = self.tag_of(&line);
        let Some(Some((widths, positions))) = self.grids.get(line.band.grid.0 as usize) else {
            return;
        };
        if line.kind() == LineKind::Space {
            return strips
                .end_strip(self.page.leading / if self.page.lines.is_some() { 1 } else { 2 });
        }
        let is_table =
            !positions.columns.is_empty() && (line.role().is_of_table() || line.has_columns());
        let in_block;
        let (positions, inset) = match frame.kind {
            FrameKind::Report => (positions, positions.inset),
            _ if is_table => {
                in_block = positions.in_block(widths, frame.width, self.table_width);
                (&in_block, Length::ZERO)
            }
            _ => (positions, Length::ZERO),
        };
        let scale = PaperScale {
            positions,
            width: if is_table { positions.width } else { frame.width },
            // A picture that the first rows did not show may be wider than those that they did.
            picture_chars: if frame.kind == FrameKind::Report {
                positions.picture_chars.max(picture_chars)
            } else {
                picture_chars.max(1)
            },
            inset,
            value_start: frame.value_start,
            reach: frame.reach.decipoints(),
        };
        let line = PaperLine::new(line, &self.page, scale, self.theme_size);
        if self.arrangement.tag.is_some() || !single_row::lay_out(&line, &mut self.metrics, strips)
        {
            lay_out_generally(&line, &mut self.arrangement, &mut self.metrics, strips);
        }
    }

    /// Gives the line its place in the reading order.
    #[inline(always)]
    fn tag_of(&mut self, line: &ResolvedLine<'_>) -> Option<Tag> {
        let number = self.next_tag.as_mut()?;
        *number = number.saturating_add(Tag::NUMBERS_PER_LINE);
        Some(Tag::of_figure(line, *number - Tag::NUMBERS_PER_LINE))
    }

    pub fn warnings(&self) -> impl Iterator<Item = Warning> {
        let smallest = self.grids.iter().flatten().map(|(_, positions)| positions.size).min();
        let tiny = smallest.filter(|size| *size < LEAST_SIZE).map(|size| {
            format!(
                "the report fits the paper only in {}-point type; choose larger paper",
                size.points()
            )
        });
        let lines = self.setup.page_end.filter(|lines| *lines > 0 && self.page.lines.is_none());
        let lines = lines.map(|lines| {
            format!("{lines} lines cannot be read on this paper, so each PDF page holds what fits")
        });
        tiny.into_iter()
            .chain(lines)
            .map(|text| WarningKind::PageFit.saying(text))
            .chain(self.placing.warning())
    }
}

#[inline(never)]
fn lay_out_generally(
    line: &PaperLine<'_>,
    arrangement: &mut Arrangement,
    metrics: &mut impl Metrics,
    strips: &mut Strips,
) {
    arrangement.arrange(line, metrics);
    draw::strips(line, arrangement, strips);
}

impl<M: Metrics> Typesetter for Proportional<M> {
    fn prepare(&mut self, sample: &[&Band], catalog: &Catalog) {
        self.picture_chars =
            sample.iter().map(|band| picture_width(band)).fold(self.picture_chars, usize::max);
        for (id, grid) in (0..).zip(&catalog.grids) {
            if grid.measured && !matches!(self.grids.get(id as usize), Some(Some(_))) {
                self.measure(GridId(id), sample, catalog);
            }
        }
    }

    fn measures(&self) -> PageMeasures {
        let PageGeometry { width, body_width, room, leading, roll_margin, .. } = self.page;
        let column_pitch = match self.setup.division {
            PageDivision::Columns(count @ 2..) => {
                Length::from(width - body_width) / (count as i64 - 1)
            }
            _ => Length::ZERO,
        };
        let foot = roll_margin.is_none().then_some(room);
        PageMeasures {
            page: self.page.page_height(),
            foot,
            line: leading,
            column_pitch,
            further_panels: self.panels.len().saturating_sub(1) as u32,
            labels_grow: false,
        }
    }

    fn lay_out(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips) {
        match self.panels.is_empty() {
            true => self.lay_out_band(band, catalog, strips),
            false => self.lay_out_in_panels(band, catalog, strips),
        }
    }

    fn layers(&mut self) -> Layers {
        let under = self.letterhead.map(|image| layers::letterhead(image, &self.page));
        let over = self
            .setup
            .watermark
            .as_ref()
            .map(|text| layers::watermark(text, &self.page, &mut self.metrics));
        let mut over = over.unwrap_or_default();
        self.number_panels(&mut over);
        Layers { under: under.unwrap_or_default(), over }
    }
}
