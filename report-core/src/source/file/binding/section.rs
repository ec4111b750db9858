//! Some lines of delimited text, read apart from the rest so that several can be read at once.
//!
//! A section is read on the guess that it starts with a row, and that each of its rows is ordinary
//! and tells nothing new of the file. The file's own reader then checks the guess, in the sections'
//! order. If it was wrong, that reader takes the lines back and reads them itself. So the rows, the
//! warnings and the errors are those of one reader.

use super::{BoundRows, Endings, TotalsFinder, plain_section::PlainReader, totals::SectionSum};
use crate::{
    record::Record,
    source::file::{batch::RecordBatch, formats::Delimited, raw::RawRows, watch::Watch},
    warnings::Warnings,
};

/// More would hold too much memory.
const MAX_ROWS: usize = 8192;
/// After a section that was not plain, so many are not tried as such.
const UNTRIED_SECTIONS: u32 = 16;

pub(in crate::source::file) struct Section {
    rows: BoundRows<Delimited>,
    sums: Vec<SectionSum>,
    plain: PlainReader,
    /// How many more of its texts go the general way at once.
    untried: u32,
    /// Of the text that was read.
    lines: u64,
    /// Whether every row was ordinary.
    is_read: bool,
}

impl Section {
    pub fn read<R: Record>(&mut self, batch: &mut RecordBatch<R>) {
        self.rows.raw.find_marks();
        self.is_read =
            self.read_plain_rows(batch).or_else(|| self.read_ordinary_rows(batch)).is_some();
    }

    fn read_plain_rows<R: Record>(&mut self, batch: &mut RecordBatch<R>) -> Option<()> {
        if self.untried > 0 {
            self.untried -= 1;
            return None;
        }
        batch.start();
        self.untried = UNTRIED_SECTIONS;
        let sums = self.plain.read(&self.rows, MAX_ROWS, batch)?;
        self.sums.splice(.., sums);
        (self.untried, self.lines) = (0, batch.len() as u64);
        Some(())
    }

    fn read_ordinary_rows<R: Record>(&mut self, batch: &mut RecordBatch<R>) -> Option<()> {
        batch.start();
        self.sums.fill(SectionSum::default());
        let rows = &mut self.rows;
        while rows.raw.text().offset() < rows.raw.text().buffer().len() {
            (batch.len() < MAX_ROWS && rows.raw.advance().ok()?).then_some(())?;
            for (slot, sum) in self.sums.iter_mut().enumerate() {
                let field = rows.figures[slot];
                match rows.read_plain(field) {
                    Some(figure) => sum.add_short(figure),
                    None => rows.read_spelled(field).into_iter().for_each(|figure| sum.add(figure)),
                }
            }
            rows.is_ordinary().then_some(())?;
            let (place, size) = (rows.raw.place(), rows.raw.size());
            batch.read_row(rows, place, size).ok()?;
        }
        self.lines = rows.raw.text().line();
        Some(())
    }
}

impl BoundRows<Delimited> {
    /// `None` while rows must be inspected, or counted against a footer.
    pub fn new_section(&self) -> Option<Section> {
        let rows = (self.ordinary_width == self.width && self.limit == u64::MAX).then(|| Self {
            raw: self.raw.clone(),
            source: self.source.clone(),
            description: String::new(),
            options: self.options.clone(),
            cancel: self.cancel.clone(),
            warnings: Warnings::for_summary(),
            watch: Watch::default(),
            columns: self.columns.clone(),
            figures: self.figures.clone(),
            widths: self.widths.clone(),
            endings: Endings::default(),
            totals: TotalsFinder::default(),
            rejects: None,
            cell_text: String::new(),
            scratch: String::new(),
            ..*self
        })?;
        Some(Section {
            rows,
            sums: vec![SectionSum::default(); self.figures.len()],
            plain: PlainReader::default(),
            untried: 0,
            lines: 0,
            is_read: false,
        })
    }

    /// Gives the section the next lines, of up to `length` bytes. `false` if it gets none.
    pub fn cut_section(&mut self, length: usize, section: &mut Section) -> bool {
        self.raw.text_mut().cut_section(length, section.rows.raw.text_mut())
    }

    /// Checks the guess for the oldest section. If it held, moves past the section's rows.
    pub fn accept<R>(&mut self, section: &mut Section, batch: &mut RecordBatch<R>) -> bool {
        let apart = &mut section.rows;
        apart.columns.iter_mut().chain(&mut self.columns).for_each(|column| column.number = None);
        let tells_nothing_new = apart.columns == self.columns && !apart.totals.lacks_figure;
        if !(section.is_read && tells_nothing_new && self.pass_figures(&section.sums)) {
            return false;
        }
        batch.shift_places(self.raw.text().line());
        self.raw.text_mut().pass_section(section.lines);
        self.count += batch.len() as u64;
        true
    }

    /// Takes back the sections that were cut and not accepted, oldest first, and goes on from there.
    pub fn restore(&mut self, sections: &[Section]) {
        for section in sections.iter().rev() {
            self.raw.text_mut().restore_section(section.rows.raw.text().buffer());
        }
        self.raw.find_marks();
    }
}
