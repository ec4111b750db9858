//! Writing the query that gives a summary's totals, and reading its answer.
//!
//! The result must be just that of reading the rows. Three rules see to it:
//!
//! - Code goes into SQL only where it means the same there (`predicate`, `number` and `figure`).
//! - The rows are grouped by all that the other code reads (`groups`), so that Rust can run it.
//! - The query counts the rows that Rust might read or compute otherwise (`faults`). If there are
//!   any, or a sum is not a number, the answer is set aside, and the rows are read.

mod faults;
mod figure;
mod groups;
mod number;
mod predicate;
mod read;

pub(crate) use read::TotalsRows;

use super::{
    Answer, Connection, Query, QueryPlan, SchemaLookup, Session, Subject, clause::any,
    condition::Parameters, members::Members, plan::SelectList,
};
use crate::{
    error::{Error, Result},
    query::{Code, Condition, TotalsRequest},
    record::shape::Shape,
};
use figure::FigurePlaces;
use groups::Groups;
use itertools::Itertools;

pub(crate) struct TotalsPlan {
    pub query: QueryPlan,
    pub answer: AnswerPlaces,
    /// For each of the request's tests, whether the database makes it.
    pub given_tests: Vec<bool>,
    /// What `--explain` says of the groups that are finer than the report's.
    pub notes: Vec<String>,
}

/// Where the figures are in a row of the answer.
pub(crate) struct AnswerPlaces {
    rows: usize,
    faults: Option<usize>,
    figures: Vec<FigurePlaces>,
}

/// Why some code stays in Rust, or why the rows must be read.
enum Refusal {
    /// It completes "since ...", and says what to write instead where that is known.
    Because(String),
    Failed(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

type Attempt<T> = Result<T, Refusal>;

fn refuse<T>(reason: impl Into<String>) -> Attempt<T> {
    Err(Refusal::Because(reason.into()))
}

struct Planner<'a> {
    lookup: &'a mut dyn SchemaLookup,
    members: &'a Members,
    parameters: Parameters,
    groups: Groups,
    /// Conditions that no row may meet: on its cells, and on what is computed from them.
    faults: Vec<String>,
    overflows: Vec<String>,
    /// Faults that need not be counted, since a row that has one makes its sum unreadable.
    shown_by_sums: Vec<String>,
    /// Whether the rows are found by a key, so that searching the whole table would cost the most.
    is_keyed: bool,
    list: SelectList,
    notes: Vec<String>,
}

impl TotalsPlan {
    /// `tests` are the request's and any of the source's own. The inner error says why the rows
    /// must be read.
    pub fn new<S: Session>(
        connection: &Connection<S>,
        subject: &Subject,
        shape: &'static Shape,
        conditions: &[Condition],
        tests: &[Code],
        request: &TotalsRequest,
    ) -> Result<Result<Self, String>> {
        match Self::write(&mut *connection.lock(), subject, shape, conditions, tests, request) {
            Ok(plan) => Ok(Ok(plan)),
            Err(Refusal::Because(reason)) => Ok(Err(reason)),
            Err(Refusal::Failed(error)) => Err(error),
        }
    }

