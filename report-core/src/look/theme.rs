//! The look of each kind of line.

/// The fonts, and the styles of captions, break levels, stripes and totals.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Theme {}
