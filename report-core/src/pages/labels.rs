//! Filling sheets of labels.
//!
//! A label holds an outermost group, or a row if the report has no breaks. It is never split and
//! never shared, so nothing is searched for: each goes to the next free place.

use super::{Ending, Page, PageContext, PageFacts, PagedWriter, Region};
use crate::{
    band::{Band, Catalog, LineKind, Role, Section},
    error::{Error, ErrorKind, Position, Result},
    layout::{Decipoints, Layers, Length, PageMeasures, Strips},
    style::{labels::LabelSheet, size::mm},
    warnings::WarningKind,
};

/// Tells where one label ends and the next begins.
#[derive(Default)]
pub(crate) struct LabelBounds {
    /// The open groups and child reports.
    depth: usize,
    /// The role and the row of the last band outside those.
    last: Option<(Role, u64)>,
    /// Whether the next line starts a label.
    is_ended: bool,
}

impl LabelBounds {
    /// Called for each band in order. Returns whether it has the first lines of a label.
    pub fn starts_label(&mut self, band: &Band) -> bool {
        if self.depth == 0 && band.grid.is_main() {
            let last = self.last.replace((band.role, band.row));
            self.is_ended |= band.opens.is_some() || last != self.last;
        }
        self.is_ended |= band.new_page;
        self.depth =
            (self.depth + usize::from(band.opens.is_some())).saturating_sub(band.closes.into());
        !band.lines.is_empty() && std::mem::take(&mut self.is_ended)
    }
}

pub(crate) struct LabelPager {
    writer: Box<dyn PagedWriter>,
    sheet: LabelSheet,
    measures: PageMeasures,
    layers: Layers,
    bounds: LabelBounds,
    /// Those of the sheet in hand. The ones that are skipped are empty.
    labels: Vec<Strips>,
    /// Whether a group has asked for a new sheet.
    wants_sheet: bool,
    pages: u32,
}

impl LabelPager {
    pub fn new(writer: Box<dyn PagedWriter>, sheet: LabelSheet) -> Self {
        let (measures, layers, bounds) = Default::default();
        Self {
            writer,
            sheet,
            measures,
            layers,
            bounds,
            labels: vec![Strips::default(); sheet.skipped],
            wants_sheet: false,
            pages: 0,
        }
    }

    pub fn pages(&self) -> u32 {
        self.pages
    }

    pub fn writer(&mut self) -> &mut dyn PagedWriter {
        &mut *self.writer
    }

    pub fn into_writer(self) -> Box<dyn PagedWriter> {
        self.writer
    }

    pub fn prepare(&mut self, sample: &[&Band], catalog: &Catalog) {
        let typesetter = self.writer.typesetter();
        typesetter.prepare(sample, catalog);
        (self.measures, self.layers) = (typesetter.measures(), typesetter.layers());
    }

    pub fn push(&mut self, mut band: Box<Band>, at: &mut PageContext<'_>) -> Result<()> {
        self.wants_sheet |= band.opens.is_some_and(|opening| opening.paging.starts_page());
        if self.bounds.starts_label(&band) {
            let is_used = self.labels.iter().any(|label| label.len() > 0);
            if std::mem::take(&mut self.wants_sheet) && is_used
                || self.labels.len() == self.sheet.counts[0] * self.sheet.counts[1]
            {
                self.write_sheet(at)?;
            }
            self.labels.push(Strips::default());
            // As at the top of a page, a header needs no gap above it.
            if band.lines.first().is_some_and(|line| line.kind == LineKind::Space) {
                band.lines.remove(0);
            }
        }
        if let Some(label) = self.labels.last_mut() {
            self.writer.typesetter().lay_out(&band, &at.run.catalog, label);
            let (height, room) = (label.all().height(), self.measures.page);
            if height > room && !self.measures.labels_grow {
                let [height, room] = [height, room].map(|height| height.points() / mm(1.0).0);
                let fault = format!(
                    "a label needs {height:.1} mm, and has {room:.1} mm within its padding; shorten it, or use smaller type"
                );
                return Err(Error::new(ErrorKind::Output, fault)
                    .at(Position { row: Some(band.row), ..Position::default() }));
            }
        }
        let placed = at.sections.place_rows(band.rows_placed);
        at.run.pool.put_back(band);
        placed
    }

    pub fn finish(&mut self, at: &mut PageContext<'_>) -> Result<Ending> {
        use Section::*;
        let mut warnings = Vec::new();
        for section in [ReportHeader, PageHeader, PageTotal, PageFooter, ReportFooter, PageBottom] {
            let facts = PageFacts { page: 1, report_page: 1, paged: true, ..PageFacts::default() };
            if at.section(section, facts).is_ok_and(|band| !band.lines.is_empty()) {
                warnings.push(WarningKind::FormatLimit.saying(format_args!(
                    "a sheet of labels has no place for `{}`, so that was left out",
                    section.handler()
                )));
            }
        }
        self.write_sheet(at)?;
        let mut ending = self.writer.end_document(&at.run.catalog)?;
        ending.warnings.splice(..0, warnings);
        Ok(ending)
    }

    fn write_sheet(&mut self, at: &mut PageContext<'_>) -> Result<()> {
        // Each place is worked out from the first, so that rounding does not add up.
        let place = |axis: usize, number: usize| {
            Decipoints::from_points(self.sheet.pitch[axis] * number as f32 + 0.05)
        };
        let (mut regions, mut free) =
            (vec![Region::at(Decipoints::ZERO, self.layers.under.all())], Decipoints::ZERO);
        for (down, labels) in self.labels.chunks(self.sheet.counts[0]).enumerate() {
            let top = place(1, down).max(free);
            for (across, label) in labels.iter().enumerate() {
                regions.push(Region {
                    left: Length::from(place(0, across)),
                    top,
                    strips: label.all(),
                });
                if self.measures.labels_grow {
                    free = free.max(top + label.all().height() + self.measures.line);
                }
            }
        }
        regions.push(Region::at(Decipoints::ZERO, self.layers.over.all()));
        self.writer.write_page(
            &Page { regions: &regions, bookmarks: &[] },
            &at.run.catalog,
            at.out,
        )?;
        self.pages += 1;
        self.labels.clear();
        at.sections.turn_page();
        Ok(())
    }
}
