//! The sheet that a report is printed on.

/// Paper size, orientation and margins.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Paper {}
