//! Working out a table's columns and their kinds, with no record to go by.
//!
//! The table is read up to three times: for its names, for its cells as text, and with the kinds that
//! those suggest, to find what a report would stop at.

use super::{
    provider::{TableProvider, TableRef},
    scan::Scan,
};
use crate::{
    error::{Error, Result},
    record::{
        Cells, FieldInfo,
        binding::{FoundColumns, NO_COLUMN},
        shape::{Shape, shape},
        support::field_info,
    },
    source::{
        file::{Spelled, spelled},
        sql::{Wanted, Worker},
    },
    value::{Kind, Value},
};
use itertools::Itertools;
use jiff::civil::{Date, DateTime, Time};
use rust_decimal::Decimal;

/// A file is read whole, but a database's table may have no end of rows.
const DATABASE_ROWS: usize = 100_000;

pub(crate) struct TableColumns {
    pub columns: Vec<FoundColumn>,
    /// Where reading these columns would stop, if it would.
    pub fault: Option<Error>,
}

pub(crate) struct FoundColumn {
    pub name: String,
    /// The error says why no field can be read from it.
    pub kind: Result<Kind, &'static str>,
    pub may_be_empty: bool,
}

/// What a column's cells have been.
#[derive(Clone, Copy, Default)]
struct Seen {
    kind: Option<Kind>,
    has_empty: bool,
    has_word_for_nothing: bool,
    has_unreadable: bool,
}

impl Seen {
    fn add(&mut self, cell: Option<Spelled>) {
        match cell {
            None => self.has_unreadable = true,
            Some(Spelled::Nothing) => self.has_empty = true,
            Some(Spelled::WordForNothing) => self.has_word_for_nothing = true,
            Some(Spelled::Value(kind)) => {
                self.kind = Some(match (self.kind.unwrap_or(kind), kind) {
                    (known, kind) if known == kind => kind,
                    (Kind::Integer | Kind::Decimal, Kind::Integer | Kind::Decimal) => Kind::Decimal,
                    (Kind::Date | Kind::DateTime, Kind::Date | Kind::DateTime) => Kind::DateTime,
                    _ => Kind::Text,
                });
            }
        }
    }
}

pub(super) struct Table<'a>(pub &'a TableProvider<Worker>, pub &'a TableRef);

impl Table<'_> {
    pub fn columns(&self) -> Result<TableColumns> {
        let names = self.names()?;
        let column = |name: &String| {
            let is_alone = names.iter().filter(|other| *other == name).count() == 1;
            let kind =
                if is_alone { Ok(Kind::Text) } else { Err("another column has the same name") };
            FoundColumn { name: name.clone(), kind, may_be_empty: true }
        };
        let mut columns =
            names.iter().filter(|name| !name.is_empty()).unique().map(column).collect_vec();
        let scan = loop {
            let error = match self.scan(&columns) {
                Ok(scan) => break scan,
                Err(error) => error,
            };
            let is_named = |column: &&mut FoundColumn| {
                column.kind.is_ok()
                    && error.position().is_some_and(|at| at.column.as_ref() == Some(&column.name))
            };
            columns.iter_mut().find(is_named).ok_or(error)?.kind = Err("it holds lists or records");
        };
        let fault =
            judge(scan, columns.iter_mut().filter(|column| column.kind.is_ok()).collect()).err();
        Ok(TableColumns { fault: fault.or_else(|| self.try_out(&columns).err()), columns })
    }

    fn names(&self) -> Result<Vec<String>> {
        let asked =
            FoundColumn { name: NO_COLUMN.into(), kind: Ok(Kind::Text), may_be_empty: true };
        match self.scan(&[asked]) {
            Ok(_) => {
                Err(Error::usage("the input names no columns; name them with `--column-names`"))
            }
            Err(error) => {
                error.downcast_ref().map(|FoundColumns(names)| names.clone()).ok_or(error)
            }
        }
    }

    fn scan(&self, columns: &[FoundColumn]) -> Result<Scan<Worker>> {
        self.0.scan(self.1, shape_of(columns), Wanted::default())
    }

    fn try_out(&self, columns: &[FoundColumn]) -> Result<()> {
        let (mut scan, kinds) = (
            self.scan(columns)?,
            columns.iter().filter_map(|column| column.kind.ok()).collect_vec(),
        );
        for _ in 0..most_rows(&scan) {
            if !scan.advance()? {
                break;
            }
            kinds
                .iter()
                .enumerate()
                .try_for_each(|(field, kind)| scan.value(field, *kind).map(drop))?;
        }
        Ok(())
    }
}

