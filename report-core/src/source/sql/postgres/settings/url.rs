//! libpq's URL: `postgres://[user[:password]@][host][:port][,...][/database][?option=value&...]`.
//!
//! A password with a bare `@`, `?`, `/` or `&` would fall apart, and a piece of it could be shown
//! as a host or an option. So where that may have happened, the error quotes nothing.

use super::{Setting, SettingSource, options};
use crate::error::{Error, Result};
use itertools::Itertools;
use percent_encoding::percent_decode_str;

pub(super) fn parse(url: &str) -> Result<Vec<Setting>> {
    let (_, rest) = url.split_once("://").ok_or_else(malformed)?;
    let (address, query) = rest.split_once('?').unwrap_or((rest, ""));
    let (authority, database) = address.split_once('/').unwrap_or((address, ""));
    let (account, servers) = authority.split_once('@').unwrap_or(("", authority));
    let (user, password) = account.split_once(':').unwrap_or((account, ""));
    let is_cut_at_path = authority.contains(':') && database.contains('@');
    let is_cut_at_query = !address.contains(['/', '@']) && query.contains('@');
    if servers.contains('@') || is_cut_at_path || is_cut_at_query {
        return Err(malformed());
    }
    let servers: Vec<_> = servers.split(',').map(host_and_port).try_collect()?;
    let hosts = servers.iter().map(|(host, _)| host).join(",");
    let ports = servers.iter().map(|(_, port)| port).join(",");
    let parts = [
        ("user", user),
        ("password", password),
        ("host", &hosts),
        ("port", &ports),
        ("dbname", database),
    ];

    let mut found = Vec::new();
    for (name, value) in parts.into_iter().filter(|(_, value)| !value.is_empty()) {
        found.extend(given(name, value)?);
    }
    let mut may_show_password = query.contains('@');
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        let (name, value) = pair.split_once('=').ok_or_else(malformed)?;
        let name = String::from_utf8(decoded(name)?).map_err(|_| malformed())?;
        match given(&name, value)? {
            Some(option) => found.push(option),
            None if may_show_password || name == password => return Err(malformed()),
            None => {
                return Err(Error::usage(format!(
                    "the PostgreSQL URL has the unknown option `{name:.80}`"
                )));
            }
        }
        may_show_password |= name.ends_with("password");
    }
    Ok(found)
}

fn given(name: &str, value: &str) -> Result<Option<Setting>> {
    let found = options::find(name, decoded(value)?);
    Ok(found.map(|(option, value)| Setting { option, value, source: SettingSource::Url }))
}

fn host_and_port(server: &str) -> Result<(&str, &str)> {
    let Some(bracketed) = server.strip_prefix('[') else {
        return Ok(server.split_once(':').unwrap_or((server, "")));
    };
    match bracketed.split_once(']').ok_or_else(malformed)? {
        (host, "") => Ok((host, "")),
        (host, rest) => Ok((host, rest.strip_prefix(':').ok_or_else(malformed)?)),
    }
}

fn decoded(text: &str) -> Result<Vec<u8>> {
    let bytes = percent_decode_str(text).collect_vec();
    if bytes.contains(&0) { Err(malformed()) } else { Ok(bytes) }
}

fn malformed() -> Error {
    Error::usage(
        "the PostgreSQL URL is malformed or has an unknown option; expected \
         postgres://user:password@host:port/database?sslmode=..., with any `@`, `?`, `/` or `&` \
         inside a value written as %40, %3F, %2F or %26",
    )
}
