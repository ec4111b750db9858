//! The cells of one line.

use super::markup::{CssScope, Hex, Markup};
use crate::{
    band::{Cell, CellBar, Content, LineKind, Place, StoredImage},
    layout::{Overflow, cell_box},
    resolve::{ResolvedLine, is_drawn_rule, picture_width},
    style::{Align, Image, Style, Theme, ThemeRole},
    text,
};

/// Writes what stands inside a line's row, or its block where it is outside any table.
pub(super) struct CellWriter<'a> {
    pub line: ResolvedLine<'a>,
    pub theme: &'a Theme,
    pub html: &'a mut Markup,
    pub image: Option<&'a Image>,
    /// The level of the group that this line's label folds.
    pub folds: Option<usize>,
}

/// Text longer than this may break within a word, so that it cannot widen the table.
const LONG_TEXT: usize = 40;

/// Where a cell's line may break.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Breaking {
    Nowhere,
    BetweenWords,
    Anywhere,
}

impl Breaking {
    #[inline(always)]
    fn of(content: Content) -> Self {
        match content {
            Content::Text(span) if span.range().len() > LONG_TEXT => Self::Anywhere,
            Content::Text(_) | Content::Null => Self::BetweenWords,
            _ => Self::Nowhere,
        }
    }
}

#[inline(always)]
fn class(align: Align, breaking: Breaking, html: &mut Markup) {
    match (align, breaking) {
        (Align::Left, Breaking::BetweenWords) => {}
        (Align::Left, Breaking::Nowhere) => html.raw(" class=\"d\""),
        (Align::Left, Breaking::Anywhere) => html.raw(" class=\"w\""),
        (Align::Center, Breaking::Nowhere) => html.raw(" class=\"m d\""),
        (Align::Center, _) => html.raw(" class=\"m\""),
        (Align::Right, Breaking::Nowhere) => html.raw(" class=\"n\""),
        (Align::Right, _) => html.raw(" class=\"r\""),
    }
}

