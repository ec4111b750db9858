//! HTML output.

use super::{Document, FlowWriter};
use crate::error::{Error, Result};

pub(crate) fn writer(_document: &Document) -> Result<Box<dyn FlowWriter>> {
    Err(Error::other("this build cannot write HTML"))
}
