//! CSV output, for other programs: one table of unformatted values.

mod lines;
mod record;
mod rows;

use super::{FlowWriter, WriterConfig};
use crate::{
    band::{Band, Catalog},
    error::Result,
    warnings::Warning,
};
use lines::PrintedLines;
use record::RecordBuffer;
use rows::Rows;
use std::io::Write;

pub(crate) fn writer(config: &WriterConfig) -> Result<Box<dyn FlowWriter>> {
    let record = RecordBuffer::new(config.csv_verbatim, config.csv_locale.as_ref());
    Ok(Box::new(Csv { has_totals: config.csv_totals, record, table: None }))
}

struct Csv {
    has_totals: bool,
    record: RecordBuffer,
    table: Option<CsvMode>,
}

enum CsvMode {
    Rows(Rows),
    /// For a report that declares no columns.
    Lines(PrintedLines),
}

impl Csv {
    fn table(
        &mut self,
        catalog: &Catalog,
        out: &mut dyn Write,
    ) -> Result<(&mut CsvMode, &mut RecordBuffer)> {
        let table = match (&mut self.table, catalog.grids.first()) {
            (Some(table), _) => table,
            (none, Some(grid)) if !grid.columns.is_empty() => none
                .insert(CsvMode::Rows(Rows::start(grid, self.has_totals, &mut self.record, out)?)),
            (none, _) => none.insert(CsvMode::Lines(PrintedLines::default())),
        };
        Ok((table, &mut self.record))
    }
}

impl FlowWriter for Csv {
    fn write_band(&mut self, band: &Band, catalog: &Catalog, out: &mut dyn Write) -> Result<()> {
        match self.table(catalog, out)? {
            (CsvMode::Rows(rows), record) => rows.write(band, record, out),
            (CsvMode::Lines(lines), record) => lines.keep(band, record),
        }
    }

    fn finish(&mut self, catalog: &Catalog, out: &mut dyn Write) -> Result<Vec<Warning>> {
        match self.table(catalog, out)? {
            (CsvMode::Rows(rows), _) => Ok(rows.warnings()),
            (CsvMode::Lines(lines), record) => lines.write(record, out).map(|()| Vec::new()),
        }
    }
}