impl CellWriter<'_> {
    /// `cells` are in columns, but for free text before and after those, where there is room.
    #[inline]
    pub fn columns(&mut self, cells: &[Cell]) {
        let is_caption = matches!(self.line.role(), ThemeRole::Captions | ThemeRole::ChildCaptions);
        let mut free = 0;
        for (index, cell) in cells.iter().enumerate() {
            let Place::Columns { first, last } = cell.place else { continue };
            let (first, last) = (usize::from(first), usize::from(last));
            match free {
                0 if index > 0 => self.free_cell(&cells[..index], first),
                _ if first > free => self.empty_cell(first - free),
                _ => {}
            }
            free = last + 1;
            if first == last && !is_caption && self.plain_cell(cell, first).is_some() {
                continue;
            }
            self.html.raw(if is_caption { "<th scope=\"col\"" } else { "<td" });
            self.span(last + 1 - first);
            self.attributes(cell, |_| {});
            self.content(cell);
            self.html.raw(if is_caption { "</th>" } else { "</td>" });
        }
        let in_columns = |cell: &Cell| matches!(cell.place, Place::Columns { .. });
        let after = cells.iter().rposition(in_columns).map_or(0, |last| last + 1);
        let rest = self.line.grid.columns.len().saturating_sub(free);
        if after < cells.len() {
            self.free_cell(&cells[after..], rest)
        } else {
            self.empty_cell(rest)
        }
    }

    /// A cell of one column that has nothing but its value, as most do. `None` for any other.
    #[inline(always)]
    fn plain_cell(&mut self, cell: &Cell, column: usize) -> Option<()> {
        let (line, column) = (&self.line, self.line.grid.columns.get(column)?);
        (cell.extra.is_none() && !cell.repeated && !column.declared.clip).then_some(())?;
        self.html.raw("<td");
        class(column.align, Breaking::of(cell.content), self.html);
        self.html.raw(">");
        self.html.value(
            &line.band.value(cell.content),
            column.mask(line.kind()),
            &line.catalog.locale,
        );
        self.html.raw("</td>");
        Some(())
    }

    fn empty_cell(&mut self, columns: usize) {
        if columns > 0 {
            self.html.raw("<td");
            self.span(columns);
            self.html.raw("></td>");
        }
    }

    #[inline]
    fn span(&mut self, columns: usize) {
        if columns > 1 {
            self.html.raw(" colspan=\"");
            self.html.number(columns);
            self.html.raw("\"");
        }
    }

    /// One table cell for text that belongs to no column.
    pub fn free_cell(&mut self, cells: &[Cell], columns: usize) {
        let (start, end) = match self.line.role() {
            ThemeRole::Heading(_) => ("<th scope=\"rowgroup\"", "</th>"),
            ThemeRole::SubTotal(_) | ThemeRole::Total | ThemeRole::OtherTotal => {
                ("<th scope=\"row\"", "</th>")
            }
            _ => ("<td", "</td>"),
        };
        self.html.raw(start);
        self.span(columns);
        self.html.raw(" class=\"l\"");
        if self.indent() > 0 {
            self.html.raw(" style=\"--in:");
            self.html.number(self.indent());
            self.html.raw("\"");
        }
        self.html.raw(">");
        self.free(cells);
        self.html.raw(end);
    }

    pub fn indent(&self) -> usize {
        self.line.label_indent()
    }

    /// Free text, a picture's line, an image or a rule.
    pub fn free(&mut self, cells: &[Cell]) {
        if matches!(self.line.kind(), LineKind::Rule | LineKind::Underline) {
            return self.html.raw("<hr>");
        }
        let image = self.image.zip(self.line.image());
        if cells.iter().any(|cell| matches!(cell.place, Place::Window { .. })) {
            return self.picture(cells);
        }
        let is_split = image.is_some() || cells.iter().any(|cell| cell.place != Place::Left);
        if is_split {
            self.html.raw("<div class=\"split\">");
        }
        if let Some((image, stored)) = image {
            self.image(image, stored);
        }
        let has = |place| cells.iter().any(|cell| cell.place == place);
        // Centred text stays in the middle only with something on each side of it.
        let is_lopsided = has(Place::Center) && has(Place::Left) != has(Place::Right);
        if is_lopsided && has(Place::Right) {
            self.html.raw("<span></span>");
        }
        cells.iter().for_each(|cell| self.free_text(cell, is_split));
        if is_lopsided && has(Place::Left) {
            self.html.raw("<span></span>");
        }
        if is_split {
            self.html.raw("</div>");
        }
    }

    fn free_text(&mut self, cell: &Cell, is_split: bool) {
        let folds = self.folds.take();
        let is_long = Breaking::of(cell.content) == Breaking::Anywhere;
        let tag = match self.line.role() {
            _ if folds.is_some() => "label",
            ThemeRole::Title if !self.line.is_aside(cell) => "h1",
            _ if is_split || is_long || cell.extra.is_some() => "span",
            _ => return self.content(cell),
        };
        self.html.raw("<");
        self.html.raw(tag);
        self.attributes(cell, |_| {});
        if let Some(level) = folds {
            let class = if level == 1 && !is_split { "outer" } else { "inner" };
            self.html.format(format_args!(
                "<input type=\"checkbox\" class=\"{class}\" value=\"{level}\" autocomplete=\"off\" checked>"
            ));
        }
        self.content(cell);
        self.html.format(format_args!("</{tag}>"));
    }

    /// Windows keep their share of the picture's width, so its columns line up in any font.
    fn picture(&mut self, cells: &[Cell]) {
        let whole = picture_width(self.line.band).max(self.line.grid.width).max(1);
        self.html.format(format_args!(
            "<div class=\"form\" style=\"--of:{whole};min-width:{}ch\">",
            whole * 4 / 5
        ));
        let mut reached = 0;
        for cell in cells {
            let Place::Window { start, width, .. } = cell.place else {
                self.free_text(cell, true);
                continue;
            };
            let gap = usize::from(start).saturating_sub(reached);
            reached = usize::from(start) + usize::from(width);
            self.html.raw("<div");
            let place = format!("--g:{gap};--w:{width};");
            self.attributes(cell, |html| html.0.extend_from_slice(place.as_bytes()));
            if is_drawn_rule(self.line.band, cell) {
                self.html.raw("<hr>")
            } else {
                self.content(cell)
            }
            self.html.raw("</div>");
        }
        self.html.raw("</div>");
    }

    fn image(&mut self, image: &Image, &StoredImage { width, height, .. }: &StoredImage) {
        let Some(modules) = image.modules() else {
            self.html.raw("<img src=\"");
            self.html.data_address(image);
            self.html.format(format_args!(
                "\" style=\"width:{width:.1}pt;height:{height:.1}pt\" alt=\""
            ));
            self.html.text(image.alternative_text());
            return self.html.raw("\">");
        };
        let (columns, rows) = (modules.columns, modules.rows);
        self.html.format(format_args!(
            "<figure><svg viewBox=\"0 0 {columns} {rows}\" preserveAspectRatio=\"none\" \
             style=\"width:{width:.1}pt;height:{height:.1}pt\" role=\"img\" aria-label=\""
        ));
        self.html.text(image.alternative_text());
        self.html.raw("\"><path d=\"");
        for [x, y, width, height] in modules.bars() {
            self.html.format(format_args!("M{x} {y}h{width}v{height}h-{width}z"));
        }
        self.html.raw("\"/></svg>");
        if let Some(caption) = self.line.caption_and_cells().0 {
            self.content(caption);
        }
        self.html.raw("</figure>");
    }

    /// A label, and the rest of its line.
    pub fn pair(&mut self) {
        for cell in self.line.cells() {
            let is_label = cell.place == Place::Left;
            self.html.raw(if is_label { "<th scope=\"row\"" } else { "<td" });
            self.attributes(cell, |_| {});
            self.content(cell);
            self.html.raw(if is_label { "</th>" } else { "</td>" });
        }
    }

    /// Ends a start tag. `window` writes the declarations of a picture's window.
    #[inline]
    fn attributes(&mut self, cell: &Cell, window: impl FnOnce(&mut Markup)) {
        let breaking = match (cell.content, cell.place) {
            (Content::Text(span), Place::Window { width, .. }) => {
                let fits = text::columns(self.line.band.str(span)) <= usize::from(width);
                if fits { Breaking::Nowhere } else { Breaking::BetweenWords }
            }
            (content, _) => Breaking::of(content),
        };
        class(self.line.align(cell), breaking, self.html);
        let style = self.line.band.style(cell);
        let is_aside = self.line.is_aside(cell);
        if style != Style::new() || is_aside || matches!(cell.place, Place::Window { .. }) {
            self.html.raw(" style=\"");
            window(self.html);
            if is_aside {
                self.html.raw("font-size:1rem;font-weight:400;");
                self.html.css(Style::ASIDE, CssScope::Cell, self.theme);
            }
            self.html.css(style, CssScope::Cell, self.theme);
            if style.indent > 0 {
                self.html
                    .format(format_args!("padding-left:calc(var(--pad) + {}ch)", style.indent));
            }
            self.html.raw("\"");
        }
        self.html.raw(">");
    }

    #[inline]
    fn content(&mut self, cell: &Cell) {
        if cell.repeated {
            return;
        }
        if let Some(CellBar { share, color }) = self.line.bar(cell) {
            let (color, percent) = (Hex(color), share.abs() * 100.0);
            self.html.format(format_args!("<span class=\"bar\" style=\"background:linear-gradient(90deg,{color} {percent:.1}%,#0000 0)\"></span>"));
        }
        let address = self.line.band.link(cell);
        if let Some(address) = &address {
            self.html.raw("<a rel=\"noreferrer\" href=\"");
            self.html.text(address);
            self.html.raw("\">");
        }
        match (cell.content, self.clipped_at(cell)) {
            (Content::Text(span), Some(width)) => {
                self.html.text(&text::clip(
                    &text::printable(self.line.band.str(span)),
                    width,
                    text::columns,
                ));
            }
            _ if !self.line.band.runs(cell).is_empty() => self.runs(cell),
            (content, _) => {
                let line = &self.line;
                self.html.value(&line.band.value(content), line.mask(cell), &line.catalog.locale);
            }
        }
        if address.is_some() {
            self.html.raw("</a>");
        }
    }

    fn runs(&mut self, cell: &Cell) {
        for run in self.line.band.runs(cell) {
            self.html.raw("<span style=\"");
            self.html.css(run.style, CssScope::Cell, self.theme);
            self.html.raw("\">");
            self.html.prose(self.line.band.str(run.text));
            self.html.raw("</span>");
        }
    }

    #[inline]
    fn clipped_at(&self, cell: &Cell) -> Option<usize> {
        let room = cell_box(&self.line, cell, None, self.line.grid);
        (room.overflow == Overflow::Clip).then(|| room.width().characters())
    }
}
