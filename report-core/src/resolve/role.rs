//! Which of the theme's styles a line takes. Every format asks here, so that they agree.

use crate::{
    band::{
        Band, Catalog, Cell, Content, Grid, GridId, LineKind, Place, Role, Section, StoredLine,
    },
    style::{Color, Style, ThemeRole},
    value::{Mask, Value},
};
use report_grammar::mask::Ink;

impl ThemeRole {
    /// The part of the band's line with this index.
    #[inline]
    fn of(band: &Band, index: usize) -> Self {
        let is_child = !band.grid.is_main();
        // A child report's groups must not outshine those that it stands in.
        let level = band.level.max(1) + if is_child { 2 } else { 0 };
        let totals = || match band.role {
            Role::SubTotal | Role::Header => Self::SubTotal(level),
            Role::Total if !is_child => Self::Total,
            _ => Self::OtherTotal,
        };
        match band.lines[index].kind {
            LineKind::Detail => Self::Detail,
            LineKind::Totals => totals(),
            LineKind::Heading => Self::Heading(level),
            LineKind::Title => Self::Title,
            LineKind::Captions if is_child => Self::ChildCaptions,
            LineKind::Captions => Self::Captions,
            LineKind::Text => {
                let has = |kind| band.lines.iter().any(|line| line.kind == kind);
                match band.role {
                    Role::Body => Self::Plain,
                    Role::NoData => Self::Aside,
                    _ if !leads(band, index) => Self::Plain,
                    Role::Header if !has(LineKind::Heading) => Self::Heading(level),
                    Role::SubTotal | Role::Total if !has(LineKind::Totals) => totals(),
                    Role::Section(Section::PageTitle)
                        if has(LineKind::Captions) && !has(LineKind::Title) =>
                    {
                        Self::Title
                    }
                    _ => Self::Plain,
                }
            }
            _ => Self::Plain,
        }
    }

    /// Where the free text at the line's left starts, in characters.
    #[inline]
    pub fn label_indent(self, grid: &Grid, band: &Band, line: &StoredLine) -> usize {
        match self {
            Self::Heading(_) => {
                grid.label_indent(band, &StoredLine { kind: LineKind::Heading, ..*line })
            }
            _ => grid.label_indent(band, line),
        }
    }

    /// Whether the cell takes the look of [`ThemeRole::Aside`] in place of its line's.
    #[inline]
    pub fn sets_aside(self, cell: &Cell) -> bool {
        self == Self::Title && cell.place == Place::Right
    }
}

/// Whether this is the band's first line with anything on it. Of a handler's own lines only that
/// one stands for the header or the total; the rest are an address or a note. After a
/// rule of its own, the handler has taken the look in hand.
fn leads(band: &Band, index: usize) -> bool {
    !band.lines[index].cells.is_empty()
        && band.lines[..index]
            .iter()
            .rev()
            .all(|line| line.cells.is_empty() && line.kind != LineKind::Rule)
}

/// The characters by which a child report stands in from the columns of the outermost.
pub(crate) fn child_inset(id: GridId, catalog: &Catalog) -> usize {
    match catalog.grids.first() {
        Some(outer) if !id.is_main() && !outer.columns.is_empty() => outer.indent + Grid::STEP,
        _ => 0,
    }
}

/// A line's cells without an empty label, which must not cost a table a row or a cell.
#[inline]
pub(crate) fn table_cells<'a>(band: &'a Band, line: &StoredLine) -> &'a [Cell] {
    match band.cells(line) {
        [Cell { place: Place::Left, content: Content::Text(label), .. }, rest @ ..]
            if label.is_empty() =>
        {
            rest
        }
        all => all,
    }
}

/// Tells every second row of a run of rows. A subtotal that is all its group prints, as in a
/// summary, counts as a row.
#[derive(Default)]
pub(crate) struct Stripes {
    rows: u64,
    /// The role and level of the last band that printed anything.
    last: Option<(Role, usize)>,
    is_lone_subtotal: bool,
}

impl Stripes {
    /// Called once for each band, in order.
    #[inline]
    pub fn shades(&mut self, band: &Band) -> bool {
        self.is_lone_subtotal = false;
        if band.lines.is_empty() || matches!(band.role, Role::Section(_)) {
            return false;
        }
        let last = self.last.replace((band.role, band.level));
        self.is_lone_subtotal = band.role == Role::SubTotal
            && band.closes
            && band.grid.is_main()
            && match last {
                Some((Role::Header, level)) => level < band.level,
                Some((Role::SubTotal, level)) => level <= band.level,
                other => other.is_none(),
            };
        let is_row =
            self.is_lone_subtotal || band.lines.iter().any(|line| line.kind == LineKind::Detail);
        self.rows = if is_row { self.rows + 1 } else { 0 };
        is_row && self.rows.is_multiple_of(2)
    }

    /// The part of a line of the band that was last asked about.
    #[inline]
    pub fn part(&self, band: &Band, index: usize) -> ThemeRole {
        match ThemeRole::of(band, index) {
            ThemeRole::SubTotal(_) if self.is_lone_subtotal => ThemeRole::Detail,
            part => part,
        }
    }
}

/// The cell's own style, over the colour that its mask gives this value.
#[inline]
pub(crate) fn cell_style(band: &Band, cell: &Cell, mask: Option<&Mask>) -> Style {
    let ink = match (cell.content, mask) {
        (Content::Number(number), Some(mask)) => mask.ink(&Value::Number(number)),
        (Content::Float(number), Some(mask)) => mask.ink(&Value::Float(number)),
        _ => None,
    };
    let own = band.style(cell);
    Style { color: own.color.or(ink.map(ink_color)), ..own }
}

fn ink_color(ink: Ink) -> Color {
    match ink {
        Ink::Black => Color::BLACK,
        Ink::Blue => Color::BLUE,
        Ink::Green => Color::GREEN,
        Ink::Red => Color::RED,
    }
}
