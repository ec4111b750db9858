//! Distances on paper, and the widths of blocks.

pub(super) const POINTS_PER_MM: f32 = 72.0 / 25.4;
/// The longest side that PDF allows, which is 200 inches.
pub(super) const MAX_POINTS: f32 = 14_400.0;

/// A distance on paper, from [`mm`] or [`pt`].
///
/// Text output takes it as a typewriter would, with ten characters and six lines to the inch.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Distance(pub(crate) f32);

/// So many millimetres.
pub const fn mm(millimeters: f32) -> Distance {
    pt(millimeters * POINTS_PER_MM)
}

/// So many points, of which an inch has 72. Less than none counts as none.
pub const fn pt(points: f32) -> Distance {
    Distance(if points > 0.0 { points.min(MAX_POINTS) } else { 0.0 })
}

/// How wide a block is, with its border and padding. Every [`Distance`] is one.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Width {
    /// An equal share of what the row's other blocks leave.
    Fill,
    /// As wide as its content.
    Fit,
    /// See [`mm`] and [`pt`].
    Exactly(Distance),
    /// See [`percent`].
    Percent(f32),
}

/// This share of the row's width, less the gaps between its blocks.
pub const fn percent(share: f32) -> Width {
    Width::Percent(share)
}

impl From<Distance> for Width {
    fn from(distance: Distance) -> Self {
        Self::Exactly(distance)
    }
}

/// Where a block's content stands, if the block is taller than that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum VerticalAlign {
    /// The default.
    #[default]
    Top,
    /// In the middle.
    Middle,
    /// At the bottom.
    Bottom,
}
