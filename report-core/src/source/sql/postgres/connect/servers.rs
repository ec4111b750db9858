//! The servers to try: `host`, `hostaddr` and `port` are lists that are read side by side.

use super::super::settings::{Key, Settings};
use crate::error::Result;
use itertools::Itertools;
use std::{
    fmt,
    hash::{BuildHasher, RandomState},
    io,
    net::IpAddr,
    path::Path,
};

const DEFAULT_PORT: u16 = 5432;

pub(super) struct Server {
    /// A name, a socket's folder or an address. Only an `address` may stand in for it.
    pub host: Option<String>,
    address: Option<IpAddr>,
    pub port: u16,
}

pub(super) enum Address {
    Network(IpAddr),
    /// The folder of a Unix socket.
    #[cfg(unix)]
    Socket(String),
}

pub(super) fn list(settings: &Settings) -> Result<Vec<Server>> {
    let items = |key| settings.text(key).map_or_else(Vec::new, |text| text.split(',').collect());
    let [hosts, addresses, ports] = [Key::Host, Key::HostAddress, Key::Port].map(items);
    let count = hosts.len().max(addresses.len()).max(1);
    if !hosts.is_empty() && !addresses.is_empty() && hosts.len() != addresses.len() {
        return Err(settings.refuse(Key::HostAddress, "must list one address for each host"));
    }
    if ports.len() > 1 && ports.len() != count {
        return Err(settings.refuse(Key::Port, "must list one port, or one for each host"));
    }
    let server = |at: usize| {
        let item = |list: &[&str], at| {
            list.get(at).filter(|s: &&&str| !s.is_empty()).map(|s| s.to_string())
        };
        let address = item(&addresses, at).map(|text| text.parse()).transpose();
        let address =
            address.map_err(|_| settings.refuse(Key::HostAddress, "must be a numeric address"))?;
        let port = item(&ports, if ports.len() == 1 { 0 } else { at });
        let port = port.map_or(Some(DEFAULT_PORT), |text| text.trim().parse().ok());
        let port = port
            .filter(|port| *port != 0)
            .ok_or_else(|| settings.refuse(Key::Port, "must be a number from 1 to 65535"))?;
        let host = item(&hosts, at).or_else(|| address.is_none().then(|| default_host().into()));
        Ok(Server { host, address, port })
    };
    (0..count).map(server).try_collect()
}

/// The folder that is built into libpq differs: Linux distributions have their own.
fn default_host() -> &'static str {
    const PACKAGED: &str = "/var/run/postgresql";
    match cfg!(unix) {
        true if Path::new(PACKAGED).is_dir() => PACKAGED,
        true => "/tmp",
        false => "localhost",
    }
}

pub(super) fn shuffle<T>(items: &mut [T]) {
    // Each state has a new random key.
    items.sort_by_cached_key(|_| RandomState::new().hash_one(()));
}

impl Server {
    fn name(&self) -> String {
        self.host.clone().or(self.address.map(|address| address.to_string())).unwrap_or_default()
    }

    /// The host as the password file names it.
    pub fn name_for_password(&self) -> String {
        Some(self.name()).filter(|name| name != default_host()).unwrap_or("localhost".into())
    }

    pub async fn addresses(&self) -> io::Result<Vec<Address>> {
        if let Some(address) = self.address {
            return Ok(vec![Address::Network(address)]);
        }
        let name = self.name();
        #[cfg(unix)]
        match name.strip_prefix('@') {
            // A socket in Linux's abstract namespace.
            Some(rest) => return Ok(vec![Address::Socket(format!("\0{rest}"))]),
            None if name.starts_with('/') => return Ok(vec![Address::Socket(name)]),
            None => {}
        }
        let found = tokio::net::lookup_host((name, self.port)).await?;
        Ok(found.map(|found| found.ip()).unique().map(Address::Network).collect())
    }
}

impl fmt::Display for Server {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}`, port {}", self.name(), self.port)
    }
}
