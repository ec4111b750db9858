//! What a report declares about itself and its groups.

use crate::{
    band::Column,
    query::{Code, Direction, Segment},
    style::{Image, PageBreak, Paper, Theme, labels::Labels, properties::Properties},
    totals::AcrossKey,
    value::{Locale, Mask},
};
use std::ops::Range;

/// A report's settings, for one that is written by hand. Each is the `report!` key of its name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Layout {
    /// Left out, it is the type's name in words.
    pub title: Option<String>,
    /// The columns, from left to right.
    pub columns: Vec<Column>,
    /// `false` keeps the source's order, as `index = []` does.
    pub sorted: bool,
    /// Whether handlers read totals ahead of their rows: `at.parent`, `at.grand`, or a header's
    /// `at.totals`. That takes a pass through a spool, so turn it off where they do not.
    pub looks_ahead: bool,
    /// The lines on a page.
    pub page_end: Option<usize>,
    /// The characters on a line of text output, at which free text wraps.
    pub page_width: Option<usize>,
    /// How a page of text output ends.
    pub page_break: PageBreak,
    /// The line that fills a page down to its bottom sections.
    pub filler: Option<String>,
    /// Whether the default page title says `Page X of Y`.
    pub count_pages: bool,
    /// Whether the report's totals are carried from page to page.
    pub carry_forward: bool,
    /// Whether the grand total stays with the last row.
    pub keep_total: bool,
    /// The innermost level that is printed; 0 prints the grand total alone.
    pub summary: Option<usize>,
    /// The look of PDF, HTML and XLSX output.
    pub theme: Option<Theme>,
    /// The sheet that it is printed on.
    pub paper: Option<Paper>,
    /// Text that stands across every page.
    pub watermark: Option<String>,
    /// An image that lies under every page of a PDF.
    pub letterhead: Option<Image>,
    /// How many columns a page's body is set in, as in a newspaper.
    pub page_columns: usize,
    /// A sheet of labels, with a row or an outermost group to each.
    pub labels: Option<Labels>,
    /// The marks, names and words.
    pub locale: Option<Locale>,

    #[doc(hidden)]
    pub properties: Properties,
    /// In a summary down to a break with a `path`, the deepest nodes that are printed.
    #[doc(hidden)]
    pub summary_depth: Option<usize>,
    /// The innermost level whose totals are read ahead.
    pub(crate) look_ahead_depth: usize,
    /// Whether page sections read rows or totals, which must then be kept until they are placed.
    pub(crate) pages_read_rows: bool,
    /// Whether they ask for their groups.
    pub(crate) pages_read_groups: bool,
    /// Whether a top section reads the page's totals or last row, so that an endless page waits.
    pub(crate) top_reads_page: bool,
    /// Whether a value reads something in `self` that a handler may change.
    pub(crate) values_read_state: bool,
    /// The same of a constraint or a key, which rules out the source's doing the sort.
    pub(crate) order_reads_state: bool,
    pub(crate) has_page_title: bool,
    /// By the column's place in `columns`.
    pub(crate) derived: Vec<(usize, Derived)>,
    /// `None` where the index is known only through the comparisons.
    pub(crate) index: Option<Vec<Segment>>,
    /// Each part of each constraint.
    pub(crate) constraints: Vec<Code>,
}

impl Default for Layout {
    fn default() -> Self {
        Self {
            title: None,
            columns: Vec::new(),
            sorted: true,
            looks_ahead: true,
            page_end: None,
            page_width: None,
            page_break: PageBreak::FormFeed,
            filler: None,
            count_pages: false,
            carry_forward: false,
            keep_total: false,
            summary: None,
            theme: None,
            paper: None,
            watermark: None,
            letterhead: None,
            page_columns: 1,
            labels: None,
            locale: None,
            properties: Properties::default(),
            summary_depth: None,
            look_ahead_depth: usize::MAX,
            pages_read_rows: true,
            pages_read_groups: true,
            top_reads_page: true,
            values_read_state: false,
            order_reads_state: false,
            has_page_title: false,
            derived: Vec::new(),
            index: None,
            constraints: Vec::new(),
        }
    }
}

