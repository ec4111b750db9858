//! Records, filters, relations and databases, through the public API.

#[path = "../common/mod.rs"]
mod common;

#[cfg(feature = "sqlite")]
mod agreement;
#[cfg(feature = "arrow")]
mod arrow;
#[cfg(all(unix, feature = "postgres"))]
mod certificates;
mod children;
#[cfg(all(unix, feature = "postgres"))]
mod connecting;
mod dictionaries;
#[cfg(any(feature = "sqlite", feature = "postgres", feature = "spark", feature = "odbc"))]
mod engines;
mod filters;
mod fixtures;
mod lists;
#[cfg(all(unix, feature = "sqlite"))]
mod locks;
mod mutations;
mod northwind;
#[cfg(any(feature = "sqlite", feature = "postgres"))]
mod numbered_dates;
#[cfg(all(feature = "odbc", feature = "postgres"))]
mod odbc;
#[cfg(all(feature = "chrono", feature = "time", feature = "uuid"))]
mod other_crates;
#[cfg(all(unix, feature = "postgres"))]
mod own_server;
#[cfg(feature = "postgres")]
mod postgresql;
#[cfg(any(feature = "sqlite", feature = "postgres", feature = "spark", feature = "odbc"))]
mod random_filters;
mod records;
mod relations;
#[cfg(all(unix, any(feature = "sqlite", feature = "postgres", feature = "spark")))]
mod second_process;
#[cfg(feature = "postgres")]
mod shards;
#[cfg(all(unix, feature = "spark"))]
mod spark;
#[cfg(feature = "sqlite")]
mod sqlite;
#[cfg(any(feature = "sqlite", feature = "postgres", feature = "spark", feature = "odbc"))]
mod summaries;
#[cfg(feature = "postgres")]
mod time_zones;
