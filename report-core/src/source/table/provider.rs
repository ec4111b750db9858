//! The folder or database that holds a table and its neighbours.

use super::{
    folder::Folder,
    indexed::{self, IndexedRows, IndexedTable},
    join::JoinedRow,
    keys,
    lru::LruCache,
    scan::Scan,
};
use crate::{
    cancel::CancelToken,
    error::{Error, Result},
    query::{Comparison, Condition, Test},
    record::{
        Cells,
        instant::value_of,
        related::Loaded,
        shape::{Reached, Shape},
    },
    source::{
        Request,
        file::{self, FileOptions, Location},
        sql::{Connection, QueryPlan, QueryRows, Session, Subject, Wanted},
        store::Builder,
    },
    spool::Encoder,
    value::{Kind, Value},
    warnings::Warnings,
};
use itertools::Itertools;
use std::{
    borrow::Cow,
    path::PathBuf,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicU64, Ordering},
    },
};

/// The longest list that a child's query is given along with its key.
const MAX_VALUES_PER_PARENT: usize = 100;

/// Clones share the connection, and every table that has been indexed.
pub(super) struct TableProvider<S>(Arc<Inner<S>>);

struct Inner<S> {
    backend: Backend<S>,
    cancel: CancelToken,
    warnings: Warnings,
    indexed: Mutex<LruCache<IndexKey, Arc<IndexedTable>>>,
    files: Mutex<LruCache<TableRef, PathBuf>>,
    loaded: Loaded,
    /// The bad rows of indexed tables, until a reader counts them as its own.
    skipped: AtomicU64,
}

pub(super) enum Backend<S> {
    /// `file` is the one that the user named, unless that was the folder.
    Files {
        folder: Option<PathBuf>,
        file: Option<Location>,
        options: FileOptions,
    },
    Database(Connection<S>),
}

