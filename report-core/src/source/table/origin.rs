//! The folder or database that holds a table and its neighbours.

use super::{
    copy::{self, CopiedRows, Copy},
    family::Family,
    hooks::Loaded,
    keys,
    place::Folder,
    run::Recent,
    scan::Scan,
};
use crate::{
    cancel::CancelToken,
    error::{Error, ErrorKind, Result},
    query::{Comparison, Condition, Test},
    record::{
        Cells,
        shape::{Reached, Shape},
    },
    source::{
        Request,
        file::{self, FileOptions, Location},
        sql::{Connection, Plan, QueryRows, Session, Subject, Wanted},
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
const MOST_VALUES_PER_PARENT: usize = 100;

/// Clones share the connection, and every table that has been copied.
pub(super) struct Origin<S>(Arc<Inner<S>>);

struct Inner<S> {
    home: Home<S>,
    cancel: CancelToken,
    warnings: Warnings,
    copies: Mutex<Recent<CopyName, Arc<Copy>>>,
    files: Mutex<Recent<Target, PathBuf>>,
    loaded: Loaded,
    /// The bad rows of copied tables, until a reader counts them as its own.
    skipped: AtomicU64,
}

pub(super) enum Home<S> {
    /// `file` is the one that the user named, unless that was the folder.
    Files {
        folder: Option<PathBuf>,
        file: Option<Location>,
        options: FileOptions,
    },
    Database(Connection<S>),
}

/// One table of an origin.
#[derive(Clone, PartialEq)]
pub(super) enum Target {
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

impl Target {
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
struct CopyName {
    target: Target,
    /// The address of the record's shape.
    shape: usize,
    key: Vec<Vec<&'static str>>,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Parent,
    Child,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<S: Session> Origin<S> {
    pub fn new(home: Home<S>, request: &Request<'_>) -> Self {
        let (copies, files, loaded, skipped) = Default::default();
        let (cancel, warnings) = (request.cancel.clone(), request.warnings.clone());
        Self(Arc::new(Inner { home, cancel, warnings, copies, files, loaded, skipped }))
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
    pub fn target(&self, chosen: Option<Subject>, shape: &Shape) -> Result<Target> {
        match (&self.0.home, chosen) {
            (Home::Files { file: Some(_), .. }, None) => Ok(Target::NamedFile),
            (Home::Files { file: Some(_), .. }, Some(Subject::Table(name))) => Err(usage(format!(
                "the input is one file, so it has no table `{name}`; give its folder or a database"
            ))),
            (_, chosen) => Ok(chosen.map_or(Target::Own(shape.table), Target::Chosen)),
        }
    }

    /// The file that holds `target`. `None` in a database.
    pub fn file(&self, target: &Target) -> Result<Option<(Location, FileOptions)>> {
        let Home::Files { folder, file, options } = &self.0.home else { return Ok(None) };
        let (name, options) = match target {
            Target::NamedFile => return Ok(file.clone().map(|file| (file, options.clone()))),
            Target::Chosen(Subject::Query(..)) => {
                return Err(usage("a query needs a database, and the input is not one"));
            }
            Target::Own(name) => (name.to_string(), options.clone()),
            Target::Chosen(Subject::Table(name)) => (name.clone(), options.clone()),
            Target::Child(name) => (name.to_string(), options.for_children()),
            Target::Neighbour(name) => (name.to_string(), options.for_neighbours()),
        };
        let Some(folder) = folder else {
            return Err(usage(format!(
                "standard input has no folder in which to find the table `{name}`; give a path"
            )));
        };
        if let Some(known) = lock(&self.0.files).get(target) {
            return Ok(Some((Location::Path(known), options)));
        }
        let listed = Folder::list(folder)?;
        let path = match (target, file) {
            (Target::Own(_), _) if listed.is_in_parts(&name) => folder.clone(),
            // The neighbours of a table in parts are beside its folder.
            (Target::Child(_) | Target::Neighbour(_), None) if listed.is_in_parts(&name) => {
                let beside = Folder::list(&folder.join("..")).and_then(|above| above.find(&name));
                beside.or_else(|_| listed.find(&name))?
            }
            _ => listed.find(&name)?,
        };
        lock(&self.0.files).insert(target.clone(), path.clone());
        Ok(Some((Location::Path(path), options)))
    }

    pub fn scan(
        &self,
        target: &Target,
        shape: &'static Shape,
        wanted: Wanted<'_>,
    ) -> Result<Scan<S>> {
        if let Some((location, options)) = self.file(target)? {
            return Ok(Scan::File(
                file::open(&location, &options, shape.fields, self.cancel(), &self.0.warnings)?,
                0,
            ));
        }
        let (Home::Database(connection), Some(subject)) = (&self.0.home, target.subject()) else {
            return Err(usage("the input names no file"));
        };
        let plan = Plan::new(connection, &subject, shape, wanted)?;
        Ok(Scan::Query(Box::new(QueryRows::new(connection.clone(), plan))))
    }

    /// As `scan`, for a table that will be asked again and again for the rows of another key.
    /// `equalities` are those of the source's own filters.
    pub fn scan_for_child<'a>(
        &self,
        target: &Target,
        shape: &'static Shape,
        wanted: Wanted<'a>,
        equalities: impl Iterator<Item = (Reached, &'a Value<'static>)>,
    ) -> Result<Scan<S>> {
        let parts = wanted.conditions.iter().filter_map(|condition| key_part(shape, condition));
        // A copy holds the cells, and a default is not among them.
        let parts = parts.chain(equalities).filter(|(field, _)| !field.info.has_default);
        let (fields, values): (Vec<_>, Vec<_>) =
            parts.unique_by(|part| part.0.path.clone()).unzip();
        if matches!(self.0.home, Home::Database(_)) {
            // The key leaves few rows, and Rust tests those sooner than a long list is sent again.
            let is_sent = |condition: &&Condition| match &condition.test {
                Test::In(list) => fields.is_empty() || list.len() <= MOST_VALUES_PER_PARENT,
                Test::Compare(..) => true,
            };
            let conditions = &wanted.conditions.iter().filter(is_sent).cloned().collect_vec();
            let scan = self.scan(target, shape, Wanted { conditions, ..wanted })?;
            let varies = matches!(target, Target::Chosen(Subject::Query(_, v)) if !v.is_empty());
            if varies || fields.is_empty() || matches!(&scan, Scan::Query(q) if q.plan.is_keyed) {
                return Ok(scan);
            }
        }
        let mut rows = CopiedRows::new(self.copy(target, shape, &fields, Role::Child)?);
        let mut key = Vec::new();
        for value in values {
            keys::push_value(&mut key, value);
        }
        rows.seek(&key);
        Ok(Scan::Copy(Box::new(rows)))
    }

    /// The record's table, by these fields, which no two of its rows may share.
    pub fn parent_table(&self, shape: &'static Shape, key: &[usize]) -> Result<Arc<Copy>> {
        let fields = key.iter().map(|number| Reached::own(&shape.fields[*number])).collect_vec();
        self.copy(&Target::Neighbour(shape.table.into()), shape, &fields, Role::Parent)
    }

    fn copy(
        &self,
        target: &Target,
        shape: &'static Shape,
        key: &[Reached],
        role: Role,
    ) -> Result<Arc<Copy>> {
        let paths = key.iter().map(|field| field.path.clone()).collect();
        let address = std::ptr::from_ref(shape).addr();
        let name = CopyName { target: target.clone(), shape: address, key: paths, role };
        if let Some(known) = lock(&self.0.copies).get(&name) {
            return Ok(known);
        }
        let scan = self.scan(target, shape, Wanted::default())?;
        let copy = Arc::new(match role {
            Role::Parent => self.read_all(Family::alone(scan, shape), shape, key, role)?,
            Role::Child => self.read_all(Family::new(scan, shape, self)?, shape, key, role)?,
        });
        if role == Role::Parent {
            let numbers = key.iter().map(|field| field.info.number).collect_vec();
            CopiedRows::new(Arc::clone(&copy)).check_unique(&numbers)?;
        }
        lock(&self.0.copies).insert(name, Arc::clone(&copy));
        Ok(copy)
    }

    fn read_all(
        &self,
        mut family: Family<S>,
        shape: &'static Shape,
        fields: &[Reached],
        role: Role,
    ) -> Result<Copy> {
        let (mut builder, mut key, mut content) = (Builder::new(), Vec::new(), Vec::new());
        while !self.cancel().is_cancelled() && family.advance()? {
            match encode(&mut family, shape, fields, &mut key, &mut content) {
                // Nothing can refer to a parent whose key is blank.
                Ok(false) if role == Role::Parent => {}
                Ok(_) => builder.push(&key, &content)?,
                Err(error) => family.scan.reject(error)?,
            }
        }
        self.check_not_cancelled()?;
        let (source, explanation) = (family.scan.position().source, family.scan.explain());
        self.count_skipped(family.scan.finish()?);
        Ok(Copy { shape, store: builder.finish()?, source, explanation })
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

impl<S> Clone for Origin<S> {
    fn clone(&self) -> Self {
        Self(Arc::clone(&self.0))
    }
}

/// Fills in the current row's key and content. `false` if a part of the key is blank.
///
/// The row is checked now, while the source can still name it and skip it.
fn encode<S: Session>(
    family: &mut Family<S>,
    shape: &Shape,
    fields: &[Reached],
    key: &mut Vec<u8>,
    content: &mut Vec<u8>,
) -> Result<bool> {
    key.clear();
    content.clear();
    copy::write_header(content, &family.scan.position(), family.scan.row_id());
    for field in shape.fields {
        let value = family.value(field.number, field.kind)?;
        Encoder(content).value(&value);
        let is_sure = (field.built_in && field.kind == Kind::Text)
            || (field.has_default && matches!(value, Value::Null));
        if !is_sure && let Err(expected) = (field.normalize)(value) {
            return Err(family.refusal(field.number, &expected));
        }
    }
    family.check_parents()?;
    fields.iter().try_fold(true, |is_whole, field| Ok(family.push_key(key, field)? && is_whole))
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

pub(super) fn usage(message: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Usage, message)
}
