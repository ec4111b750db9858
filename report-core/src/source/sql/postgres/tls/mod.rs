//! TLS, with the meanings that libpq gives to `sslmode` and to the files beside it.
//!
//! If there is a file of roots, the server's certificate must lead to one of them, in every mode.
//! The system's roots vouch for anyone who owns a name, so with those the name is always checked.

mod certificate;
mod chain;
mod host_name;
mod verifier;

use super::settings::{Key, Settings, read_file, shared_permissions};
use crate::{
    error::{Error, Result},
    warnings::{WarningKind, Warnings},
};
use certificate::{Certificate, public_key};
use rustls::{
    ClientConfig, ConfigBuilder, SupportedProtocolVersion,
    client::WantsClientCert,
    crypto::{self, CryptoProvider},
    pki_types::{CertificateDer, PrivateKeyDer, ServerName, pem::PemObject},
    sign::{CertifiedKey, SingleCertAndKey},
    version::{TLS12, TLS13},
};
use std::{
    fmt::Display,
    net::IpAddr,
    path::{Path, PathBuf},
    sync::Arc,
};
use tokio_postgres::config::SslNegotiation;
use tokio_postgres_rustls::MakeRustlsConnect;
use verifier::{Check, Verifier};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Mode {
    Disable,
    Allow,
    Prefer,
    Require,
    VerifyCa,
    VerifyFull,
}

const MODES: &[(&str, Mode)] = &[
    ("disable", Mode::Disable),
    ("allow", Mode::Allow),
    ("prefer", Mode::Prefer),
    ("require", Mode::Require),
    ("verify-ca", Mode::VerifyCa),
    ("verify-full", Mode::VerifyFull),
];
const MINOR_VERSIONS: &[(&str, u8)] =
    &[("TLSv1", 0), ("TLSv1.1", 1), ("TLSv1.2", 2), ("TLSv1.3", 3)];
const NEGOTIATIONS: &[(&str, SslNegotiation)] =
    &[("postgres", SslNegotiation::Postgres), ("direct", SslNegotiation::Direct)];
/// The value of `sslrootcert` that names no file.
const SYSTEM: &str = "system";

/// The options, checked. The files are read only once a connection needs them.
pub(super) struct Tls<'a> {
    pub mode: Mode,
    pub negotiation: SslNegotiation,
    versions: Vec<&'static SupportedProtocolVersion>,
    sends_name: bool,
    sends_certificate: bool,
    settings: &'a Settings,
    warnings: &'a Warnings,
}

/// TLS for one attempt to connect.
pub(super) struct Connector {
    pub client: MakeRustlsConnect,
    verifier: Arc<Verifier>,
}

impl Connector {
    /// Whether the server has shown a certificate.
    pub fn was_used(&self) -> bool {
        self.verifier.verdict().is_some()
    }

    /// What was wrong with the server's certificate.
    pub fn fault(&self) -> Option<impl Display> {
        self.verifier.verdict()?.err()
    }
}

impl<'a> Tls<'a> {
    pub fn new(settings: &'a Settings, warnings: &'a Warnings) -> Result<Self> {
        let is_system = settings.text(Key::SslRootCert) == Some(SYSTEM);
        let usual = if is_system { Mode::VerifyFull } else { Mode::Prefer };
        let mode = settings.choice(Key::SslMode, MODES)?.unwrap_or(usual);
        if is_system && matches!(mode, Mode::Allow | Mode::Prefer) {
            return Err(
                settings.refuse(Key::SslMode, "must be verify-full with the system's roots")
            );
        }
        let negotiation = settings.choice(Key::SslNegotiation, NEGOTIATIONS)?.unwrap_or_default();
        if negotiation == SslNegotiation::Direct && mode < Mode::Require {
            return Err(settings.refuse(Key::SslNegotiation, "needs `sslmode=require` or stricter"));
        }
        let allowed = settings.choice(Key::SslMinVersion, MINOR_VERSIONS)?.unwrap_or(0)
            ..=settings.choice(Key::SslMaxVersion, MINOR_VERSIONS)?.unwrap_or(u8::MAX);
        let versions = [(3, &TLS13), (2, &TLS12)].into_iter();
        let versions: Vec<_> =
            versions.filter_map(|(minor, its)| allowed.contains(&minor).then_some(its)).collect();
        if versions.is_empty() {
            return Err(settings.refuse(Key::SslMaxVersion, "leaves neither TLSv1.2 nor TLSv1.3"));
        }
        let certificate_modes = [("disable", false), ("allow", true)];
        Ok(Self {
            mode,
            negotiation,
            versions,
            sends_name: settings.number(Key::SslSni)? != Some(0),
            sends_certificate: settings.choice(Key::SslCertMode, &certificate_modes)?
                != Some(false),
            settings,
            warnings,
        })
    }

