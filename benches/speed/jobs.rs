//! Common jobs, each beside the tool that a user would pick instead.
//!
//! `REPORT_PEERS` names the script that runs those.

use crate::{
    Result, compile,
    measure::{Case, compare, run_in_turns},
    root,
    rows::{self, Ledger, Script},
    scratch,
};
use std::{path::PathBuf, process::Command};

const MILLION: usize = 1_000_000;

/// The output's name tells its format. One without an extension is a folder for a burst.
fn ours(program: &str, input: &Ledger, flags: &[&str], output: &str) -> Result<Case> {
    let (mut command, output) = (Command::new(compile::program(program)?), scratch().join(output));
    command.arg(&input.path).args(flags);
    match output.extension() {
        Some(_) => command.arg("--output").arg(&output),
        None => command.arg("--burst").arg(output.join("{}.pdf")),
    };
    let file = input.path.file_name().unwrap_or_default().display();
    let name = format!(
        "{program} {file} {} to {}",
        flags.join(" "),
        output.file_name().unwrap_or_default().display()
    );
    Ok(Case { name, command, output, total: Some(input.total) })
}

fn presorted(input: &Ledger, output: &str) -> Result<Case> {
    ours("ledger", input, &["--presorted"], output)
}

fn peer(name: &str, input: &Ledger, output: &str) -> Case {
    let script =
        std::env::var_os("REPORT_PEERS").map_or(root().join("../shared/peers/peer"), PathBuf::from);
    let (mut command, output) = (Command::new(script), scratch().join(output));
    command.arg(name).arg(&input.path).arg(&output);
    // This one writes the rows alone.
    let total = (name != "duckdb-xlsx").then_some(input.total);
    Case { name: name.into(), command, output, total }
}

pub fn text() -> Result<()> {
    let ledger = rows::sorted(MILLION, Script::Latin)?;
    compare(&[peer("by-hand", &ledger, "a.txt"), presorted(&ledger, "a.txt")?], 61)
}

pub fn summary() -> Result<()> {
    let ledger = rows::shuffled(&rows::sorted(5 * MILLION, Script::Latin)?)?;
    compare(
        &[
            peer("duckdb-summary", &ledger, "a.txt"),
            ours("ledger", &ledger, &["--summary", "2"], "a.txt")?,
        ],
        7,
    )
}

pub fn xlsx() -> Result<()> {
    let ledger = rows::sorted(MILLION, Script::Latin)?;
    compare(&[presorted(&ledger, "a.xlsx")?, peer("duckdb-xlsx", &ledger, "a.xlsx")], 3)
}

pub fn pdf() -> Result<()> {
    let ledger = rows::sorted(MILLION, Script::Latin)?;
    compare(&[presorted(&ledger, "a.pdf")?, peer("jasper-pdf", &ledger, "a.pdf")], 3)
}

pub fn invoices() -> Result<()> {
    let ledger = rows::sorted(10_000, Script::Latin)?;
    compare(
        &[ours("invoice", &ledger, &[], "invoices")?, peer("typst-invoices", &ledger, "invoices")],
        3,
    )
}

pub fn scripts() -> Result<()> {
    let scripts = [Script::Latin, Script::Arabic, Script::Hindi, Script::Japanese];
    let ledgers = scripts
        .into_iter()
        .map(|script| rows::sorted(MILLION / 2, script))
        .collect::<Result<Vec<_>>>()?;
    compare(
        &ledgers.iter().map(|ledger| presorted(ledger, "a.pdf")).collect::<Result<Vec<_>>>()?,
        3,
    )
}

pub fn tagged() -> Result<()> {
    let ledger = rows::sorted(MILLION, Script::Latin)?;
    compare(
        &[
            presorted(&ledger, "a.pdf")?,
            ours("ledger", &ledger, &["--presorted", "--pdf-ua"], "a.pdf")?,
        ],
        3,
    )
}

/// Each format with few rows and with many, and the ways that need a spool.
pub fn memory() -> Result<()> {
    let (short, long) =
        (rows::sorted(MILLION / 10, Script::Latin)?, rows::sorted(MILLION, Script::Latin)?);
    let (shuffled, mut cases) = (rows::shuffled(&long)?, Vec::new());
    for output in ["a.txt", "a.pdf", "a.html", "a.xlsx", "a.csv"] {
        cases.extend([presorted(&short, output)?, presorted(&long, output)?]);
    }
    cases.extend([
        ours("ledger", &shuffled, &[], "a.txt")?,
        ours("spooled", &long, &["--presorted"], "a.txt")?,
    ]);
    run_in_turns(&cases, 3).map(drop)
}
