//! The flags that say how to read a table.

use crate::{DataFile, Record, error::Result};
use clap::{Arg, ArgMatches};

pub(super) fn flags() -> Vec<Arg> {
    let has_databases =
        cfg!(any(feature = "sqlite", feature = "postgres", feature = "spark", feature = "odbc"));
    vec![
        Arg::new("table")
            .long("table")
            .value_name("NAME")
            .help("The table or view to read from a folder or database, in place of the usual one"),
        Arg::new("query")
            .long("query")
            .value_name("SQL")
            .conflicts_with("table")
            .hide(!has_databases)
            .help("A SELECT to read from a database, in place of a table"),
    ]
}

pub(super) fn apply<R: Record>(matches: &ArgMatches, input: DataFile<R>) -> Result<DataFile<R>> {
    let given = |flag| matches.try_get_one::<String>(flag).ok().flatten();
    Ok(match (given("table"), given("query")) {
        (_, Some(sql)) => input.query(sql),
        (Some(name), None) => input.table(name),
        (None, None) => input,
    })
}
