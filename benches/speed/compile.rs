//! Building users' crates, and what that costs.

use crate::{Result, root, scratch};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

const REPORTS: usize = 100;

/// A crate outside the workspace, so that it has cargo's default profiles.
fn user_crate(name: &str, main: &str) -> Result<PathBuf> {
    let folder = scratch().join(name);
    fs::create_dir_all(folder.join("src"))?;
    let library = root().join("report-core");
    let manifest = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n\n\
         [dependencies]\nreport-core = {{ path = {library:?} }}\n\n[workspace]\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    fs::write(folder.join("src/main.rs"), main)?;
    Ok(folder)
}

/// Returns the seconds that it took.
fn cargo(folder: &Path, arguments: &[&str]) -> Result<f64> {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments).arg("--quiet").current_dir(folder);
    command.env("CARGO_TARGET_DIR", folder.join("target")).env("CARGO_INCREMENTAL", "0");
    let start = Instant::now();
    if !command.status()?.success() {
        return Err(format!("{command:?} failed").into());
    }
    Ok(start.elapsed().as_secs_f64())
}

fn ledger_crate() -> Result<PathBuf> {
    user_crate("ledger", include_str!("../../examples/ledger.rs"))
}

pub fn ledger_program() -> Result<PathBuf> {
    let folder = ledger_crate()?;
    cargo(&folder, &["build", "--release"])?;
    Ok(folder.join("target/release/ledger"))
}

pub fn cold_build() -> Result<()> {
    let folder = ledger_crate()?;
    cargo(&folder, &["clean"])?;
    println!("Cold build of the ledger, debug: {:.0} s", cargo(&folder, &["build"])?);
    println!(
        "Cold build of the ledger, release: {:.0} s",
        cargo(&folder, &["build", "--release"])?
    );
    Ok(())
}

const ROW: &str = "#![allow(dead_code)]
use report_core::prelude::*;
#[derive(Record)]
struct Row {
    region: String, city: String, id: u32, day: Date, item: String,
    units: u32, price: Decimal, tax: Decimal, paid: Option<Date>,
}
fn main() {}
";

const REPORT: &str = r##"report!(
    struct NAME { #[parameter] least: u32 },
    main_file = Row,
    index = [region, city, day { down }],
    constrain = |row| row.units >= self.least,
    breaks = [region { new_page }, city],
    columns = [
        region, city, id { mask: "000000" }, day { mask: "dd mmm yyyy" }, item { width: 24 },
        units { mask: "#,##0", total: Sum }, price { mask: "0.00" }, tax { total: Sum },
        net { value: |row| row.price * Decimal::from(row.units), mask: "#,##0.00", total: Sum },
        paid { total: Max::<Date> },
    ],
    on_sub_total(city) = |out, at| out.totals(format_args!("{}: {} rows", at.key, at.count)),
    on_page_footer = |out, at| out.text(format_args!("Page {}", at.page)),
);
"##;

/// A crate of many reports is checked against the same crate with none.
pub fn check_cost() -> Result<()> {
    let mut medians = Vec::new();
    for count in [0, REPORTS] {
        let reports = (0..count).map(|number| REPORT.replace("NAME", &format!("Report{number}")));
        let source = ROW.to_owned() + &reports.collect::<String>();
        let check = |_| cargo(&user_crate("reports", &source)?, &["check"]);
        let mut seconds = (0..5).map(check).collect::<Result<Vec<_>>>()?;
        seconds.sort_by(f64::total_cmp);
        medians.push(seconds[2]);
    }
    let each = (medians[1] - medians[0]) * 1000.0 / REPORTS as f64;
    println!(
        "cargo check of {REPORTS} reports of ten columns: {:.2} s, {each:.1} ms a report",
        medians[1]
    );
    Ok(())
}
