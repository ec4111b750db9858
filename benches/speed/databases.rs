//! A summary in a database, beside the `GROUP BY` that a user would write for it.
//!
//! The servers are the tests' own, from `.ci/postgres` and `.ci/spark`.

use crate::{
    Result, compile,
    measure::{Case, compare_with_each},
    rows::{self, Ledger, Script},
    scratch,
};
use std::{fs, path::Path, process::Command};

const MILLION: usize = 1_000_000;
const ROUNDS: usize = 25;

const TO_PARQUET: &str = "
import sys, pyarrow as pa, pyarrow.csv as csv, pyarrow.dataset as dataset
types = {'invoice': pa.int32(), 'quantity': pa.int32(), 'amount': pa.decimal128(12, 2)}
rows = csv.open_csv(sys.argv[1], convert_options=csv.ConvertOptions(column_types=types))
dataset.write_dataset(rows, sys.argv[2], format='parquet', max_rows_per_file=5000000, min_rows_per_group=500000)
";

fn server(variable: &str) -> Result<String> {
    Ok(std::env::var(variable).map_err(|_| format!("{variable} is not set"))?)
}

fn succeed(command: &mut Command) -> Result<()> {
    match command.status()?.success() {
        true => Ok(()),
        false => Err(format!("{} failed", command.get_program().display()).into()),
    }
}

/// The first gives all the summary's figures, and the second only those of its customers.
const GROUPINGS: [&str; 2] = ["ROLLUP(region, customer)", "region, customer"];

fn group_by(grouping: &str, table: &str) -> String {
    format!(
        "SELECT region, customer, sum(quantity) AS quantity, sum(amount) AS amount \
         FROM {table} GROUP BY {grouping} ORDER BY region, customer"
    )
}

fn summary(input: &str, table: &str, ledger: &Ledger) -> Result<Case> {
    let (mut command, output) =
        (Command::new(compile::database_program()?), scratch().join("a.txt"));
    command.args(["summary", input, table]).arg(&output).arg(ledger.customers.to_string());
    Ok(Case { name: "summary".into(), command, output, total: Some(ledger.total) })
}

/// `client` takes the query and the output's path.
fn by_hand(grouping: &str, table: &str, client: impl Fn(&str, &Path) -> Command) -> Case {
    let output = scratch().join("a.txt");
    let command = client(&group_by(grouping, table), &output);
    Case { name: format!("GROUP BY {grouping}"), command, output, total: None }
}

pub fn postgres() -> Result<()> {
    let (url, ledger) =
        (server("REPORT_TEST_POSTGRES")? + "/postgres", rows::sorted(5 * MILLION, Script::Latin)?);
    let psql = |sql: &str| {
        let mut command = Command::new("psql");
        command.args(["--no-psqlrc", "--quiet", "--csv", "--command", sql, &url]);
        command
    };
    let columns = "region text, customer text, invoice integer, date date, item text, quantity integer, amount numeric(12, 2)";
    succeed(&mut psql(&format!("DROP TABLE IF EXISTS bench; CREATE TABLE bench ({columns})")))?;
    succeed(
        psql("COPY bench FROM STDIN (FORMAT csv, HEADER)").stdin(fs::File::open(&ledger.path)?),
    )?;
    succeed(&mut psql("VACUUM ANALYZE bench"))?;

    let client = |sql: &str, output: &Path| {
        let mut command = psql(sql);
        command.arg("--output").arg(output);
        command
    };
    let [rollup, plain] = GROUPINGS.map(|grouping| by_hand(grouping, "bench", client));
    compare_with_each(&[summary(&url, "bench", &ledger)?, rollup, plain], ROUNDS)?;
    succeed(&mut psql("DROP TABLE bench"))
}

/// All go through the library's client, since Python's takes a second to start.
pub fn spark() -> Result<()> {
    let (url, ledger) = (server("REPORT_TEST_SPARK")?, rows::sorted(20 * MILLION, Script::Latin)?);
    let folder = tempfile::tempdir_in(scratch())?;
    succeed(Command::new("python3").args(["-c", TO_PARQUET]).arg(&ledger.path).arg(folder.path()))?;
    let table = format!("parquet.`{}/`", folder.path().display());
    let program = compile::database_program()?;
    let client = |sql: &str, output: &Path| {
        // Sail now and then never answers a query with `ORDER BY`.
        let mut command = Command::new("timeout");
        command.arg("30").arg(&program).args(["query", &url, sql]).arg(output);
        command
    };
    let [rollup, plain] = GROUPINGS.map(|grouping| by_hand(grouping, &table, client));
    compare_with_each(&[summary(&url, &table, &ledger)?, rollup, plain], ROUNDS)
}
