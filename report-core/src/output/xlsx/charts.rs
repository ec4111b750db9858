//! Real charts, and bars in cells. The charts' numbers are on a last sheet of their own.

use super::{Xlsx, book::OrFailure, stored::store};
use crate::{
    band::{CellBar, StoredChart},
    error::Result,
    layout::chart::series_color,
    resolve::ResolvedLine,
    style::{Color, Theme, chart::ChartKind},
    value::Value,
};
use rust_decimal::{Decimal, prelude::ToPrimitive};
use rust_xlsxwriter::{
    Chart, ChartAxisLabelPosition, ChartDataLabel, ChartDataLabelPosition, ChartFont,
    ChartLegendPosition, ChartLine, ChartMarker, ChartMarkerType, ChartPoint, ChartSolidFill,
    ChartType, ConditionalFormatDataBar, ConditionalFormatType, Format, Worksheet,
};
use std::ops::Range;

/// They stay in memory until the workbook is saved.
const MAX_CHARTS: usize = 1000;
const MAX_DATA_ROWS: u32 = 100_000;
const MAX_BAR_RUNS: usize = 2000;

#[derive(Default)]
pub(super) struct Charts {
    /// With the next row to write.
    pub data: Option<(Worksheet, u32)>,
    count: usize,
    bars: Vec<BarRun>,
    pub has_dropped: bool,
}

/// Neighbouring cells of the first sheet that have bars.
struct BarRun {
    column: u16,
    rows: Range<u32>,
    full: f64,
    color: Color,
}

impl Xlsx {
    pub(super) fn write_chart(
        &mut self,
        chart: &StoredChart,
        line: &ResolvedLine<'_>,
    ) -> Result<()> {
        let used = self.charts.data.as_ref().map_or(0, |data| data.1);
        let has_room = self.charts.count < MAX_CHARTS
            && used < MAX_DATA_ROWS
            && self.book.allows_row_formatting();
        self.charts.has_dropped |= !has_room;
        if !has_room || chart.rows.is_empty() {
            return Ok(());
        }
        let mut number_format = String::new();
        store(
            &Value::Number(Decimal::ONE),
            "1",
            line.catalog.masks.get(chart.mask as usize),
            &line.catalog.locale,
            &mut number_format,
        );
        let (sheet, rows) =
            (self.book.name_of_chart_data(), self.write_data(chart, &number_format)?);
        let mut drawn =
            styled(chart, &sheet, rows, &number_format, line.style().color.unwrap_or(Theme::INK));
        let lines = chart.rows.len() * if chart.is_stacked { 1 } else { chart.names.len() };
        let usual = if chart.kind == ChartKind::Bars { 100.0 + 16.0 * lines as f32 } else { 210.0 };
        let height = f64::from(chart.height.map_or(usual, |height| height.0).clamp(120.0, 400.0));
        // A character of a column is seven pixels, and a point a third more than one.
        let across = self.columns.across(line);
        drawn
            .set_width((self.columns.width(&across) as u32 * 7).clamp(360, 760))
            .set_height((height * 4.0 / 3.0) as u32);
        drawn.set_alt_text(chart.description(line.catalog).chars().take(255).collect::<String>());
        self.start_row(line.catalog)?;
        let row = self.book.at.row;
        self.book.sheet()?.insert_chart(row, across.start as u16, &drawn).or_failure()?;
        self.set_height(height + 6.0)?;
        (self.book.at.row, self.charts.count) = (row + 1, self.charts.count + 1);
        Ok(())
    }

    /// Returns the rows of the numbers. The series' names are in the row above.
    fn write_data(&mut self, chart: &StoredChart, number_format: &str) -> Result<Range<u32>> {
        let (sheet, next) = self.charts.data.get_or_insert_with(|| (Worksheet::new(), 0));
        let (bold, format) =
            (Format::new().set_bold(), Format::new().set_num_format(number_format));
        let short = |text: &String| text.chars().take(255).collect::<String>();
        for (column, name) in (0..).zip([&chart.title].into_iter().chain(&chart.names)) {
            sheet.write_string_with_format(*next, column, short(name), &bold).or_failure()?;
            sheet.set_column_width(column, if column == 0 { 32 } else { 16 }).or_failure()?;
        }
        let rows = *next + 1..*next + 1 + chart.rows.len() as u32;
        for (row, data) in rows.clone().zip(&chart.rows) {
            sheet.write_string(row, 0, short(&data.label)).or_failure()?;
            for (column, number) in (1..)
                .zip(&data.numbers)
                .filter_map(|(column, number)| Some((column, number.as_ref()?.to_f64()?)))
            {
                sheet.write_number_with_format(row, column, number, &format).or_failure()?;
            }
        }
        *next = rows.end + 1;
        Ok(rows)
    }

