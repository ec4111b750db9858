//! A Spark Connect URL: `sc://host:port/;name=value;name=value`.
//!
//! No message repeats a part of it that could be a secret.

use crate::error::{Error, Result};
use percent_encoding::percent_decode_str;
use std::net::IpAddr;
use tonic::metadata::{Ascii, MetadataKey, MetadataMap, MetadataValue};

const DEFAULT_PORT: u16 = 15002;
const TOKEN_VARIABLE: &str = "SPARK_CONNECT_AUTHENTICATE_TOKEN";

pub(super) struct Address {
    /// The host and the port.
    pub server: String,
    pub uses_tls: bool,
    pub user: String,
    pub client: String,
    /// A session that others have made and may share.
    pub session: Option<String>,
    /// Sent with every call.
    pub headers: MetadataMap,
}

impl Address {
    pub fn parse(url: &str) -> Result<Self> {
        let rest = url.strip_prefix("sc://").unwrap_or(url);
        let (server, options) = rest.split_at(rest.find(['/', ';']).unwrap_or(rest.len()));
        let (host, port) =
            host_and_port(server).ok_or_else(|| malformed("needs a host, and may have a port"))?;
        let options = options.strip_prefix('/').unwrap_or(options);
        if !options.is_empty() && !options.starts_with(';') {
            return Err(malformed("has no path; name a table with `--table`"));
        }
        let mut address = Self {
            server: format!("{host}:{port}"),
            uses_tls: false,
            user: whoami::username().unwrap_or_default(),
            client: "report-core".into(),
            session: None,
            headers: MetadataMap::new(),
        };
        let (mut token, mut uses_tls) = (std::env::var(TOKEN_VARIABLE).ok(), None);
        for option in options.split(';').filter(|option| !option.is_empty()) {
            let (name, value) =
                option.split_once('=').ok_or_else(|| malformed("has an option with no `=`"))?;
            let value = percent_decode_str(value)
                .decode_utf8()
                .map_err(|_| malformed("has a value that is not UTF-8"))?;
            match name {
                "token" => token = Some(value.into()),
                "use_ssl" => {
                    uses_tls = Some(
                        value
                            .to_lowercase()
                            .parse()
                            .map_err(|_| malformed("takes `true` or `false` for `use_ssl`"))?,
                    )
                }
                "user_id" => address.user = value.into(),
                "user_agent" => address.client = value.into(),
                "session_id" => address.session = Some(value.into()),
                "grpc_max_message_size" => {}
                header => address.add_header(header, &value)?,
            }
        }
        let token = token.filter(|token| !token.is_empty());
        let is_local = host == "localhost"
            || host.trim_matches(['[', ']']).parse().is_ok_and(|ip: IpAddr| ip.is_loopback());
        let needs_tls = token.is_some() && !is_local;
        if needs_tls && uses_tls == Some(false) {
            return Err(Error::usage(
                "a token goes to another machine only over TLS; leave out `use_ssl=false`",
            ));
        }
        address.uses_tls = uses_tls.unwrap_or(needs_tls);
        token.map_or(Ok(()), |token| {
            address.add_header("authorization", &format!("Bearer {token}"))
        })?;
        Ok(address)
    }

    fn add_header(&mut self, name: &str, value: &str) -> Result<()> {
        let name = MetadataKey::<Ascii>::from_bytes(name.as_bytes()).ok();
        let Some((name, mut value)) = name.zip(MetadataValue::<Ascii>::try_from(value).ok()) else {
            return Err(malformed("has an option or a token that no header can hold"));
        };
        value.set_sensitive(true);
        self.headers.insert(name, value);
        Ok(())
    }
}

fn host_and_port(server: &str) -> Option<(&str, u16)> {
    let (host, port) = match server.rsplit_once(':').filter(|_| !server.ends_with(']')) {
        Some((host, port)) => (host, port.parse().ok()?),
        None => (server, DEFAULT_PORT),
    };
    let is_name =
        !host.is_empty() && host.chars().all(|c| c.is_ascii_alphanumeric() || "-._".contains(c));
    let is_numeric = || {
        host.strip_prefix('[')
            .and_then(|host| host.strip_suffix(']'))
            .is_some_and(|ip| ip.parse::<IpAddr>().is_ok())
    };
    (is_name || is_numeric()).then_some((host, port))
}

fn malformed(fault: &str) -> Error {
    Error::usage(format!("a Spark URL, such as `sc://host:15002/;use_ssl=true;token=...`, {fault}"))
}

#[cfg(test)]
mod tests {
    use super::Address;

    #[test]
    fn a_token_leaves_the_machine_only_over_tls() {
        let uses_tls = |url| Address::parse(url).map(|address| address.uses_tls).ok();
        assert_eq!(uses_tls("sc://spark.example/;token=t"), Some(true));
        assert_eq!(uses_tls("sc://spark.example/;token=t;use_ssl=false"), None);
        assert_eq!(uses_tls("sc://localhost.example/;token=t"), Some(true));
        assert_eq!(uses_tls("sc://[::1]:7/;token=t"), Some(false));
        assert_eq!(uses_tls("sc://localhost/;token=t;use_ssl=TRUE"), Some(true));
    }

    #[test]
    fn no_message_repeats_the_url() {
        for url in [
            "sc://u:hush@h",
            "sc://h/hush",
            "sc://h/;hush",
            "sc://h/;token=hush%0A",
            "sc://h:hush",
            "sc://h/;use_ssl=hush",
            "sc://h?token=hush",
        ] {
            let message = Address::parse(url).err().unwrap().to_string();
            assert!(!message.contains("hush"), "{message}");
        }
    }
}
