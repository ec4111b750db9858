//! Settling how each line looks, once for all formats.
//!
//! A band leaves its handler with the handler's own styles alone. The resolver sees a document's
//! bands once each and in order, which stripes depend on, and stores in each line its [`Look`]: its
//! role in the theme, its stripe, and its style over the theme's. It also gives a cell the colour of
//! its mask, checks its link, and aligns a picture's captions. What comes after only reads these,
//! through a [`ResolvedLine`], so a band looks the same however often it is laid out.

#![cfg_attr(
    not(all(feature = "pdf", feature = "html", feature = "xlsx")),
    allow(dead_code, reason = "each format uses a part")
)]

mod blocks;
mod line;
mod link;
mod page_numbers;
mod picture;
mod role;
mod stripes;

use crate::band::CellBar;
pub(crate) use line::ResolvedLine;
#[cfg(feature = "pdf")]
pub(crate) use line::child_inset;
pub(crate) use page_numbers::remove_page_numbers;
#[cfg(any(feature = "csv", feature = "pdf", feature = "html", feature = "xlsx"))]
pub(crate) use picture::is_drawn_rule;
pub(crate) use picture::picture_width;

use crate::{
    band::{Band, Catalog, Content, LineKind, Look, Role},
    style::{Color, Style, Theme, ThemeRole},
    warnings::Warning,
};
use link::Links;
use picture::NumberEdges;
use report_grammar::mask::Ink;
use stripes::{CountedRow, RowKind, Stripes};

/// What a format can show of a line's look.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shown {
    /// Its characters, indented by its role.
    Characters,
    /// Styles, stripes and links too.
    Styles,
}

/// One value resolves one document.
pub(crate) struct Resolver {
    theme: Theme,
    shown: Shown,
    stripes: Stripes,
    edges: NumberEdges,
    links: Links,
    /// Whether any column's mask names a colour.
    has_inks: bool,
    pub has_bars: bool,
    /// The looks of an odd and an even plain row, from the first of each.
    row_looks: [Option<Look>; 2],
}

impl Resolver {
    pub fn new(theme: Theme, shown: Shown) -> Self {
        let (stripes, edges, links, row_looks) = Default::default();
        Self { theme, shown, stripes, edges, links, has_inks: false, has_bars: false, row_looks }
    }

    /// Called with the bands that new grids were measured from, before they are resolved.
    pub fn prepare(&mut self, sample: &[&Band], catalog: &Catalog) {
        self.edges.learn(sample);
        let mut columns = catalog.grids.iter().flat_map(|grid| &grid.columns);
        self.has_bars = columns.clone().any(|column| column.full_bar > 0.0);
        self.has_inks =
            columns.any(|column| column.declared.mask.as_ref().is_some_and(|mask| mask.has_ink()));
    }

    #[inline(always)]
    pub fn resolve(&mut self, band: &mut Band, catalog: &Catalog) {
        if band.has_blocks {
            self.resolve_blocks(band, catalog);
        }
        if self.has_bars {
            resolve_bars(band, self.theme.accent, catalog);
        }
        match self.shown {
            // Only a header's role moves its characters.
            Shown::Characters if band.role != Role::Header => {}
            Shown::Characters => {
                for index in 0..band.lines.len() {
                    band.lines[index].look.role = role::of(band, index);
                }
            }
            Shown::Styles => self.resolve_styles(band, catalog),
        }
    }

    /// The rows of a child report in a block have stripes of their own.
    #[inline(never)]
    fn resolve_blocks(&mut self, band: &mut Band, catalog: &Catalog) {
        blocks::inherit(band);
        blocks::settle_pairs(band);
        let outer = std::mem::take(&mut self.stripes);
        band.nested.iter_mut().for_each(|nested| self.resolve(nested, catalog));
        self.stripes = outer;
    }