/// The title of a report that declares none.
pub(crate) fn name_in_words<R>() -> String {
    let path = std::any::type_name::<R>().split('<').next().unwrap_or_default();
    report_grammar::title_of(path.rsplit("::").next().unwrap_or_default())
}

/// A column that the engine works out from a total. Level 0 is the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum Derived {
    /// The total so far, within the level's group.
    Running { total: usize, level: usize },
    /// The same, from an opening figure.
    Balance { total: usize, level: usize },
    /// A formula that may read a balance, which is not known while the row is being read.
    Formula { total: usize },
    /// The value's share of the level's whole group.
    Share { total: usize, level: usize },
}

/// A break's options, for a report that is written by hand. Each is the option of its name.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Group {
    /// The break's name in messages and in CSV output.
    pub name: &'static str,
    /// The caption of the labels in a summary.
    pub title: Option<String>,
    /// How the key is printed in labels.
    pub mask: Option<Mask>,
    /// Each group starts a page.
    pub new_page: bool,
    /// A group that fits on one page is not split.
    pub keep_together: bool,
    /// The subtotal stays with the last row.
    pub keep_total: bool,
    /// Each group starts a page, with the number 1.
    pub restart_pages: bool,
    /// The header is printed again on each page that the group reaches. On by default.
    pub repeat_header: bool,
    /// A repeated header says "(continued)".
    pub continued: bool,
    /// The group's totals are carried from page to page.
    pub carry_forward: bool,
    /// [`Output::burst`](crate::Output::burst) writes a file for each group of this level.
    pub burst: bool,
    #[doc(hidden)]
    pub order_by: Option<GroupOrder>,
    #[doc(hidden)]
    pub has_having: bool,
    /// The column of the same field, whose mask labels the key unless it has its own.
    #[doc(hidden)]
    pub labelled_as: Option<usize>,
    #[doc(hidden)]
    pub header_reads: HeaderReads,
    #[doc(hidden)]
    pub handlers: HandlerUse,
    /// Whether a column that has the break's name also has its values.
    #[doc(hidden)]
    pub matches_column: bool,
    /// Whether the key is a path, each of whose prefixes is a group.
    #[doc(hidden)]
    pub is_tree: bool,
}

/// A cross-tab's declaration. Each is the option of its name.
#[doc(hidden)]
pub struct Across {
    pub name: &'static str,
    /// The columns that repeat for each key.
    pub columns: Range<usize>,
    pub title: Option<String>,
    pub mask: Option<Mask>,
    pub keys: Option<Vec<AcrossKey>>,
    pub order_by: Option<GroupOrder>,
}

/// What a header's text may depend on, which decides how a burst puts it in each file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[doc(hidden)]
pub enum HeaderReads {
    /// Its group's key. Every file gets a copy.
    Key,
    /// A row or totals. It is written anew for each file, from that file's rows.
    Rows,
}

/// What a level's handlers may do.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct HandlerUse {
    /// Anything but print, so that they must run also where a summary leaves their level out.
    pub have_effects: bool,
    pub read_row: bool,
}

#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct GroupOrder {
    pub total: usize,
    pub direction: Direction,
    pub top: Option<usize>,
}

impl Group {
    /// A break with no options.
    pub fn new(name: &'static str) -> Self {
        Self {
            name,
            title: None,
            mask: None,
            new_page: false,
            keep_together: false,
            keep_total: false,
            restart_pages: false,
            repeat_header: true,
            continued: false,
            carry_forward: false,
            burst: false,
            order_by: None,
            has_having: false,
            labelled_as: None,
            header_reads: HeaderReads::Rows,
            handlers: HandlerUse { have_effects: true, read_row: true },
            matches_column: true,
            is_tree: false,
        }
    }
}