    fn write(
        lookup: &mut dyn SchemaLookup,
        subject: &Subject,
        shape: &'static Shape,
        conditions: &[Condition],
        tests: &[Code],
        request: &TotalsRequest,
    ) -> Attempt<Self> {
        if shape.has_hooks() {
            return refuse("a `relate_with` function sees each row; use `relate` in its place");
        }
        let (mut members, mut parameters) = Members::new(lookup, subject, shape)?;
        if members.root().table.verbatim.is_some() {
            return refuse(
                "a query with `WITH` or `ORDER BY` must run as it is; leave those out, or make it a view",
            );
        }
        members.join_parents(0, lookup)?;
        let mut selection = members.select(conditions, &mut parameters, lookup)?;
        let ((groups, faults, overflows, shown_by_sums, list, notes), is_keyed) =
            (Default::default(), selection.is_keyed);
        let mut planner = Planner {
            lookup,
            members: &members,
            parameters,
            groups,
            faults,
            overflows,
            shown_by_sums,
            is_keyed,
            list,
            notes,
        };

        let mut exact = Vec::new();
        for code in tests {
            exact.push(planner.translate_or_group(code, |planner| planner.test(&code.term))?);
        }
        let given_tests = exact.iter().map(Option::is_some).collect();
        let overflows_of_tests = planner.overflows.len();
        request.keys.iter().try_for_each(|key| planner.group_by_key(key))?;
        let figures = request.figures.iter().map(|figure| planner.figure(figure)).try_collect()?;
        let faults_of_read_fields = planner.faults.len();
        planner.check_other_fields()?;
        let cells = planner.cells()?;

        let Planner {
            parameters,
            groups,
            mut faults,
            overflows,
            shown_by_sums,
            mut list,
            notes,
            ..
        } = planner;
        let table = &members.root().table;
        let searched = match faults::can_be_found_by_statistics(&members) {
            true => faults.split_off(faults_of_read_fields),
            false => Vec::new(),
        };
        let search = (!searched.is_empty()).then(|| {
            let mut clause = selection.clause.clone();
            clause.add_alone(searched);
            members.from(&table.from) + &clause.sql()
        });
        if let Some(all) = exact.into_iter().flatten().reduce(|all, next| all + " AND " + &next) {
            // A row is read before it is tested, so one that fails the tests may still be a fault.
            selection.clause.add_alone(
                [&[format!("({all})")], &faults[..], &overflows[..overflows_of_tests]].concat(),
            );
        }
        // Only now, so that a row which fails the tests still brings its NaN into the sum.
        faults.retain(|fault| !shown_by_sums.contains(fault));
        faults.extend(overflows.into_iter().unique());
        let rows = list.place_of("count(*)".into());
        let faults = match faults.is_empty() {
            // The search needs a column for its count.
            true => search.as_ref().map(|_| list.place_of("0".into())),
            false => Some(list.place_of(parameters.dialect.count_where(&any(&faults)))),
        };
        let roots =
            if table.shards.is_empty() { std::slice::from_ref(&table.from) } else { &table.shards };
        let of_root = |root: &String| {
            list.sql() + &members.from(root) + &selection.clause.sql() + &groups.sql()
        };
        // It gives a row only if it finds a fault.
        let search = search.zip(faults).map(|(rows, place)| {
            list.only(place, "count(*)").sql() + &rows + "\nHAVING count(*) > 0"
        });
        let sql = roots.iter().map(of_root).chain(search).join("\nUNION ALL\n");
        let query = QueryPlan {
            query: Query { sql, parameters: parameters.values, answer: Answer::Groups },
            row_ids: vec![None; members.0.len()],
            members,
            cells,
            is_sorted: false,
            is_keyed,
            left_behind: Vec::new(),
        };
        Ok(Self { query, answer: AnswerPlaces { rows, faults, figures }, given_tests, notes })
    }
}

impl Planner<'_> {
    /// Whatever `translate` has added to the query is taken out again if it refuses.
    fn attempt<T>(
        &mut self,
        translate: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Result<Result<T, String>> {
        let (values, faults, overflows) =
            (self.parameters.values.len(), self.faults.len(), self.overflows.len());
        match translate(self) {
            Ok(translated) => Ok(Ok(translated)),
            Err(Refusal::Failed(error)) => Err(error),
            Err(Refusal::Because(reason)) => {
                self.parameters.values.truncate(values);
                self.faults.truncate(faults);
                self.overflows.truncate(overflows);
                Ok(Err(reason))
            }
        }
    }

    /// `None` if the code stays in Rust.
    fn translate_or_group<T>(
        &mut self,
        code: &Code,
        translate: impl FnOnce(&mut Self) -> Attempt<T>,
    ) -> Attempt<Option<T>> {
        match self.attempt(translate)? {
            Ok(translated) => Ok(Some(translated)),
            Err(reason) => self.group_for(code, &reason).map(|()| None),
        }
    }
}

/// Why the macro could not read some code, and what it can read.
fn unknown_code<T>(code: &str) -> Attempt<T> {
    refuse(format!(
        "`{code}` is not known in SQL; use fields, literals, parameters, `+ - *`, `Decimal::from`, \
         `Decimal::new`, `year()`, `month()` and comparisons, with `when` in place of an `if`"
    ))
}
