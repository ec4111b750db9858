//! Fixing the columns' widths from a report's first bands.
//!
//! Rows stream, so widths cannot wait for the last of them. A sample is surveyed for the widest text,
//! number and date of each column, and room is added if more rows follow. Widths are in characters,
//! which each format scales.

use crate::{
    band::{Band, Catalog, Content, Grid, GridId, LineKind, Place},
    style::Align,
    text,
    value::Mask,
};
use itertools::Itertools;
use report_grammar::mask::Subject;

/// How many bands are held back to be measured.
pub(crate) const SAMPLE: usize = 1000;
/// Longer text wraps, unless its column has a declared width.
const WIDEST_TEXT: usize = 48;
/// The line of a report that has no columns.
const PLAIN_WIDTH: usize = 80;

/// Whether the sample is all there is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Coverage {
    Whole,
    /// Later values may be longer, so the columns get some room to spare.
    Start,
}

#[derive(Clone, Default)]
struct Seen {
    text: usize,
    number: usize,
    moment: usize,
    /// The largest figure that has a bar, without its sign.
    bar: f64,
}

#[derive(Default)]
struct Survey {
    columns: Vec<Seen>,
    /// The longest label of a totals line, with its level's indent.
    label: usize,
    deepest_heading: usize,
    picture: usize,
}

/// Measures the outermost grid and those of the sample's bands, unless they have been.
pub(crate) fn fix_widths(catalog: &mut Catalog, sample: &[&Band], coverage: Coverage) {
    let ids = std::iter::once(0).chain(sample.iter().map(|band| band.grid.0 as usize)).unique();
    let ids: Vec<usize> = ids.filter(|id| !catalog.grids[*id].measured).collect();
    let is_first = ids.first() == Some(&0);
    let mut widest = 0;
    for &id in &ids {
        let survey = survey(catalog, GridId(id as u32), sample, coverage);
        widest = widest.max(lay_out(&mut catalog.grids[id], &survey, coverage)).max(survey.picture);
    }
    let outermost = &catalog.grids[0];
    // A small table in a block must not make a whole document as narrow as itself.
    if outermost.columns.is_empty() && sample.iter().any(|band| !band.nested.is_empty()) {
        widest = widest.max(PLAIN_WIDTH);
    }
    let (width, wraps) = match widest {
        _ if outermost.wraps || !is_first => (outermost.width, outermost.wraps),
        0 => (PLAIN_WIDTH, false),
        _ => (widest, false),
    };
    for id in ids {
        let grid = &mut catalog.grids[id];
        (grid.width, grid.wraps, grid.measured) = (width, wraps, true);
    }
}

fn survey(catalog: &Catalog, id: GridId, sample: &[&Band], coverage: Coverage) -> Survey {
    let widest_line =
        |text: &str| text::printable(text).lines().map(text::columns).max().unwrap_or(0);
    let words = &catalog.locale.words;
    let mut survey = Survey::default();
    survey.columns.resize(catalog.grid(id).columns.len(), Seen::default());
    survey.label = widest_line(&words.brought_forward).max(widest_line(&words.grand_total));
    for band in sample.iter().filter(|band| band.grid == id) {
        let indent = band.rank().saturating_sub(1) * Grid::STEP;
        if let (Some(opening), Coverage::Start) = (band.opens, coverage) {
            let label = widest_line(&words.total) + widest_line(band.str(opening.label));
            survey.label = survey.label.max(indent + label);
        }
        for line in &band.lines {
            if line.kind == LineKind::Heading {
                survey.deepest_heading = survey.deepest_heading.max(band.rank());
            }
            for (_, column, figure) in catalog.grid(id).bars_of(band, line) {
                survey.columns[column].bar = figure.abs().max(survey.columns[column].bar);
            }
            for cell in band.cells(line) {
                let shown = band
                    .value(cell.content)
                    .format(band.mask(line, cell, catalog), &catalog.locale);
                let width = widest_line(&shown) + usize::from(band.style(cell).indent);
                match cell.place {
                    Place::Left if matches!(line.kind, LineKind::Totals | LineKind::Detail) => {
                        survey.label =
                            survey.label.max(indent + usize::from(line.style.indent) + width);
                    }
                    Place::Columns { first, last } if first == last && !line.kind.is_captions() => {
                        let seen = &mut survey.columns[usize::from(first)];
                        let widest = match cell.content {
                            Content::Number(_) | Content::Float(_) => &mut seen.number,
                            Content::Text(_) | Content::Bool(_) | Content::Null => &mut seen.text,
                            _ => &mut seen.moment,
                        };
                        *widest = width.max(*widest);
                    }
                    Place::Window { start, width, .. } => {
                        survey.picture =
                            survey.picture.max(usize::from(start) + usize::from(width));
                    }
                    _ => {}
                }
            }
        }
    }
    survey
}