    /// The name that the handshake starts with. An address is not sent.
    pub fn announced_name(&self, host: Option<&str>, address: IpAddr) -> String {
        let name = host.filter(|host| self.sends_name && ServerName::try_from(*host).is_ok());
        name.map_or_else(|| address.to_string(), Into::into)
    }

    /// To pass over a list is to accept a revoked certificate, wherever the chain is checked.
    pub fn refuse_revocation_lists(&self) -> Result<()> {
        let list = self.file(Key::SslCrl, "root.crl").map(|path| (Key::SslCrl, path));
        let folder = self.settings.text(Key::SslCrlDir).map(|path| (Key::SslCrlDir, path.into()));
        let checks_chain = self.mode >= Mode::VerifyCa
            || self.settings.text(Key::SslRootCert) == Some(SYSTEM)
            || self.file(Key::SslRootCert, "root.crt").is_some();
        match folder.or(list).filter(|_| checks_chain) {
            Some((key, path)) => {
                let fault = format!("is not supported, so {} cannot be heeded", path.display());
                Err(self.settings.refuse(key, fault))
            }
            None => Ok(()),
        }
    }

    pub fn connector(&self, host: Option<&str>) -> Result<Connector> {
        let check = self.check(host)?;
        let own = self.own_certificate(check.roots())?;
        let verifier = Arc::new(Verifier::new(check, &provider()));
        let builder = builder(&self.versions, Arc::clone(&verifier))?;
        let mut config = match own {
            Some(own) => builder.with_client_cert_resolver(Arc::new(SingleCertAndKey::from(own))),
            None => builder.with_no_client_auth(),
        };
        if self.negotiation == SslNegotiation::Direct {
            config.alpn_protocols = vec!["postgresql".into()];
        }
        Ok(Connector { client: MakeRustlsConnect::new(config), verifier })
    }

    /// The file that `key` names, or else the user's own, if it exists.
    fn file(&self, key: Key, usual: &str) -> Option<PathBuf> {
        self.settings.file(key, &format!(".postgresql/{usual}")).filter(|path| path.exists())
    }

    fn check(&self, host: Option<&str>) -> Result<Check> {
        let with_name = |roots| match host {
            Some(host) => Ok(Check::IssuerAndName(roots, host.into())),
            None => Err(Error::usage("the certificate's name cannot be checked without a `host`")),
        };
        let system_roots = || parsed(rustls_native_certs::load_native_certs().certs);
        let named = self.settings.text(Key::SslRootCert);
        match (named, self.file(Key::SslRootCert, "root.crt")) {
            (Some(SYSTEM), _) => with_name(system_roots()),
            (_, Some(file)) => {
                let roots = parsed(certificates(&file)?);
                if self.mode == Mode::VerifyFull {
                    with_name(roots)
                } else {
                    Ok(Check::Issuer(roots))
                }
            }
            (None, None) if self.mode >= Mode::VerifyCa => with_name(system_roots()),
            (None, None) => Ok(Check::Nothing),
            (Some(file), None) => {
                let fault = format!("names {file}, which does not exist");
                let error = self.settings.refuse(Key::SslRootCert, fault);
                if self.mode >= Mode::VerifyCa {
                    return Err(error);
                }
                self.warnings.add(
                    WarningKind::Connection,
                    format_args!("{error}, so the server's certificate is not checked"),
                );
                Ok(Check::Nothing)
            }
        }
    }

