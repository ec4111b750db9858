//! Sending each group's bands to a file of its own.
//!
//! A document starts at each opening of the burst's level, and ends at its closing. The headers of
//! the groups around it are copied into it and closed again, so its brackets are whole.

use super::output_stage::OutputStage;
use crate::{
    band::{Band, GridId, LineKind, Role, RunContext, with_nested},
    error::Result,
    pages::Sections,
};
use std::io::Write;

pub(super) struct Burst {
    level: usize,
    /// The headers of the outer groups, which head each file too.
    outer: Vec<Box<Band>>,
    /// Every file is prepared with the same bands, so that all look alike.
    pub sample: Vec<Box<Band>>,
    pub is_inside: bool,
}

impl Burst {
    pub fn new(level: usize) -> Self {
        Self { level, outer: Vec::new(), sample: Vec::new(), is_inside: false }
    }
}

impl<W: Write> OutputStage<W> {
    /// What lies outside the burst's groups, such as the grand total, belongs in no file.
    pub(super) fn route_in_burst(
        &mut self,
        mut band: Box<Band>,
        context: &mut RunContext,
        sections: &mut dyn Sections,
    ) -> Result<()> {
        let Some(burst) = &mut self.burst else { return Ok(()) };
        let level = if band.grid.is_main() { band.level } else { 0 };
        let (row, rows) = (band.row, band.rows_placed);
        if band.opens.is_some() && (1..=burst.level).contains(&level) {
            // These headers start a file, so no group above needs a gap from them.
            band.lines.retain(|line| line.kind != LineKind::Space);
        }
        if let Some(opening) = band.opens.filter(|_| level == burst.level) {
            burst.is_inside = true;
            self.target.start_burst_file(band.str(opening.label))?;
            self.writer.restart(&self.config, rows)?;
            self.writer.prepare(&with_nested(&burst.sample), &context.catalog);
            sections.place_rows(rows)?;
            sections.start_document();
            for mut header in burst.outer.iter().cloned() {
                (header.row, header.rows_placed) = (row, rows);
                self.writer.push(header, sections, context, &mut self.target)?;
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
        self.writer.push(band, sections, context, &mut self.target)?;
        if burst.is_inside {
            return Ok(());
        }
        for level in (1..=burst.outer.len()).rev() {
            let mut close = context.pool.take(Role::SubTotal, GridId::MAIN, level);
            (close.closes, close.row, close.rows_placed) = (true, row, rows);
            self.writer.push(close, sections, context, &mut self.target)?;
        }
        self.finish_document(rows, context, sections)
    }
}
