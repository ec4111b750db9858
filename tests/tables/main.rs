//! Records, filters, relations and databases, through the public API.

#[path = "../common/mod.rs"]
mod common;

mod filters;
mod records;
