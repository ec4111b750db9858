//! Telling a title above the header from a row of data that has strayed there.

use super::{convention::ConventionKind, header::HeaderMapping};
use crate::{
    record::FieldInfo,
    source::file::{
        options::DateOrder,
        spelling::{self, date, number},
    },
    value::Kind,
};

/// Whether these cells would be read as a record, if they stood below the header.
pub(super) fn is_record(cells: &[String], mapping: &HeaderMapping, fields: &[FieldInfo]) -> bool {
    let mut has_typed_value = false;
    for (field, column) in fields.iter().zip(&mapping.columns) {
        let Some((place, _)) = column.as_ref().filter(|_| field.kind != Kind::Text) else {
            continue;
        };
        let text = cells.get(*place).map_or("", String::as_str);
        if is_value(text, field.kind) {
            has_typed_value = true;
        } else if !(field.optional || field.has_default)
            || !(text.is_empty() || spelling::is_null(text))
        {
            return false;
        }
    }
    let filled = cells.iter().filter(|cell| !cell.is_empty()).count();
    match has_typed_value {
        true => filled * 2 > mapping.named_width.min(fields.len()),
        // Any title reads as text, so only a full row counts.
        false => filled > 1 && filled == mapping.named_width,
    }
}

/// Whether the row is like `Sales, 2024`, a title that its own comma has split.
pub(super) fn is_name_and_year(cells: &[String]) -> bool {
    matches!(cells, [_, year] if year.parse().is_ok_and(|year: u16| (1900..2100).contains(&year)))
}

fn is_value(text: &str, kind: Kind) -> bool {
    let orders = [DateOrder::DayFirst, DateOrder::MonthFirst, DateOrder::YearFirst];
    match ConventionKind::of(kind) {
        Some(ConventionKind::Number) => number::Written::parse(text).is_some_and(|n| n.is_number()),
        Some(ConventionKind::Date) => date::Written::parse(text)
            .is_some_and(|date| orders.iter().any(|order| date.read(*order, true, 2000).is_some())),
        None if kind == Kind::Time => date::time(text).is_some(),
        None => spelling::yes_or_no(text).is_some(),
    }
}
