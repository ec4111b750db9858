//! The ways to say where a table is.

use super::{
    provider::{Backend, TableProvider},
    run_cache::{self, Outermost},
};
use crate::{
    cancel::CancelToken,
    error::Result,
    source::{
        Request,
        file::{FileOptions, Location},
        sql::{Connection, Lent, Worker},
    },
};
use std::path::{Path, PathBuf};

/// Where a [`Table`](crate::Table) or a data dictionary reads from. These convert into it:
///
/// - a path or a `postgres://` URL, as for [`DataFile`](crate::DataFile);
/// - with the feature `sqlite`, a `rusqlite::Connection`, or a reference to one or to its `Transaction`;
/// - with the feature `postgres`, a `postgres::Client`, or a mutable reference to one.
pub struct Database<'c>(Access<'c>);

type Adopt = Box<dyn FnOnce(&CancelToken) -> Result<Worker>>;

#[cfg_attr(
    not(any(feature = "sqlite", feature = "postgres")),
    allow(dead_code, reason = "only a database has connections")
)]
enum Access<'c> {
    Named(Location),
    Owned(Adopt),
    /// With the way for a `Sibling` to reach the same data.
    Borrowed(Box<dyn FnOnce() -> Result<Lent<'c>> + 'c>, Outermost),
}

pub(super) enum OpenDatabase<'c> {
    /// The run holds on to it for its children.
    Kept(TableProvider<Worker>),
    Owned(TableProvider<Worker>),
    Borrowed(TableProvider<Lent<'c>>),
}

impl<'c> Database<'c> {
    /// The way to the same data, once this is closed.
    pub(super) fn reopening(&self) -> Outermost {
        match &self.0 {
            Access::Named(location) => Outermost::At(location.clone()),
            Access::Owned(_) => Outermost::Lent,
            Access::Borrowed(_, outermost) => outermost.clone(),
        }
    }

    pub(super) fn open(self, request: &mut Request<'_>) -> Result<OpenDatabase<'c>> {
        let cancel = request.cancel;
        Ok(match self.0 {
            Access::Named(location) => {
                let provider = run_cache::provider(&location, &FileOptions::default(), request)?;
                run_cache::announce(Outermost::Open(provider.clone()), request);
                OpenDatabase::Kept(provider)
            }
            Access::Owned(adopt) => {
                let provider =
                    TableProvider::new(Backend::Database(Connection::new(adopt(cancel)?)), request);
                run_cache::announce(Outermost::Open(provider.clone()), request);
                OpenDatabase::Owned(provider)
            }
            Access::Borrowed(begin, outermost) => {
                run_cache::announce(outermost, request);
                OpenDatabase::Borrowed(TableProvider::new(
                    Backend::Database(Connection::new(begin()?)),
                    request,
                ))
            }
        })
    }
}

macro_rules! from_names {
    ($($name:ty),+) => {$(
        impl From<$name> for Database<'_> {
            fn from(name: $name) -> Self {
                Self(Access::Named(Location::Path(name.into())))
            }
        }
    )+};
}

from_names!(&str, String, &String, &Path, PathBuf, &PathBuf);

#[cfg(feature = "sqlite")]
mod sqlite {
    use super::{Access, Database, Location, Outermost};
    use crate::source::sql::sqlite::{Sqlite, adopt};
    use rusqlite::{Connection, Transaction};

    impl From<Connection> for Database<'_> {
        fn from(connection: Connection) -> Self {
            Self(Access::Owned(Box::new(|cancel| adopt(connection, cancel))))
        }
    }

    impl<'c> From<&'c Connection> for Database<'c> {
        fn from(connection: &'c Connection) -> Self {
            // A second connection would not see what an open transaction has written.
            let path = connection.path().filter(|p| !p.is_empty() && connection.is_autocommit());
            let again = path.map_or(Outermost::Lent, |p| Outermost::At(Location::Path(p.into())));
            Self(Access::Borrowed(Box::new(|| Ok(Box::new(Sqlite::new(connection)?))), again))
        }
    }

    impl<'c> From<&'c Transaction<'_>> for Database<'c> {
        fn from(transaction: &'c Transaction<'_>) -> Self {
            Self::from(&**transaction)
        }
    }
}

#[cfg(feature = "postgres")]
mod postgresql {
    use super::{Access, Database, Outermost};
    use crate::source::sql::postgres::{Postgres, adopt};
    use postgres::Client;

    impl From<Client> for Database<'_> {
        fn from(client: Client) -> Self {
            Self(Access::Owned(Box::new(|cancel| adopt(client, cancel))))
        }
    }

    impl<'c> From<&'c mut Client> for Database<'c> {
        fn from(client: &'c mut Client) -> Self {
            Self(Access::Borrowed(
                Box::new(|| Ok(Box::new(Postgres::new(client)?))),
                Outermost::Lent,
            ))
        }
    }
}
