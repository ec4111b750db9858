//! From settings to a connection, by the steps that libpq takes.
//!
//! Each address of each server is tried in turn, and gets `connect_timeout` for all of its
//! attempts. One that is out of reach, or of the wrong kind, is passed over. One that refuses the
//! user ends the search, since the next might hold other data.

mod password_file;
mod servers;
mod session;
mod sign_in;

use super::{
    client::{self, OwnConnection, SignedIn},
    settings::{Key, Settings},
    tls::Tls,
};
use crate::{
    cancel::CancelToken,
    error::{Error, ErrorKind, Result},
    warnings::Warnings,
};
use itertools::Itertools;
use password_file::PasswordFile;
use postgres::error::SqlState;
use servers::{Address, Server};
use session::ServerKind;
use std::{
    pin::pin,
    time::{Duration, Instant},
};
use tokio_postgres::Config;

/// libpq would wait for ever, which nobody wants of a report that runs unattended.
const DEFAULT_TIMEOUT: u32 = 30;
const CANCEL_CHECK: Duration = Duration::from_millis(50);

struct ServerSearch<'a> {
    settings: &'a Settings,
    config: Config,
    tls: Tls<'a>,
    passwords: PasswordFile,
    /// In seconds. 0 is no limit.
    timeout: u32,
    is_random: bool,
    cancel: &'a CancelToken,
    warnings: &'a Warnings,
}

pub(super) fn connect(
    settings: &Settings,
    cancel: &CancelToken,
    warnings: &Warnings,
) -> Result<OwnConnection> {
    let (mut servers, kinds) = (servers::list(settings)?, ServerKind::wanted(settings)?);
    let balances = [("disable", false), ("random", true)];
    let search = ServerSearch {
        settings,
        config: session::config(settings)?,
        tls: Tls::new(settings, warnings)?,
        passwords: match settings.bytes(Key::Password) {
            Some(_) => PasswordFile::default(),
            None => PasswordFile::read(settings, warnings),
        },
        timeout: settings.number(Key::ConnectTimeout)?.unwrap_or(DEFAULT_TIMEOUT),
        is_random: settings.choice(Key::LoadBalanceHosts, &balances)? == Some(true),
        cancel,
        warnings,
    };
    if search.is_random {
        servers::shuffle(&mut servers);
    }
    let runtime = client::runtime().map_err(|error| Error::io("connect to PostgreSQL", error))?;
    match runtime.block_on(search.run(&servers, kinds)) {
        Ok(signed_in) => Ok(OwnConnection::new(runtime, signed_in)),
        Err(error) => {
            // Dropping it would wait for a name that is still being looked up.
            runtime.shutdown_background();
            Err(error)
        }
    }
}

impl ServerSearch<'_> {
    async fn run(&self, servers: &[Server], kinds: &[ServerKind]) -> Result<SignedIn> {
        let mut failures = Vec::new();
        'search: for (kind, server) in kinds.iter().cartesian_product(servers) {
            let lookup = async {
                let found = server.addresses().await;
                found.map_err(|error| unusable(format_args!("cannot find the host: {error}")))
            };
            let mut addresses = self.limited(lookup).await.unwrap_or_else(|error| {
                failures.push((server, error));
                Vec::new()
            });
            if self.is_random {
                servers::shuffle(&mut addresses);
            }
            for address in &addresses {
                let error = match self.limited(self.visit(server, address, *kind)).await {
                    Ok(signed_in) => return Ok(signed_in),
                    Err(error) => error,
                };
                let is_final = self.cancel.is_cancelled()
                    || refusal(&error).is_some_and(|code| *code != SqlState::CANNOT_CONNECT_NOW);
                failures.push((server, error));
                if is_final {
                    break 'search;
                }
            }
        }
        Err(summary(failures))
    }

    async fn visit(
        &self,
        server: &Server,
        address: &Address,
        kind: ServerKind,
    ) -> Result<SignedIn> {
        let signed_in = self.sign_in(server, address).await?;
        session::apply_variables(&signed_in.client).await?;
        if kind.is_met(&signed_in.client).await? {
            return Ok(signed_in);
        }
        let option = self.settings.label(Key::TargetSessionAttrs);
        Err(unusable(format_args!("it is not the kind of server that {option} asks for")))
    }

    /// Gives up on `work` after the timeout or a cancel, which closes its socket.
    async fn limited<T>(&self, work: impl Future<Output = Result<T>>) -> Result<T> {
        let (mut work, start) = (pin!(work), Instant::now());
        while !self.cancel.is_cancelled() {
            if let Ok(result) = tokio::time::timeout(CANCEL_CHECK, &mut work).await {
                return result;
            }
            if self.timeout != 0 && start.elapsed().as_secs() >= self.timeout.into() {
                let (seconds, option) = (self.timeout, self.settings.label(Key::ConnectTimeout));
                return Err(unusable(format_args!(
                    "timed out after {seconds} s; {option} sets that"
                )));
            }
        }
        Err(unusable("the run was cancelled"))
    }
}

/// The server's reason, if the error is its answer.
fn refusal(error: &Error) -> Option<&SqlState> {
    error.downcast_ref::<postgres::Error>()?.code()
}

fn unusable(reason: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Database, reason)
}

/// The last error, with the text of the others before it.
fn summary(failures: Vec<(&Server, Error)>) -> Error {
    let text = |(server, error): &(&Server, Error)| format!("at {server}: {error}; ");
    let mut failures = failures.into_iter().unique_by(text).collect_vec();
    let Some((server, last)) = failures.pop() else {
        return unusable("cannot connect to PostgreSQL: the host has no address");
    };
    let earlier: String = failures.iter().map(text).collect();
    last.about(format_args!("cannot connect to PostgreSQL {earlier}at {server}"))
}
