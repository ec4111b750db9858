//! Writing a band to a spool and reading it back.

use super::{
    Band, Cell, Content, Extra, GridId, LineKind, Look, Opening, Paging, Place, Range32, Role,
    Section, StoredLine,
};
use crate::{
    error::Result,
    spool::{Decoder, Encoder, Spooled, spooled_enums, spooled_structs},
    style::{Align, Color, Style, ThemeRole},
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
    Style { bold, italic, rule_above, rule_below, indent, size, color, fill }
    Extra { style, link, mask }
    Cell { content, place, extra, repeated }
    StoredLine { kind, cells, style, look }
    Look { role, style, is_striped, is_underlined }
    Paging { new_page, keep_together, keep_total, restart_pages, repeat_header, continued }
    Opening { paging, key, label }
    Band {
        role, grid, level, opens, closes, new_page, needed_lines, keep_with_next, keep_with_previous,
        keep_with_last_row,
        row, rows_placed, data, lines, cells, extras, text
    }
}

spooled_enums! {
    Align { 0 Left, 1 Center, 2 Right }
    Place { 0 Left, 1 Columns { first, last }, 2 Window { start, width, align }, 3 Center, 4 Right }
    LineKind {
        0 Text, 1 Space, 2 Title, 3 Heading, 4 Captions, 5 Underline, 6 Detail, 7 Totals, 8 Rule,
        9 Picture, 10 Image(image)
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
