//! Making records of an open table's rows.

use super::{
    join::JoinedRow,
    partials::TablePartials,
    provider::{TableProvider, TableRef},
    scan::Scan,
};
use crate::{
    error::{Position, Result},
    query::Filter,
    record::{Record, Tables, read_reusing},
    source::{
        Partials, Request, Stream, file,
        sql::{Session, Wanted},
    },
};
use itertools::Itertools;

/// How a table is opened, beyond what the request says.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Purpose {
    Records,
    /// Each record's row id will be asked for.
    RowIds,
    /// Every row is read, in the table's own order, to be counted.
    Numbers,
}

pub(super) struct TableReader<R, S: Session> {
    rows: RowSource<R, S>,
    filters: Vec<Filter<R>>,
    /// For a summary of a database's table: its totals, or why its rows are read.
    partials: Option<Result<Box<TablePartials<R, S>>, String>>,
    /// The rows so far, with those that the filters left out.
    count: u64,
}

enum RowSource<R, S: Session> {
    /// A file that supplies the whole record, read in the file reader's own way.
    Direct(Box<dyn Stream<R> + Send>),
    Related {
        joined: Box<JoinedRow<S>>,
        provider: TableProvider<S>,
        has_hooks: bool,
    },
    /// The run was cancelled while the table was being opened.
    Cancelled,
}

impl<R: Record, S: Session> TableReader<R, S> {
    /// `is_kept` says whether the provider outlives this reader, so that indexing a table can pay.
    pub fn open(
        found: Result<(TableProvider<S>, TableRef)>,
        filters: &[Filter<R>],
        purpose: Purpose,
        is_kept: bool,
        request: &Request<'_>,
    ) -> Result<Self> {
        let own = filters.iter().flat_map(Filter::conditions);
        let conditions = request.conditions.iter().cloned().chain(own).collect_vec();
        let wanted = match purpose {
            Purpose::Numbers => Wanted { parents: true, ..Wanted::default() },
            _ => Wanted { conditions: &conditions, order: request.order, parents: true },
        };
        let mut partials = None;
        let rows = found.and_then(|(provider, table)| {
            let is_child = request.nested && is_kept;
            let is_direct = R::SHAPE.stands_alone() && !is_child && purpose != Purpose::RowIds;
            if is_direct && let Some((location, options)) = provider.file(&table)? {
                return file::records(&location, &options, request.cancel, request.warnings)
                    .map(RowSource::Direct);
            }
            let mut open_partials = || -> Result<bool> {
                let Some(totals) = request.totals.filter(|_| purpose == Purpose::Records) else {
                    return Ok(false);
                };
                let opened = TablePartials::open(&provider, &table, &conditions, filters, totals)?;
                partials = opened.map(|opened| opened.map(Box::new));
                Ok(matches!(partials, Some(Ok(_))))
            };
            // Rows that are read in place of totals are added into groups, in any order.
            let unsorted = Wanted { order: &[], ..wanted };
            let scan = if is_child {
                let equalities = filters.iter().filter_map(Filter::equality);
                let scan = provider.scan_for_child(&table, R::SHAPE, wanted, equalities)?;
                // A table that is copied for its parents' keys is not asked again for each.
                match matches!(scan, Scan::Query(_)) && open_partials()? {
                    true => provider.scan(&table, R::SHAPE, unsorted)?,
                    false => scan,
                }
            } else {
                provider.scan(&table, R::SHAPE, if open_partials()? { unsorted } else { wanted })?
            };
            let joined = Box::new(JoinedRow::new(scan, R::SHAPE, &provider)?);
            Ok(RowSource::Related { joined, provider, has_hooks: R::SHAPE.has_hooks() })
        });
        let rows = match rows {
            Err(_) if request.cancel.is_cancelled() => RowSource::Cancelled,
            rows => rows?,
        };
        Ok(Self { rows, filters: filters.to_vec(), partials, count: 0 })
    }
}

fn related<R: Record, S: Session>(
    joined: &mut JoinedRow<S>,
    hooks: Option<&TableProvider<S>>,
    spares: &mut Vec<R>,
) -> Result<Option<R>> {
    while joined.advance()? {
        match (read_reusing(spares.pop(), joined), hooks) {
            (Ok(row), None) => return Ok(Some(row)),
            (Ok(mut row), Some(provider)) => {
                let related = row.run_hooks(&mut Tables(provider));
                return related.map(|()| Some(row)).map_err(|e| e.at(joined.scan.position()));
            }
            (Err(error), _) => joined.scan.reject(error)?,
        }
    }
    Ok(None)
}