fn most_rows(scan: &Scan<Worker>) -> usize {
    if matches!(scan, Scan::Query(_)) { DATABASE_ROWS } else { usize::MAX }
}

/// Gives each column its kind. After an error, the rows before it have told it.
fn judge(mut scan: Scan<Worker>, columns: Vec<&mut FoundColumn>) -> Result<()> {
    let (mut seen, mut before_last) = (vec![Seen::default(); columns.len()], Vec::new());
    let (mut rows, mut more) = (0, scan.advance());
    while matches!(more, Ok(true)) && rows < most_rows(&scan) {
        before_last.clone_from(&seen);
        for (field, seen) in seen.iter_mut().enumerate() {
            seen.add(scan.value(field, Kind::Text).ok().map(|value| match value {
                Value::Text(text) => spelled(&text),
                _ => Spelled::Nothing,
            }));
        }
        (rows, more) = (rows + 1, scan.advance());
    }
    // A last row that alone has text among numbers or dates, and empty cells, is one of totals.
    let changes = |changed: fn(&Seen, &Seen) -> bool| {
        before_last.iter().zip(&seen).any(|(before, all)| changed(before, all))
    };
    let turns_to_text = changes(|before, all| {
        before.kind.is_some_and(|kind| kind != Kind::Text) && all.kind == Some(Kind::Text)
    });
    if rows > 2
        && matches!(scan, Scan::File(..))
        && turns_to_text
        && changes(|before, all| all.has_empty && !before.has_empty)
    {
        seen = before_last;
    }
    for (field, (column, seen)) in columns.into_iter().zip(seen).enumerate() {
        let (declared, is_never_null) = match &scan {
            Scan::Query(rows) => rows.declared(field),
            _ => (None, false),
        };
        let kind = declared.or(seen.kind).unwrap_or(Kind::Text);
        let may_have_more =
            !matches!(more, Ok(false)) && matches!(scan, Scan::Query(_)) || rows == 0;
        column.may_be_empty = seen.has_empty
            || kind != Kind::Text && (seen.has_word_for_nothing || may_have_more && !is_never_null);
        column.kind = if seen.has_unreadable && declared.is_none() {
            Err("it holds what no field can")
        } else {
            Ok(kind)
        };
    }
    more.map(drop)
}

/// A shape lasts for good. This is for a program that looks at one table, and ends.
fn shape_of(columns: &[FoundColumn]) -> &'static Shape {
    let readable = columns.iter().filter_map(|column| Some((column, column.kind.ok()?)));
    let fields = readable.enumerate().map(|(number, (column, kind))| {
        let info = match kind {
            Kind::Text => field_info::<String>,
            Kind::Integer => field_info::<i64>,
            Kind::Decimal | Kind::Float => field_info::<Decimal>,
            Kind::Bool => field_info::<bool>,
            Kind::Date => field_info::<Date>,
            Kind::Time => field_info::<Time>,
            Kind::DateTime => field_info::<DateTime>,
        };
        let mut field: FieldInfo = info(number, ["", column.name.clone().leak(), "", ""], false);
        field.optional = column.may_be_empty;
        field
    });
    Box::leak(Box::new(shape(["Row", ""], fields.collect_vec().leak(), &[], false, true)))
}
