//! The traits that a report implements, by macro or by hand.

mod at;
pub(crate) mod defaults;
mod layout;
mod levels;
#[doc(hidden)]
pub mod parameter;
mod paths;

pub use at::{AtGroup, AtPage, AtRow, AtTotal, Judged, PageGroup};
pub(crate) use layout::name_in_words;
pub use layout::{Across, Derived, Group, GroupOrder, HandlerUse, HeaderReads, Layout};
pub(crate) use levels::LevelOps;
pub use levels::{Break, Inside, Level1, Level2, Level3, Levels, NoBreaks, Reaches, Remembered};
pub(crate) use paths::MAX_DEPTH;
pub use paths::paths;

use crate::{
    band::{Out, Values},
    error::Result,
    output::{Format, Output},
    query::{Partial, SummaryCode},
    run::{self, Feed, Options, Summary},
    source::Source,
    spool::Codec,
    totals::Totals,
};
use parameter::Parameter;
use std::{cmp::Ordering, io::Write, path::Path};

pub(crate) type Input<R> = <<R as Report>::Totals as Totals>::Input;

/// What `on_selection` does with a row.
///
/// ```
/// # use report_core::prelude::*;
/// report!(
///     struct UpToZero {},
///     main_file = u32,
///     on_selection = |n| if *n == 0 { Selection::End } else { Selection::Keep },
///     on_body = |out, at| out.text(at.row),
/// );
///
/// assert_eq!(UpToZero.to_text([4, 7, 0, 9])?, "4\n7\n");
/// # Ok::<(), report_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Selection {
    /// Reports it.
    Keep,
    /// Leaves it out. It opens and closes no group.
    Skip,
    /// Leaves it and all later rows out, and prints the open subtotals and the total.
    End,
    /// Stops without those totals. A file is not saved.
    Cancel,
}

