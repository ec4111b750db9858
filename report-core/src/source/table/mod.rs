//! Tables of records, in files and in databases.
//!
//! A public source holds a [`selection::Selection`]. Opening it finds the [`origin::Origin`] that
//! holds the table, and starts a [`family::Family`], which supplies the cells of each row and of
//! its parents. A [`reader::Reader`] makes records of those.

mod copy;
mod data_file;
mod database;
mod dictionary;
mod family;
mod hooks;
mod keys;
mod origin;
mod place;
mod reader;
mod run;
mod scan;
mod selection;
mod sibling;
mod typed;

pub use hooks::Tables;
pub(super) use keys::duplicate_key;

/// What the crate's root re-exports.
pub(crate) mod public {
    pub use super::{
        Tables,
        database::Database,
        dictionary::{Identified, Numbered},
        prelude::*,
    };
    #[cfg(feature = "postgres")]
    pub use postgres;
    #[cfg(feature = "sqlite")]
    pub use rusqlite;
}

/// What the prelude re-exports.
pub(crate) mod prelude {
    pub use super::{
        data_file::DataFile,
        dictionary::{DataDictionary, DataDictionaryRecnum, QueuedDataDictionary},
        sibling::Sibling,
        typed::Table,
    };
}
