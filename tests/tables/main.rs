//! Records, filters, relations and databases, through the public API.

#[path = "../common/mod.rs"]
mod common;

#[cfg(feature = "sqlite")]
mod agreement;
#[cfg(all(unix, feature = "postgres"))]
mod certificates;
mod children;
#[cfg(all(unix, feature = "postgres"))]
mod connecting;
mod dictionaries;
mod filters;
mod fixtures;
mod lists;
#[cfg(all(unix, feature = "sqlite"))]
mod locks;
mod mutations;
mod northwind;
#[cfg(any(feature = "sqlite", feature = "postgres"))]
mod numbered_dates;
#[cfg(all(unix, feature = "postgres"))]
mod own_server;
#[cfg(feature = "postgres")]
mod postgresql;
mod records;
mod relations;
#[cfg(all(unix, any(feature = "sqlite", feature = "postgres")))]
mod second_process;
#[cfg(feature = "postgres")]
mod shards;
#[cfg(feature = "sqlite")]
mod sqlite;
#[cfg(feature = "postgres")]
mod time_zones;
