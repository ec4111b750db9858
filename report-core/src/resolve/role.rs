//! Which of the theme's styles a line takes.

use crate::{
    band::{Band, LineKind, Place, Role, Section, StoredLine},
    style::ThemeRole,
};

/// A child report's groups rank this far below the outermost's, which they stand in.
const CHILD_LEVELS: usize = 2;
/// Deeper nodes of a tree all look alike.
const TREE_LEVELS: usize = 5;

/// The role of the band's line with this index.
#[inline]
pub(super) fn of(band: &Band, index: usize) -> ThemeRole {
    let is_child = !band.grid.is_main();
    let level = ThemeRole::level(
        band.level.max(1) + band.nesting.min(TREE_LEVELS) + if is_child { CHILD_LEVELS } else { 0 },
    );
    let totals = || match band.role {
        Role::SubTotal | Role::Header => ThemeRole::SubTotal(level),
        Role::Total if !is_child => ThemeRole::Total,
        _ => ThemeRole::OtherTotal,
    };
    let has = |kind| band.lines.iter().any(|line| line.kind == kind);
    match band.lines[index].kind {
        LineKind::Detail | LineKind::Below => ThemeRole::Detail,
        LineKind::Totals => totals(),
        LineKind::Heading => ThemeRole::Heading(level),
        LineKind::Title => ThemeRole::Title,
        LineKind::Captions | LineKind::SharedCaptions if is_child => ThemeRole::ChildCaptions,
        LineKind::Captions | LineKind::SharedCaptions => ThemeRole::Captions,
        LineKind::Text if band.lines[index].depth == 0 => match band.role {
            Role::Body => ThemeRole::Plain,
            Role::NoData => ThemeRole::Aside,
            Role::Section(Section::PageTitle) => {
                let is_title =
                    has(LineKind::Captions) && !has(LineKind::Title) && is_first_text(band, index);
                if is_title { ThemeRole::Title } else { ThemeRole::Plain }
            }
            _ if !leads(band, index) => ThemeRole::Plain,
            Role::Header if !has(LineKind::Heading) => ThemeRole::Heading(level),
            Role::SubTotal | Role::Total if !has(LineKind::Totals) => totals(),
            _ => ThemeRole::Plain,
        },
        _ => ThemeRole::Plain,
    }
}

/// Whether this is the band's first line with anything on it. Of a handler's own lines, only that
/// one stands for the header or the total; the rest are an address or a note. A handler that has
/// drawn a rule or a block first is making a look of its own.
fn leads(band: &Band, index: usize) -> bool {
    let mut earlier = band.lines[..index].iter().rev();
    !band.lines[index].cells.is_empty()
        && earlier.all(|line| {
            line.cells.is_empty() && !matches!(line.kind, LineKind::Rule | LineKind::Block(_))
        })
}

/// Whether this is the band's first line that was written as text, not as a blank line with a note
/// added to it.
fn is_first_text(band: &Band, index: usize) -> bool {
    let is_text =
        |line: &StoredLine| band.cells(line).first().is_some_and(|cell| cell.place == Place::Left);
    let is_note = |line: &StoredLine| {
        line.kind == LineKind::Text && !is_text(line)
            || line.cells.is_empty() && line.kind != LineKind::Rule
    };
    is_text(&band.lines[index]) && band.lines[..index].iter().all(is_note)
}
