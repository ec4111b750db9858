//! From the desk's bands to files: measuring the columns first, and bursting.

use super::{pass::Printer, sheets::Sheets};
use crate::{
    band::{
        Band, Desk, GridId, Keeping, LineKind, Role,
        measure::{self, Coverage},
    },
    error::Result,
    output::{Document, Format, Target},
    pages::Sections,
    report::PageBreak,
};
use std::io::Write;

/// What each of a run's documents is made from.
pub(super) struct Forme {
    pub format: Format,
    pub document: Document,
    pub page_break: PageBreak,
    pub carried_level: Option<usize>,
    pub filler: Option<String>,
    pub top_reads_page: bool,
}

struct Burst {
    level: usize,
    /// The headers of the outer groups, which head each file too.
    outer: Vec<Box<Band>>,
    /// Every file is prepared with the same bands, so that all look alike.
    sample: Vec<Box<Band>>,
    is_inside: bool,
}

pub(super) struct Press<W> {
    pub target: Target<W>,
    forme: Forme,
    sheets: Sheets,
    burst: Option<Burst>,
    /// Bands that are held back until their columns have been measured.
    sample: Vec<Box<Band>>,
    finished_pages: u64,
    pub warnings: Vec<String>,
}

impl<W: Write> Press<W> {
    pub fn new(target: Target<W>, forme: Forme, burst_level: usize) -> Result<Self> {
        let burst = || Burst {
            level: burst_level,
            outer: Vec::new(),
            sample: Vec::new(),
            is_inside: false,
        };
        Ok(Self {
            burst: target.is_burst().then(burst),
            sheets: Sheets::new(&forme)?,
            target,
            forme,
            sample: Vec::new(),
            finished_pages: 0,
            warnings: Vec::new(),
        })
    }

    pub fn keeping(&self) -> Keeping {
        match self.sheets {
            Sheets::Paged(_) => Keeping::Printed,
            Sheets::Endless(_) => Keeping::Data,
        }
    }

    pub fn pages(&self) -> u64 {
        self.finished_pages
    }

    pub fn finish(&mut self, desk: &mut Desk, sections: &mut dyn Sections) -> Result<()> {
        self.print(desk, sections)?;
        if !desk.catalog.grid(GridId::default()).measured || !self.sample.is_empty() {
            self.measure(Coverage::Whole, desk, sections)?;
        }
        match self.burst {
            Some(_) => Ok(()),
            None => self.finish_document(desk.rows_placed, desk, sections),
        }
    }

    fn measure(
        &mut self,
        coverage: Coverage,
        desk: &mut Desk,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        let sample = std::mem::take(&mut self.sample);
        measure::fix_widths(&mut desk.catalog, &sample, coverage);
        match &mut self.burst {
            Some(burst) => {
                burst.sample.extend(sample.iter().cloned());
                if burst.is_inside {
                    self.sheets.prepare(&sample, &desk.catalog)?;
                }
            }
            None => self.sheets.prepare(&sample, &desk.catalog)?,
        }
        sample.into_iter().try_for_each(|band| self.route(band, desk, sections))
    }

    #[inline(always)]
    fn route(
        &mut self,
        band: Box<Band>,
        desk: &mut Desk,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        match self.burst {
            None => self.sheets.push(band, sections, desk, &mut self.target),
            Some(_) => self.route_in_burst(band, desk, sections),
        }
    }

    /// What lies outside the burst's groups, such as the grand total, belongs in no file.
    fn route_in_burst(
        &mut self,
        mut band: Box<Band>,
        desk: &mut Desk,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        let Some(burst) = &mut self.burst else { return Ok(()) };
        let level = if band.grid == GridId::default() { band.level } else { 0 };
        let (row, rows) = (band.row, band.rows_placed);
        if band.opens.is_some() && (1..=burst.level).contains(&level) {
            // These headers start a file, so no group above needs a gap from them.
            band.lines.retain(|line| line.kind != LineKind::Space);
        }
        if let Some(opening) = band.opens.filter(|_| level == burst.level) {
            burst.is_inside = true;
            self.target.start_burst_file(band.str(opening.label))?;
            self.sheets = Sheets::new(&self.forme)?;
            self.sheets.prepare(&burst.sample, &desk.catalog)?;
            if let Sheets::Paged(paginator) = &mut self.sheets {
                paginator.start_after(rows);
            }
            sections.place_rows(rows)?;
            sections.start_document();
            for mut header in burst.outer.iter().cloned() {
                (header.row, header.rows_placed) = (row, rows);
                self.sheets.push(header, sections, desk, &mut self.target)?;
            }
        }
        if !burst.is_inside {
            match band.opens {
                // A header that was written anew for the next file replaces the last file's.
                Some(_) if (1..=burst.outer.len()).contains(&level) => {
                    burst.outer[level - 1] = band
                }
                Some(_) if level > 0 => burst.outer.push(band),
                _ if band.closes && level > 0 => drop(burst.outer.pop()),
                _ => {}
            }
            return Ok(());
        }
        burst.is_inside = !(band.closes && level == burst.level);
        self.sheets.push(band, sections, desk, &mut self.target)?;
        if burst.is_inside {
            return Ok(());
        }
        for level in (1..=burst.outer.len()).rev() {
            let mut close = desk.blank(Role::SubTotal, GridId::default(), level);
            (close.closes, close.row, close.rows_placed) = (true, row, rows);
            self.sheets.push(close, sections, desk, &mut self.target)?;
        }
        self.finish_document(rows, desk, sections)
    }

    fn finish_document(
        &mut self,
        rows: u64,
        desk: &mut Desk,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        for warning in self.sheets.finish(rows, sections, desk, &mut self.target)? {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
        self.finished_pages += self.sheets.pages();
        Ok(())
    }
}

impl<W: Write> Printer for Press<W> {
    fn print(&mut self, desk: &mut Desk, sections: &mut dyn Sections) -> Result<()> {
        while let Some(band) = desk.next_band()? {
            if self.sample.is_empty() && desk.catalog.grid(band.grid).measured {
                self.route(band, desk, sections)?;
                continue;
            }
            self.sample.push(band);
            if self.sample.len() >= measure::SAMPLE {
                self.measure(Coverage::Start, desk, sections)?;
            }
        }
        Ok(())
    }
}
