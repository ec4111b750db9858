//! A report in the browser: selections, results and downloads. Needs the feature `viewer`.
//!
//! A program made with [`cli::run`](crate::cli::run) serves its report with `--serve PORT`. To put
//! a report in an application of your own, build a [`Viewer`] and mount its router.

mod address;
mod controls;
mod criterion;
mod download;
mod hosts;
mod pages;
mod preview;
mod reply;
mod runs;
mod selections;
mod setting;
mod site;
mod survey;
mod version;
mod words;

/// The version of axum that [`Viewer::router`] belongs to.
pub use axum;

use crate::{
    DataFile, Options, Record, Report, Source,
    error::{Error, Result},
    record::shape::Reached,
};
use hosts::Hosts;
use runs::{Runs, SourceFactory, Sources};
use site::Site;
use std::{
    io::{self, Write},
    marker::PhantomData,
    path::PathBuf,
    sync::{Arc, Mutex, PoisonError},
};
use version::Watched;

type OptionsFactory<R> =
    Box<dyn Fn(&R) -> Result<Options<'static, <R as Report>::Row>> + Send + Sync>;

/// Serves one report. It has no log-in of its own: add yours as a layer on the router.
///
/// Needs the feature `viewer`.
///
/// ```
/// use report_core::{prelude::*, viewer::{Viewer, axum::Router}};
///
/// #[derive(Record)]
/// struct Customer {
///     name: String,
///     balance: Decimal,
/// }
///
/// report!(
///     struct Balances {},
///     main_file = Customer,
///     columns = [name, balance { total: Sum }],
/// );
///
/// let viewer = Viewer::new(|| Balances, DataFile::new("customers.csv"))
///     .allow_host("reports.example.com");
/// let application: Router = Router::new().nest("/balances", viewer.router());
/// ```
///
/// Manual: `docs/reference/viewer.md`.
#[must_use]
pub struct Viewer<R: Report> {
    report: Box<dyn Fn() -> R + Send + Sync>,
    sources: Box<dyn Sources<R::Row>>,
    options: OptionsFactory<R>,
    fields: Vec<Reached>,
    hosts: Hosts,
    max_runs: usize,
    /// With it, open pages refresh themselves.
    watched: Option<Watched>,
    on_error: Box<dyn Fn(&Error) + Send + Sync>,
}

impl<R: Report<Row: Record> + 'static> Viewer<R> {
    /// Serves the report that `report` makes, whose fields are the defaults of its parameters.
    ///
    /// Each run reads `input` afresh, so it cannot be standard input or a pipe.
    pub fn new(report: impl Fn() -> R + Send + Sync + 'static, input: DataFile<R::Row>) -> Self {
        let input = Mutex::new(input);
        Self::with_source(report, move || {
            input.lock().unwrap_or_else(PoisonError::into_inner).clone()
        })
    }

    /// As [`new`](Self::new), for any source. Each run calls `source`, on a thread that may block.
    pub fn with_source<S, M: 'static>(
        report: impl Fn() -> R + Send + Sync + 'static,
        source: impl Fn() -> S + Send + Sync + 'static,
    ) -> Self
    where
        S: Source<R::Row, M> + 'static,
    {
        Self {
            report: Box::new(report),
            sources: Box::new(SourceFactory(source, PhantomData)),
            options: Box::new(|_| Ok(Options::new())),
            fields: criterion::usual_fields(R::Row::SHAPE),
            hosts: Hosts::default(),
            max_runs: crate::workers::cores().max(2),
            watched: None,
            on_error: Box::new(|error| {
                writeln!(io::stderr(), "error: {error}").ok();
            }),
        }
    }

    /// The options that each run starts from. Readers cannot lift their filters, and are offered
    /// only the values that pass them. The viewer supplies the cancel token.
    pub fn options(
        self,
        options: impl Fn() -> Options<'static, R::Row> + Send + Sync + 'static,
    ) -> Self {
        self.try_options(move |_| Ok(options()))
    }

    pub(crate) fn try_options(
        self,
        options: impl Fn(&R) -> Result<Options<'static, R::Row>> + Send + Sync + 'static,
    ) -> Self {
        Self { options: Box::new(options), ..self }
    }

    pub(crate) fn reloading(self, input: PathBuf) -> Self {
        Self { watched: Some(Watched::new(input)), ..self }
    }

    /// Lets readers select by these fields alone, in this order. A parent's field is a path, as in
    /// `order.customer.country`. Left out, every field is offered, printed or not, but the keys
    /// that a parent shares with its child.
    ///
    /// It is an error if the record has no such field.
    pub fn fields(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self> {
        let mut fields: Vec<Reached> = Vec::new();
        for name in names {
            let field = R::Row::SHAPE.find(name.as_ref())?;
            if fields.iter().all(|known| known.path != field.path) {
                fields.push(field);
            }
        }
        Ok(Self { fields, ..self })
    }

    /// Also answers requests for this host name or address, on any port. May be repeated.
    ///
    /// Otherwise only `localhost` and the loopback addresses are answered, so that a page on
    /// another site cannot read the report by pointing its own name at this machine.
    pub fn allow_host(mut self, host: impl AsRef<str>) -> Self {
        self.hosts.allow(host.as_ref());
        self
    }

    /// How many runs may go on at once, and at least one. Further requests wait their turn. The
    /// default is the number of processors, and at least two.
    pub fn max_runs(self, count: usize) -> Self {
        Self { max_runs: count, ..self }
    }

    /// Receives the errors and warnings of the runs, in place of standard error. Readers are never
    /// shown their text, which may name the server's files.
    pub fn on_error(self, log: impl Fn(&Error) + Send + Sync + 'static) -> Self {
        Self { on_error: Box::new(log), ..self }
    }

    /// A router with the one route `/`, to serve as it is or to nest under any prefix.
    pub fn router<S: Clone + Send + Sync + 'static>(self) -> axum::Router<S> {
        let site = Arc::new(Site::new(Runs::new(self.max_runs), self));
        let answer = move |uri, headers| Arc::clone(&site).answer(uri, headers);
        axum::Router::new().route("/", axum::routing::get(answer))
    }
}
