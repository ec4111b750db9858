//! Everything before the report's first line. A page that is cut off later still has its look.

use super::markup::{CssScope, Hex, Markup};
use crate::{
    band::Catalog,
    error::Result,
    output::WriterConfig,
    style::{Font, Orientation, Theme, ThemeRole, size::Width},
};

pub(super) fn write(config: &WriterConfig, catalog: &Catalog, html: &mut Markup) -> Result<()> {
    html.raw("<!DOCTYPE html>\n<html");
    if let Some(tag) = catalog.locale.tag() {
        html.format(format_args!(" lang=\"{tag}\""));
    }
    html.raw(">\n<head>\n<meta charset=\"utf-8\">\n");
    html.raw("<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\">\n<title>");
    html.text(&config.title);
    html.raw("</title>\n<style>\n");
    theme_rules(&config.theme, catalog, html);
    paper_rule(config, html);
    html.raw(include_str!("page.css"));
    table_rules(&config.theme, html);
    if let Some(letterhead) = config.letterhead {
        html.raw("main{background:#fff top/100% no-repeat url(");
        html.data_address(&catalog.images.get(letterhead.id)?);
        let top = config.page.paper.margins[0] * 10.0 / f32::from(config.theme.size);
        html.format(format_args!(");padding-top:{top:.1}rem}}\n"));
    }
    html.raw("</style>\n<script>\n");
    html.raw(include_str!("fold.js"));
    html.raw("</script>\n</head>\n<body>\n<main>\n");
    if let Some(watermark) = &config.page.watermark {
        html.format(format_args!(
            "<div class=\"watermark\" style=\"--of:{}\">",
            watermark.chars().count().max(5)
        ));
        html.text(watermark);
        html.raw("</div>\n");
    }
    Ok(())
}

fn table_rules(theme: &Theme, html: &mut Markup) {
    if let Some(color) = theme.grid_lines {
        html.format(format_args!(
            "table{{border-collapse:collapse}}tr.grid>*{{border:1px solid {};border-radius:0}}\n\
             tr.joins>*{{border-bottom:0}}tr.joined>*{{border-top:0}}\n",
            Hex(color)
        ));
    }
    match theme.table_width {
        Width::Fill => {}
        Width::Fit => html.raw("main>table:not([role]){width:auto}\n"),
        Width::Exactly(width) => html.format(format_args!(
            "main>table:not([role]){{width:{:.1}rem}}\n",
            width.0 * 10.0 / f32::from(theme.size)
        )),
        Width::Percent(share) => html.format(format_args!(
            "main>table:not([role]){{width:{}%}}\n",
            share.clamp(0.0, 100.0) as u8
        )),
    }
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
    let levels = 1..=ThemeRole::level(
        catalog.grids.first().map_or(0, |grid| grid.breaks.len()) + SPARE_LEVELS,
    );
    let roles = [
        ThemeRole::Title,
        ThemeRole::Aside,
        ThemeRole::Captions,
        ThemeRole::ChildCaptions,
        ThemeRole::Detail,
    ];
    let roles = roles.into_iter().chain([ThemeRole::OtherTotal, ThemeRole::Total]);
    for role in
        roles.chain(levels.clone().map(ThemeRole::Heading)).chain(levels.map(ThemeRole::SubTotal))
    {
        html.raw(".");
        class(role, html);
        html.raw("{");
        html.css(theme.style(role), CssScope::Line, theme);
        html.raw("}\n");
    }
}

fn paper_rule(config: &WriterConfig, html: &mut Markup) {
    let [top, right, bottom, left] = config.page.paper.margins;
    let (width, height) =
        config.page.paper.size(config.page.paper.orientation.unwrap_or(Orientation::Portrait));
    html.format(format_args!("@page{{margin:{top:.0}pt {right:.0}pt {bottom:.0}pt {left:.0}pt"));
    // A stated size takes the choice of paper out of the print dialog.
    if config.page.paper != Default::default() {
        html.format(format_args!(";size:{width:.0}pt {height:.0}pt"));
    }
    html.raw("}\n");
}

#[inline]
pub(super) fn class(role: ThemeRole, html: &mut Markup) {
    html.raw(match role {
        ThemeRole::Plain => "text",
        ThemeRole::Title => "title",
        ThemeRole::Aside => "aside",
        ThemeRole::Captions => "captions",
        ThemeRole::ChildCaptions => "subcaptions",
        ThemeRole::Heading(_) => "h",
        ThemeRole::Detail => "row",
        ThemeRole::SubTotal(_) => "t",
        ThemeRole::OtherTotal => "sum",
        ThemeRole::Total => "total",
    });
    if let ThemeRole::Heading(level) | ThemeRole::SubTotal(level) = role {
        html.number(level.into());
    }
}
