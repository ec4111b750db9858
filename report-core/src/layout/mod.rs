//! From a resolved band to strips of placed items, for the formats that have pages.
//!
//! Layout is a function of the band, the measured columns and the format's metrics. It remembers
//! nothing from one band to the next, so a band may be laid out again, or in any order. A page may
//! end between any two [strips](Strips), and the format only paints their items.
//!
//! [`cell_box`] says where each cell stands, in every format. What differs is how text that is too
//! wide is fitted there: `fixed_pitch` has characters that cannot shrink on a line with no end, and
//! `proportional` has type that can shrink on paper that ends. `blocks` arranges the lines of either
//! side by side.

#![cfg_attr(not(feature = "pdf"), allow(dead_code, reason = "text uses a part"))]

mod blocks;
mod cell_box;
#[cfg_attr(not(any(feature = "pdf", feature = "html")), allow(dead_code))]
pub(crate) mod chart;
pub(crate) mod columns;
mod fixed_pitch;
mod metrics;
#[cfg(feature = "pdf")]
mod proportional;
mod strips;
mod tag;
mod units;

#[cfg_attr(not(feature = "html"), allow(unused_imports))]
pub(crate) use cell_box::{Overflow, cell_box};
pub(crate) use fixed_pitch::{Canvas, ColumnCache, FixedPitch};
#[cfg(feature = "pdf")]
pub(crate) use proportional::{PageGeometry, Proportional};
pub(crate) use strips::{Item, OpenSides, Origin, Strip, StripRange, Strips};
pub(crate) use units::{Decipoints, Length};
#[cfg_attr(not(feature = "pdf"), allow(unused_imports))]
pub(crate) use {
    metrics::{BaseDirection, Measure, Metrics, Shaping, TextStyle, Variant},
    strips::{Area, TextItem},
    tag::{Tag, TagRole},
    units::EmWidth,
};

use crate::band::{Band, Catalog};

/// Lays out the bands of one document.
pub(crate) trait Typesetter {
    /// Called before anything else, and again whenever more grids have been measured. `sample`
    /// holds the bands that they were measured from.
    fn prepare(&mut self, sample: &[&Band], catalog: &Catalog);

    /// These do not change after the first `prepare`.
    fn measures(&self) -> PageMeasures;

    /// Appends the band's strips. A `Space` line gives exactly one.
    fn lay_out(&mut self, band: &Band, catalog: &Catalog, strips: &mut Strips);

    /// Whether a row of characters from [`CharacterColumns`](crate::band::CharacterColumns) is the
    /// strip that this would make of the row.
    fn takes_characters(&self) -> bool {
        false
    }

    /// What every page has under its regions, and over them.
    fn layers(&mut self) -> Layers {
        Layers::default()
    }
}

#[derive(Default)]
pub(crate) struct Layers {
    pub under: Strips,
    pub over: Strips,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct PageMeasures {
    /// The height that a page holds, or a label.
    pub page: Decipoints,
    /// Where the bottom sections end. A page of few lines holds less than its paper would. On a
    /// roll, they follow the body.
    pub foot: Option<Decipoints>,
    /// How far it is from one page column to the next.
    pub column_pitch: Length,
    /// Whether a label that holds too much may be taller, as it may where no paper is described.
    pub labels_grow: bool,
    /// How many further pages each page goes on across, for a table that is too wide.
    pub further_panels: u32,
    /// An ordinary line.
    pub line: Decipoints,
}
