//! From a URL to a client. No message here quotes the URL, which may hold a password.

use super::{
    failure,
    tls::{Check, Settings},
};
use crate::error::{Error, ErrorKind, Result};
use itertools::Itertools;
use postgres::{
    Client, Config,
    config::{Host, SslMode},
};
use std::{env, time::Duration};
use tokio_postgres_rustls::MakeRustlsConnect;

const CONNECT_TIMEOUT: Duration = Duration::from_secs(30);
/// A server that vanishes without closing the connection is noticed after about this long.
const KEEPALIVE: Duration = Duration::from_secs(60);

pub(super) struct Server {
    config: Config,
    pub tls: MakeRustlsConnect,
}

impl Server {
    pub fn parse(url: &str) -> Result<Self> {
        let (address, query) = url.split_once('?').unwrap_or((url, ""));
        // Otherwise a part of the password could be taken for the host or user, and be shown.
        if query.contains('@') || address.matches('@').count() > 1 {
            return Err(malformed());
        }
        // The client library knows neither certificates nor the modes that check them.
        let (mut mode, mut settings) = (env::var("PGSSLMODE").ok(), Settings::default());
        settings.roots = env::var("PGSSLROOTCERT").ok();
        let mut others = Vec::new();
        for pair in query.split('&').filter(|pair| !pair.is_empty()) {
            let (slot, value) = match pair.split_once('=') {
                Some(("sslmode", value)) => (&mut mode, value),
                Some(("sslrootcert", value)) => (&mut settings.roots, value),
                Some(("sslcert", value)) => (&mut settings.certificate, value),
                Some(("sslkey", value)) => (&mut settings.key, value),
                _ => {
                    others.push(pair);
                    continue;
                }
            };
            *slot = Some(decoded(value).ok_or_else(malformed)?);
        }
        let mark = if others.is_empty() { "" } else { "?" };
        let rest = format!("{address}{mark}{}", others.join("&"));
        let mut config: Config = rest.parse().map_err(|_| malformed())?;

        let (mode, check) = match (mode.as_deref(), settings.roots.as_deref()) {
            (Some("verify-full"), _) | (None | Some("require"), Some("system")) => {
                (SslMode::Require, Check::IssuerAndName)
            }
            (Some("verify-ca"), _) | (Some("require"), Some(_)) => {
                (SslMode::Require, Check::Issuer)
            }
            (Some("require"), None) => (SslMode::Require, Check::Nothing),
            (None | Some("prefer" | "allow"), _) => (SslMode::Prefer, Check::Nothing),
            (Some("disable"), _) => (SslMode::Disable, Check::Nothing),
            (Some(_), _) => {
                let modes = "disable, allow, prefer, require, verify-ca or verify-full";
                return Err(Error::new(ErrorKind::Usage, format!("`sslmode` must be {modes}")));
            }
        };
        config.ssl_mode(mode);
        settings.check = check;
        if let (None, Ok(password)) = (config.get_password(), env::var("PGPASSWORD")) {
            config.password(password);
        }
        if config.get_connect_timeout().is_none() {
            config.connect_timeout(CONNECT_TIMEOUT);
        }
        if !query.contains("keepalives_idle=") {
            config.keepalives_idle(KEEPALIVE);
        }
        Ok(Self { config, tls: settings.connector()? })
    }

    pub fn connect(&self) -> Result<Client> {
        self.config.connect(self.tls.clone()).map_err(|error| {
            let mut hosts = self.config.get_hosts().iter().map(|host| match host {
                Host::Tcp(name) => name.clone(),
                #[cfg(unix)]
                Host::Unix(folder) => folder.display().to_string(),
            });
            failure(error)
                .about(format_args!("cannot connect to PostgreSQL at `{}`", hosts.join(",")))
        })
    }
}

fn malformed() -> Error {
    let message = "the PostgreSQL URL is malformed or has an unknown option; expected \
                   postgres://user:password@host:port/database?sslmode=..., with any `@` or `?` \
                   inside a value written as %40 or %3F";
    Error::new(ErrorKind::Usage, message)
}

fn decoded(text: &str) -> Option<String> {
    let mut parts = text.split('%');
    let mut bytes = parts.next()?.as_bytes().to_vec();
    for part in parts {
        let (code, rest) = part.split_at_checked(2)?;
        bytes.push(u8::from_str_radix(code, 16).ok()?);
        bytes.extend(rest.bytes());
    }
    String::from_utf8(bytes).ok()
}
