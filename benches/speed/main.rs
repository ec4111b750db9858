//! The benchmarks: `cargo bench --bench speed [-- ledger | tagged | check | build]`.

mod compile;
mod ledger;
mod measure;
mod rows;
mod variants;

use std::{error::Error, path::Path, process::ExitCode};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn scratch() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR"))
}

fn main() -> Result<ExitCode> {
    if let Some(code) = variants::run_if_asked() {
        return Ok(code);
    }
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this program too, unoptimised and without the flag.
    if !arguments.iter().any(|argument| argument == "--bench") {
        return Ok(ExitCode::SUCCESS);
    }
    let is_wanted = |part: &str| arguments.len() == 1 || arguments.iter().any(|name| name == part);
    std::fs::create_dir_all(scratch())?;
    if is_wanted("ledger") {
        ledger::run()?;
    }
    if is_wanted("tagged") {
        ledger::run_tagged()?;
    }
    if is_wanted("check") {
        compile::check_cost()?;
    }
    if is_wanted("build") {
        compile::cold_build()?;
    }
    Ok(ExitCode::SUCCESS)
}
