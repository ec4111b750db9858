//! What a run returns.

use crate::warnings::WarningKind;
use std::{fmt, path::PathBuf};

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The report is whole. So it is after [`Selection::End`](crate::Selection::End).
    Completed,
    /// The open subtotals and the total were skipped, and no file was saved.
    Cancelled,
}

/// What a run did.
///
/// ```
/// # use report_core::prelude::*;
/// report!(struct Numbers {}, main_file = u32, columns = [n { value: |n| n, total: Sum }]);
///
/// let summary = Numbers.run([4, 5], Output::null(), Options::new())?;
/// assert_eq!((summary.status, summary.rows, summary.pages), (Status::Completed, 2, 1));
/// assert_eq!(summary.totals.n(), Decimal::from(9));
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/running.md`.
#[derive(Clone)]
#[non_exhaustive]
pub struct Summary<T> {
    /// How it ended.
    pub status: Status,
    /// The rows that reached the body.
    pub rows: u64,
    /// The pages of all its files. A format without pages counts one to a file, and a child
    /// report counts none.
    pub pages: u64,
    /// The bad rows that were skipped by option, its child reports' included.
    pub rejected: u64,
    /// The totals of all its rows.
    pub totals: T,
    /// The files that were saved.
    pub files: Vec<PathBuf>,
    /// Groups that look like one, and what the format could not show exactly, such as a character
    /// that no font has.
    pub warnings: Vec<String>,
    /// What each of the `warnings` is about, in the same order.
    ///
    /// ```
    /// use report_core::{WarningKind, prelude::*};
    ///
    /// report!(struct Names {}, main_file = &'static str, breaks = [name { key: |name| *name }]);
    ///
    /// let summary = Names.run(["Oslo", "OSLO"], Output::null(), Options::new())?;
    /// assert_eq!(summary.warning_kinds, [WarningKind::SimilarKeys]);
    /// # Ok::<(), report_core::Error>(())
    /// ```
    pub warning_kinds: Vec<WarningKind>,
}

/// Leaves out the totals, which need not be `Debug`.
impl<T> fmt::Debug for Summary<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Summary")
            .field("status", &self.status)
            .field("rows", &self.rows)
            .field("pages", &self.pages)
            .field("rejected", &self.rejected)
            .field("files", &self.files)
            .field("warnings", &self.warnings)
            .finish_non_exhaustive()
    }
}
