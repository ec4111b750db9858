//! Records, filters, relations and databases, through the public API.

#[path = "../common/mod.rs"]
mod common;

#[cfg(feature = "sqlite")]
mod agreement;
mod children;
mod dictionaries;
mod filters;
mod fixtures;
mod northwind;
#[cfg(feature = "postgres")]
mod postgresql;
mod records;
mod relations;
#[cfg(feature = "postgres")]
mod shards;
#[cfg(feature = "sqlite")]
mod sqlite;
