//! The cells that come from totals or from the row before, not from the row alone.

use crate::{
    band::{Band, Content, Figures, Grid, LineKind},
    report::Derived,
    totals::{Scope, Totals, feed},
    value::Value,
};

/// A scope's totals, as a line prints them.
pub(crate) struct ScopeFigures<'a, T> {
    pub totals: &'a T,
    /// The whole groups that the scope lies in, from the report inwards.
    pub whole: &'a [Scope<T>],
    /// By the column's place in the grid.
    pub derived: &'a [(usize, Derived)],
}

impl<T: Totals> Figures for ScopeFigures<'_, T> {
    fn total(&self, number: usize) -> Value<'static> {
        self.totals.value(number)
    }

    fn shown(&self, column: usize, value: Value<'static>) -> Value<'static> {
        match self.derived.iter().find(|(derived, _)| *derived == column) {
            Some(&(_, Derived::Share { total, level })) => {
                share(&value, self.whole.get(level), total)
            }
            _ => value,
        }
    }
}

fn share<T: Totals>(part: &Value<'_>, whole: Option<&Scope<T>>, total: usize) -> Value<'static> {
    let whole = whole.and_then(|whole| whole.totals.value(total).as_decimal());
    feed::ratio(part.as_decimal(), whole).map_or(Value::Null, Value::Number)
}

/// Fills in a row's running and share cells. A share's cell holds the row's part until then.
pub(super) fn derive<T: Totals>(
    band: &mut Band,
    derived: &[(usize, Derived)],
    so_far: &[Scope<T>],
    whole: &[Scope<T>],
) {
    for &(column, how) in derived {
        let value = match how {
            Derived::Running { total, level } => {
                so_far.get(level).map_or(Value::Null, |scope| scope.totals.value(total))
            }
            Derived::Share { total, level } => {
                share(&band.value(band.cells[column].content), whole.get(level), total)
            }
        };
        band.cells[column].content = band.store(&value);
    }
}

/// The values that were last printed in the columns that hide repeats.
pub(super) struct Repeats {
    columns: Vec<usize>,
    printed: Band,
    candidate: Band,
}

impl Repeats {
    pub fn new(grid: &Grid) -> Option<Self> {
        let hides = |column: &usize| grid.columns[*column].declared.hide_repeats;
        let columns: Vec<usize> = (0..grid.columns.len()).filter(hides).collect();
        let (printed, candidate) = Default::default();
        (!columns.is_empty()).then_some(Self { columns, printed, candidate })
    }

    /// A group's first row shows all its values.
    pub fn forget(&mut self) {
        self.printed.cells.clear();
    }

    /// A column is blank only while those to its left that hide repeats are blank too.
    pub fn mark(&mut self, band: &mut Band) {
        self.candidate.cells.clone_from(&band.cells);
        self.candidate.text.clone_from(&band.text);
        for &column in &self.columns {
            let last = self.printed.cells.get(column).map(|cell| self.printed.value(cell.content));
            let content: Content = band.cells[column].content;
            if last != Some(band.value(content)) {
                break;
            }
            band.cells[column].repeated = true;
        }
    }

    /// Takes the marked row as printed, if its handler did print it.
    pub fn note(&mut self, band: &Band) {
        if band.lines.iter().any(|line| line.kind == LineKind::Detail) {
            std::mem::swap(&mut self.printed, &mut self.candidate);
        }
    }
}