/// One table of a provider.
#[derive(Clone, PartialEq)]
pub(super) enum TableRef {
    /// The file that the user named.
    NamedFile,
    /// The record's own table, in the folder or database that the user named.
    Own(&'static str),
    /// The table or query that the user asked for, which a file's options are meant for.
    Chosen(Subject),
    /// The table of a child report.
    Child(Cow<'static, str>),
    /// Any other table.
    Neighbour(Cow<'static, str>),
}

impl TableRef {
    fn subject(&self) -> Option<Subject> {
        match self {
            Self::NamedFile => None,
            Self::Own(name) => Some(Subject::Table(name.to_string())),
            Self::Chosen(subject) => Some(subject.clone()),
            Self::Child(name) | Self::Neighbour(name) => Some(Subject::Table(name.to_string())),
        }
    }
}

#[derive(PartialEq)]
struct IndexKey {
    table: TableRef,
    /// The address of the record's shape.
    shape: usize,
    key: Vec<Vec<&'static str>>,
    index_use: IndexUse,
}

#[derive(Clone, Copy, PartialEq)]
enum IndexUse {
    Parent,
    Child,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<S: Session> TableProvider<S> {
    pub fn new(backend: Backend<S>, request: &Request<'_>) -> Self {
        let (indexed, files, loaded, skipped) = Default::default();
        let (cancel, warnings) = (request.cancel.clone(), request.warnings.clone());
        Self(Arc::new(Inner { backend, cancel, warnings, indexed, files, loaded, skipped }))
    }

    pub fn cancel(&self) -> &CancelToken {
        &self.0.cancel
    }

    pub fn loaded(&self) -> &Loaded {
        &self.0.loaded
    }

    pub fn take_skipped(&self) -> u64 {
        self.0.skipped.swap(0, Ordering::Relaxed)
    }

    pub fn count_skipped(&self, count: u64) {
        self.0.skipped.fetch_add(count, Ordering::Relaxed);
    }

    /// What the user means to read: `chosen`, or else the named file or the record's own table.
    pub fn table(&self, chosen: Option<Subject>, shape: &Shape) -> Result<TableRef> {
        match (&self.0.backend, chosen) {
            (Backend::Files { file: Some(_), .. }, None) => Ok(TableRef::NamedFile),
            (Backend::Files { file: Some(_), .. }, Some(Subject::Table(name))) => {
                Err(Error::usage(format!(
                    "the input is one file, so it has no table `{name}`; give its folder or a database"
                )))
            }
            (_, chosen) => Ok(chosen.map_or(TableRef::Own(shape.table), TableRef::Chosen)),
        }
    }

    /// The file that holds `table`. `None` in a database.
    pub fn file(&self, table: &TableRef) -> Result<Option<(Location, FileOptions)>> {
        let Backend::Files { folder, file, options } = &self.0.backend else { return Ok(None) };
        let (name, options) = match table {
            TableRef::NamedFile => return Ok(file.clone().map(|file| (file, options.clone()))),
            TableRef::Chosen(Subject::Query(..)) => {
                return Err(Error::usage("a query needs a database, and the input is not one"));
            }
            TableRef::Own(name) => (name.to_string(), options.clone()),
            TableRef::Chosen(Subject::Table(name)) => (name.clone(), options.clone()),
            TableRef::Child(name) => (name.to_string(), options.for_children()),
            TableRef::Neighbour(name) => (name.to_string(), options.for_neighbours()),
        };
        let Some(folder) = folder else {
            return Err(Error::usage(format!(
                "standard input has no folder in which to find the table `{name}`; give a path"
            )));
        };
        if let Some(known) = lock(&self.0.files).get(table) {
            return Ok(Some((Location::Path(known), options)));
        }
        let listed = Folder::list(folder)?;
        let path = match (table, file) {
            (TableRef::Own(_), _) if listed.is_in_parts(&name) => folder.clone(),
            // The neighbours of a table in parts are beside its folder.
            (TableRef::Child(_) | TableRef::Neighbour(_), None) if listed.is_in_parts(&name) => {
                let beside = Folder::list(&folder.join("..")).and_then(|above| above.find(&name));
                beside.or_else(|_| listed.find(&name))?
            }
            _ => listed.find(&name)?,
        };
        lock(&self.0.files).insert(table.clone(), path.clone());
        Ok(Some((Location::Path(path), options)))
    }

    /// `None` if the table is a file.
    pub fn database(&self, table: &TableRef) -> Option<(&Connection<S>, Subject)> {
        let Backend::Database(connection) = &self.0.backend else { return None };
        Some((connection, table.subject()?))
    }

    pub fn scan(
        &self,
        table: &TableRef,
        shape: &'static Shape,
        wanted: Wanted<'_>,
    ) -> Result<Scan<S>> {
        if let Some((location, options)) = self.file(table)? {
            return Ok(Scan::File(
                file::open(&location, &options, shape.fields, self.cancel(), &self.0.warnings)?,
                0,
            ));
        }
        let Some((connection, subject)) = self.database(table) else {
            return Err(Error::usage("the input names no file"));
        };
        let plan = QueryPlan::new(connection, &subject, shape, wanted)?;
        Ok(Scan::Query(Box::new(QueryRows::new(connection.clone(), plan))))
    }

    /// As `scan`, for a table that will be asked again and again for the rows of another key.
    /// `equalities` are those of the source's own filters.
    pub fn scan_for_child<'a>(
        &self,
        table: &TableRef,
        shape: &'static Shape,
        wanted: Wanted<'a>,
        equalities: impl Iterator<Item = (Reached, &'a Value<'static>)>,
    ) -> Result<Scan<S>> {
        let parts = wanted.conditions.iter().filter_map(|condition| key_part(shape, condition));
        // An indexed table holds the cells, and a default is not among them.
        let parts = parts.chain(equalities).filter(|(field, _)| !field.info.has_default);
        let (fields, values): (Vec<_>, Vec<_>) =
            parts.unique_by(|part| part.0.path.clone()).unzip();
        if matches!(self.0.backend, Backend::Database(_)) {
            // The key leaves few rows, and Rust tests those sooner than a long list is sent again.
            let is_sent = |condition: &&Condition| match &condition.test {
                Test::In(list) => fields.is_empty() || list.len() <= MAX_VALUES_PER_PARENT,
                Test::Compare(..) => true,
            };
            let conditions = &wanted.conditions.iter().filter(is_sent).cloned().collect_vec();
            let scan = self.scan(table, shape, Wanted { conditions, ..wanted })?;
            let varies = matches!(table, TableRef::Chosen(Subject::Query(_, v)) if !v.is_empty());
            if varies || fields.is_empty() || matches!(&scan, Scan::Query(q) if q.plan.is_keyed) {
                return Ok(scan);
            }
        }
        let mut rows = IndexedRows::new(self.indexed(table, shape, &fields, IndexUse::Child)?);
        let mut key = Vec::new();
        for value in values {
            keys::push_value(&mut key, value);
        }
        rows.seek(&key);
        Ok(Scan::Indexed(Box::new(rows)))
    }

    /// The record's table, by these fields, which no two of its rows may share.
    pub fn parent_table(&self, shape: &'static Shape, key: &[usize]) -> Result<Arc<IndexedTable>> {
        let fields = key.iter().map(|number| Reached::own(&shape.fields[*number])).collect_vec();
        self.indexed(&TableRef::Neighbour(shape.table.into()), shape, &fields, IndexUse::Parent)
    }

    fn indexed(
        &self,
        table: &TableRef,
        shape: &'static Shape,
        key: &[Reached],
        index_use: IndexUse,
    ) -> Result<Arc<IndexedTable>> {
        let paths = key.iter().map(|field| field.path.clone()).collect();
        let address = std::ptr::from_ref(shape).addr();
        let name = IndexKey { table: table.clone(), shape: address, key: paths, index_use };
        if let Some(known) = lock(&self.0.indexed).get(&name) {
            return Ok(known);
        }
        let scan = self.scan(table, shape, Wanted::default())?;
        let indexed = Arc::new(match index_use {
            IndexUse::Parent => {
                self.read_all(JoinedRow::alone(scan, shape), shape, key, index_use)?
            }
            IndexUse::Child => {
                self.read_all(JoinedRow::new(scan, shape, self)?, shape, key, index_use)?
            }
        });
        if index_use == IndexUse::Parent {
            let numbers = key.iter().map(|field| field.info.number).collect_vec();
            IndexedRows::new(Arc::clone(&indexed)).check_unique(&numbers)?;
        }
        lock(&self.0.indexed).insert(name, Arc::clone(&indexed));
        Ok(indexed)
    }

    fn read_all(
        &self,
        mut joined: JoinedRow<S>,
        shape: &'static Shape,
        fields: &[Reached],
        index_use: IndexUse,
    ) -> Result<IndexedTable> {
        let (mut builder, mut key, mut content) = (Builder::new(), Vec::new(), Vec::new());
        while !self.cancel().is_cancelled() && joined.advance()? {
            match encode(&mut joined, shape, fields, &mut key, &mut content) {
                // Nothing can refer to a parent whose key is blank.
                Ok(false) if index_use == IndexUse::Parent => {}
                Ok(_) => builder.push(&key, &content)?,
                Err(error) => joined.scan.reject(error)?,
            }
        }
        self.check_not_cancelled()?;
        let (source, explanation) = (joined.scan.position().source, joined.scan.explain());
        self.count_skipped(joined.scan.finish()?);
        Ok(IndexedTable { shape, store: builder.finish()?, source, explanation })
    }

    /// A cancel ends a file's rows early, and a part of a table must not pass for the whole.
    pub fn check_not_cancelled(&self) -> Result<()> {
        if self.cancel().is_cancelled() {
            Err(Error::other("the run was cancelled"))
        } else {
            Ok(())
        }
    }
}

impl<S> Clone for TableProvider<S> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

/// Fills in the current row's key and content. `false` if a part of the key is blank.
///
/// The row is checked now, while the source can still name it and skip it.
fn encode<S: Session>(
    joined: &mut JoinedRow<S>,
    shape: &Shape,
    fields: &[Reached],
    key: &mut Vec<u8>,
    content: &mut Vec<u8>,
) -> Result<bool> {
    key.clear();
    content.clear();
    indexed::write_header(content, &joined.scan.position(), joined.scan.row_id());
    for field in shape.fields {
        let value = value_of(joined, field.number, field.kind, field.foreign)?;
        Encoder(content).value(&value);
        let is_sure = (field.built_in && field.kind == Kind::Text)
            || (field.has_default && matches!(value, Value::Null));
        if !is_sure && let Err(expected) = (field.normalize)(value) {
            return Err(joined.refusal(field.number, &expected));
        }
    }
    joined.check_parents()?;
    fields.iter().try_fold(true, |is_whole, field| Ok(joined.push_key(key, field)? && is_whole))
}

/// The field and value of an equality that only rows with the same key bytes can meet.
fn key_part<'c>(shape: &Shape, condition: &'c Condition) -> Option<(Reached, &'c Value<'static>)> {
    let value = match &condition.test {
        Test::Compare(Comparison::Equal, value) => value,
        Test::In(list) => list.iter().exactly_one().ok()?,
        Test::Compare(..) => return None,
    };
    let field = shape.at(&condition.path)?;
    let is_alike = matches!(
        (value, field.info.kind),
        (Value::Null, _)
            | (Value::Number(_), Kind::Integer | Kind::Decimal)
            | (Value::Text(_), Kind::Text)
            | (Value::Bool(_), Kind::Bool)
            | (Value::Date(_), Kind::Date)
            | (Value::Time(_), Kind::Time)
            | (Value::DateTime(_), Kind::DateTime)
    );
    (is_alike && field.info.built_in).then_some((field, value))
}