/// An open table, whatever kind of session is behind it.
pub(super) trait RecordReader<R> {
    fn next(&mut self, spares: &mut Vec<R>) -> Result<Option<R>>;
    /// The stream whose rows pass through unchanged, if there is one.
    fn direct(&mut self) -> Option<&mut (dyn Stream<R> + Send)> {
        None
    }
    fn partials(&mut self) -> Option<&mut dyn Partials<R>> {
        None
    }
    fn row_id(&self) -> Option<i64>;
    /// The last record's place among those that were read, from 1.
    fn count(&self) -> u64;
    fn is_sorted(&self) -> bool;
    fn position(&self) -> Position;
    fn progress(&self) -> Option<f64>;
    fn explain(&self) -> String;
    fn finish(&mut self) -> Result<u64>;
}

impl<R: Record, S: Session> RecordReader<R> for TableReader<R, S> {
    fn direct(&mut self) -> Option<&mut (dyn Stream<R> + Send)> {
        match &mut self.rows {
            RowSource::Direct(rows) if self.filters.is_empty() => Some(&mut **rows),
            _ => None,
        }
    }

    #[inline]
    fn next(&mut self, spares: &mut Vec<R>) -> Result<Option<R>> {
        loop {
            self.count += 1;
            let next = match &mut self.rows {
                RowSource::Direct(rows) if self.filters.is_empty() => return rows.next(spares),
                RowSource::Direct(rows) => rows.next(spares)?,
                RowSource::Related { provider, .. } if provider.cancel().is_cancelled() => None,
                RowSource::Related { joined, provider, has_hooks } => {
                    match related(joined, has_hooks.then_some(&*provider), spares) {
                        Err(_) if provider.cancel().is_cancelled() => None,
                        next => next?,
                    }
                }
                RowSource::Cancelled => None,
            };
            match next {
                Some(row) if !self.filters.iter().all(|filter| filter.accepts(&row)) => {
                    if spares.is_empty() {
                        spares.push(row);
                    }
                }
                next => return Ok(next),
            }
        }
    }

    fn partials(&mut self) -> Option<&mut dyn Partials<R>> {
        Some(&mut **self.partials.as_mut()?.as_mut().ok()?)
    }

    fn row_id(&self) -> Option<i64> {
        match &self.rows {
            RowSource::Related { joined, .. } => joined.scan.row_id(),
            _ => None,
        }
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn is_sorted(&self) -> bool {
        matches!(&self.rows, RowSource::Related { joined, .. } if joined.scan.is_sorted())
    }

    fn position(&self) -> Position {
        match &self.rows {
            RowSource::Direct(rows) => rows.position(),
            RowSource::Related { joined, .. } => joined.scan.position(),
            RowSource::Cancelled => Position::default(),
        }
    }

    fn progress(&self) -> Option<f64> {
        match &self.rows {
            RowSource::Direct(rows) => rows.progress(),
            RowSource::Related { joined, .. } => joined.scan.progress(),
            RowSource::Cancelled => None,
        }
    }

    fn explain(&self) -> String {
        let how = match &self.rows {
            RowSource::Direct(rows) => rows.explain(),
            RowSource::Related { joined, .. } => joined.explain(),
            RowSource::Cancelled => String::new(),
        };
        let filters = self.filters.iter().map(|filter| format!("\nKeeps rows where {filter}"));
        match &self.partials {
            None => [how].into_iter().chain(filters).collect(),
            Some(Ok(partials)) => {
                [partials.explanation.clone()].into_iter().chain(filters).collect()
            }
            Some(Err(reason)) => {
                let reason = format!("\nThe database is not asked for the totals, since {reason}.");
                [how].into_iter().chain(filters).chain([reason]).collect()
            }
        }
    }

    fn finish(&mut self) -> Result<u64> {
        match &mut self.rows {
            RowSource::Direct(rows) => rows.finish(),
            RowSource::Related { joined, provider, .. } => {
                Ok(joined.scan.finish()? + provider.take_skipped())
            }
            RowSource::Cancelled => Ok(0),
        }
    }
}
