//! Making records of an open table's rows.

use super::{
    Tables,
    family::Family,
    origin::{Origin, Target},
};
use crate::{
    error::{Position, Result},
    query::Filter,
    record::Record,
    source::{
        Request, Stream, file,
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

pub(super) struct Reader<R, S: Session> {
    rows: Rows<R, S>,
    filters: Vec<Filter<R>>,
    /// The rows so far, with those that the filters left out.
    count: u64,
}

enum Rows<R, S: Session> {
    /// A file that supplies the whole record, read in the file reader's own way.
    Direct(Box<dyn Stream<R> + Send>),
    Related {
        family: Box<Family<S>>,
        origin: Origin<S>,
        has_hooks: bool,
    },
    /// The run was cancelled while the table was being opened.
    Cancelled,
}

impl<R: Record, S: Session> Reader<R, S> {
    /// `is_kept` says whether the origin outlives this reader, so that copying a table can pay.
    pub fn open(
        found: Result<(Origin<S>, Target)>,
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
        let rows = found.and_then(|(origin, target)| {
            let is_child = request.nested && is_kept;
            let is_direct = R::SHAPE.stands_alone() && !is_child && purpose != Purpose::RowIds;
            if is_direct && let Some((location, options)) = origin.file(&target)? {
                return file::records(&location, &options, request.cancel, request.warnings)
                    .map(Rows::Direct);
            }
            let scan = match is_child {
                true => {
                    let equalities = filters.iter().filter_map(Filter::equality);
                    origin.scan_for_child(&target, R::SHAPE, wanted, equalities)?
                }
                false => origin.scan(&target, R::SHAPE, wanted)?,
            };
            let family = Box::new(Family::new(scan, R::SHAPE, &origin)?);
            Ok(Rows::Related { family, origin, has_hooks: R::SHAPE.has_hooks() })
        });
        let rows = match rows {
            Err(_) if request.cancel.is_cancelled() => Rows::Cancelled,
            rows => rows?,
        };
        Ok(Self { rows, filters: filters.to_vec(), count: 0 })
    }
}

fn related<R: Record, S: Session>(
    family: &mut Family<S>,
    hooks: Option<&Origin<S>>,
    spares: &mut Vec<R>,
) -> Result<Option<R>> {
    while family.advance()? {
        let read = match spares.pop() {
            Some(mut spare) => spare.read_into(family).map(|()| spare),
            None => R::read(family),
        };
        match (read, hooks) {
            (Ok(row), None) => return Ok(Some(row)),
            (Ok(mut row), Some(origin)) => {
                let related = row.run_hooks(&mut Tables(origin));
                return related.map(|()| Some(row)).map_err(|e| e.at(family.scan.position()));
            }
            (Err(error), _) => family.scan.reject(error)?,
        }
    }
    Ok(None)
}

/// An open table, whatever kind of session is behind it.
pub(super) trait Records<R> {
    fn next(&mut self, spares: &mut Vec<R>) -> Result<Option<R>>;
    /// The stream whose rows pass through unchanged, if there is one.
    fn direct(&mut self) -> Option<&mut (dyn Stream<R> + Send)> {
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

impl<R: Record, S: Session> Records<R> for Reader<R, S> {
    fn direct(&mut self) -> Option<&mut (dyn Stream<R> + Send)> {
        match &mut self.rows {
            Rows::Direct(rows) if self.filters.is_empty() => Some(&mut **rows),
            _ => None,
        }
    }

    #[inline]
    fn next(&mut self, spares: &mut Vec<R>) -> Result<Option<R>> {
        loop {
            self.count += 1;
            let next = match &mut self.rows {
                Rows::Direct(rows) if self.filters.is_empty() => return rows.next(spares),
                Rows::Direct(rows) => rows.next(spares)?,
                Rows::Related { origin, .. } if origin.cancel().is_cancelled() => None,
                Rows::Related { family, origin, has_hooks } => {
                    match related(family, has_hooks.then_some(&*origin), spares) {
                        Err(_) if origin.cancel().is_cancelled() => None,
                        next => next?,
                    }
                }
                Rows::Cancelled => None,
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

    fn row_id(&self) -> Option<i64> {
        match &self.rows {
            Rows::Related { family, .. } => family.scan.row_id(),
            _ => None,
        }
    }

    fn count(&self) -> u64 {
        self.count
    }

    fn is_sorted(&self) -> bool {
        matches!(&self.rows, Rows::Related { family, .. } if family.scan.is_sorted())
    }

    fn position(&self) -> Position {
        match &self.rows {
            Rows::Direct(rows) => rows.position(),
            Rows::Related { family, .. } => family.scan.position(),
            Rows::Cancelled => Position::default(),
        }
    }

    fn progress(&self) -> Option<f64> {
        match &self.rows {
            Rows::Direct(rows) => rows.progress(),
            Rows::Related { family, .. } => family.scan.progress(),
            Rows::Cancelled => None,
        }
    }

    fn explain(&self) -> String {
        let how = match &self.rows {
            Rows::Direct(rows) => rows.explain(),
            Rows::Related { family, .. } => family.explain(),
            Rows::Cancelled => String::new(),
        };
        let filters = self.filters.iter().map(|filter| format!("\nKeeps rows where {filter}"));
        std::iter::once(how).chain(filters).collect()
    }

    fn finish(&mut self) -> Result<u64> {
        match &mut self.rows {
            Rows::Direct(rows) => rows.finish(),
            Rows::Related { family, origin, .. } => {
                Ok(family.scan.finish()? + origin.take_skipped())
            }
            Rows::Cancelled => Ok(0),
        }
    }
}
