//! Real charts, and bars in cells. The charts' numbers are on a last sheet of their own.

use super::{
    Xlsx,
    package::{Anchor, BarRun, CellFormat, Chart, Number, Sheet, TEXT, shortened},
    stored::store,
};
use crate::{
    band::{CellBar, StoredChart},
    error::Result,
    resolve::ResolvedLine,
    style::{Align, Style, Theme, chart::ChartKind},
    value::Value,
};
use rust_decimal::Decimal;

/// A spreadsheet is slow to open with more.
const MAX_CHARTS: usize = 1000;
const MAX_DATA_ROWS: u32 = 100_000;
const MAX_BAR_RUNS: usize = 2000;

impl Xlsx {
    pub(super) fn write_chart(
        &mut self,
        stored: &StoredChart,
        line: &ResolvedLine<'_>,
    ) -> Result<()> {
        let top_row = self.chart_data.as_ref().map_or(0, |data| data.rows.number);
        let has_room = self.book.package.charts < MAX_CHARTS && top_row < MAX_DATA_ROWS;
        self.losses.charts |= !has_room;
        if !has_room || stored.rows.is_empty() {
            return Ok(());
        }
        let (mask, mut number_format) =
            (line.catalog.masks.get(stored.mask as usize), String::new());
        store(&Value::Number(Decimal::ONE), "1", mask, &line.catalog.locale, &mut number_format);
        self.write_data(stored, &number_format)?;
        let (sheet, accent) =
            (&self.book.name_of_chart_data(), line.style().color.unwrap_or(Theme::INK));
        let chart = Chart { stored, sheet, top_row, number_format: &number_format, accent };
        let lines = stored.rows.len() * if stored.is_stacked { 1 } else { stored.names.len() };
        let usual =
            if stored.kind == ChartKind::Bars { 100.0 + 16.0 * lines as f32 } else { 210.0 };
        let across = self.columns.across(line);
        let anchor = Anchor {
            column: across.start as u16,
            // A character of a column is seven pixels, and a pixel three quarters of a point.
            width: (self.columns.width(&across) * 7).clamp(360, 760) as f64 * 0.75,
            height: stored.height.map_or(usual, |height| height.0).clamp(120.0, 400.0).into(),
            description: &shortened(&stored.description(line.catalog)),
        };
        self.start_row(line.catalog)?;
        self.book.package.show_chart(&chart, &mut self.book.sheet, &anchor)?;
        self.book.sheet.rows.height = Some(anchor.height + 6.0);
        self.book.end_row()
    }

    fn write_data(&mut self, chart: &StoredChart, number_format: &str) -> Result<()> {
        let sheet =
            self.chart_data.get_or_insert_with(|| Sheet::new(self.book.name_of_chart_data()));
        let mut format = |style, align, number_format| {
            self.formats.get(0, CellFormat { style, align, wraps: false }, number_format)
        };
        for (column, name) in (0..).zip([&chart.title].into_iter().chain(&chart.names)) {
            let align = if column == 0 { Align::Left } else { Align::Right };
            sheet.rows.text(column, format(Style::new().bold(), align, TEXT), &shortened(name));
        }
        sheet.widths.resize(sheet.widths.len().max(chart.names.len() + 1), 16.0);
        sheet.widths[0] = 32.0;
        self.book.package.end_row(sheet)?;
        for row in &chart.rows {
            sheet.rows.text(0, format(Style::new(), Align::Left, TEXT), &shortened(&row.label));
            for (column, number) in (1..).zip(&row.numbers) {
                if let Some(number) = number {
                    let format = format(Style::new(), Align::Right, number_format);
                    sheet.rows.number(column, format, Number::Exact(*number), None);
                }
            }
            self.book.package.end_row(sheet)?;
        }
        self.book.package.end_row(sheet)
    }

    /// Gives the cell in this column of the row in hand a bar.
    pub(super) fn note_bar(&mut self, column: u16, bar: CellBar, full: f64) {
        let (row, runs) = (self.book.sheet.rows.number, &mut self.book.sheet.bars);
        let color = if bar.share < 0.0 { self.config.theme.accent.tint(60) } else { bar.color };
        match runs
            .iter()
            .rposition(|run| run.column == column)
            .filter(|run| runs[*run].rows.end == row && runs[*run].full == full)
        {
            Some(run) => runs[run].rows.end += 1,
            None if runs.len() < MAX_BAR_RUNS => {
                runs.push(BarRun { column, rows: row..row + 1, full, color: color.tint(70) })
            }
            None => self.losses.charts = true,
        }
    }
}
