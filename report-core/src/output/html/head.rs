//! Everything before the report's first line. A page that is cut off later still has its look.

use super::markup::{Hex, Markup, Target};
use crate::{
    band::Catalog,
    look::{Font, Orientation, Theme, part::Part},
    output::Document,
};

pub(super) fn write(document: &Document, catalog: &Catalog, html: &mut Markup) {
    html.raw("<!DOCTYPE html>\n<html");
    if let Some(tag) = catalog.locale.tag() {
        html.format(format_args!(" lang=\"{tag}\""));
    }
    html.raw(">\n<head>\n<meta charset=\"utf-8\">\n");
    html.raw("<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n<title>");
    html.text(&document.title);
    html.raw("</title>\n<style>\n");
    theme_rules(&document.theme, catalog, html);
    paper_rule(document, html);
    html.raw(include_str!("page.css"));
    html.raw("</style>\n<script>\n");
    html.raw(include_str!("fold.js"));
    html.raw("</script>\n</head>\n<body>\n<main>\n");
}

/// A child report's levels are not known yet, so this many more have a rule.
const SPARE_LEVELS: usize = 8;

fn theme_rules(theme: &Theme, catalog: &Catalog, html: &mut Markup) {
    let size = f32::from(theme.size) / 10.0;
    let [accent, rule, ink] = [theme.accent, Theme::RULE, Theme::INK].map(Hex);
    html.format(format_args!("html{{--size:{size}px;--accent:{accent};--rule:{rule};color:{ink};"));
    html.raw("font-size:calc(var(--size)*1.56);font-family:");
    for family in theme.font.iter().chain(&theme.fallbacks).filter_map(Font::family) {
        html.raw("\"");
        for c in family.chars() {
            match c.is_alphanumeric() || c == ' ' {
                true => html.format(format_args!("{c}")),
                false => html.format(format_args!("\\{:06x}", u32::from(c))),
            }
        }
        html.raw("\",");
    }
    html.raw(
        "-apple-system,\"Segoe UI\",Roboto,\"Noto Sans\",\"Helvetica Neue\",Arial,sans-serif}\n",
    );
    if let Some(stripe) = theme.stripe {
        html.format(format_args!(".z{{--fill:{}}}\n", Hex(stripe)));
    }
    let levels = 1..=catalog.grids.first().map_or(0, |grid| grid.breaks.len()) + SPARE_LEVELS;
    let parts = [Part::Title, Part::Aside, Part::Captions, Part::ChildCaptions, Part::Detail];
    let parts = parts.into_iter().chain([Part::OtherTotal, Part::Total]);
    for part in parts.chain(levels.clone().map(Part::Heading)).chain(levels.map(Part::SubTotal)) {
        html.raw(".");
        class(part, html);
        html.raw("{");
        html.css(theme.style(part), Target::Line, theme);
        html.raw("}\n");
    }
}

fn paper_rule(document: &Document, html: &mut Markup) {
    let [top, right, bottom, left] = document.paper.margins;
    let (width, height) =
        document.paper.size(document.paper.orientation.unwrap_or(Orientation::Portrait));
    html.format(format_args!("@page{{margin:{top:.0}pt {right:.0}pt {bottom:.0}pt {left:.0}pt"));
    // A stated size takes the choice of paper out of the print dialog.
    if document.paper != Default::default() {
        html.format(format_args!(";size:{width:.0}pt {height:.0}pt"));
    }
    html.raw("}\n");
}

#[inline]
pub(super) fn class(part: Part, html: &mut Markup) {
    html.raw(match part {
        Part::Plain => "text",
        Part::Title => "title",
        Part::Aside => "aside",
        Part::Captions => "captions",
        Part::ChildCaptions => "subcaptions",
        Part::Heading(_) => "h",
        Part::Detail => "row",
        Part::SubTotal(_) => "t",
        Part::OtherTotal => "sum",
        Part::Total => "total",
    });
    if let Part::Heading(level) | Part::SubTotal(level) = part {
        html.number(level);
    }
}
