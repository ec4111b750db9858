//! The table of a report with columns. It comes from the bands' data, not from what was printed.

use super::record::RecordBuffer;
use crate::{
    band::{Band, Content, Grid, GridColumn, Role},
    error::Result,
    totals::AcrossKey,
    warnings::{Warning, WarningKind},
};
use std::io::Write;

pub(super) struct Rows {
    has_totals: bool,
    breaks: Vec<BreakField>,
    /// For each column, the break whose field it is too.
    shared: Vec<Option<usize>>,
    /// The stub column has no data.
    skipped: usize,
    has_dropped_child: bool,
}

struct BreakField {
    name: &'static str,
    /// The open group's key as a field, after those of the nodes around it in a tree.
    keys: Vec<u8>,
    /// Where each of those starts.
    starts: Vec<usize>,
    has_own_field: bool,
}

impl Rows {
    /// Writes the header.
    pub fn start(
        grid: &Grid,
        has_totals: bool,
        record: &mut RecordBuffer,
        out: &mut dyn Write,
    ) -> Result<Self> {
        let skipped = usize::from(grid.has_stub);
        let columns = || grid.columns.iter().skip(skipped).map(|column| &column.declared);
        // A column with a total needs its field in the rows of totals as well.
        let shared: Vec<_> = columns()
            .map(|c| {
                grid.breaks
                    .iter()
                    .position(|key| key.name == c.name && key.matches_column && c.total.is_none())
            })
            .collect();
        let breaks = grid.breaks.iter().enumerate().map(|(level, key)| BreakField {
            name: key.name,
            keys: Vec::new(),
            starts: Vec::new(),
            has_own_field: !shared.contains(&Some(level)),
        });
        let breaks: Vec<_> = breaks.collect();
        let keys = breaks.iter().filter(|key| key.has_own_field).map(|key| key.name);
        let name_of = |column: &GridColumn| match column.key.as_ref().map(AcrossKey::value) {
            None => column.declared.name.into(),
            Some(Some(key)) => format!("{}_{key}", column.declared.name),
            Some(None) => format!("{}_others", column.declared.name),
        };
        let mut names: Vec<String> = grid.columns.iter().skip(skipped).map(name_of).collect();
        for name in has_totals.then_some("level").into_iter().chain(keys).rev() {
            let mut name = String::from(name);
            while names.contains(&name) {
                name.push('_');
            }
            names.insert(0, name);
        }
        names.iter().for_each(|name| record.text(name));
        record.write(out)?;
        Ok(Self { has_totals, breaks, shared, skipped, has_dropped_child: false })
    }

    pub fn write(
        &mut self,
        band: &Band,
        record: &mut RecordBuffer,
        out: &mut dyn Write,
    ) -> Result<()> {
        let written = self.write_record(band, record, out);
        if let Some(own) = self
            .breaks
            .get_mut(band.level.wrapping_sub(1))
            .filter(|_| band.closes && band.grid.is_main())
        {
            own.keys.truncate(own.starts.pop().unwrap_or(0));
        }
        written
    }

    fn write_record(
        &mut self,
        band: &Band,
        record: &mut RecordBuffer,
        out: &mut dyn Write,
    ) -> Result<()> {
        self.has_dropped_child |= band.nested.iter().any(|nested| nested.role == Role::Body);
        if !band.grid.is_main() {
            self.has_dropped_child |= band.role == Role::Body;
            return Ok(());
        }
        let own_break = self.breaks.get_mut(band.level.wrapping_sub(1));
        let (level, known_keys) = match (band.role, own_break) {
            (Role::Header, Some(own)) => {
                if let Some(opening) = &band.opens {
                    record.value(&band.value(opening.key));
                    own.starts.push(own.keys.len());
                    own.keys.append(&mut record.bytes);
                }
                return Ok(());
            }
            _ if band.data.is_empty() => return Ok(()),
            (Role::Body, _) => ("detail", usize::MAX),
            (Role::SubTotal, Some(own)) if self.has_totals => (own.name, band.level),
            (Role::Total, _) if self.has_totals => ("grand_total", 0),
            _ => return Ok(()),
        };
        if self.has_totals {
            record.text(level);
        }
        let empty = [record.delimiter];
        let key = |index: usize| {
            let BreakField { keys, starts, .. } = &self.breaks[index];
            starts.last().filter(|_| index < known_keys).map_or(&empty[..], |start| &keys[*start..])
        };
        for (index, _) in self.breaks.iter().enumerate().filter(|(_, key)| key.has_own_field) {
            record.bytes.extend_from_slice(key(index));
        }
        for (column, shared) in self.shared.iter().enumerate() {
            match shared {
                Some(index) if band.role != Role::Body => {
                    record.bytes.extend_from_slice(key(*index))
                }
                _ => {
                    let cell = band.data().get(self.skipped + column);
                    record.value(&band.value(cell.map_or(Content::Null, |cell| cell.content)));
                }
            }
        }
        record.write(out)
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let warning = "a CSV file holds one table, so the rows of child reports were left out; \
                       run the child report alone, or write XLSX";
        self.has_dropped_child
            .then(|| WarningKind::FormatLimit.saying(warning))
            .into_iter()
            .collect()
    }
}
