//! Blocks as flexible boxes, which stack on a narrow screen. A web page has no paper, so a placed
//! block stands where it was written.

use super::{
    Html, TableRow,
    markup::{CssScope, Hex},
};
use crate::{
    band::{Band, Catalog, LineKind, Place, StoredBlock},
    error::Result,
    resolve::ResolvedLine,
    style::{
        Align, Style,
        size::{Distance, VerticalAlign, Width, mm},
    },
};
use std::{fmt, ops::Range};

/// A distance in sizes of the theme's type, so that it keeps its proportion to the text.
struct Rem(f32);

impl fmt::Display for Rem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.2}rem", self.0)
    }
}

impl Html {
    fn rem(&self, distance: Distance) -> Rem {
        Rem(distance.0 * 10.0 / f32::from(self.config.theme.size))
    }

    /// Writes a row of blocks, a run of pairs or a gap. Within a table it takes a row of that.
    pub(super) fn write_part(
        &mut self,
        band: &Band,
        lines: Range<usize>,
        catalog: &Catalog,
    ) -> Result<()> {
        let columns = self.tables.last().map(|table| table.columns);
        if let Some(columns) = columns {
            self.start_row(false);
            let page = if band.new_page && lines.start == 0 { " class=\"page\"" } else { "" };
            self.html.format(format_args!("{page}><td class=\"part\" colspan=\"{columns}\">"));
        }
        match band.lines[lines.start].kind {
            LineKind::Pair => self.write_pairs(band, lines, catalog),
            LineKind::Chart(chart) => self.write_chart(
                &band.charts[chart as usize],
                &ResolvedLine::at(band, lines.start, catalog),
            ),
            LineKind::Gap(height) => {
                // Room that was left for a placed block is not needed here.
                let is_for_placed =
                    band.lines.iter().any(|line| matches!(line.kind, LineKind::OnPaper { .. }));
                let height = if is_for_placed && height > mm(6.0) { mm(6.0) } else { height };
                self.html.format(format_args!("<div style=\"height:{}\"></div>", self.rem(height)));
            }
            kind => {
                self.html.raw(match kind {
                    _ if band.wants_room_above(lines.start) => "<div class=\"blocks placed\"",
                    LineKind::Row(Some(gap)) if gap == mm(0.0) => "<div class=\"blocks meeting\"",
                    _ => "<div class=\"blocks\"",
                });
                if let LineKind::Row(Some(gap)) = kind {
                    self.html.format(format_args!(" style=\"column-gap:{}\"", self.rem(gap)));
                }
                self.html.raw(">");
                let (blocks, outer) =
                    (|| band.outermost(lines.start + 1..lines.end), self.block_room);
                let set: Vec<_> = blocks().map(|block| self.set_width(band, block.start)).collect();
                let rest = (self.room() - set.iter().flatten().sum::<f32>())
                    / set.iter().filter(|width| width.is_none()).count().max(1) as f32;
                for (block, width) in blocks().zip(set) {
                    self.block_room = Some(width.unwrap_or(rest));
                    self.write_block(band, block, catalog)?;
                }
                self.block_room = outer;
                self.html.raw("</div>");
            }
        }
        self.html.raw(if columns.is_some() { "</td></tr>\n" } else { "\n" });
        Ok(())
    }

    /// That of the block at this line, in sizes of type, unless it takes what the others leave.
    fn set_width(&self, band: &Band, line: usize) -> Option<f32> {
        let LineKind::Block(block) = band.lines[line].kind else { return None };
        match band.blocks[block as usize].width {
            Width::Fill | Width::Fit => None,
            Width::Exactly(width) => Some(self.rem(width).0.min(self.room())),
            Width::Percent(share) => Some(self.room() * share.clamp(0.0, 100.0) / 100.0),
        }
    }

    fn write_block(&mut self, band: &Band, lines: Range<usize>, catalog: &Catalog) -> Result<()> {
        let line = &band.lines[lines.start];
        let LineKind::Block(block) = line.kind else { return Ok(()) };
        let block = &band.blocks[block as usize];
        self.html.raw("<div style=\"");
        self.block_css(block, line.style);
        self.html.raw(if block.is_turned { "\"><div class=\"turned\">" } else { "\">" });
        let (outer, was_in_block) =
            (std::mem::take(&mut self.tables), std::mem::replace(&mut self.is_in_block, true));
        self.write_lines(band, lines.start + 1..lines.end, catalog)?;
        self.close_tables(0);
        (self.tables, self.is_in_block) = (outer, was_in_block);
        self.html.raw(if block.is_turned { "</div></div>" } else { "</div>" });
        Ok(())
    }

    fn block_css(&mut self, block: &StoredBlock, style: Style) {
        match block.width {
            Width::Fill => self.html.raw("flex:1 1 0;"),
            Width::Fit => {}
            Width::Exactly(width) => {
                self.html.format(format_args!("flex:0 1 calc({} + 2*var(--pad));", self.rem(width)))
            }
            Width::Percent(share) => self.html.format(format_args!(
                "flex:0 1 {:.1}%;",
                if share > 0.0 { share.min(100.0) } else { 0.0 }
            )),
        }
        match block.padding {
            // Each line has a padding of its own at the sides.
            Some(padding) => self
                .html
                .format(format_args!("padding:{0} max(0px,{0} - var(--pad));", self.rem(padding))),
            None if style.fill.is_some() || style.has_rules() => {
                self.html.raw("padding-block:.4rem;")
            }
            None => {}
        }
        if block.height > Distance::default() {
            self.html.format(format_args!("min-height:{};", self.rem(block.height)));
        }
        self.html.raw(match block.vertical_align {
            VerticalAlign::Top => "",
            VerticalAlign::Middle => "justify-content:center;",
            VerticalAlign::Bottom => "justify-content:flex-end;",
        });
        if style.radius > 0 {
            self.html.format(format_args!("border-radius:{}pt;", style.radius));
        }
        style
            .fill
            .into_iter()
            .for_each(|fill| self.html.format(format_args!("background:{};", Hex(fill))));
        self.html.rules(style, CssScope::Cell);
    }

    fn write_pairs(&mut self, band: &Band, lines: Range<usize>, catalog: &Catalog) {
        let first = ResolvedLine::at(band, lines.start, catalog);
        let are_figures = first.cells().iter().any(|cell| cell.place == Place::Value(Align::Right));
        self.html.raw(match first.stored.look.align {
            None if are_figures && self.is_in_block => "<table>",
            None | Some(Align::Left) => "<table class=\"pairs\">",
            Some(Align::Center) => "<table class=\"pairs\" style=\"margin-inline:auto\">",
            Some(Align::Right) => "<table class=\"pairs\" style=\"margin-left:auto\">",
        });
        self.html.raw("<tbody>");
        for line in lines.map(|line| ResolvedLine::at(band, line, catalog)) {
            let row = TableRow { line, starts_page: false, folds: None };
            self.html.raw("<tr class=\"");
            self.end_line_tag(&row, line.stored.style.indent);
            self.cells(&row).pair();
            self.html.raw("</tr>");
        }
        self.html.raw("</tbody></table>");
    }
}
