//! Bands that have been printed, kept with their allocations for the next rows.

use super::{Band, GridId, Role};

const MAX_SPARE: usize = 4096;

#[derive(Default)]
pub(crate) struct BandPool(Vec<Box<Band>>);

impl BandPool {
    /// An empty band.
    #[inline(always)]
    pub fn take(&mut self, role: Role, grid: GridId, level: usize) -> Box<Band> {
        let mut band = self.0.pop().unwrap_or_default();
        band.reset(role, grid, level);
        band
    }

    #[inline(always)]
    pub fn put_back(&mut self, band: Box<Band>) {
        // Bands that come back from a spool were not taken from here, and must not pile up.
        if self.0.len() < MAX_SPARE {
            self.0.push(band);
        }
    }
}