    fn resolve_styles(&mut self, band: &mut Band, catalog: &Catalog) {
        let row = self.stripes.count(band);
        let is_plain_row = band.role == Role::Body
            && band.grid.is_main()
            && !self.has_inks
            && band.extras.is_empty()
            && matches!(&band.lines[..], [line] if line.kind == LineKind::Detail && line.style == Style::new());
        let parity = usize::from(row.is_even);
        if is_plain_row && let Some(look) = self.row_looks[parity] {
            band.lines[0].look = look;
            return;
        }
        self.resolve_lines(band, row, catalog);
        if is_plain_row {
            self.row_looks[parity] = Some(band.lines[0].look);
        }
    }

    #[inline(never)]
    fn resolve_lines(&mut self, band: &mut Band, row: CountedRow, catalog: &Catalog) {
        let mut index = 0;
        while index < band.lines.len() {
            let role = match role::of(band, index) {
                ThemeRole::SubTotal(_) if row.kind == RowKind::LoneSubTotal => ThemeRole::Detail,
                role => role,
            };
            // The captions' own style takes the place of the dashes that text has under them.
            let (kind, next) =
                (band.lines[index].kind, band.lines.get(index + 1).map(|next| next.kind));
            let is_underlined = kind == LineKind::Captions && next == Some(LineKind::Underline);
            if is_underlined {
                band.lines.remove(index + 1);
            }
            let is_striped = row.is_even && role == ThemeRole::Detail;
            let base = self.theme.style(role);
            let base = match kind {
                LineKind::Below => Style::ASIDE.over(base),
                // A chart's other colours follow from this one.
                LineKind::Chart(_) => base.color(self.theme.accent),
                _ => base,
            };
            let mut style = band.lines[index].style.over(base);
            style.fill = style.fill.or(self.theme.stripe.filter(|_| is_striped));
            band.lines[index].look = Look {
                role,
                style,
                is_striped,
                is_underlined,
                joins_previous: index > 0 && band.lines[index - 1].look.joins_next,
                joins_next: kind == LineKind::SharedCaptions || next == Some(LineKind::Below),
                align: band.lines[index].look.align,
                grid_lines: self
                    .theme
                    .grid_lines
                    .filter(|_| role.is_of_table() && !catalog.grid(band.grid).columns.is_empty()),
            };
            if kind == LineKind::Picture {
                self.edges.align_captions(band, index);
            }
            if self.has_inks || !band.extras.is_empty() {
                resolve_inks(band, index, catalog);
            }
            index += 1;
        }
        self.links.check(band);
    }

    pub fn warning(&self) -> Option<Warning> {
        self.links.warning()
    }
}

#[inline(never)]
fn resolve_bars(band: &mut Band, accent: Color, catalog: &Catalog) {
    let grid = catalog.grid(band.grid);
    let bars: Vec<_> = band.lines.iter().flat_map(|line| grid.bars_of(band, line)).collect();
    for (cell, column, figure) in
        bars.into_iter().filter(|(_, column, _)| grid.columns[*column].full_bar > 0.0)
    {
        let share = (figure / grid.columns[column].full_bar).clamp(-1.0, 1.0) as f32;
        band.own_extra(cell).bar =
            Some(CellBar { share, color: if share < 0.0 { Color::RED } else { accent }.tint(60) });
    }
}

/// Gives each number that has no colour of its own the one that its mask names, as with `[Red]`.
fn resolve_inks(band: &mut Band, line: usize, catalog: &Catalog) {
    let line = band.lines[line];
    for index in line.cells.range() {
        let cell = band.cells[index];
        let is_number = matches!(cell.content, Content::Number(_) | Content::Float(_));
        if is_number
            && band.style(&cell).color.is_none()
            && let Some(mask) = band.mask(&line, &cell, catalog)
            && let Some(ink) = mask.ink(&band.value(cell.content))
        {
            let extra = band.own_extra(index);
            extra.style = Style { color: Some(color_of(ink)), ..extra.style };
        }
    }
}

fn color_of(ink: Ink) -> Color {
    match ink {
        Ink::Black => Color::BLACK,
        Ink::Blue => Color::BLUE,
        Ink::Green => Color::GREEN,
        Ink::Red => Color::RED,
    }
}