    fn own_certificate(&self, roots: &[Certificate]) -> Result<Option<CertifiedKey>> {
        let file = self.file(Key::SslCert, "postgresql.crt").filter(|_| self.sends_certificate);
        let Some(file) = file else { return Ok(None) };
        let chain = chain::completed(certificates(&file)?, roots);
        let key_file = self.file(Key::SslKeyFile, "postgresql.key").ok_or_else(|| {
            let fault = format!("must name the file that holds the key of {}", file.display());
            self.settings.refuse(Key::SslKeyFile, fault)
        })?;
        // A group may read a key that root owns.
        if shared_permissions(&key_file) & 0o037 != 0 {
            let file = key_file.display();
            self.warnings.add(
                WarningKind::Connection,
                format_args!("others may use the key {file}; run `chmod 600` on it"),
            );
        }
        let bytes = read_file(&key_file).map_err(|error| unusable(&key_file, error))?;
        let key = PrivateKeyDer::from_pem_slice(&bytes).ok().or_else(|| bytes.try_into().ok());
        let key = key.and_then(|key| provider().key_provider.load_private_key(key).ok());
        let key = key.ok_or_else(|| {
            let fault = "it holds no RSA, P-256, P-384 or Ed25519 key that is not encrypted \
                         (`sslpassword` is not supported)";
            unusable(&key_file, fault)
        })?;
        // rustls would compare the two, but it cannot read a certificate of version 1.
        let stated = chain.first().and_then(|own| public_key(own));
        if key.public_key().is_some_and(|actual| Some(&actual[..]) != stated) {
            return Err(unusable(
                &key_file,
                format_args!("it is not the key of {}", file.display()),
            ));
        }
        Ok(Some(CertifiedKey::new(chain, key)))
    }
}

/// TLS that takes any certificate.
pub(super) fn unchecked() -> Result<MakeRustlsConnect> {
    let verifier = Arc::new(Verifier::new(Check::Nothing, &provider()));
    Ok(MakeRustlsConnect::new(builder(rustls::DEFAULT_VERSIONS, verifier)?.with_no_client_auth()))
}

#[allow(deprecated, reason = "the other provider adds a large C library to each build")]
fn provider() -> CryptoProvider {
    crypto::ring::default_provider()
}

fn builder(
    versions: &[&'static SupportedProtocolVersion],
    verifier: Arc<Verifier>,
) -> Result<ConfigBuilder<ClientConfig, WantsClientCert>> {
    let builder = ClientConfig::builder_with_provider(Arc::new(provider()))
        .with_protocol_versions(versions)
        .map_err(|error| Error::usage(format_args!("cannot use TLS: {error}")))?;
    Ok(builder.dangerous().with_custom_certificate_verifier(verifier))
}

fn certificates(file: &Path) -> Result<Vec<CertificateDer<'static>>> {
    let bytes = read_file(file).map_err(|error| unusable(file, error))?;
    match CertificateDer::pem_slice_iter(&bytes).collect::<Result<Vec<_>, _>>() {
        Ok(found) if found.is_empty() => Err(unusable(file, "it holds no certificate in PEM form")),
        read => read.map_err(|error| unusable(file, error)),
    }
}

/// One root that cannot be read does not spoil the rest.
fn parsed(roots: Vec<CertificateDer<'static>>) -> Vec<Certificate> {
    roots.iter().filter_map(Certificate::parse).collect()
}

fn unusable(file: &Path, error: impl Display) -> Error {
    Error::usage(format_args!("cannot use {}: {error}", file.display()))
}
