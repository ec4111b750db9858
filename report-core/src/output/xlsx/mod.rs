//! XLSX output: the report's lines as rows of typed cells.
//!
//! A line's cells get their `columns`, and each is `stored` as a number with a format if that shows
//! what the text shows. `sums` tells where a formula gives the report's own total. The rows go to the
//! `book` of sheets, and `package` spells the file.

mod blocks;
mod book;
mod charts;
mod columns;
mod image;
mod package;
mod row;
mod stored;
mod sums;

use super::{FlowWriter, WriterConfig};
use crate::{
    band::{Band, Catalog, ImageId, LineKind, Role, Section},
    error::Result,
    resolve::ResolvedLine,
    warnings::{Warning, WarningKind},
};
use book::SheetChain;
use columns::{Columns, OutermostColumns};
use package::{Formats, ImageFile, Sheet};
use row::Row;
use std::{collections::BTreeMap, io::Write};
use sums::Sums;

pub(crate) fn writer(config: &WriterConfig) -> Result<Box<dyn FlowWriter>> {
    config.page.paper.check()?;
    let mut sums = Sums::default();
    sums.open(Default::default());
    Ok(Box::new(Xlsx {
        config: config.clone(),
        book: SheetChain::new(&config.title),
        chart_data: None,
        images: BTreeMap::new(),
        columns: Columns::default(),
        formats: Formats::new(&config.theme),
        sums,
        row: Row::default(),
        depth: 0,
        has_captions: false,
        has_body: false,
        link_count: 0,
        needs_captions: false,
        losses: Losses::default(),
    }))
}

struct Xlsx {
    config: WriterConfig,
    book: SheetChain,
    chart_data: Option<Sheet>,
    images: BTreeMap<ImageId, ImageFile>,
    columns: Columns,
    formats: Formats,
    sums: Sums,
    row: Row,
    /// The open groups and child reports.
    depth: usize,
    has_captions: bool,
    /// Whether anything but the top sections has been written.
    has_body: bool,
    link_count: usize,
    /// Whether a child report has used the outermost's columns since their captions.
    needs_captions: bool,
    losses: Losses,
}

/// What a workbook could not hold as it was.
#[derive(Default)]
struct Losses {
    /// The first value that became text.
    inexact: Option<String>,
    long_text: bool,
    links: bool,
    charts: bool,
    page_breaks: bool,
    turned_images: bool,
    svg_images: bool,
}

/// Captions further down than this would freeze most of a screen.
const MAX_FROZEN_ROWS: u32 = 12;

impl Xlsx {
    /// Keeps the captions, from this row up to the next to write, in view and on every page.
    fn pin_captions(&mut self, first: u32) {
        let (end, sheet) = (self.book.at().row, &mut self.book.sheet);
        if end <= MAX_FROZEN_ROWS {
            sheet.frozen_rows = end;
        }
        sheet.repeated_rows = end.checked_sub(1).map(|last| first.min(last)..end);
        self.has_captions = true;
    }

    fn write_any_band(
        &mut self,
        band: &Band,
        catalog: &Catalog,
        columns: OutermostColumns,
    ) -> Result<()> {
        let starts_page =
            band.new_page || band.opens.is_some_and(|opening| opening.paging.starts_page());
        if starts_page && self.has_body {
            // On a screen, nothing else would part one document from the next.
            if band.has_blocks {
                self.write_gap(catalog)?;
            }
            self.losses.page_breaks |= !self.book.is_full() && !self.book.sheet.break_page();
        }
        if band.opens.is_some() {
            self.depth += 1;
            self.sums.open(self.book.at());
        }
        match band.role {
            Role::ChildStart if band.opens.is_some() => {
                self.columns.open_child(band.grid, catalog, columns)
            }
            Role::ChildEnd => self.columns.close_child(),
            _ => {}
        }
        self.write_lines(band, catalog)?;
        let is_section = matches!(band.role, Role::Section(_));
        if band.opens.is_some() || is_section && !self.has_body {
            self.sums.restart(self.book.at());
        }
        self.has_body |= !is_section && (band.role != Role::Header || !band.lines.is_empty());
        if band.closes && self.depth > 0 {
            self.depth -= 1;
            self.sums.close();
        }
        Ok(())
    }

