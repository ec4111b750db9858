//! The names under which the viewer answers.

use axum::http::{HeaderMap, Uri, header::HOST};
use std::net::IpAddr;

/// Those besides loopback.
#[derive(Default)]
pub(super) struct Hosts(Vec<Host>);

#[derive(PartialEq)]
enum Host {
    Address(IpAddr),
    Name(String),
}

impl Host {
    fn of(authority: &str) -> Self {
        if let Ok(address) = authority.parse() {
            return Self::Address(address);
        }
        let is_port = |text: &str| text.bytes().all(|byte| byte.is_ascii_digit());
        let with_port = authority.rsplit_once(':').filter(|(_, port)| is_port(port));
        let host = with_port.map_or(authority, |(host, _)| host);
        let bare = host.strip_prefix('[').and_then(|host| host.strip_suffix(']')).unwrap_or(host);
        let name = |_| Self::Name(host.strip_suffix('.').unwrap_or(host).to_ascii_lowercase());
        bare.parse().map_or_else(name, Self::Address)
    }

    fn is_loopback(&self) -> bool {
        match self {
            Self::Address(address) => address.is_loopback(),
            Self::Name(name) => name == "localhost",
        }
    }
}

impl Hosts {
    pub fn allow(&mut self, host: &str) {
        self.0.push(Host::of(host));
    }

    /// HTTP/2 names the host in the URI. A request must name one, and each that it names must pass.
    pub fn accept(&self, uri: &Uri, headers: &HeaderMap) -> bool {
        let in_headers = headers.get_all(HOST).into_iter().map(|host| host.to_str().ok());
        let mut named = in_headers.chain(uri.host().map(Some)).peekable();
        let is_known = |host: Host| host.is_loopback() || self.0.contains(&host);
        named.peek().is_some() && named.all(|host| host.map(Host::of).is_some_and(is_known))
    }
}
