//! The guides' programs in one. `GUIDE_PROGRAM` names the one to run, or else `report-record`.

use std::process::ExitCode;

type Program = (&'static str, fn() -> ExitCode);

include!(concat!(env!("OUT_DIR"), "/programs.rs"));

fn main() -> ExitCode {
    let wanted = std::env::var("GUIDE_PROGRAM").unwrap();
    match PROGRAMS.iter().find(|(name, _)| *name == wanted) {
        Some((_, start)) => start(),
        None => report_core::cli::print_record(),
    }
}
