//! PDF output.

use crate::error::{Error, Result};
use {super::Document, crate::pages::PagedWriter};

pub(crate) fn writer(_document: &Document) -> Result<Box<dyn PagedWriter>> {
    Err(Error::other("this build cannot write PDF"))
}
