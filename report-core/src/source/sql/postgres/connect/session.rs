//! What is asked of a session, whichever server it is on.

use super::super::{
    failure,
    settings::{Key, Settings},
};
use crate::error::{Error, Result};
use std::{env, time::Duration};
use tokio_postgres::{Client, Config, config::ChannelBinding, types::Type};

/// A server that vanishes without closing the connection is noticed after about this long.
const KEEPALIVE: Duration = Duration::from_secs(60);

/// The variables that libpq turns into settings of the session. They outrank `options`.
const VARIABLES: [(&str, &str); 2] = [("PGTZ", "TimeZone"), ("PGDATESTYLE", "DateStyle")];

/// All that the client needs but the server, the password and TLS.
pub(super) fn config(settings: &Settings) -> Result<Config> {
    let user = match settings.text(Key::User) {
        Some(user) => user.into(),
        None => whoami::username().map_err(|_| {
            Error::usage("this system's user has no name; give one in the URL or PGUSER")
        })?,
    };
    let mut config = Config::new();
    config.dbname(settings.text(Key::Database).unwrap_or(&user)).user(&user);
    if let Some(options) = settings.text(Key::Options) {
        config.options(options);
    }
    let fallback = settings.text(Key::FallbackApplicationName);
    if let Some(name) = settings.text(Key::ApplicationName).or(fallback) {
        config.application_name(name);
    }
    let bindings = [
        ("disable", ChannelBinding::Disable),
        ("prefer", ChannelBinding::Prefer),
        ("require", ChannelBinding::Require),
    ];
    if let Some(binding) = settings.choice(Key::ChannelBinding, &bindings)? {
        config.channel_binding(binding);
    }

    let positive = |key| settings.number(key).map(|number| number.filter(|number| *number > 0));
    let seconds = |number: u32| Duration::from_secs(number.into());
    config.keepalives(settings.number(Key::Keepalives)? != Some(0));
    config.keepalives_idle(positive(Key::KeepalivesIdle)?.map_or(KEEPALIVE, seconds));
    if let Some(interval) = positive(Key::KeepalivesInterval)? {
        config.keepalives_interval(seconds(interval));
    }
    if let Some(count) = positive(Key::KeepalivesCount)? {
        config.keepalives_retries(count);
    }
    if let Some(limit) = positive(Key::TcpUserTimeout)? {
        config.tcp_user_timeout(Duration::from_millis(limit.into()));
    }
    Ok(config)
}

pub(super) async fn apply_variables(client: &Client) -> Result<()> {
    for (variable, setting) in VARIABLES {
        let value = env::var_os(variable).unwrap_or_default().to_string_lossy().into_owned();
        if !value.is_empty() && !value.eq_ignore_ascii_case("default") {
            let parameters = [(&setting as _, Type::TEXT), (&value as _, Type::TEXT)];
            let set = client.query_typed("SELECT set_config($1, $2, false)", &parameters).await;
            set.map_err(|error| failure(error).about(variable))?;
        }
    }
    Ok(())
}

/// The kind of server that `target_session_attrs` asks for.
#[derive(Clone, Copy)]
pub(super) enum ServerKind {
    Any,
    ReadWrite,
    ReadOnly,
    Primary,
    Standby,
}

impl ServerKind {
    /// Every server is tried for one kind before any is tried for the next.
    pub fn wanted(settings: &Settings) -> Result<&'static [Self]> {
        let choices: [(_, &[_]); 6] = [
            ("any", &[Self::Any]),
            ("read-write", &[Self::ReadWrite]),
            ("read-only", &[Self::ReadOnly]),
            ("primary", &[Self::Primary]),
            ("standby", &[Self::Standby]),
            ("prefer-standby", &[Self::Standby, Self::Any]),
        ];
        Ok(settings.choice(Key::TargetSessionAttrs, &choices)?.unwrap_or(&[Self::Any]))
    }

    pub async fn is_met(self, client: &Client) -> Result<bool> {
        let sql = match self {
            Self::Any => return Ok(true),
            Self::ReadWrite => "SELECT current_setting('transaction_read_only') = 'off'",
            Self::ReadOnly => "SELECT current_setting('transaction_read_only') = 'on'",
            Self::Primary => "SELECT NOT pg_catalog.pg_is_in_recovery()",
            Self::Standby => "SELECT pg_catalog.pg_is_in_recovery()",
        };
        let answer = client.query_typed(sql, &[]).await.map_err(failure)?;
        answer.first().map_or(Ok(false), |row| row.try_get(0)).map_err(failure)
    }
}
