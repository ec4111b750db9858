//! Whether a certificate is for a host, as libpq decides it.
//!
//! Any of the alternative names may fit. The common name counts only if none of them is of the
//! host's kind, a name or an address.

use super::{certificate::Certificate, verifier::CertificateFault};
use std::net::IpAddr;
use x509_cert::ext::pkix::name::GeneralName;

pub(super) fn check(certificate: &Certificate, host: &str) -> Result<(), CertificateFault> {
    let address = host.parse::<IpAddr>().ok();
    let (mut names, mut addresses) = (Vec::new(), Vec::new());
    for name in &certificate.other_names {
        match name {
            GeneralName::DnsName(name) => names.push(name.as_str()),
            GeneralName::IpAddress(bytes) => addresses.push(ip_address(bytes.as_bytes())),
            _ => {}
        }
    }
    let has_its_kind = if address.is_some() { !addresses.is_empty() } else { !names.is_empty() };
    if !has_its_kind {
        names.extend(certificate.common_name());
    }
    if names.iter().any(|name| fits(name, host))
        || (address.is_some() && addresses.contains(&address))
    {
        return Ok(());
    }
    let addresses = addresses.iter().flatten().map(IpAddr::to_string);
    let stated = names.iter().map(|name| name.to_string()).chain(addresses).collect();
    Err(CertificateFault::OtherName { host: host.into(), stated })
}

fn ip_address(bytes: &[u8]) -> Option<IpAddr> {
    let short = <[u8; 4]>::try_from(bytes).map(IpAddr::from);
    short.or_else(|_| <[u8; 16]>::try_from(bytes).map(IpAddr::from)).ok()
}

/// A leading `*.` stands for exactly one label.
fn fits(name: &str, host: &str) -> bool {
    match (name.strip_prefix("*."), host.split_once('.')) {
        (Some(domain), Some((label, rest))) => {
            !domain.is_empty() && !label.is_empty() && domain.eq_ignore_ascii_case(rest)
        }
        _ => name.eq_ignore_ascii_case(host),
    }
}
