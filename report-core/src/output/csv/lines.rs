//! The table of a report without columns: a record for each line that it printed.

use super::record::RecordBuffer;
use crate::{
    band::{Band, LineKind},
    error::Result,
    resolve::is_drawn_rule,
    spool::{Cursor, Decoder, Spool},
    value::Value,
};
use std::io::Write;

/// The lines wait in a spool, because every record must have as many fields as the longest.
#[derive(Default)]
pub(super) struct PrintedLines {
    spool: Spool,
    most_fields: usize,
}

impl PrintedLines {
    pub fn keep(&mut self, band: &Band, record: &mut RecordBuffer) -> Result<()> {
        for line in band.lines.iter().filter(|line| line.kind != LineKind::Underline) {
            if let LineKind::Nested(nested) = line.kind {
                self.keep(&band.nested[nested as usize], record)?;
            }
            if let LineKind::Chart(chart) = line.kind {
                for row in &band.charts[chart as usize].rows {
                    let numbers =
                        row.numbers.iter().map(|number| number.map_or(Value::Null, Value::Number));
                    self.keep_record(
                        [Value::Text(row.label.as_str().into())].into_iter().chain(numbers),
                        record,
                    )?;
                }
            }
            let cells = band.cells(line).iter().filter(|cell| !is_drawn_rule(band, cell));
            self.keep_record(cells.map(|cell| band.value(cell.content)), record)?;
        }
        Ok(())
    }

    fn keep_record<'a>(
        &mut self,
        values: impl Iterator<Item = Value<'a>>,
        record: &mut RecordBuffer,
    ) -> Result<()> {
        let fields = values.inspect(|value| record.value(value)).count();
        // An empty field is its delimiter alone.
        if record.bytes.len() > fields {
            self.most_fields = self.most_fields.max(fields);
            self.spool.push_with(|line| {
                line.size(fields);
                line.bytes(&record.bytes);
            })?;
        }
        record.bytes.clear();
        Ok(())
    }

    pub fn write(&self, record: &mut RecordBuffer, out: &mut dyn Write) -> Result<()> {
        (1..=self.most_fields.max(1)).for_each(|number| record.text(&format!("field_{number}")));
        record.write(out)?;
        let mut cursor = Cursor::new(0..self.spool.end());
        while let Some(line) = cursor.next(&self.spool)? {
            let mut line = Decoder(line);
            let fields: usize = line.size()?;
            record.bytes.extend_from_slice(line.bytes()?);
            (fields..self.most_fields).for_each(|_| record.text(""));
            record.write(out)?;
        }
        Ok(())
    }
}
