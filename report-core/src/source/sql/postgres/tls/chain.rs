//! The way from a server's certificate to a trusted root, by OpenSSL's rules as libpq sets them.
//!
//! rustls has the web's rules, which refuse what PostgreSQL's manual makes: a certificate of
//! version 1, and one that is its own authority. Here a chain ends at a self-issued certificate
//! that is among the roots. The roots may also hold the authorities on the way.

use super::{
    certificate::{Algorithms, Certificate},
    verifier::CertificateFault,
};
use rustls::pki_types::{CertificateDer, UnixTime};

/// A server chooses the certificates, and could make the search endless or exponential.
const MAX_SIGNATURES: usize = 100;

pub(super) struct ChainSearch<'a> {
    roots: &'a [Certificate],
    /// What the server sent beside its own certificate.
    sent: &'a [Certificate],
    algorithms: &'a Algorithms,
    now: UnixTime,
    signatures: usize,
}

impl<'a> ChainSearch<'a> {
    pub fn new(
        roots: &'a [Certificate],
        sent: &'a [Certificate],
        algorithms: &'a Algorithms,
        now: UnixTime,
    ) -> Self {
        Self { roots, sent, algorithms, now, signatures: 0 }
    }

    /// The certificates from the root down to the server's own.
    pub fn chain(mut self, own: &'a Certificate) -> Result<Vec<&'a Certificate>, CertificateFault> {
        if !own.may_shake_hands() {
            return Err(CertificateFault::OtherPurpose(own.name()));
        }
        self.up_to(own, 0)
    }

    /// The chain that ends at `last`, which has `depth` certificates below it.
    fn up_to(
        &mut self,
        last: &'a Certificate,
        depth: usize,
    ) -> Result<Vec<&'a Certificate>, CertificateFault> {
        if !last.is_current(self.now) {
            return Err(CertificateFault::OutOfDate(last.name()));
        }
        if !last.is_for_servers() || !last.is_understood() {
            return Err(CertificateFault::OtherPurpose(last.name()));
        }
        let mut fault = CertificateFault::UnknownIssuer(last.issuer_name());
        if last.is_self_issued() {
            let is_trusted = self.roots.iter().any(|root| root.der == last.der);
            return if is_trusted { Ok(vec![last]) } else { Err(fault) };
        }
        let issuers = self.roots.iter().chain(self.sent).filter(|it| last.names_as_issuer(it));
        for issuer in issuers {
            self.signatures += 1;
            if self.signatures > MAX_SIGNATURES {
                break;
            }
            let found = if !last.is_signed_by(issuer, self.algorithms) {
                Err(CertificateFault::BadSignature(last.name()))
            } else if !issuer.may_issue(depth) {
                Err(CertificateFault::NoAuthority(issuer.name()))
            } else {
                self.up_to(issuer, depth + 1)
            };
            match found {
                Ok(chain) => return Ok([chain, vec![last]].concat()),
                Err(found) => fault = found,
            }
        }
        Err(fault)
    }
}

/// A client's chain. As in libpq, a lone certificate gains the authorities that the roots hold.
pub(super) fn completed(
    mut chain: Vec<CertificateDer<'static>>,
    roots: &[Certificate],
) -> Vec<CertificateDer<'static>> {
    let [lone] = &chain[..] else { return chain };
    let Some(own) = Certificate::parse(lone) else { return chain };
    let issuer = |last: &Certificate| {
        roots.iter().find(|found| last.names_as_issuer(found) && !found.is_self_issued())
    };
    // Two authorities may have signed each other.
    let above = std::iter::successors(issuer(&own), |last| issuer(last)).take(roots.len());
    chain.extend(above.map(|authority| authority.der.clone()));
    chain
}
