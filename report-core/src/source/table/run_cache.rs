//! What the tables of one run share: their providers, and where the outermost one is.

use super::{
    input_kind::InputKind,
    lru::LruCache,
    provider::{Backend, TableProvider},
};
use crate::{
    error::{Error, Result},
    source::{
        Request,
        file::{FileOptions, Location},
        sql::{Connection, Worker},
    },
};
use std::path::Path;

#[derive(Default)]
struct RunCache {
    outermost: Outermost,
    providers: LruCache<(Location, FileOptions), TableProvider<Worker>>,
}

/// Where the outermost report's table is.
#[derive(Clone, Default)]
pub(super) enum Outermost {
    /// Its source is no table.
    #[default]
    Nowhere,
    Open(TableProvider<Worker>),
    /// It can be opened again here.
    At(Location),
    /// It is behind a connection that the user lent, which cannot be shared.
    Lent,
}

/// Leaves `outermost` for the children, unless the request is a child's.
pub(super) fn announce(outermost: Outermost, request: &mut Request<'_>) {
    if !request.nested {
        request.cache.with(|cache: &mut RunCache| cache.outermost = outermost);
    }
}

/// The provider at `location`, which is opened once in a run.
pub(super) fn provider(
    location: &Location,
    options: &FileOptions,
    request: &mut Request<'_>,
) -> Result<TableProvider<Worker>> {
    let name = (location.clone(), options.clone());
    if let Some(known) = request.cache.with(|cache: &mut RunCache| cache.providers.get(&name)) {
        return Ok(known);
    }
    let (options, file) = (options.clone(), Some(location.clone()));
    let backend = match (InputKind::open(location, request)?, location) {
        (InputKind::Database(worker), _) => Backend::Database(Connection::new(worker)),
        (InputKind::Folder(folder), _) => {
            Backend::Files { folder: Some(folder), file: None, options }
        }
        (InputKind::File, Location::StandardInput) => {
            Backend::Files { folder: None, file, options }
        }
        (InputKind::File, Location::Path(path)) => {
            let folder = path.parent().filter(|folder| *folder != Path::new(""));
            Backend::Files { folder: Some(folder.unwrap_or(Path::new(".")).into()), file, options }
        }
    };
    let provider = TableProvider::new(backend, request);
    request.cache.with(|cache: &mut RunCache| cache.providers.insert(name, provider.clone()));
    Ok(provider)
}

pub(super) fn outermost(request: &mut Request<'_>) -> Result<TableProvider<Worker>> {
    match request.cache.with(|cache: &mut RunCache| cache.outermost.clone()) {
        Outermost::Open(provider) => Ok(provider),
        Outermost::At(location) => provider(&location, &FileOptions::default(), request),
        Outermost::Lent => Err(Error::usage(
            "a `Sibling` cannot share a borrowed connection; give the outermost report the \
             connection itself, or a path or URL",
        )),
        Outermost::Nowhere => Err(Error::usage(
            "a `Sibling` is the source of a child report, whose outermost report must read a \
             file, a folder or a database; here, name the place with `DataFile::new`",
        )),
    }
}
