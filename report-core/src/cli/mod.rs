//! Making a program of a report. Needs the feature `cli`, which is on by default.
//!
//! ```text
//! NAME INPUT [--output FILE] [--format FORMAT] [--presorted] [--where FILTER] ...
//! ```
//!
//! The exit code is 0 for success, 1 for an error, 2 for wrong usage and 130 after Ctrl-C.

mod file_flags;
mod flags;
#[cfg(feature = "viewer")]
mod listen;
mod parameters;
mod record;
#[cfg(feature = "viewer")]
mod serve;
mod table_flags;
mod terminal;

pub use record::print_record;

use crate::{
    DataFile, Record, Report, Status, Summary,
    error::{Error, ErrorKind, Result},
    source::file::overwrite_guard::sparing_inputs,
};
use clap::{ArgMatches, Command};
use flags::Destination;
use std::{
    io::{self, Write},
    path::{Path, PathBuf},
    process::ExitCode,
};

/// Runs the report that `factory` makes, as the command line says. Return the code from `main`.
///
/// Each `#[parameter]` field is a flag. Needs the feature `cli`.
///
/// ```no_run
/// # use report_core::prelude::*;
/// # #[derive(Record)]
/// # struct Sale { city: String, units: u32 }
/// report!(
///     struct Sales {
///         /// Leaves out smaller sales.
///         #[parameter]
///         least: u32,
///     },
///     main_file = Sale,
///     constrain = |row| row.units >= self.least,
///     columns = [city, units { total: Sum }],
/// );
///
/// // sales sales.csv --least 10 --output sales.pdf
/// fn main() -> std::process::ExitCode {
///     report_core::cli::run(|| Sales { least: 1 })
/// }
/// ```
///
/// Manual: `docs/reference/running.md`.
pub fn run<R>(factory: impl Fn() -> R + Send + Sync + 'static) -> ExitCode
where
    R: Report<Row: Record> + 'static,
{
    Program::new(factory).run()
}

/// [`run`] with settings of the program's own. Needs the feature `cli`.
#[must_use]
pub struct Program<R> {
    factory: Box<dyn Fn() -> R + Send + Sync>,
    default_input: Option<PathBuf>,
}

impl<R: Report<Row: Record> + 'static> Program<R> {
    /// The fields of the report that `factory` makes are the defaults of its parameters.
    pub fn new(factory: impl Fn() -> R + Send + Sync + 'static) -> Self {
        Self { factory: Box::new(factory), default_input: None }
    }

    /// What is read when the command line names no input.
    pub fn default_input(self, input: impl AsRef<Path>) -> Self {
        Self { default_input: Some(input.as_ref().into()), ..self }
    }

    /// Runs the report as the command line says. Return the code from `main`.
    pub fn run(self) -> ExitCode {
        let mut report = (self.factory)();
        let matches = match self.command(&mut report).try_get_matches() {
            Ok(matches) => matches,
            Err(usage) => {
                usage.print().ok();
                return ExitCode::from(if usage.use_stderr() { 2 } else { 0 });
            }
        };
        match self.carry_out(report, &matches) {
            Ok(Status::Completed) => ExitCode::SUCCESS,
            Ok(_) => {
                terminal::say("cancelled");
                ExitCode::from(if terminal::was_interrupted() { 130 } else { 1 })
            }
            Err(error) => fail(&error),
        }
    }

    fn command(&self, report: &mut R) -> Command {
        let own = parameters::flags(&report.parameters());
        let mut shared = flags::flags(self.default_input.is_some());
        shared.extend(table_flags::flags().into_iter().chain(file_flags::flags()));
        #[cfg(feature = "viewer")]
        shared.extend(serve::flags());
        let shared: Vec<_> =
            shared.into_iter().map(|flag| parameters::give_way(flag, &own)).collect();
        let input = if self.default_input.is_some() { "[INPUT]" } else { "INPUT" };
        let program = std::env::args_os().next().map(PathBuf::from).unwrap_or_default();
        let name = program.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        let command =
            Command::new(name.clone()).override_usage(format!("{name} {input} [OPTIONS]"));
        command.about(R::ABOUT).disable_help_flag(true).args(own).args(shared)
    }

    fn carry_out(self, mut report: R, matches: &ArgMatches) -> Result<Status> {
        parameters::apply(matches, &mut report)?;
        let (named, options) = flags::input_and_options(matches, &report)?;
        let path = named
            .or(self.default_input)
            .ok_or_else(|| usage("give an INPUT to read; see --help"))?;
        let input = if path == Path::new("-") { DataFile::stdin() } else { DataFile::new(&path) };
        let input = file_flags::apply(matches, table_flags::apply(matches, input)?)?;

        #[cfg(feature = "viewer")]
        if serve::is_asked(matches) {
            let (given, factory) = (matches.clone(), self.factory);
            let factory = move || {
                let mut report = factory();
                // The same values were taken above, so they are taken here.
                parameters::apply(&given, &mut report).ok();
                report
            };
            return serve::run(matches, factory, input, path).map(|()| Status::Completed);
        }
        if matches.get_flag("explain") {
            io::stdout().write_all(report.explain(input, options)?.as_bytes())?;
            return Ok(Status::Completed);
        }

        let destination = flags::destination(matches)?;
        let bar = terminal::Bar::unless_in_the_way(matches!(destination, Destination::Stdout(_)));
        let options = bar.watch(options).cancel_token(terminal::cancel_on_interrupt());
        let summary = sparing_inputs(flags::is_written(matches), || match destination {
            Destination::Stdout(output) => report.run(input, output, options),
            Destination::Files(output) => report.run(input, output, options),
        });
        drop(bar);
        summary.map(|summary| conclude(&summary))
    }
}

fn conclude<T>(summary: &Summary<T>) -> Status {
    for warning in &summary.warnings {
        terminal::say(format_args!("warning: {warning}"));
    }
    match summary.rejected {
        0 => {}
        1 => terminal::say("warning: 1 bad row was skipped"),
        count => terminal::say(format_args!("warning: {count} bad rows were skipped")),
    }
    summary.status
}

fn fail(error: &Error) -> ExitCode {
    if is_closed_pipe(error) {
        return ExitCode::SUCCESS;
    }
    terminal::say(format_args!("error: {error}"));
    ExitCode::from(if error.kind() == ErrorKind::Usage { 2 } else { 1 })
}

/// Whether the input can be read only once.
fn is_stream(path: &Path) -> bool {
    path == Path::new("-") || path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir())
}

/// The reader has seen enough, as with `| head`.
fn is_closed_pipe(error: &Error) -> bool {
    let cause = error.downcast_ref::<io::Error>().filter(|_| error.kind() == ErrorKind::Io);
    cause.is_some_and(|cause| cause.kind() == io::ErrorKind::BrokenPipe)
}

fn usage(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Usage, message)
}
