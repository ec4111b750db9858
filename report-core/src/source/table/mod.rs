//! Tables of records, in files and in databases.
//!
//! A public source holds a [`spec::TableSpec`]. Opening it finds the [`provider::TableProvider`]
//! that holds the table, and starts a [`join::JoinedRow`], which supplies the cells of each row and
//! of its parents. A [`reader::TableReader`] makes records of those. A table that is asked for rows
//! by key is read once, into an [`indexed::IndexedTable`].

#[cfg(feature = "cli")]
pub(crate) mod columns;
mod data_file;
mod database;
mod database_table;
mod dictionary;
mod folder;
mod indexed;
mod input_kind;
mod join;
mod keys;
mod lru;
mod neighbours;
mod partials;
mod provider;
mod reader;
mod run_cache;
mod scan;
mod sibling;
mod spec;

pub(super) use keys::duplicate_key;

/// What the crate's root re-exports.
pub(crate) mod public {
    pub use super::{
        database::Database,
        dictionary::{Identified, Numbered},
        prelude::*,
    };
    pub use crate::record::Tables;
    #[cfg(feature = "postgres")]
    pub use postgres;
    #[cfg(feature = "sqlite")]
    pub use rusqlite;
}

/// What the prelude re-exports.
pub(crate) mod prelude {
    pub use super::{
        data_file::DataFile,
        database_table::Table,
        dictionary::{DataDictionary, DataDictionaryRecnum, QueuedDataDictionary},
        sibling::Sibling,
    };
}
