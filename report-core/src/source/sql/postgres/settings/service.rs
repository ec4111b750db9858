//! The service files: sections such as `[sales]`, each with lines of `option=value`.
//!
//! The user's file is searched before the system's, and only the first section found counts.

use super::{Setting, SettingSource, options, read_file, user_file};
use crate::error::{Error, Result};
use itertools::Itertools;
use std::{
    env,
    path::{Path, PathBuf},
};

/// Where the usual builds of libpq have the system's file.
const SYSTEM_FOLDERS: [&str; 3] =
    ["/etc/postgresql-common", "/etc/sysconfig/pgsql", "/usr/local/pgsql/etc"];

pub(super) fn read(name: &str) -> Result<Vec<Setting>> {
    // A file that the user names must exist.
    let own = env::var_os("PGSERVICEFILE").map(PathBuf::from);
    let own = own.or_else(|| user_file(".pg_service.conf").filter(|path| path.exists()));
    let folders = match env::var_os("PGSYSCONFDIR") {
        Some(folder) => vec![PathBuf::from(folder)],
        None => SYSTEM_FOLDERS.map(PathBuf::from).into(),
    };
    let system = folders.iter().map(|folder| folder.join("pg_service.conf")).find(|p| p.exists());
    let files = own.into_iter().chain(system).collect_vec();
    for path in &files {
        if let Some(found) = section(path, name)? {
            return Ok(found);
        }
    }
    Err(Error::usage(match files.iter().map(|path| path.display()).join(" or ") {
        list if list.is_empty() => {
            format!("no file defines `{name:.80}`; name the service file in PGSERVICEFILE")
        }
        list => format!("there is no section `[{name:.80}]` in {list}"),
    }))
}

fn section(path: &Path, name: &str) -> Result<Option<Vec<Setting>>> {
    let bytes = read_file(path).map_err(|error| {
        Error::io(format_args!("read the service file {}", path.display()), error)
    })?;
    let heading = format!("[{name}]");
    let mut lines = bytes.split(|byte| *byte == b'\n').map(<[u8]>::trim_ascii).zip(1..);
    if !lines.any(|(line, _)| line.starts_with(heading.as_bytes())) {
        return Ok(None);
    }
    let lines = lines.take_while(|(line, _)| !line.starts_with(b"["));
    let settings = lines.filter(|(line, _)| !line.is_empty() && !line.starts_with(b"#"));
    let read = settings.map(|(line, number): (_, u64)| {
        let refuse =
            |fault: &str| Error::usage(format!("{}, line {number}: {fault}", path.display()));
        if line.starts_with(b"ldap") {
            return Err(refuse("looking a service up by LDAP is not supported"));
        }
        let parts = line.splitn(2, |byte| *byte == b'=').collect_tuple();
        let (name, value) = parts.ok_or_else(|| refuse("expected `option=value`"))?;
        let name = String::from_utf8_lossy(name);
        match options::find(&name, value.into()) {
            _ if name == "service" => Err(refuse("a service cannot name another `service`")),
            Some((option, value)) => {
                Ok(Setting { option, value, source: SettingSource::ServiceFile(path.into()) })
            }
            None => Err(refuse(&format!("unknown option `{name:.80}`"))),
        }
    });
    read.try_collect().map(Some)
}
