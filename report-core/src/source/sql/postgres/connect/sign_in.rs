//! Signing in at one address, with TLS or without.
//!
//! `allow` and `prefer` make a second attempt the other way when the first fails, because a server
//! may take a user in only one way. A Unix socket never has TLS, whatever the mode.

use super::{
    super::{
        client::SignedIn,
        failure,
        settings::Key,
        tls::{self, Connector, Mode},
    },
    Address, Server, ServerSearch, refusal, unusable,
};
use crate::{
    error::{Error, Result},
    warnings::WarningKind,
};
use std::{error::Error as _, net::IpAddr};
use tokio_postgres::{Config, config::SslMode};
use tokio_postgres_rustls::MakeRustlsConnect;

impl ServerSearch<'_> {
    pub(super) async fn sign_in(&self, server: &Server, address: &Address) -> Result<SignedIn> {
        let mut config = self.config.clone();
        config.port(server.port).ssl_mode(SslMode::Disable);
        if let Some(password) = self.password(server) {
            config.password(password);
        }
        match address {
            Address::Network(address) => self.over_network(config, server, *address).await,
            #[cfg(unix)]
            Address::Socket(_) if self.settings.text(Key::RequirePeer).is_some() => {
                Err(self.settings.refuse(Key::RequirePeer, "is not supported; leave it out"))
            }
            #[cfg(unix)]
            Address::Socket(folder) => attempt(config.host_path(folder), tls::unchecked()?).await,
        }
    }

    fn password(&self, server: &Server) -> Option<Vec<u8>> {
        if let Some(password) = self.settings.bytes(Key::Password) {
            return Some(password.into());
        }
        let (host, port) = (server.name_for_password(), server.port.to_string());
        self.passwords.find([&host, &port, self.config.get_dbname()?, self.config.get_user()?])
    }

    async fn over_network(
        &self,
        mut config: Config,
        server: &Server,
        address: IpAddr,
    ) -> Result<SignedIn> {
        let host = server.host.as_deref();
        config.hostaddr(address).host(self.tls.announced_name(host, address));
        let plain = async || attempt(&config, tls::unchecked()?).await;
        let secure = async |mode, connector: &Connector| {
            let mut config = config.clone();
            config.ssl_mode(mode).ssl_negotiation(self.tls.negotiation);
            let signed_in = attempt(&config, connector.client.clone()).await;
            signed_in.map_err(|error| connector.fault().map_or(error, unusable))
        };
        if self.tls.mode == Mode::Disable {
            return plain().await;
        }
        self.tls.refuse_revocation_lists()?;
        match self.tls.mode {
            Mode::Allow => match plain().await {
                Err(first) if may_depend_on_tls(&first) => {
                    let second =
                        async { secure(SslMode::Require, &self.tls.connector(host)?).await };
                    second.await.map_err(|second| both(&first, "with TLS", second))
                }
                result => result,
            },
            Mode::Prefer => {
                let first = match self.tls.connector(host) {
                    Ok(connector) => match secure(SslMode::Prefer, &connector).await {
                        Err(error) if refusal(&error).is_none() => error,
                        Err(error) if connector.was_used() && may_depend_on_tls(&error) => error,
                        result => return result,
                    },
                    Err(error) => error,
                };
                let signed_in =
                    plain().await.map_err(|second| both(&first, "without TLS", second))?;
                if refusal(&first).is_none() {
                    let warning = "the connection to PostgreSQL is not encrypted, since TLS failed";
                    self.warnings.add(WarningKind::Connection, format_args!("{warning}: {first}"));
                }
                Ok(signed_in)
            }
            _ => secure(SslMode::Require, &self.tls.connector(host)?).await,
        }
    }
}

async fn attempt(config: &Config, tls: MakeRustlsConnect) -> Result<SignedIn> {
    match config.connect(tls.clone()).await {
        Ok((client, connection)) => Ok(SignedIn { client, task: tokio::spawn(connection), tls }),
        // The client has no other way to tell this error from the rest.
        Err(error)
            if error.source().is_some_and(|cause| cause.to_string() == "password missing") =>
        {
            let message = "the server asks for a password; give it in the URL, in PGPASSWORD, or \
                           in a password file that only its owner may use (`chmod 600`)";
            Err(unusable(message).caused_by(error))
        }
        Err(error) => Err(failure(error)),
    }
}

/// Whether the server refused the user or the connection, and not, say, the database's name.
fn may_depend_on_tls(error: &Error) -> bool {
    refusal(error).is_some_and(|state| matches!(state.code().get(..2), Some("28" | "08")))
}

fn both(first: &Error, way: &str, second: Error) -> Error {
    if first.to_string() == second.to_string() {
        return second;
    }
    second.about(format_args!("{first}; {way}"))
}
