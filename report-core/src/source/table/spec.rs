//! What the public sources have in common.

use super::provider::{TableProvider, TableRef};
use crate::{
    cancel::CancelToken,
    error::{Error, Result},
    query::Filter,
    record::Record,
    source::{
        Request, SourceCache,
        sql::{Session, Subject},
    },
    value::Value,
    warnings::Warnings,
};

/// Which table of a provider is read, and which of its rows.
pub(super) struct TableSpec<R> {
    pub choice: Choice,
    pub values: Vec<Value<'static>>,
    pub filters: Vec<Filter<R>>,
}

#[derive(Clone)]
pub(super) enum Choice {
    Own,
    Table(String),
    Query(String),
}

impl<R> TableSpec<R> {
    pub fn new() -> Self {
        Self { choice: Choice::Own, values: Vec::new(), filters: Vec::new() }
    }

    /// `None` if the user chose nothing.
    pub fn subject(&self) -> Result<Option<Subject>> {
        match &self.choice {
            Choice::Query(sql) => Ok(Some(Subject::Query(sql.clone(), self.values.clone()))),
            _ if !self.values.is_empty() => {
                Err(Error::usage("values are bound, but there is no query"))
            }
            Choice::Table(name) => Ok(Some(Subject::Table(name.clone()))),
            Choice::Own => Ok(None),
        }
    }
}

impl<R: Record> TableSpec<R> {
    pub fn locate<S: Session>(
        &self,
        provider: Result<TableProvider<S>>,
    ) -> Result<(TableProvider<S>, TableRef)> {
        let provider = provider?;
        let table = provider.table(self.subject()?, R::SHAPE)?;
        Ok((provider, table))
    }
}

impl<R> Clone for TableSpec<R> {
    fn clone(&self) -> Self {
        let Self { choice, values, filters } = self;
        Self { choice: choice.clone(), values: values.clone(), filters: filters.clone() }
    }
}

/// Calls `open` with a request for every row, as when a source is walked by hand.
pub(super) fn with_plain_request<T>(open: impl FnOnce(&mut Request<'_>) -> T) -> T {
    let (cache, cancel) = (&mut SourceCache::default(), &CancelToken::new());
    let warnings = &Warnings::for_standard_error();
    open(&mut Request {
        conditions: &[],
        order: &[],
        totals: None,
        nested: false,
        cache,
        cancel,
        warnings,
    })
}

/// The methods that set a source's `spec`.
macro_rules! selecting {
    () => {
        /// Reads this table or view, in place of the one that the record names.
        #[must_use]
        pub fn table(mut self, name: impl Into<String>) -> Self {
            self.spec.choice = super::spec::Choice::Table(name.into());
            self
        }

        /// Reads the answer to a `SELECT`, in place of a table. It needs a database.
        #[must_use]
        pub fn query(mut self, sql: impl Into<String>) -> Self {
            self.spec.choice = super::spec::Choice::Query(sql.into());
            self
        }

        /// Gives the query's next parameter: `?1` in SQLite, `$1` in PostgreSQL, and else `?`.
        #[must_use]
        pub fn bind(mut self, value: impl crate::ToValue) -> Self {
            self.spec.values.push(value.to_value().into_owned());
            self
        }

        /// Keeps only the rows that meet `filter`, and any given before.
        #[must_use]
        pub fn filter(mut self, filter: crate::Filter<R>) -> Self {
            self.spec.filters.push(filter);
            self
        }
    };
}

/// `ForEach` and `Stream`, for a source with a `reader` that its `start` method opens.
macro_rules! streaming {
    ($source:ty) => {
        impl<R: Record> crate::ForEach for $source {
            type Item = R;
            type Error = crate::Error;

            fn next_item(&mut self) -> Result<Option<R>> {
                crate::source::Stream::next(self, &mut Vec::new())
            }

            fn as_stream(&mut self) -> Option<&mut dyn crate::source::Stream<R>> {
                Some(self)
            }
        }

        impl<R: Record> crate::source::Stream<R> for $source {
            fn open(&mut self, request: &mut Request<'_>) -> Result<()> {
                // A source that was partly walked by hand goes on from where it is.
                if self.reader.is_none() {
                    self.reader = Some(self.start(request)?);
                }
                Ok(())
            }

            #[inline]
            fn next(&mut self, spares: &mut Vec<R>) -> Result<Option<R>> {
                if self.reader.is_none() {
                    super::spec::with_plain_request(|request| self.open(request))?;
                }
                self.reader.as_mut().map_or(Ok(None), |reader| reader.next(spares))
            }

            fn ready(&mut self) -> &mut [Option<R>] {
                let direct = self.reader.as_mut().and_then(|reader| reader.direct());
                direct.map_or(&mut [], |rows| rows.ready())
            }

            fn pass_over(&mut self, count: usize) {
                if let Some(rows) = self.reader.as_mut().and_then(|reader| reader.direct()) {
                    rows.pass_over(count);
                }
            }

            fn partials(&mut self) -> Option<&mut dyn crate::source::Partials<R>> {
                self.reader.as_mut()?.partials()
            }

            fn is_sorted(&self) -> bool {
                self.reader.as_ref().is_some_and(|reader| reader.is_sorted())
            }

            fn codec(&self) -> Option<crate::spool::Codec<R>> {
                R::codec()
            }

            fn position(&self) -> crate::Position {
                self.reader.as_ref().map(|reader| reader.position()).unwrap_or_default()
            }

            fn progress(&self) -> Option<f64> {
                self.reader.as_ref()?.progress()
            }

            fn explain(&self) -> String {
                self.reader.as_ref().map(|reader| reader.explain()).unwrap_or_default()
            }

            fn finish(&mut self) -> Result<u64> {
                self.reader.as_mut().map_or(Ok(0), |reader| reader.finish())
            }
        }
    };
}

pub(super) use selecting;
pub(super) use streaming;
