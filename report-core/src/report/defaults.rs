//! What a report with columns prints where it has no handler.

use super::Layout;
use crate::{
    band::{LineKind, Out, PageCount, Visibility},
    text::split_at_mark,
    value::Words,
};

#[inline]
fn has_columns(out: &Out<'_>) -> bool {
    !out.grid().columns.is_empty()
}

fn has_totals(out: &Out<'_>) -> bool {
    out.grid().columns.iter().any(|column| column.declared.total.is_some())
}

fn is_child(out: &Out<'_>) -> bool {
    !out.band.grid.is_main()
}

pub(super) fn page_title(out: &mut Out<'_>, layout: &Layout, page: Option<(u32, PageCount)>) {
    if !has_columns(out) {
        return;
    }
    let words = &out.locale().words;
    let number = page.map(|(page, pages)| match layout.count_pages {
        true => Words::fill(&words.page_of, &[&page.to_string(), &pages.to_string()]),
        false => Words::fill(&words.page, &[&page.to_string()]),
    });
    let title = out.title(&layout.title);
    if let Some(number) = number {
        title.right(number);
    }
    out.blank();
    out.captions();
    out.line_of(LineKind::Underline, |_, _| {});
}

pub(super) fn header(out: &mut Out<'_>, label: &str) {
    if has_columns(out) && out.visibility == Visibility::Full {
        out.line_of(LineKind::Space, |_, _| {});
        out.heading(label);
    }
}

#[inline(always)]
pub(super) fn body(out: &mut Out<'_>) {
    if has_columns(out) {
        out.detail();
    }
}

pub(crate) fn subtotal(out: &mut Out<'_>, label: &str) {
    match out.visibility {
        Visibility::SummaryLine if has_columns(out) => {
            out.totals(label);
        }
        Visibility::Full if has_totals(out) => {
            out.totals_with(|to, locale| match split_at_mark(&locale.words.total, "{}") {
                Some((before, after)) => to.extend([before, label, after]),
                None => to.push_str(&Words::fill(&locale.words.total, &[label])),
            });
        }
        _ => {}
    }
}

pub(super) fn total(out: &mut Out<'_>) {
    let is_child = is_child(out);
    if has_totals(out) {
        out.totals_with(|to, locale| match is_child {
            true => to.push_str(Words::fill(&locale.words.total, &[""]).trim()),
            false => to.push_str(&locale.words.grand_total),
        });
    }
}

pub(super) fn no_data(out: &mut Out<'_>) {
    if has_columns(out) && !is_child(out) {
        out.text(out.locale().words.no_data.clone());
    }
}
