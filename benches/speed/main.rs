//! The benchmarks: `cargo bench --bench speed [-- JOB ...]`.

mod compile;
mod databases;
mod jobs;
mod measure;
mod rows;

use std::{error::Error, path::Path};

type Result<T> = std::result::Result<T, Box<dyn Error>>;
type Job = fn() -> Result<()>;

const JOBS: [(&str, Job); 12] = [
    ("text", jobs::text),
    ("summary", jobs::summary),
    ("xlsx", jobs::xlsx),
    ("invoices", jobs::invoices),
    ("scripts", jobs::scripts),
    ("tagged", jobs::tagged),
    ("memory", jobs::memory),
    ("pdf", jobs::pdf),
    ("postgres", databases::postgres),
    ("spark", databases::spark),
    ("check", compile::check_cost),
    ("build", compile::cold_build),
];

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn scratch() -> &'static Path {
    Path::new(env!("CARGO_TARGET_TMPDIR"))
}

fn main() -> Result<()> {
    let (flags, names): (Vec<_>, Vec<_>) =
        std::env::args().skip(1).partition(|word| word.starts_with('-'));
    // `cargo test --all-targets` runs this program too, without the flag.
    if !flags.iter().any(|flag| flag == "--bench") {
        return Ok(());
    }
    if let Some(unknown) = names.iter().find(|name| JOBS.iter().all(|job| job.0 != *name)) {
        return Err(format!("`{unknown}` is not one of {:?}", JOBS.map(|job| job.0)).into());
    }
    std::fs::create_dir_all(scratch())?;
    let wanted =
        JOBS.iter().filter(|job| names.is_empty() || names.iter().any(|name| name == job.0));
    wanted.into_iter().try_for_each(|(name, job)| {
        println!("\n## {name}\n");
        job()
    })
}