/// A report. [`report!`](crate::report) implements this, and the first five methods run it.
///
/// The other methods are what the macro's keys expand to. Their defaults print a report that has
/// columns, and nothing for one that has none.
///
/// ```
/// # use report_core::prelude::*;
/// report!(struct Numbers {}, main_file = u32, columns = [n { value: |n| n, total: Sum }]);
///
/// assert!(Numbers.to_text([1, 2, 3])?.ends_with(" 6\n"));
///
/// let summary = Numbers.run([1, 2, 3], Output::null(), Options::new())?;
/// assert_eq!(summary.totals.n(), Decimal::from(6));
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/running.md`, `docs/reference/report.md`.
#[allow(unused_variables)]
pub trait Report: Sized {
    /// The `main_file`.
    type Row;

    /// The totals of one scope.
    type Totals: Totals;

    /// The innermost level: [`NoBreaks`], [`Level1`], [`Level2`] and so on. The report implements
    /// [`Break`] for that level and each one outside it, and cannot for any other.
    type Breaks: Levels<Self>;

    /// Runs the report, and returns it as text. After a cancel, that is the part before it.
    fn to_text<M>(&mut self, source: impl Source<Self::Row, M>) -> Result<String> {
        let mut bytes = Vec::new();
        self.run(source, Output::writer(&mut bytes, Format::Text), Options::new())?;
        String::from_utf8(bytes).map_err(crate::Error::other)
    }

    /// Runs the report into a file, whose extension tells the format. See [`Output::file`].
    fn save<M>(
        &mut self,
        source: impl Source<Self::Row, M>,
        path: impl AsRef<Path>,
    ) -> Result<Summary<Self::Totals>> {
        self.run(source, Output::file(path), Options::new())
    }

    /// Runs the report into any output, with options.
    fn run<M>(
        &mut self,
        source: impl Source<Self::Row, M>,
        output: Output<impl Write>,
        options: Options<'_, Self::Row>,
    ) -> Result<Summary<Self::Totals>> {
        run::to_end(self, source.into_rows(), output, options)
    }

    /// Starts a run that is handed its rows one at a time.
    fn start<'a, W: Write>(
        &'a mut self,
        output: Output<W>,
        options: Options<'a, Self::Row>,
    ) -> Result<Feed<'a, Self, W>> {
        Feed::open(self, output, options, None)
    }

    /// Says how the source would be read, with any SQL, and what is left for Rust. It runs no
    /// handler.
    ///
    /// ```
    /// # use report_core::prelude::*;
    /// # let folder = tempfile::tempdir()?;
    /// # std::env::set_current_dir(&folder)?;
    /// # #[cfg(feature = "csv")] {
    /// # #[derive(Record)]
    /// # struct Sale { city: String, units: u32 }
    /// # std::fs::write("sales.csv", "city,units\nTroy,2\n")?;
    /// report!(struct Sales {}, main_file = Sale, breaks = [city], columns = [units]);
    ///
    /// let plan = Sales.explain(DataFile::new("sales.csv"), Options::new())?;
    /// assert!(plan.contains("sales.csv"));
    /// # }
    /// # Ok::<(), report_core::Error>(())
    /// ```
    fn explain<M>(
        &self,
        source: impl Source<Self::Row, M>,
        options: Options<'_, Self::Row>,
    ) -> Result<String> {
        run::explain(self, source.into_rows(), options)
    }

    /// The title, columns and page settings. Asked for once a run, after the starting hooks.
    fn layout(&self) -> Result<Layout> {
        Ok(Layout::default())
    }

    /// Whether the row belongs in the report.
    fn constrain(&self, row: &Self::Row) -> bool {
        true
    }

    /// The index's segments after the breaks.
    fn compare(&self, a: &Self::Row, b: &Self::Row) -> Ordering {
        Ordering::Equal
    }

    /// Pushes a value for each column, and returns what the row adds to the totals.
    fn read(
        &self,
        row: &Self::Row,
        values: &mut Values<'_>,
    ) -> Result<<Self::Totals as Totals>::Input>;

    /// Runs first, unless this is a child report.
    fn on_starting_main_report(&mut self) -> Result<()> {
        Ok(())
    }

    /// Runs before any row.
    fn on_starting_report(&mut self) -> Result<()> {
        Ok(())
    }

    /// Runs for each row, in index order.
    fn on_selection(&mut self, row: &Self::Row) -> Result<Selection> {
        Ok(Selection::Keep)
    }

    /// Runs for each row that is kept.
    #[inline(always)]
    fn on_body(&mut self, out: &mut Out<'_>, at: AtRow<'_, Self>) -> Result<()> {
        defaults::body(out);
        Ok(())
    }

    /// Runs after the last group.
    fn on_total(&mut self, out: &mut Out<'_>, at: AtTotal<'_, Self>) -> Result<()> {
        defaults::total(out);
        Ok(())
    }

    /// Runs in place of `on_total` when there are no rows.
    fn on_no_data(&mut self, out: &mut Out<'_>) -> Result<()> {
        defaults::no_data(out);
        Ok(())
    }

    /// Runs after the last page, also after a cancel.
    fn on_ending_report(&mut self) -> Result<()> {
        Ok(())
    }

    /// Runs last, unless this is a child report.
    fn on_ending_main_report(&mut self) -> Result<()> {
        Ok(())
    }

    /// The first section of every page.
    fn on_page_top(&self, out: &mut Out<'_>, at: AtPage<'_, Self>) -> Result<()> {
        Ok(())
    }

    /// The second section of the first page.
    fn on_report_header(&self, out: &mut Out<'_>, at: AtPage<'_, Self>) -> Result<()> {
        Ok(())
    }

    /// The second section of the other pages.
    fn on_page_header(&self, out: &mut Out<'_>, at: AtPage<'_, Self>) -> Result<()> {
        Ok(())
    }

    /// The third section of every page.
    fn on_page_title(&self, out: &mut Out<'_>, at: AtPage<'_, Self>) -> Result<()> {
        defaults::page_title(out, at.layout, at.paged.then_some((at.page, at.pages)));
        Ok(())
    }

    /// Follows the repeated headers where totals were carried over. `at.totals` are those.
    fn on_brought_forward(&self, out: &mut Out<'_>, at: AtPage<'_, Self>) -> Result<()> {
        out.totals_with(|to, locale| to.push_str(&locale.words.brought_forward));
        Ok(())
    }

    /// Comes before the bottom sections where totals are carried over. `at.totals` are those.
    fn on_carried_forward(&self, out: &mut Out<'_>, at: AtPage<'_, Self>) -> Result<()> {
        out.totals_with(|to, locale| to.push_str(&locale.words.carried_forward));
        Ok(())
    }

    /// The first bottom section of every page.
    fn on_page_total(&self, out: &mut Out<'_>, at: AtPage<'_, Self>) -> Result<()> {
        Ok(())
    }

    /// The second bottom section of every page but the last.
    fn on_page_footer(&self, out: &mut Out<'_>, at: AtPage<'_, Self>) -> Result<()> {
        Ok(())
    }

    /// The second bottom section of the last page.
    fn on_report_footer(&self, out: &mut Out<'_>, at: AtPage<'_, Self>) -> Result<()> {
        Ok(())
    }

    /// The last section of every page.
    fn on_page_bottom(&self, out: &mut Out<'_>, at: AtPage<'_, Self>) -> Result<()> {
        Ok(())
    }

    // The macro sets these four, to spare work. They are not in the layout, since a report that is
    // written by hand may take its layout from another and have handlers of its own.

    /// `false` only if [`on_body`](Self::on_body) is the default one.
    #[doc(hidden)]
    const HAS_BODY: bool = true;

    /// `false` only if each page section that is blank by default has its default handler.
    #[doc(hidden)]
    const HAS_OTHER_SECTIONS: bool = true;

    /// Whether [`read`](Self::read) gives values alone, and has no effect.
    #[doc(hidden)]
    const READS_PLAINLY: bool = false;

    /// What needs each row in its order even in a summary, if anything does.
    #[doc(hidden)]
    fn reason_for_rows() -> Option<&'static str> {
        Some("the report is written by hand")
    }

    /// For rows from a source that does not know them to be records.
    #[doc(hidden)]
    fn codec() -> Option<Codec<Self::Row>> {
        None
    }

    #[doc(hidden)]
    fn parameters(&mut self) -> Vec<Parameter<'_>> {
        Vec::new()
    }

    #[doc(hidden)]
    fn across(&self) -> Result<Option<Across>> {
        Ok(None)
    }

    /// Whether equal keys of a cross-tab print alike. The row only tells their type.
    #[doc(hidden)]
    fn has_plain_across_key(&self, row: &Self::Row) -> bool {
        true
    }

    /// As `constrain`, but for the parts that a source has tested.
    #[doc(hidden)]
    fn constrain_without(&self, row: &Self::Row, given: &[bool]) -> bool {
        self.constrain(row)
    }

    #[doc(hidden)]
    fn summary_code(&self) -> Option<SummaryCode> {
        None
    }

    /// The totals of the rows that `row` stands for. Only for a report that has a `summary_code`.
    #[doc(hidden)]
    fn totals_of_partial(&self, row: &Self::Row, partial: &Partial) -> Result<Self::Totals> {
        Ok(Self::Totals::default())
    }

    /// The struct's doc comment.
    #[doc(hidden)]
    const ABOUT: &'static str = "";
}
