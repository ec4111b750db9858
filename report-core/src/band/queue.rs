//! The bands that handlers have written, and that the output has not yet taken.
//!
//! The queue keeps the brackets whole, but drops what nobody needs: a band that prints nothing, and
//! a group with nothing between its opening and its closing. So an opening that prints nothing is
//! held back until something follows it.

use super::{Band, BandPool, LineKind, Role};
use crate::{
    error::{Error, ErrorKind, Result},
    spool::{Cursor, Decoder, Spool, Spooled},
};
use std::collections::VecDeque;

/// A child report runs inside its parent's handler, where page sections cannot be called, so its
/// bands wait. Beyond this many they wait in a spool.
const MAX_IN_MEMORY: usize = 2048;

/// Which bands the format needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BandFilter {
    /// Those that print, and the brackets of the groups around them.
    PrintedOnly,
    /// Every group, row and total, with its data, whatever was printed.
    All,
}

pub(crate) struct BandQueue {
    pub filter: BandFilter,
    /// The outermost report's groups down to this level make files, even if they print nothing.
    pub burst_level: usize,
    /// How many bands have been queued so far.
    pub count: u64,
    /// Whether the last lines were a header's, or there were none, so that no gap is needed.
    after_header: bool,
    /// The openings of groups that have printed nothing so far.
    held_openings: Vec<Box<Band>>,
    bands: VecDeque<Box<Band>>,
    /// The bands after those in memory.
    overflow: Option<(Spool, Cursor)>,
}

impl BandQueue {
    pub fn new(filter: BandFilter, burst_level: usize) -> Self {
        let (held_openings, bands) = Default::default();
        Self {
            filter,
            burst_level,
            count: 0,
            after_header: true,
            held_openings,
            bands,
            overflow: None,
        }
    }

    /// Takes an opening that is dropped, with its closing, if nothing comes between the two.
    pub fn push_if_followed(&mut self, band: Box<Band>) {
        self.held_openings.push(band);
    }

    #[inline(always)]
    pub fn push(&mut self, band: Box<Band>, pool: &mut BandPool) -> Result<()> {
        let is_data =
            self.filter == BandFilter::All && (band.opens.is_some() || !band.data.is_empty());
        if band.is_silent() && !is_data {
            if band.opens.is_some() {
                if band.level > self.burst_level || !band.grid.is_main() {
                    self.held_openings.push(band);
                    return Ok(());
                }
            } else if !band.closes {
                pool.put_back(band);
                return Ok(());
            } else if let Some(opening) = self.held_openings.pop() {
                pool.put_back(opening);
                pool.put_back(band);
                return Ok(());
            }
        }
        self.release_openings(pool)?;
        self.append(band, pool)
    }

    /// For a row that will pass the queue by, once that is empty.
    #[inline(always)]
    pub fn expect_row(&mut self, pool: &mut BandPool) -> Result<()> {
        self.release_openings(pool)?;
        self.after_header = false;
        Ok(())
    }

    #[inline(always)]
    pub fn has_bands(&self) -> bool {
        !self.bands.is_empty() || self.overflow.is_some()
    }

    /// The subtotal, if all that waits is a plain one and the silent opening of the next group.
    #[inline(always)]
    pub fn lone_subtotal(&self) -> Option<&Band> {
        let subtotal = self.bands.front().filter(|_| self.bands.len() == 1)?;
        let is_alone = matches!(&self.held_openings[..], [next] if next.rank() == subtotal.rank());
        (is_alone && subtotal.is_plain_subtotal()).then_some(subtotal)
    }

    /// The subtotal, if all that is queued is a group that prints only a plain one.
    #[inline(always)]
    pub fn lone_summary_line(&self) -> Option<&Band> {
        let (opening, subtotal) = (self.bands.front()?, self.bands.back()?);
        let is_bare =
            opening.is_silent() && opening.opens.is_some_and(|opens| opens.paging.is_free());
        (self.bands.len() == 2 && is_bare && subtotal.is_plain_subtotal()).then_some(subtotal)
    }

    /// Drops the queued bands, once their line has passed the queue by.
    #[inline(always)]
    pub fn drop_queued(&mut self, pool: &mut BandPool) {
        while let Some(band) = self.bands.pop_back() {
            pool.put_back(band);
        }
    }

    /// For a group that goes on in the bracket of the one before.
    #[inline(always)]
    pub fn drop_held_opening(&mut self, pool: &mut BandPool) {
        self.held_openings.pop().into_iter().for_each(|opening| pool.put_back(opening));
    }

    #[inline(always)]
    fn release_openings(&mut self, pool: &mut BandPool) -> Result<()> {
        if !self.held_openings.is_empty() {
            let mut openings = std::mem::take(&mut self.held_openings);
            for opening in openings.drain(..) {
                self.append(opening, pool)?;
            }
            self.held_openings = openings;
        }
        Ok(())
    }

    #[inline(always)]
    fn append(&mut self, mut band: Box<Band>, pool: &mut BandPool) -> Result<()> {
        self.count += 1;
        if let Some(first) = band.lines.first() {
            if self.after_header && first.kind == LineKind::Space {
                band.lines.remove(0);
            }
            self.after_header = matches!(band.role, Role::Header | Role::ChildStart);
        }
        if u32::try_from(band.text.len()).is_err() {
            return Err(Error::new(ErrorKind::Output, "a handler wrote more than 4 GiB of text"));
        }
        if self.overflow.is_some() || self.bands.len() >= MAX_IN_MEMORY {
            return self.spool(band, pool);
        }
        self.bands.push_back(band);
        Ok(())
    }

    #[cold]
    fn spool(&mut self, band: Box<Band>, pool: &mut BandPool) -> Result<()> {
        let (spool, cursor) = self.overflow.get_or_insert_default();
        spool.push_with(|encoder| band.put(encoder))?;
        cursor.seek(cursor.offset()..spool.end());
        pool.put_back(band);
        Ok(())
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Result<Option<Box<Band>>> {
        match self.bands.pop_front() {
            None if self.overflow.is_some() => self.unspool(),
            band => Ok(band),
        }
    }

    #[cold]
    fn unspool(&mut self) -> Result<Option<Box<Band>>> {
        if let Some((spool, cursor)) = &mut self.overflow
            && let Some(record) = cursor.next(spool)?
        {
            return Band::get(&mut Decoder(record)).map(|band| Some(Box::new(band)));
        }
        self.overflow = None;
        Ok(None)
    }
}