    fn write_lines(&mut self, band: &Band, catalog: &Catalog) -> Result<()> {
        // A group's header and total stay in view when it is folded.
        let is_frame =
            band.opens.is_some() && band.role == Role::Header || band.role == Role::SubTotal;
        let depth = self.depth.saturating_sub(is_frame.into());
        // The first of the lines of captions in hand.
        let mut first = self.book.at().row;
        let (mut written, outer_fill) = (0, self.row.ground);
        let grounds = blocks::grounds(band, outer_fill);
        for (index, line) in ResolvedLine::all(band, catalog).enumerate() {
            self.row.depth = depth;
            if band.has_blocks {
                if index >= written {
                    written = self.start_part(band, index, &grounds, catalog)?;
                }
                if index < written {
                    continue;
                }
            }
            match line.kind() {
                LineKind::Space if band.level > 2 => continue,
                LineKind::Row(_) | LineKind::OnPaper { .. } | LineKind::Block(_) => continue,
                LineKind::Nested(nested) => {
                    let columns = if self.has_captions {
                        OutermostColumns::Taken
                    } else {
                        OutermostColumns::Free
                    };
                    self.needs_captions |= !self.has_captions;
                    self.write_any_band(&band.nested[nested as usize], catalog, columns)?;
                    continue;
                }
                _ => {}
            }
            if band.grid.is_main()
                && line.has_columns()
                && std::mem::take(&mut self.needs_captions)
                && !line.kind().is_captions()
            {
                self.write_captions(catalog)?;
            }
            if !line.stored.look.joins_previous {
                first = self.book.at().row;
            }
            self.write_line(&line)?;
            if line.kind() == LineKind::Captions
                && band.role == Role::Section(Section::PageTitle)
                && !self.has_captions
            {
                self.pin_captions(first);
            }
        }
        self.row.ground = outer_fill;
        Ok(())
    }

    fn warnings(&self) -> Vec<Warning> {
        let inexact = self.losses.inexact.as_ref().map(|value| {
            format!(
                "values such as {value} were written as text, since a spreadsheet keeps only 15 \
                 digits, three decimals of a second, and dates from March 1900"
            )
        });
        let others = [
            (
                self.losses.charts,
                "a workbook has room for only so many charts and bars, so later ones were left out",
            ),
            (self.losses.long_text, "text of over 32,767 characters goes on in the cells below it"),
            (
                self.losses.links,
                "some links are plain text: a workbook holds 65,000, of 2,079 characters each",
            ),
            (
                self.losses.page_breaks,
                "a sheet holds 1,023 page breaks, so later groups share their printed pages; a burst gives each a file",
            ),
            (
                self.losses.svg_images,
                "a workbook cannot hold an SVG image, so it has the image's description",
            ),
            (
                self.losses.turned_images,
                "a spreadsheet may show a photo as it is stored, not upright",
            ),
            (
                self.formats.has_dropped_styles,
                "styles after the workbook's first 32,000 were left out",
            ),
        ];
        let others = others.into_iter().filter(|loss| loss.0).map(|loss| loss.1.to_owned());
        inexact
            .into_iter()
            .chain(others)
            .map(|text| WarningKind::FormatLimit.saying(text))
            .collect()
    }
}

impl FlowWriter for Xlsx {
    fn prepare(&mut self, sample: &[&Band], catalog: &Catalog) {
        self.columns.prepare(sample, catalog);
    }

    fn write_band(&mut self, band: &Band, catalog: &Catalog, _: &mut dyn Write) -> Result<()> {
        if self.columns.count() == 0 {
            self.columns.prepare(&[], catalog);
        }
        self.write_any_band(band, catalog, OutermostColumns::Taken)
    }

    fn finish(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<Vec<Warning>> {
        let chart_data = self.chart_data.take();
        self.book.save(
            &self.config,
            &catalog.locale,
            &self.columns,
            &self.formats,
            chart_data,
            out,
        )?;
        Ok(self.warnings())
    }
}
