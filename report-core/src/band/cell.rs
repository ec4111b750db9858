//! The lines and cells of a band. They are plain data, so a band is cheap to reuse and to spool.

use crate::style::{Align, Color, Style, ThemeRole, size::Distance};
use jiff::civil::{Date, DateTime, Time};
use rust_decimal::Decimal;
use std::{num::NonZeroU32, ops::Range};

/// A run of a band's text or cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Range32 {
    pub start: u32,
    pub end: u32,
}

impl Range32 {
    /// A band too large for these offsets is refused before it is read.
    #[inline]
    pub fn new(range: Range<usize>) -> Self {
        Self { start: range.start as u32, end: range.end as u32 }
    }

    #[inline]
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    #[inline]
    pub fn is_empty(self) -> bool {
        self.start == self.end
    }
}

/// A [`Value`](crate::Value) whose text is kept in the band.
///
/// With a wide tag every variant's data lies in one place, and is moved in one piece.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u64)]
pub(crate) enum Content {
    Null,
    Bool(bool),
    Number(Decimal),
    Float(f64),
    Text(Range32),
    Date(Date),
    Time(Time),
    DateTime(DateTime),
}

/// Where a cell stands. Along a line the order is left, columns or windows, centre, right.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    /// Free text from the line's start up to the next cell: a label, or a line of prose.
    Left,
    /// Both ends included. The first column gives the mask and the alignment.
    Columns {
        first: u16,
        last: u16,
    },
    /// A picture's literal or window, in characters. Text wraps down it.
    Window {
        start: u16,
        width: u16,
        align: Align,
    },
    /// The value of a pair, which lines up with its neighbours'.
    Value(Align),
    Center,
    Right,
}

impl Place {
    #[inline]
    pub fn column(column: usize) -> Self {
        Self::Columns { first: column as u16, last: column as u16 }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    pub content: Content,
    pub place: Place,
    /// Counts into [`Band::extras`](super::Band::extras) from 1, which keeps a cell small.
    pub extra: Option<NonZeroU32>,
    /// The value repeats the row before, and is left blank for people. The paginator clears this
    /// on a page's first row.
    pub repeated: bool,
}

impl Cell {
    #[inline]
    pub fn new(content: Content, place: Place) -> Self {
        Self { content, place, extra: None, repeated: false }
    }
}

/// What few cells have.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Extra {
    pub style: Style,
    pub link: Option<Range32>,
    /// Indexes [`Catalog::masks`](super::Catalog::masks), in place of the column's mask.
    pub mask: Option<u32>,
    /// In [`Band::runs`](super::Band::runs), if its text has several styles.
    pub runs: Range32,
    /// The text of a second line in the same row.
    pub below: Range32,
    pub bar: Option<CellBar>,
}

/// A bar at the left of a figure.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CellBar {
    /// Of a full bar, from -1 to 1.
    pub share: f32,
    pub color: Color,
}

/// A part of a cell's text, with a style over the cell's. A cell's runs are all of its text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub text: Range32,
    pub style: Style,
}

/// What a line is for. With the band's role and level, this picks its look in the theme.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LineKind {
    /// A handler's own line. With no cells it is a blank line.
    Text,
    /// The gap before a group's header. It is always a band's first line, and the paginator
    /// drops it at the top of a page. Formats with spacing of their own may make it thinner.
    Space,
    /// The report's title, and perhaps the page number at the right.
    Title,
    /// A group's header.
    Heading,
    Captions,
    /// The dashes under the default captions, for formats that cannot style the captions.
    Underline,
    Detail,
    Totals,
    /// A rule across the report.
    Rule,
    /// A line of a picture, whose cells are windows.
    Picture,
    /// The captions that several columns share, above their own.
    SharedCaptions,
    /// The second line of a row.
    Below,
    /// Indexes [`Band::images`](super::Band::images). Any cells stand beside it.
    Image(u32),
    /// The same, with the code's data as its one cell.
    Barcode {
        image: u32,
        has_caption: bool,
    },
    /// Indexes [`Band::charts`](super::Band::charts).
    Chart(u32),
    /// A label and its value.
    Pair,
    /// Room that a handler asked for.
    Gap(Distance),
    /// Holds blocks side by side, with this gap between them if it is not the usual one.
    Row(Option<Distance>),
    /// Holds one block, with its top left corner at this place on the paper.
    OnPaper {
        left: Distance,
        top: Distance,
    },
    /// Indexes [`Band::blocks`](super::Band::blocks), and holds any lines.
    Block(u32),
    /// Indexes [`Band::nested`](super::Band::nested): a band of a child report within a block.
    Nested(u32),
}

impl LineKind {
    /// Whether it is laid out by itself, whatever lines stand around it.
    #[inline(always)]
    pub fn is_plain(self) -> bool {
        !matches!(
            self,
            Self::SharedCaptions
                | Self::Chart(_)
                | Self::Pair
                | Self::Gap(_)
                | Self::Row(_)
                | Self::OnPaper { .. }
                | Self::Block(_)
                | Self::Nested(_)
        )
    }

    /// The index of its image or barcode in the band.
    #[inline(always)]
    pub fn image(self) -> Option<usize> {
        match self {
            Self::Image(image) | Self::Barcode { image, .. } => Some(image as usize),
            _ => None,
        }
    }

    pub fn is_captions(self) -> bool {
        matches!(self, Self::Captions | Self::SharedCaptions)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct StoredLine {
    pub kind: LineKind,
    pub cells: Range32,
    /// The handler's own.
    pub style: Style,
    /// Plain until the band is resolved.
    pub look: Look,
    /// How many rows and blocks it is in.
    pub depth: u8,
    /// Whether a header that is repeated leaves it out.
    pub is_once: bool,
}

impl StoredLine {
    #[inline(always)]
    pub fn new(kind: LineKind, cells: Range32) -> Self {
        Self { kind, cells, style: Style::new(), look: Look::default(), depth: 0, is_once: false }
    }
}

/// How a line looks in its document.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Look {
    pub role: ThemeRole,
    /// The line's own style over the theme's, with any stripe as its fill.
    pub style: Style,
    pub is_striped: bool,
    /// Whether these are captions that also take the height of the dashes under them.
    pub is_underlined: bool,
    /// Whether its box goes on from that of the line above, and into that of the line below.
    pub joins_previous: bool,
    pub joins_next: bool,
    /// Where its block puts free text and images.
    pub align: Option<Align>,
    /// The colour of the lines around its cells.
    pub grid_lines: Option<Color>,
}
