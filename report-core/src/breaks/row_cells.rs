//! From the values that a report reads from a row to the cells of its grid.

use crate::{
    band::{Band, Cell, Grid, Place, Range32, Values},
    error::{Error, ErrorKind, Result},
    style::Style,
    value::{Mask, Value},
};

pub(super) struct RowCells {
    has_stub: bool,
    /// How many values a row has, with the stub's.
    count: usize,
    /// For each column, its value's place among them.
    sources: Vec<usize>,
    /// Whether each value has one column, in order.
    is_direct: bool,
    /// The columns that have one style on every row.
    styles: Vec<(usize, Style)>,
    /// The masks that were chosen at run time, with their columns, until each has met a value.
    unchecked: Vec<(usize, &'static str, Mask)>,
}

impl RowCells {
    pub fn new(grid: &Grid) -> Self {
        let stub = usize::from(grid.has_stub);
        let count = stub + grid.declared_count;
        let sources: Vec<_> = grid
            .columns
            .iter()
            .map(|column| column.source.map_or(0, |source| stub + source))
            .collect();
        let is_direct = sources.iter().copied().eq(0..count);
        let columns = || grid.columns.iter().map(|column| &column.declared).enumerate();
        let chosen = columns().filter(|(_, column)| column.is_mask_unchecked);
        Self {
            has_stub: grid.has_stub,
            count,
            is_direct,
            sources,
            styles: columns()
                .map(|(at, column)| (at, column.style))
                .filter(|(_, style)| *style != Style::new())
                .collect(),
            unchecked: chosen
                .filter_map(|(at, column)| Some((at, column.name, column.mask.clone()?)))
                .collect(),
        }
    }

    /// Whether each value is its column's cell as it is.
    #[inline(always)]
    pub fn are_values(&self) -> bool {
        !self.has_stub && self.is_direct && self.styles.len() | self.unchecked.len() == 0
    }

    /// Fills an empty band with what `read` pushes.
    #[inline(always)]
    pub fn read<T>(
        &mut self,
        band: &mut Band,
        read: impl FnOnce(&mut Values<'_>) -> Result<T>,
    ) -> Result<T> {
        if self.has_stub {
            Values::new(band).push(Value::Null);
        }
        let input = read(&mut Values::new(band))?;
        if band.cells.len() != self.count {
            let message = "`read` must push one value for each column of the layout";
            return Err(Error::new(ErrorKind::Usage, message));
        }
        if !self.is_direct || self.styles.len() | self.unchecked.len() != 0 {
            self.adjust(band)?;
        }
        band.data = Range32::new(0..band.cells.len());
        Ok(input)
    }

    #[inline(never)]
    fn adjust(&mut self, band: &mut Band) -> Result<()> {
        if !self.is_direct {
            for (column, source) in self.sources.iter().enumerate() {
                band.cells.push(Cell { place: Place::column(column), ..band.cells[*source] });
            }
            band.cells.drain(..self.count);
        }
        for &(column, style) in &self.styles {
            band.own_extra(column).style = style;
        }
        let value = |column: usize| band.value(band.cells[column].content);
        for (column, name, mask) in
            self.unchecked.extract_if(.., |(column, ..)| value(*column) != Value::Null)
        {
            mask.check_subject(&value(column))
                .map_err(|error| error.about(format_args!("column `{name}`")))?;
        }
        Ok(())
    }
}
