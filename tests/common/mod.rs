//! What the test programs share.

#![allow(dead_code, reason = "each test program uses a part")]

use std::{
    io::Write,
    path::{Path, PathBuf},
    process::Command,
};

/// Notes that a test cannot run here. Under `CI=true` that is a failure.
pub fn skip<T>(reason: &str) -> Option<T> {
    assert!(std::env::var("CI").as_deref() != Ok("true"), "cannot skip in CI: {reason}");
    // Written directly, because the test runner hides `eprintln!`.
    std::io::stderr().write_all(format!("skipped: {reason}\n").as_bytes()).unwrap();
    None
}

/// A file or folder of the real data, which is kept beside the checkout.
pub fn real_data(path: &str) -> Option<PathBuf> {
    beside_checkout(&format!("data/{path}"))
}

/// One of the independent checkers, which are kept there too.
pub fn checker(name: &str) -> Option<PathBuf> {
    beside_checkout(&format!("checkers/{name}"))
}

fn beside_checkout(path: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared").join(path);
    if path.exists() { Some(path) } else { skip(&format!("{} is absent", path.display())) }
}

/// A program on the `PATH`.
pub fn tool(name: &str) -> Option<Command> {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    match std::env::split_paths(&folders).map(|folder| folder.join(name)).find(|p| p.is_file()) {
        Some(path) => Some(Command::new(path)),
        None => skip(&format!("{name} is not installed")),
    }
}

/// One of the examples, which `cargo test` builds unless it is told to build one test alone.
pub fn example(name: &str) -> Command {
    let this = std::env::current_exe().unwrap();
    let file = format!("{name}{}", std::env::consts::EXE_SUFFIX);
    let path = this.parent().unwrap().with_file_name("examples").join(file);
    assert!(path.is_file(), "build the examples first: cargo build --all-features --examples");
    let mut command = Command::new(path);
    command.current_dir(env!("CARGO_MANIFEST_DIR"));
    command
}

/// The same cases on every run. `PROPTEST_CASES` asks for more.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |count| count.parse().unwrap());
    proptest::test_runner::Config {
        cases,
        rng_seed: proptest::test_runner::RngSeed::Fixed(1),
        failure_persistence: None,
        ..Default::default()
    }
}
