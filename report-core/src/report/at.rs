//! The `at` of each kind of handler.

use super::{Layout, Remembered, Report};
use crate::{band::PageCount, value::Value};

/// Where `on_body` is.
///
/// ```
/// # use report_core::prelude::*;
/// report!(
///     struct Steps {},
///     main_file = u32,
///     totals = [sum { value: |n| n, total: Sum }],
///     on_body = |out, at| {
///         out.text(format_args!("{}: {} of {}", at.row, at.running.sum(), at.grand.sum()));
///     },
/// );
///
/// assert_eq!(Steps.to_text([2, 3])?, "2: 2 of 5\n3: 5 of 5\n");
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/report.md`.
#[non_exhaustive]
pub struct AtRow<'a, R: Report> {
    /// The row.
    pub row: &'a R::Row,
    /// The length of its `path`, or 1 where no break has one.
    pub depth: usize,
    /// The innermost group so far, this row included.
    pub totals: &'a R::Totals,
    /// The rows in `totals`.
    pub count: u64,
    /// The report so far, this row included.
    pub running: &'a R::Totals,
    /// The whole innermost group, later rows included.
    pub parent: &'a R::Totals,
    /// The whole report, later rows included.
    pub grand: &'a R::Totals,
}

/// Where a group's header or subtotal is.
///
/// ```
/// # use report_core::prelude::*;
/// report!(
///     struct Lengths {},
///     main_file = &'static str,
///     breaks = [length { key: |word| word.len() }],
///     on_sub_header(length) = |out, at| out.text(format_args!("{} of length {}", at.count, at.key)),
/// );
///
/// assert_eq!(Lengths.to_text(["pear", "fig", "plum"])?, "1 of length 3\n2 of length 4\n");
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/report.md`.
#[non_exhaustive]
pub struct AtGroup<'a, R: Report, Key: ?Sized = ()> {
    /// The group's first row in a header, and its last in a subtotal.
    pub row: &'a R::Row,
    /// That row's key. A report written by hand reads it from the row.
    pub key: &'a Key,
    /// The key as the default header prints it, or the word for "Others".
    pub label: &'a str,
    /// For a break with a `path`, the node's depth, from 1. Otherwise 1.
    pub depth: usize,
    /// Whether a summary gives the group one line, and so by default no header.
    pub is_line: bool,
    /// Whether this is the group of all that come after the `top` ones.
    pub is_others: bool,
    /// The whole group, in a header too.
    pub totals: &'a R::Totals,
    /// The rows in `totals`.
    pub count: u64,
    /// The report so far: before the group in a header, and through it in a subtotal.
    pub running: &'a R::Totals,
    /// The whole group around this one, or the whole report at level 1.
    pub parent: &'a R::Totals,
    /// The whole report, later rows included.
    pub grand: &'a R::Totals,
    pub(crate) remembered: Option<&'a Remembered>,
}

impl<'a, R: Report> AtGroup<'a, R> {
    #[doc(hidden)]
    #[inline]
    pub fn with_key<Key: ?Sized>(self, key: &'a Key) -> AtGroup<'a, R, Key> {
        let Self {
            row,
            label,
            depth,
            is_line,
            is_others,
            totals,
            count,
            running,
            parent,
            grand,
            remembered,
            ..
        } = self;
        AtGroup {
            row,
            key,
            label,
            depth,
            is_line,
            is_others,
            totals,
            count,
            running,
            parent,
            grand,
            remembered,
        }
    }

    /// The key as it was when the group started, or else `current`.
    #[doc(hidden)]
    pub fn with_remembered_key<Key: 'static>(self, current: &'a Key) -> AtGroup<'a, R, Key> {
        self.with_key(self.remembered.and_then(|key| key.downcast_ref()).unwrap_or(current))
    }
}

/// The group that `having` judges.
#[doc(hidden)]
#[non_exhaustive]
pub struct Judged<'a, R: Report> {
    pub totals: &'a R::Totals,
    pub count: u64,
}

/// Where `on_total` is.
///
/// ```
/// # use report_core::prelude::*;
/// report!(
///     struct Till {},
///     main_file = u32,
///     totals = [taken { value: |n| n, total: Sum }],
///     on_total = |out, at| out.text(format_args!("{} in {} sales", at.totals.taken(), at.count)),
/// );
///
/// assert_eq!(Till.to_text([20, 15])?, "35 in 2 sales\n");
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/report.md`.
#[non_exhaustive]
pub struct AtTotal<'a, R: Report> {
    /// The whole report.
    pub totals: &'a R::Totals,
    /// The rows in `totals`.
    pub count: u64,
    /// The same as `totals`.
    pub running: &'a R::Totals,
}

/// Where a page section is.
///
/// ```
/// # use report_core::prelude::*;
/// report!(
///     struct Listing {},
///     main_file = u32,
///     page_end = 10,
///     on_body = |out, at| out.text(at.row),
///     on_page_bottom = |out, at| {
///         out.text(format_args!("Page {} of {}, {} rows", at.page, at.pages, at.count));
///     },
/// );
///
/// assert!(Listing.to_text(1..=12)?.contains("Page 1 of 2, 9 rows"));
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/pages.md`.
#[non_exhaustive]
pub struct AtPage<'a, R: Report> {
    /// The page's number, which `restart_pages` sets back to 1.
    pub page: u32,
    /// The number of the last page before the numbers restart, or the report ends.
    pub pages: PageCount,
    /// The page's number within the whole document.
    pub report_page: u32,
    /// The pages of the whole document.
    pub report_pages: PageCount,
    /// `false` on the one endless page of HTML, XLSX, CSV and `page_break = Never`.
    pub paged: bool,
    /// This page's rows. In the carried and brought forward lines, the rows that are carried.
    pub totals: &'a R::Totals,
    /// The rows in `totals`.
    pub count: u64,
    /// The report through the last row placed: up to this page at its top, and through it at its
    /// foot.
    pub running: &'a R::Totals,
    /// The whole report, later rows included.
    pub grand: &'a R::Totals,
    /// The page's first row. A page with none of its own has the row that its lines belong to.
    pub first_row: Option<&'a R::Row>,
    /// The page's last row, likewise.
    pub last_row: Option<&'a R::Row>,
    /// Whether the page starts inside a group.
    pub continued: bool,
    /// Whether a group goes on overleaf.
    pub continues: bool,
    /// How many levels go on overleaf: 1 if only the outermost group does.
    pub open_levels: usize,
    pub(crate) layout: &'a Layout,
    pub(crate) groups: &'a [PageGroup<R::Totals>],
}

impl<'a, R: Report> AtPage<'a, R> {
    /// The group of this break level, from 1, that the page's first row is in, or in a bottom
    /// section its last. `None` if there is no such level, or no row at all.
    pub fn group(&self, level: usize) -> Option<&'a PageGroup<R::Totals>> {
        self.groups.get(level.checked_sub(1)?)
    }
}

/// A group, as a page section sees it.
#[derive(Clone)]
#[non_exhaustive]
pub struct PageGroup<T> {
    /// Its key.
    pub key: Value<'static>,
    /// The key as the default header prints it.
    pub label: String,
    /// The whole group, the rows on later pages included.
    pub totals: T,
    /// The rows in `totals`.
    pub count: u64,
}

macro_rules! copy {
    ($($at:ident $(<$key:ident>)?),+) => {$(
        impl<R: Report $(, $key: ?Sized)?> Clone for $at<'_, R $(, $key)?> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<R: Report $(, $key: ?Sized)?> Copy for $at<'_, R $(, $key)?> {}
    )+};
}

copy!(AtRow, AtGroup<Key>, AtTotal, AtPage);
