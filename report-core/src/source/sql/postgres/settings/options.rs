//! libpq's connection options, with their variables and what is made of each.

/// An option whose value the connection reads.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Key {
    ApplicationName,
    ChannelBinding,
    ConnectTimeout,
    Database,
    FallbackApplicationName,
    Host,
    HostAddress,
    Keepalives,
    KeepalivesCount,
    KeepalivesIdle,
    KeepalivesInterval,
    LoadBalanceHosts,
    Options,
    Password,
    PasswordFile,
    Port,
    RequirePeer,
    Service,
    SslCert,
    SslCertMode,
    SslCrl,
    SslCrlDir,
    SslKeyFile,
    SslMaxVersion,
    SslMinVersion,
    SslMode,
    SslNegotiation,
    SslRootCert,
    SslSni,
    TargetSessionAttrs,
    TcpUserTimeout,
    User,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Support {
    Read(Key),
    /// It changes neither what is read nor whom a connection trusts.
    NoEffect,
    /// Any other value asks for something that is not supported.
    Only(&'static [&'static str]),
}

pub(super) struct KnownOption {
    pub name: &'static str,
    pub variable: Option<&'static str>,
    pub support: Support,
}

const fn known(
    name: &'static str,
    variable: Option<&'static str>,
    support: Support,
) -> KnownOption {
    KnownOption { name, variable, support }
}

use Support::{NoEffect, Only, Read};

pub(super) const OPTIONS: &[KnownOption] = &[
    known("application_name", Some("PGAPPNAME"), Read(Key::ApplicationName)),
    known("channel_binding", Some("PGCHANNELBINDING"), Read(Key::ChannelBinding)),
    // Text always arrives as UTF-8.
    known("client_encoding", Some("PGCLIENTENCODING"), NoEffect),
    known("connect_timeout", Some("PGCONNECT_TIMEOUT"), Read(Key::ConnectTimeout)),
    known("dbname", Some("PGDATABASE"), Read(Key::Database)),
    known("fallback_application_name", None, Read(Key::FallbackApplicationName)),
    // A server that asks for GSSAPI is refused whatever these say.
    known("gssdelegation", Some("PGGSSDELEGATION"), NoEffect),
    known("gssencmode", Some("PGGSSENCMODE"), Only(&["disable", "prefer"])),
    known("gsslib", Some("PGGSSLIB"), NoEffect),
    known("host", Some("PGHOST"), Read(Key::Host)),
    known("hostaddr", Some("PGHOSTADDR"), Read(Key::HostAddress)),
    known("keepalives", None, Read(Key::Keepalives)),
    known("keepalives_count", None, Read(Key::KeepalivesCount)),
    known("keepalives_idle", None, Read(Key::KeepalivesIdle)),
    known("keepalives_interval", None, Read(Key::KeepalivesInterval)),
    // The `postgres` crate's name for the count.
    known("keepalives_retries", None, Read(Key::KeepalivesCount)),
    known("krbsrvname", Some("PGKRBSRVNAME"), NoEffect),
    known("load_balance_hosts", Some("PGLOADBALANCEHOSTS"), Read(Key::LoadBalanceHosts)),
    known("max_protocol_version", Some("PGMAXPROTOCOLVERSION"), NoEffect),
    known("min_protocol_version", Some("PGMINPROTOCOLVERSION"), Only(&["3.0"])),
    known("options", Some("PGOPTIONS"), Read(Key::Options)),
    known("passfile", Some("PGPASSFILE"), Read(Key::PasswordFile)),
    known("password", Some("PGPASSWORD"), Read(Key::Password)),
    known("port", Some("PGPORT"), Read(Key::Port)),
    known("replication", None, Only(&["0", "false", "no", "off"])),
    known("require_auth", Some("PGREQUIREAUTH"), Only(&[])),
    known("requirepeer", Some("PGREQUIREPEER"), Read(Key::RequirePeer)),
    known("service", Some("PGSERVICE"), Read(Key::Service)),
    known("ssl_max_protocol_version", Some("PGSSLMAXPROTOCOLVERSION"), Read(Key::SslMaxVersion)),
    known("ssl_min_protocol_version", Some("PGSSLMINPROTOCOLVERSION"), Read(Key::SslMinVersion)),
    known("sslcert", Some("PGSSLCERT"), Read(Key::SslCert)),
    known("sslcertmode", Some("PGSSLCERTMODE"), Read(Key::SslCertMode)),
    known("sslcompression", Some("PGSSLCOMPRESSION"), NoEffect),
    known("sslcrl", Some("PGSSLCRL"), Read(Key::SslCrl)),
    known("sslcrldir", Some("PGSSLCRLDIR"), Read(Key::SslCrlDir)),
    known("sslkey", Some("PGSSLKEY"), Read(Key::SslKeyFile)),
    known("sslmode", Some("PGSSLMODE"), Read(Key::SslMode)),
    known("sslnegotiation", Some("PGSSLNEGOTIATION"), Read(Key::SslNegotiation)),
    // A key that needs it is refused when it is read.
    known("sslpassword", None, NoEffect),
    known("sslrootcert", Some("PGSSLROOTCERT"), Read(Key::SslRootCert)),
    known("sslsni", Some("PGSSLSNI"), Read(Key::SslSni)),
    known("target_session_attrs", Some("PGTARGETSESSIONATTRS"), Read(Key::TargetSessionAttrs)),
    known("tcp_user_timeout", None, Read(Key::TcpUserTimeout)),
    known("user", Some("PGUSER"), Read(Key::User)),
];

/// An option with its value. Old spellings of `sslmode` are turned into it.
pub(super) fn find(name: &str, value: Vec<u8>) -> Option<(&'static KnownOption, Vec<u8>)> {
    let (name, value) = match (name, &value[..]) {
        ("ssl", b"true") | ("requiressl", [b'1', ..]) => ("sslmode", "require".into()),
        ("requiressl", _) => ("sslmode", "prefer".into()),
        _ => (name, value),
    };
    Some((OPTIONS.iter().find(|option| option.name == name)?, value))
}
