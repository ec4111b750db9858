//! The cells that come from totals or from the row before, not from the row alone.

use crate::{
    band::{Band, Catalog, Content, Grid, GridColumn, LineKind, Printed, TotalsView},
    error::Result,
    report::Derived,
    totals::{Scope, Totals, ratio},
    value::Value,
    warnings::{WarningKind, Warnings},
};

/// A scope's totals, as a line prints them.
pub(crate) struct ScopeTotalsView<'a, T> {
    pub totals: &'a T,
    /// The report and the open groups, as far as they have come.
    pub so_far: &'a [Scope<T>],
    /// The whole groups that the scope lies in, from the report inwards.
    pub whole: &'a [Scope<T>],
    /// By the column's place in the grid.
    pub derived: &'a [(usize, Derived)],
}

impl<T: Totals> TotalsView for ScopeTotalsView<'_, T> {
    fn figure(&self, number: usize, column: &GridColumn) -> (Value<'static>, u32) {
        if self.derived.is_empty() {
            return column.figure(self.totals);
        }
        let (value, input_places) = column.figure(self.totals);
        (self.shown(number, value, Printed::Own), input_places)
    }

    fn shown(&self, column: usize, value: Value<'static>, of: Printed) -> Value<'static> {
        match self.derived.iter().find(|(derived, _)| *derived == column) {
            Some(&(_, Derived::Share { total, level })) if self.lies_within(of, level) => {
                share(&value, self.whole.get(level), total)
            }
            Some((_, Derived::Share { .. })) => Value::Null,
            _ => value,
        }
    }
}

impl<T: Totals> ScopeTotalsView<'_, T> {
    /// Whether the printed totals are known to be a part of the level's group. Those of a wider
    /// scope are no share of it.
    fn lies_within(&self, printed: Printed, level: usize) -> bool {
        let inner = [self.so_far, self.whole].map(|scopes| scopes.get(level..).unwrap_or_default());
        let mut known = inner.into_iter().flatten().map(|scope| &scope.totals).chain([self.totals]);
        level == 0 || printed == Printed::Own || known.any(|totals| Printed::at(totals) == printed)
    }
}

fn share<T: Totals>(part: &Value<'_>, whole: Option<&Scope<T>>, total: usize) -> Value<'static> {
    let whole = whole.and_then(|whole| whole.totals.value(total).as_decimal());
    ratio(part.as_decimal(), whole).map_or(Value::Null, Value::Number)
}

/// Fills in a row's derived cells. A share's cell holds the row's part until then.
pub(super) fn derive<T: Totals>(
    band: &mut Band,
    input: &T::Input,
    derived: &[(usize, Derived)],
    so_far: &[Scope<T>],
    whole: &[Scope<T>],
) -> Result<()> {
    for &(column, how) in derived {
        let value = match how {
            Derived::Running { total, level } | Derived::Balance { total, level } => {
                so_far.get(level).map_or(Value::Null, |scope| scope.totals.value(total))
            }
            Derived::Share { total, level } => {
                share(&band.value(band.cells[column].content), whole.get(level), total)
            }
            Derived::Formula { total } => {
                let mut alone = T::default();
                alone.add(input)?;
                alone.value(total)
            }
        };
        band.cells[column].content = band.store(&value);
    }
    Ok(())
}

/// The values that were last printed in the columns that hide repeats.
pub(super) struct Repeats {
    columns: Vec<usize>,
    printed: Band,
    candidate: Band,
    /// The columns among them that are summed, until each has had its warning.
    summed: Vec<usize>,
}

impl Repeats {
    pub fn new(grid: &Grid) -> Option<Self> {
        let hides = |column: &usize| grid.columns[*column].declared.hide_repeats;
        let columns: Vec<usize> = (0..grid.columns.len()).filter(hides).collect();
        let (printed, candidate) = Default::default();
        let summed =
            columns.iter().copied().filter(|at| grid.columns[*at].declared.is_sum).collect();
        (!columns.is_empty()).then_some(Self { columns, printed, candidate, summed })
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
    pub fn note(&mut self, band: &Band, catalog: &Catalog, warnings: &Warnings) {
        if band.lines.iter().all(|line| line.kind != LineKind::Detail) {
            return;
        }
        std::mem::swap(&mut self.printed, &mut self.candidate);
        let is_hidden = |column: &mut usize| {
            let cell = &band.cells[*column];
            cell.repeated && band.value(cell.content).as_decimal().is_some_and(|n| !n.is_zero())
        };
        for column in self.summed.extract_if(.., is_hidden) {
            let name = catalog.grid(band.grid).columns[column].declared.name;
            warnings.add(WarningKind::HiddenValues, format_args!(
                "the sum of `{name}` adds values that `hide_repeats` leaves blank, so it is not \
                 the sum of what is printed; to add each value once, give the column a `when`"
            ));
        }
    }
}
