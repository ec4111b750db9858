//! A table's rows in sets, each with the totals that its database has worked out.

use super::{
    join::JoinedRow,
    provider::{TableProvider, TableRef},
    scan::Scan,
};
use crate::{
    error::Result,
    query::{Condition, Filter, Partial, TotalsRequest},
    record::{Record, read_reusing},
    source::{
        Partials,
        sql::{AnswerPlaces, QueryRows, Session, TotalsPlan, TotalsRows},
    },
};
use itertools::Itertools;

pub(super) struct TablePartials<R, S: Session> {
    /// `None` once it is closed.
    joined: Option<JoinedRow<S>>,
    answer: AnswerPlaces,
    given_tests: Vec<bool>,
    /// The source's own, which the database does not make.
    filters: Vec<Filter<R>>,
    pub explanation: String,
}

impl<R: Record, S: Session> TablePartials<R, S> {
    /// `None` if the table is in no database. The inner error says why its rows must be read.
    pub fn open(
        provider: &TableProvider<S>,
        table: &TableRef,
        conditions: &[Condition],
        filters: &[Filter<R>],
        request: Result<&TotalsRequest, &str>,
    ) -> Result<Option<Result<Self, String>>> {
        let Some((connection, subject)) = provider.database(table) else { return Ok(None) };
        let request = match request {
            Ok(request) => request,
            Err(reason) => return Ok(Some(Err(reason.into()))),
        };
        let tests =
            request.tests.iter().cloned().chain(filters.iter().map(Filter::code)).collect_vec();
        let TotalsPlan { query, answer, mut given_tests, notes } =
            match TotalsPlan::new(connection, &subject, R::SHAPE, conditions, &tests, request)? {
                Ok(plan) => plan,
                Err(reason) => return Ok(Some(Err(reason))),
            };
        let own = filters.iter().zip(given_tests.split_off(request.tests.len()));
        let filters =
            own.filter(|(_, is_given)| !is_given).map(|(filter, _)| filter.clone()).collect();
        let scan = Scan::Query(Box::new(QueryRows::new(connection.clone(), query)));
        let joined = JoinedRow::new(scan, R::SHAPE, provider)?;
        let explanation = [joined.explain()].into_iter().chain(notes).join("\n");
        Ok(Some(Ok(Self { joined: Some(joined), answer, given_tests, filters, explanation })))
    }
}

impl<R: Record, S: Session> Partials<R> for TablePartials<R, S> {
    fn given_tests(&self) -> &[bool] {
        &self.given_tests
    }

    fn next(&mut self, mut spare: Option<R>, found: &mut Partial) -> Result<Option<R>> {
        let Some(joined) = &mut self.joined else { return Ok(None) };
        while joined.advance()? {
            let Scan::Query(rows) = &joined.scan else { break };
            TotalsRows(rows, &self.answer).read_into(found)?;
            // A query with no groups has one row even for no rows.
            if found.rows == 0 {
                continue;
            }
            let row = read_reusing(spare.take(), joined)?;
            if self.filters.iter().all(|filter| filter.accepts(&row)) {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }

    fn close(&mut self) {
        self.joined = None;
    }
}
