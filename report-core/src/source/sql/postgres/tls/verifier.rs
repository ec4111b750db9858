//! Judging the server's certificate during a handshake, and keeping the verdict for the message.
//!
//! The handshake's own signature is always checked, so the server holds the certificate's key.

use super::{
    certificate::{Certificate, is_signature, public_key},
    chain::ChainSearch,
    host_name,
};
use rustls::{
    CertificateError, DigitallySignedStruct, RootCertStore, SignatureScheme,
    client::{
        danger::{HandshakeSignatureValid, ServerCertVerified, ServerCertVerifier},
        verify_server_cert_signed_by_trust_anchor, verify_server_name,
    },
    crypto::{self, CryptoProvider, WebPkiSupportedAlgorithms},
    pki_types::{CertificateDer, ServerName, UnixTime},
    server::ParsedCertificate,
};
use std::{fmt, sync::OnceLock};

/// What must be true of the server's certificate, given these roots and this host.
#[derive(Debug)]
pub(super) enum Check {
    Nothing,
    Issuer(Vec<Certificate>),
    IssuerAndName(Vec<Certificate>, String),
}

impl Check {
    pub fn roots(&self) -> &[Certificate] {
        match self {
            Self::Nothing => &[],
            Self::Issuer(roots) | Self::IssuerAndName(roots, _) => roots,
        }
    }
}

/// Why a certificate is refused. A string is the name of the certificate that is at fault.
#[derive(Clone, Debug)]
pub(super) enum CertificateFault {
    Unreadable,
    UnknownIssuer(String),
    BadSignature(String),
    NoAuthority(String),
    OutOfDate(String),
    OtherPurpose(String),
    OtherName { host: String, stated: Vec<String> },
    OutsideLimits(rustls::Error),
    LimitedSubject(String),
}

impl fmt::Display for CertificateFault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the server's certificate is refused: ")?;
        match self {
            Self::Unreadable => write!(f, "it is not sound X.509"),
            Self::UnknownIssuer(name) => write!(
                f,
                "`{name}` is not trusted (UnknownIssuer); `sslrootcert` or PGSSLROOTCERT must \
                 name a file with the root of its chain"
            ),
            Self::BadSignature(name) => write!(
                f,
                "the signature on `{name}` is not its issuer's, or is of a weak or unsupported kind"
            ),
            Self::NoAuthority(name) => write!(f, "`{name}` may not sign certificates"),
            Self::OutOfDate(name) => write!(f, "`{name}` has expired, or is not yet valid"),
            Self::OtherPurpose(name) => write!(f, "`{name}` is not meant for a server"),
            Self::OtherName { host, stated } => {
                write!(
                    f,
                    "it is not valid for name `{host}`, only for `{:.400}`",
                    stated.join("`, `")
                )
            }
            Self::OutsideLimits(error) => write!(f, "its authority limits names: {error}"),
            Self::LimitedSubject(name) => write!(
                f,
                "its authority limits names, so `{name}` must have its host or e-mail address as \
                 an alternative name, and not in its subject"
            ),
        }
    }
}

#[derive(Debug)]
pub(super) struct Verifier {
    check: Check,
    algorithms: WebPkiSupportedAlgorithms,
    verdict: OnceLock<Result<(), CertificateFault>>,
}

impl Verifier {
    pub fn new(check: Check, provider: &CryptoProvider) -> Self {
        let algorithms = provider.signature_verification_algorithms;
        Self { check, algorithms, verdict: OnceLock::new() }
    }

    /// What was made of the first certificate that was shown.
    pub fn verdict(&self) -> Option<Result<(), CertificateFault>> {
        self.verdict.get().cloned()
    }

    fn judge(
        &self,
        own: &CertificateDer<'_>,
        sent: &[CertificateDer<'_>],
        now: UnixTime,
    ) -> Result<(), CertificateFault> {
        let (roots, host) = match &self.check {
            Check::Nothing => return Ok(()),
            Check::Issuer(roots) => (roots, None),
            Check::IssuerAndName(roots, host) => (roots, Some(&host[..])),
        };
        let own = Certificate::parse(own).ok_or(CertificateFault::Unreadable)?;
        let sent: Vec<_> = sent.iter().filter_map(Certificate::parse).collect();
        let chain = ChainSearch::new(roots, &sent, self.algorithms.all, now).chain(&own)?;
        check_subjects(&chain)?;
        if let [root, between @ .., _] = &chain[..]
            && (root.limits_names() || between.iter().any(|authority| authority.limits_names()))
        {
            self.check_limits(root, between, &own, host, now)
                .map_err(CertificateFault::OutsideLimits)?;
        }
        host.map_or(Ok(()), |host| host_name::check(&own, host))
    }

    /// Name constraints are left to rustls. It applies them to the alternative names alone, so the
    /// host must be one of those.
    fn check_limits(
        &self,
        root: &Certificate,
        between: &[&Certificate],
        own: &Certificate,
        host: Option<&str>,
        now: UnixTime,
    ) -> Result<(), rustls::Error> {
        let mut roots = RootCertStore::empty();
        roots.add(root.der.clone())?;
        let between: Vec<_> = between.iter().map(|authority| authority.der.clone()).collect();
        let own = ParsedCertificate::try_from(&own.der)?;
        verify_server_cert_signed_by_trust_anchor(
            &own,
            &roots,
            &between,
            now,
            self.algorithms.all,
        )?;
        let Some(host) = host else { return Ok(()) };
        let name = ServerName::try_from(host).map_err(|_| CertificateError::NotValidForName)?;
        verify_server_name(&own, &name)
    }
}

/// OpenSSL also applies name constraints to the names in a subject. rustls would let those pass
/// unchecked, so they are refused.
fn check_subjects(chain: &[&Certificate]) -> Result<(), CertificateFault> {
    for (at, certificate) in chain.iter().enumerate() {
        let is_server = at + 1 == chain.len();
        if chain[..at].iter().any(|above| above.limits_subject_of(certificate, is_server)) {
            return Err(CertificateFault::LimitedSubject(certificate.name()));
        }
    }
    Ok(())
}

impl ServerCertVerifier for Verifier {
    fn verify_server_cert(
        &self,
        certificate: &CertificateDer<'_>,
        intermediates: &[CertificateDer<'_>],
        _: &ServerName<'_>,
        _: &[u8],
        now: UnixTime,
    ) -> Result<ServerCertVerified, rustls::Error> {
        let verdict = self.judge(certificate, intermediates, now);
        self.verdict.get_or_init(|| verdict.clone());
        verdict.map_err(|_| CertificateError::ApplicationVerificationFailure)?;
        Ok(ServerCertVerified::assertion())
    }

    fn verify_tls12_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        let key = public_key(certificate).ok_or(CertificateError::BadEncoding)?;
        let mut named = self.algorithms.mapping.iter().filter(|(it, _)| *it == signed.scheme);
        if named.any(|(_, algorithms)| is_signature(key, algorithms, message, signed.signature())) {
            return Ok(HandshakeSignatureValid::assertion());
        }
        Err(CertificateError::BadSignature.into())
    }

    fn verify_tls13_signature(
        &self,
        message: &[u8],
        certificate: &CertificateDer<'_>,
        signed: &DigitallySignedStruct,
    ) -> Result<HandshakeSignatureValid, rustls::Error> {
        let key = public_key(certificate).ok_or(CertificateError::BadEncoding)?;
        crypto::verify_tls13_signature_with_raw_key(message, &key.into(), signed, &self.algorithms)
    }

    fn supported_verify_schemes(&self) -> Vec<SignatureScheme> {
        self.algorithms.supported_schemes()
    }
}
