//! From a resolved band to strips of placed items, for the formats that have pages.
//!
//! Layout is a function of the band, the measured columns and the format's metrics. It remembers
//! nothing from one band to the next, so a band may be laid out again, or in any order. A page may
//! end between any two [strips](Strips), and the format only paints their items.
//!
//! [`cell_box`] says where each cell stands, in every format. What differs is how text that is too
//! wide is fitted there: `fixed_pitch` has characters that cannot shrink on a line with no end, and
//! `proportional` has type that can shrink on paper that ends.

#![cfg_attr(not(feature = "pdf"), allow(dead_code, reason = "text uses a part"))]

mod cell_box;
pub(crate) mod columns;
mod fixed_pitch;
mod metrics;
#[cfg(feature = "pdf")]
mod proportional;
mod strips;
mod units;

#[cfg_attr(not(any(feature = "html", feature = "xlsx")), allow(unused_imports))]
pub(crate) use cell_box::{Overflow, cell_box};
pub(crate) use fixed_pitch::FixedPitch;
#[cfg(feature = "pdf")]
pub(crate) use proportional::{PageGeometry, Proportional};
pub(crate) use strips::{Item, Strip, StripRange, Strips};
pub(crate) use units::Decipoints;
#[cfg_attr(not(feature = "pdf"), allow(unused_imports))]
pub(crate) use {
    metrics::{BaseDirection, Measure, Metrics, Shaping, TextStyle, Variant},
    strips::{Area, TextItem},
    units::{EmWidth, Length},
};

use crate::band::{Band, Catalog};

/// Lays out the bands of one document.
pub(crate) trait Typesetter {
    /// Called before anything else, and again whenever more grids have been measured. `sample`
    /// holds the bands that they were measured from.
    fn prepare(&mut self, sample: &[Box<Band>], catalog: &Catalog);

    /// These do not change after the first `prepare`.
    fn heights(&self) -> PageHeights;

    /// Appends the band's strips. A `Space` line gives exactly one.
    fn lay_out(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips);
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PageHeights {
    /// What a page holds.
    pub page: Decipoints,
    /// Where the bottom sections end. A page of few lines holds less than its paper would.
    pub foot: Decipoints,
    /// An ordinary line.
    pub line: Decipoints,
}
