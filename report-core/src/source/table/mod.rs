//! Tables of records, in files and in databases.

mod data_file;
mod hooks;

pub use hooks::Tables;

/// What the crate's root re-exports.
pub(crate) mod public {
    pub use super::{Tables, data_file::DataFile};
}

/// What the prelude re-exports.
pub(crate) mod prelude {
    pub use super::data_file::DataFile;
}
