//! Building users' crates, and what that costs.

use crate::{Result, measure::Spread, root, scratch};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
    time::Instant,
};

const REPORTS: usize = 100;

/// A crate outside the workspace, so that it has cargo's default profiles.
fn user_crate(name: &str, main: &str) -> Result<PathBuf> {
    crate_with(name, main, "")
}

/// `options` are those of its dependency on the library.
fn crate_with(name: &str, main: &str, options: &str) -> Result<PathBuf> {
    let folder = scratch().join(name);
    fs::create_dir_all(folder.join("src"))?;
    let library = root().join("report-core");
    let manifest = format!(
        "[package]\nname = \"{name}\"\nedition = \"2024\"\n\n\
         [dependencies]\nreport-core = {{ path = {library:?}{options} }}\n\n[workspace]\n"
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(root().join("Cargo.lock"), folder.join("Cargo.lock"))?;
    write_if_changed(&folder.join("src/main.rs"), main)?;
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

const LEDGER: &str = include_str!("../../examples/ledger.rs");
const PROGRAMS: [(&str, &str); 2] = [
    ("invoice", include_str!("../../tests/acceptance/invoice.rs")),
    ("spooled", include_str!("programs/spooled.rs")),
];

/// The release build of the ledger, or of one of the other programs.
pub fn program(name: &str) -> Result<PathBuf> {
    let folder = user_crate("ledger", LEDGER)?;
    fs::create_dir_all(folder.join("src/bin"))?;
    for (name, source) in PROGRAMS {
        write_if_changed(&folder.join(format!("src/bin/{name}.rs")), source)?;
    }
    cargo(&folder, &["build", "--release", "--bin", name])?;
    Ok(folder.join("target/release").join(name))
}

pub fn database_program() -> Result<PathBuf> {
    let features = r#", default-features = false, features = ["postgres", "spark"]"#;
    let folder = crate_with("totals", include_str!("programs/totals.rs"), features)?;
    cargo(&folder, &["build", "--release"])?;
    Ok(folder.join("target/release/totals"))
}

/// Writing the same text would have cargo build it again.
fn write_if_changed(path: &Path, text: &str) -> Result<()> {
    if fs::read_to_string(path).ok().as_deref() != Some(text) {
        fs::write(path, text)?;
    }
    Ok(())
}

pub fn cold_build() -> Result<()> {
    let folder = user_crate("cold", LEDGER)?;
    cargo(&folder, &["fetch"])?;
    let build = |_| cargo(&folder, &["clean"]).and_then(|_| cargo(&folder, &["build"]));
    println!(
        "A cold debug build of the ledger takes {} s.",
        Spread((0..3).map(build).collect::<Result<_>>()?)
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
    let check = |count: usize| {
        let reports = (0..count).map(|number| REPORT.replace("NAME", &format!("Report{number}")));
        cargo(&user_crate("reports", &(ROW.to_owned() + &reports.collect::<String>()))?, &["check"])
    };
    // The first also checks the library.
    check(1)?;
    let each = (0..15).map(|_| Ok((check(REPORTS)? - check(0)?) * 1000.0 / REPORTS as f64));
    println!(
        "cargo check takes {} ms for each report of ten columns.",
        Spread(each.collect::<Result<_>>()?)
    );
    Ok(())
}