    /// Gives the cell in this column of the row in hand a bar.
    pub(super) fn note_bar(&mut self, column: u16, bar: CellBar, full: f64) {
        let (row, runs) = (self.book.at.row, &mut self.charts.bars);
        let color = if bar.share < 0.0 { self.config.theme.accent.tint(60) } else { bar.color };
        match runs
            .iter()
            .rposition(|run| run.column == column)
            .filter(|run| runs[*run].rows.end == row && runs[*run].full == full)
        {
            Some(run) => runs[run].rows.end += 1,
            None if runs.len() < MAX_BAR_RUNS && self.book.at.sheet == 0 => {
                runs.push(BarRun { column, rows: row..row + 1, full, color })
            }
            None => self.charts.has_dropped = true,
        }
    }

    pub(super) fn finish_bars(&mut self) -> Result<()> {
        for BarRun { column, rows, full, color } in self.charts.bars.drain(..) {
            let bar = ConditionalFormatDataBar::new()
                .set_solid_fill(true)
                .set_border_off(true)
                .set_fill_color(color.tint(70).to_hex());
            let bar = bar.set_maximum(ConditionalFormatType::Number, full);
            self.book
                .first_sheet()?
                .add_conditional_format(rows.start, column, rows.end - 1, column, &bar)
                .or_failure()?;
        }
        Ok(())
    }
}

fn styled(
    chart: &StoredChart,
    sheet: &str,
    rows: Range<u32>,
    number_format: &str,
    accent: Color,
) -> Chart {
    let mut drawn = Chart::new(match (chart.kind, chart.is_stacked) {
        (ChartKind::Bars, false) => ChartType::Bar,
        (ChartKind::Bars, true) => ChartType::BarStacked,
        (ChartKind::Columns, false) => ChartType::Column,
        (ChartKind::Columns, true) => ChartType::ColumnStacked,
        (ChartKind::Lines, _) => ChartType::Line,
        (ChartKind::Pie, _) => ChartType::Pie,
    });
    let fill = |number: usize| {
        ChartSolidFill::new().set_color(series_color(number, accent).to_hex()).clone()
    };
    for (number, column) in (0..chart.names.len()).zip(1..) {
        let series = drawn.add_series().set_name((sheet, rows.start - 1, column));
        series.set_categories((sheet, rows.start, 0, rows.end - 1, 0)).set_values((
            sheet,
            rows.start,
            column,
            rows.end - 1,
            column,
        ));
        match chart.kind {
            ChartKind::Pie => {
                let points: Vec<_> = (0..chart.rows.len())
                    .map(|slice| ChartPoint::new().set_format(&mut fill(slice)))
                    .collect();
                series.set_points(&points).set_data_label(
                    ChartDataLabel::new()
                        .show_percentage()
                        .set_position(ChartDataLabelPosition::OutsideEnd),
                )
            }
            ChartKind::Lines => series
                .set_format(
                    ChartLine::new()
                        .set_color(series_color(number, accent).to_hex())
                        .set_width(1.75),
                )
                .set_marker(
                    ChartMarker::new()
                        .set_type(ChartMarkerType::Circle)
                        .set_size(4)
                        .set_format(&mut fill(number)),
                ),
            ChartKind::Bars | ChartKind::Columns => {
                series.set_format(&mut fill(number)).set_gap(45)
            }
        };
    }
    // A title that looks like a reference must stay text, so it is read from its cell.
    match chart.title.is_empty() {
        true => drawn.title().set_hidden(),
        false => drawn
            .title()
            .set_name((sheet, rows.start - 1, 0))
            .set_font(ChartFont::new().set_size(11).set_bold()),
    };
    match chart.kind {
        ChartKind::Pie => drawn.legend().set_position(ChartLegendPosition::Right),
        _ if chart.names.len() > 1 => drawn.legend().set_position(ChartLegendPosition::Bottom),
        _ => drawn.legend().set_hidden(),
    };
    // The library names the axes by how they lie, so the keys of bars are on its `y`.
    let is_bars = chart.kind == ChartKind::Bars;
    let keys = if is_bars { drawn.y_axis().set_reverse() } else { drawn.x_axis() };
    keys.set_label_position(ChartAxisLabelPosition::Low);
    let numbers = if is_bars {
        drawn.x_axis().set_label_position(ChartAxisLabelPosition::High)
    } else {
        drawn.y_axis()
    };
    numbers
        .set_num_format(number_format)
        .set_major_gridlines_line(ChartLine::new().set_color(0xe1e6ec));
    drawn
}
