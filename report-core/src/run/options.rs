//! What is chosen for one run, not declared by the report.

use super::{Progress, progress::Watcher};
use crate::{
    cancel::CancelToken,
    query::{Filter, Order},
    record::Record,
    sort,
    style::{Paper, Theme, properties::Properties},
    value::Locale,
};
use jiff::civil::DateTime;

/// A choice with its method, which only a record has, for an engine that takes any row.
pub(super) type ChosenFilter<Row> = (Filter<Row>, fn(&Filter<Row>, &Row) -> bool);
pub(super) type ChosenOrder<Row> = (Order<Row>, fn(&Order<Row>, &Row, &Row) -> std::cmp::Ordering);

/// The choices for one run of a report whose rows are `Row`.
///
/// ```
/// # use report_core::prelude::*;
/// # #[derive(Record)]
/// # struct Sale { city: String, units: u32 }
/// # let sales = [("Troy", 2), ("Reno", 3)].map(|(city, units)| Sale { city: city.into(), units });
/// report!(struct Sales {}, main_file = Sale, columns = [city, units { total: Sum }]);
///
/// let options = Options::new().filter(Sale::UNITS.at_least(3)).order_by(Sale::CITY.up());
/// assert_eq!(Sales.run(sales, Output::null(), options)?.rows, 1);
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/running.md`.
#[must_use]
pub struct Options<'a, Row> {
    pub(super) presorted: bool,
    pub(super) filters: Vec<ChosenFilter<Row>>,
    pub(super) orders: Vec<ChosenOrder<Row>>,
    pub(super) summary: Option<usize>,
    pub(super) sort_memory: usize,
    pub(super) cancel: CancelToken,
    pub(super) watcher: Option<Watcher<'a>>,
    pub(super) theme: Option<Theme>,
    pub(super) paper: Option<Paper>,
    pub(crate) locale: Option<Locale>,
    pub(super) properties: Properties,
    pub(super) csv_totals: bool,
    pub(super) csv_verbatim: bool,
    pub(super) csv_spreadsheet: bool,
    pub(super) strict: bool,
}

impl<Row> Default for Options<'_, Row> {
    fn default() -> Self {
        Self {
            presorted: false,
            filters: Vec::new(),
            orders: Vec::new(),
            summary: None,
            sort_memory: sort::DEFAULT_BUDGET,
            cancel: CancelToken::new(),
            watcher: None,
            theme: None,
            paper: None,
            locale: None,
            properties: Properties::default(),
            csv_totals: false,
            csv_verbatim: false,
            csv_spreadsheet: false,
            strict: false,
        }
    }
}

impl<'a, Row> Options<'a, Row> {
    /// The report as it is declared.
    pub fn new() -> Self {
        Self::default()
    }

    /// Skips the sort. The order is checked as rows are read, and the first that is out of order
    /// is an error.
    ///
    /// ```
    /// # use report_core::{ErrorKind, prelude::*};
    /// report!(struct Tens {}, main_file = u32, breaks = [ten { key: |n| n / 10 }]);
    ///
    /// let error = Tens.run([25, 12], Output::null(), Options::new().presorted()).unwrap_err();
    /// assert_eq!(error.kind(), ErrorKind::Order);
    /// ```
    pub fn presorted(self) -> Self {
        Self { presorted: true, ..self }
    }

    /// Keeps only the rows that pass, besides the report's own constraints. May be repeated.
    pub fn filter(mut self, filter: Filter<Row>) -> Self
    where
        Row: Record,
    {
        self.filters.push((filter, Filter::accepts));
        self
    }

    /// Orders the rows within the innermost groups, ahead of the rest of the index. May be
    /// repeated.
    pub fn order_by(mut self, order: Order<Row>) -> Self
    where
        Row: Record,
    {
        self.orders.push((order, Order::compare));
        self
    }

    /// Prints totals only, down to this break level; 0 prints the grand total alone. A level
    /// beyond the innermost means the innermost.
    pub fn summary(self, level: usize) -> Self {
        Self { summary: Some(level), ..self }
    }

    /// About how many bytes a sort's rows, or a summary's groups, take before they spill to a
    /// temporary file. The default is 16 MiB.
    pub fn sort_memory(self, bytes: usize) -> Self {
        Self { sort_memory: bytes, ..self }
    }

    /// Stops the run at the next row once the token is cancelled.
    pub fn cancel_token(self, token: CancelToken) -> Self {
        Self { cancel: token, ..self }
    }

    /// Calls `watcher` for each row that is read or reported, so it should be quick.
    ///
    /// ```
    /// # use report_core::prelude::*;
    /// # report!(struct Numbers {}, main_file = u32, columns = [n { value: |n| n, total: Sum }]);
    /// let mut reported = 0;
    /// let options = Options::new().on_progress(|progress| reported = progress.reported);
    /// Numbers.run([7, 8, 9], Output::null(), options)?;
    /// assert_eq!(reported, 3);
    /// # Ok::<(), report_core::Error>(())
    /// ```
    pub fn on_progress(self, watcher: impl FnMut(Progress) + Send + 'a) -> Self {
        Self { watcher: Some(Box::new(watcher)), ..self }
    }

    /// Replaces the report's theme.
    pub fn theme(self, theme: Theme) -> Self {
        Self { theme: Some(theme), ..self }
    }

    /// Replaces the report's paper.
    pub fn paper(self, paper: Paper) -> Self {
        Self { paper: Some(paper), ..self }
    }

    /// Replaces the report's locale.
    pub fn locale(self, locale: Locale) -> Self {
        Self { locale: Some(locale), ..self }
    }

    /// Makes a PDF conform to PDF/A-3u, for archives. What would break that claim is an error.
    pub fn pdf_a(mut self) -> Self {
        self.properties.pdf_a = true;
        self
    }

    /// Makes a PDF conform to PDF/UA-1, for screen readers. What would break that claim is an error.
    pub fn pdf_ua(mut self) -> Self {
        self.properties.pdf_ua = true;
        self
    }

    /// Replaces a PDF's author.
    pub fn author(mut self, author: impl Into<String>) -> Self {
        self.properties.author = Some(author.into());
        self
    }

    /// Replaces a PDF's subject.
    pub fn subject(mut self, subject: impl Into<String>) -> Self {
        self.properties.subject = Some(subject.into());
        self
    }

    /// Replaces a PDF's keywords, which are one text.
    pub fn keywords(mut self, keywords: impl Into<String>) -> Self {
        self.properties.keywords = Some(keywords.into());
        self
    }

    /// Replaces a PDF's date: a `Date` or a `DateTime`. The clock is never asked for one.
    pub fn date(mut self, date: impl Into<DateTime>) -> Self {
        self.properties.date = Some(date.into());
        self
    }

    /// Gives CSV output rows for the totals, and a column that marks each row's level.
    pub fn csv_totals(self) -> Self {
        Self { csv_totals: true, ..self }
    }

    /// Leaves text in CSV output as it is, even where a spreadsheet would run it as a formula.
    pub fn csv_verbatim(self) -> Self {
        Self { csv_verbatim: true, ..self }
    }

    /// Writes CSV as a spreadsheet in the run's locale opens it: with a byte-order mark, and the
    /// locale's delimiter and decimal mark.
    pub fn csv_spreadsheet(self) -> Self {
        Self { csv_spreadsheet: true, ..self }
    }

    /// Makes any warning, and any bad row that was skipped, an error at the run's end. No file is
    /// saved then, but a writer has had its bytes.
    pub fn strict(self) -> Self {
        Self { strict: true, ..self }
    }
}
