//! Prints the `Record` struct for a file or a table.

fn main() -> std::process::ExitCode {
    report_core::cli::print_record()
}