/// Returns the width that the columns take.
fn lay_out(grid: &mut Grid, survey: &Survey, coverage: Coverage) -> usize {
    for (column, seen) in grid.columns.iter_mut().zip(&survey.columns) {
        let declared = &column.declared;
        let subject = declared.mask.as_ref().map(|mask: &Mask| mask.parsed().subject());
        let is_numeric = match subject {
            Some(subject) => matches!(subject, Subject::Number | Subject::Elapsed),
            None if seen.text + seen.moment > 0 => false,
            None => seen.number > 0 || declared.total.is_some(),
        };
        column.align =
            declared.align.unwrap_or(if is_numeric { Align::Right } else { Align::Left });
        let spare = |width: usize, spare| {
            if coverage == Coverage::Start && width > 0 { width + spare } else { width }
        };
        let text = spare(seen.text, (seen.text / 4).max(2)).min(WIDEST_TEXT);
        let number = spare(seen.number, if declared.total.is_some() { 5 } else { 2 });
        let moment = spare(seen.moment, if subject.is_some() { 1 } else { 0 });
        let content = match text.max(number).max(moment) {
            0 if coverage == Coverage::Start && !declared.name.is_empty() => 12,
            content => content,
        };
        let title = text::printable(&declared.title).lines().map(text::columns).max().unwrap_or(0);
        let bar = declared.bar.map_or(0, |_| Grid::BAR);
        column.width = declared
            .width
            .map_or((content + bar).max(title), |width| width.saturating_add(bar))
            .clamp(1, u16::MAX.into());
        column.full_bar = declared.bar.map_or(0.0, |full| full.map_or(seen.bar, f64::abs));
    }
    // The columns of one measure of a cross-tab are equally wide, and their bars have one scale.
    let keyed = grid.columns.iter().filter(|column| column.key.is_some());
    let most = keyed
        .map(|column| (column.source, (column.width, column.full_bar)))
        .into_grouping_map()
        .reduce(|a, _, b| (a.0.max(b.0), a.1.max(b.1)));
    for column in &mut grid.columns {
        if let Some(most) = most.get(&column.source) {
            (column.width, column.full_bar) = *most;
        }
    }
    for sharing in grid.columns.chunk_by_mut(|a, b| a.declared.under == b.declared.under) {
        let caption = sharing[0]
            .declared
            .under
            .as_deref()
            .map_or(0, |under| text::columns(&text::printable(under)));
        let span = sharing.iter().map(|column| column.width + Grid::GAP).sum::<usize>() - Grid::GAP;
        if let Some(free) = sharing.iter_mut().find(|column| column.declared.width.is_none()) {
            free.width += caption.min(WIDEST_TEXT).saturating_sub(span);
        }
    }
    let has_columns = !grid.columns.is_empty();
    grid.indent = if has_columns { survey.deepest_heading * Grid::STEP } else { 0 };
    make_room_for_labels(grid, survey.label.min(WIDEST_TEXT + 16));
    let mut start = grid.indent;
    for column in &mut grid.columns {
        column.start = start;
        start += column.width + Grid::GAP;
    }
    start.saturating_sub(Grid::GAP)
}

/// Widens one of the columns before the first total, if its width is free.
fn make_room_for_labels(grid: &mut Grid, label: usize) {
    let Some(first_total) = grid.columns.iter().position(|column| column.declared.total.is_some())
    else {
        return;
    };
    let before = &mut grid.columns[..first_total];
    let span: usize = before.iter().map(|column| column.width + Grid::GAP).sum();
    let free = before.iter_mut().filter(|column| column.declared.width.is_none());
    if let Some(column) = free.max_by_key(|column| (column.align == Align::Left, column.width)) {
        column.width += (label + Grid::GAP).saturating_sub(grid.indent + span);
    }
}
