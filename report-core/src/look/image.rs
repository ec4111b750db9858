//! Logos.

/// A PNG or JPEG picture with its printed height. Clones share the bytes.
#[derive(Clone, Debug, PartialEq)]
pub struct Image {}
