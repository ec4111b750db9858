//! What the tables of one run share: connections, copies, and where the outermost one is.

use super::{
    origin::{Home, Origin, usage},
    place::Place,
};
use crate::{
    error::Result,
    source::{
        Request,
        file::{FileOptions, Location},
        sql::{Connection, Worker},
    },
};
use std::path::Path;

/// A child may be given another file for each parent, and those must not pile up.
const REMEMBERED: usize = 24;

/// The values that were used last.
pub(super) struct Recent<K, V>(Vec<(K, V)>);

impl<K: PartialEq, V: Clone> Recent<K, V> {
    pub fn get(&mut self, key: &K) -> Option<V> {
        let at = self.0.iter().position(|(known, _)| known == key)?;
        self.0[..=at].rotate_right(1);
        Some(self.0[0].1.clone())
    }

    pub fn insert(&mut self, key: K, value: V) {
        self.0.retain(|(known, _)| *known != key);
        self.0.insert(0, (key, value));
        self.0.truncate(REMEMBERED);
    }
}

impl<K, V> Default for Recent<K, V> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

#[derive(Default)]
struct Run {
    outermost: Outermost,
    origins: Recent<(Location, FileOptions), Origin<Worker>>,
}

/// Where the outermost report's table is.
#[derive(Clone, Default)]
pub(super) enum Outermost {
    /// Its source is no table.
    #[default]
    Nowhere,
    Open(Origin<Worker>),
    /// It can be opened again here.
    At(Location),
    /// It is behind a connection that the user lent, which cannot be shared.
    Lent,
}

/// Leaves `outermost` for the children, unless the request is a child's.
pub(super) fn announce(outermost: Outermost, request: &mut Request<'_>) {
    if !request.nested {
        request.cache.with(|run: &mut Run| run.outermost = outermost);
    }
}

/// The origin at `location`, which is opened once in a run.
pub(super) fn origin(
    location: &Location,
    options: &FileOptions,
    request: &mut Request<'_>,
) -> Result<Origin<Worker>> {
    let name = (location.clone(), options.clone());
    if let Some(known) = request.cache.with(|run: &mut Run| run.origins.get(&name)) {
        return Ok(known);
    }
    let (options, file) = (options.clone(), Some(location.clone()));
    let home = match (Place::open(location, request)?, location) {
        (Place::Database(worker), _) => Home::Database(Connection::new(worker)),
        (Place::Folder(folder), _) => Home::Files { folder: Some(folder), file: None, options },
        (Place::File, Location::StandardInput) => Home::Files { folder: None, file, options },
        (Place::File, Location::Path(path)) => {
            let folder = path.parent().filter(|folder| *folder != Path::new(""));
            Home::Files { folder: Some(folder.unwrap_or(Path::new(".")).into()), file, options }
        }
    };
    let origin = Origin::new(home, request);
    request.cache.with(|run: &mut Run| run.origins.insert(name, origin.clone()));
    Ok(origin)
}

pub(super) fn outermost(request: &mut Request<'_>) -> Result<Origin<Worker>> {
    match request.cache.with(|run: &mut Run| run.outermost.clone()) {
        Outermost::Open(origin) => Ok(origin),
        Outermost::At(location) => origin(&location, &FileOptions::default(), request),
        Outermost::Lent => Err(usage(
            "a `Sibling` cannot share a borrowed connection; give the outermost report the \
             connection itself, or a path or URL",
        )),
        Outermost::Nowhere => Err(usage(
            "a `Sibling` is the source of a child report, whose outermost report must read a \
             file, a folder or a database; here, name the place with `DataFile::new`",
        )),
    }
}
