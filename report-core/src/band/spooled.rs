//! Writing a band to a spool and reading it back.

use super::{
    Band, Cell, CellBar, Content, Extra, GridId, LineKind, Look, Opening, Paging, Place, Range32,
    Role, Run, Section, StoredBlock, StoredLine,
};
use crate::{
    error::Result,
    spool::{Decoder, Encoder, Spooled, spooled_enums, spooled_structs},
    style::{
        Align, Color, Style, ThemeRole,
        size::{Distance, VerticalAlign, Width},
    },
    value::Value,
};

impl Spooled for Content {
    fn put(&self, encoder: &mut Encoder<'_>) {
        let span = if let Self::Text(span) = self { Some(*span) } else { None };
        span.put(encoder);
        if span.is_none() {
            encoder.value(&Band::default().value(*self));
        }
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        match Option::get(decoder)? {
            Some(span) => Ok(Self::Text(span)),
            None => decoder.value().map(|value: Value<'_>| Band::default().store(&value)),
        }
    }
}

spooled_structs! {
    GridId { 0 }
    Color { 0 }
    Range32 { start, end }
    Style {
        bold, italic, underline, rule_above, rule_below, rule_left, rule_right, radius, indent, size,
        color, fill, rule_color
    }
    Distance { 0 }
    Run { text, style }
    StoredBlock { width, padding, height, align, vertical_align, is_turned }
    Extra { style, link, mask, runs, below, bar }
    CellBar { share, color }
    Cell { content, place, extra, repeated }
    StoredLine { kind, cells, style, look, depth, is_once }
    Look { role, style, is_striped, is_underlined, joins_previous, joins_next, align, grid_lines }
    Paging { new_page, keep_together, keep_total, restart_pages, repeat_header, continued }
    Opening { paging, key, label }
    Band {
        role, grid, level, nesting, opens, closes, new_page, needed_lines, keep_with_next, keep_with_previous,
        keep_with_last_row, starts_foot, ends_page, is_artifact, has_blocks,
        row, rows_placed, data, lines, cells, extras, runs, blocks, images, charts, attachments, nested, text
    }
}

spooled_enums! {
    Align { 0 Left, 1 Center, 2 Right }
    Place { 0 Left, 1 Columns { first, last }, 2 Window { start, width, align }, 3 Center, 4 Right, 5 Value(align) }
    VerticalAlign { 0 Top, 1 Middle, 2 Bottom }
    Width { 0 Fill, 1 Fit, 2 Exactly(distance), 3 Percent(share) }
    LineKind {
        0 Text, 1 Space, 2 Title, 3 Heading, 4 Captions, 5 Underline, 6 Detail, 7 Totals, 8 Rule,
        9 Picture, 10 Image(image), 11 SharedCaptions, 12 Below, 13 Barcode { image, has_caption },
        14 Pair, 15 Gap(height), 16 Row(gap), 17 OnPaper { left, top }, 18 Block(block), 19 Nested(band), 20 Chart(chart)
    }
    ThemeRole {
        0 Plain, 1 Title, 2 Aside, 3 Captions, 4 ChildCaptions, 5 Heading(level), 6 Detail,
        7 SubTotal(level), 8 OtherTotal, 9 Total
    }
    Section {
        0 PageTop, 1 ReportHeader, 2 PageHeader, 3 PageTitle, 4 BroughtForward, 5 CarriedForward,
        6 PageTotal, 7 PageFooter, 8 ReportFooter, 9 PageBottom
    }
    Role {
        0 Header, 1 Body, 2 SubTotal, 3 Total, 4 NoData, 5 ChildStart, 6 ChildEnd, 7 Section(section)
    }
}
