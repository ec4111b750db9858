//! What one X.509 certificate says, and whose signature it bears.

use rustls::pki_types::{CertificateDer, SignatureVerificationAlgorithm, UnixTime};
use x509_cert::{
    TbsCertificate, Version,
    der::{
        AnyRef, Decode, Reader, SliceReader,
        asn1::BitStringRef,
        oid::{
            AssociatedOid, ObjectIdentifier,
            db::{rfc3280::EMAIL_ADDRESS, rfc4519::CN, rfc5280},
        },
    },
    ext::pkix::{
        AuthorityKeyIdentifier, BasicConstraints, ExtendedKeyUsage, KeyUsage, NameConstraints,
        SubjectAltName, SubjectKeyIdentifier, name::GeneralName,
    },
};

pub(super) type Algorithms = [&'static dyn SignatureVerificationAlgorithm];

/// The purposes as Netscape wrote them, which OpenSSL still heeds and easy-rsa still sets.
const NETSCAPE_TYPE: ObjectIdentifier = ObjectIdentifier::new_unwrap("2.16.840.1.113730.1.1");

/// The extensions that may be marked critical: those that are heeded, and those about policies,
/// of which libpq asks for none.
const UNDERSTOOD: [ObjectIdentifier; 10] = [
    NETSCAPE_TYPE,
    rfc5280::ID_CE_BASIC_CONSTRAINTS,
    rfc5280::ID_CE_KEY_USAGE,
    rfc5280::ID_CE_EXT_KEY_USAGE,
    rfc5280::ID_CE_SUBJECT_ALT_NAME,
    rfc5280::ID_CE_NAME_CONSTRAINTS,
    rfc5280::ID_CE_CERTIFICATE_POLICIES,
    rfc5280::ID_CE_POLICY_CONSTRAINTS,
    rfc5280::ID_CE_POLICY_MAPPINGS,
    rfc5280::ID_CE_INHIBIT_ANY_POLICY,
];

#[derive(Debug)]
pub(super) struct Certificate {
    pub der: CertificateDer<'static>,
    pub other_names: Vec<GeneralName>,
    body: TbsCertificate,
    /// In lower case, as names are compared.
    subject: String,
    issuer: String,
    constraints: Option<BasicConstraints>,
    name_limits: Option<NameConstraints>,
    key_usage: Option<KeyUsage>,
    purposes: Option<ExtendedKeyUsage>,
    key_id: Option<SubjectKeyIdentifier>,
    issuer_key_id: Option<SubjectKeyIdentifier>,
}

impl Certificate {
    /// `None` also if an extension that is heeded cannot be read, or if the algorithm beside the
    /// signature is not the one that was signed.
    pub fn parse(der: &CertificateDer<'_>) -> Option<Self> {
        let whole = x509_cert::Certificate::from_der(der).ok()?;
        let body = whole.tbs_certificate;
        if body.signature != whole.signature_algorithm {
            return None;
        }
        let authority = extension::<AuthorityKeyIdentifier>(&body)?;
        Some(Self {
            der: der.clone().into_owned(),
            other_names: extension::<SubjectAltName>(&body)?.map(|list| list.0).unwrap_or_default(),
            subject: body.subject.to_string().to_lowercase(),
            issuer: body.issuer.to_string().to_lowercase(),
            constraints: extension(&body)?,
            name_limits: extension(&body)?,
            key_usage: extension(&body)?,
            purposes: extension(&body)?,
            key_id: extension(&body)?,
            issuer_key_id: authority.and_then(|its| its.key_identifier).map(SubjectKeyIdentifier),
            body,
        })
    }

    pub fn name(&self) -> String {
        self.body.subject.to_string()
    }

    pub fn issuer_name(&self) -> String {
        self.body.issuer.to_string()
    }

    pub fn common_name(&self) -> Option<&str> {
        str::from_utf8(self.subject_part(CN)?).ok()
    }

    fn subject_part(&self, kind: ObjectIdentifier) -> Option<&[u8]> {
        let mut parts = self.body.subject.0.iter().flat_map(|part| part.0.iter());
        Some(parts.find(|part| part.oid == kind)?.value.value())
    }

    pub fn is_current(&self, now: UnixTime) -> bool {
        let validity = self.body.validity;
        let [start, end] = [validity.not_before, validity.not_after].map(|t| t.to_unix_duration());
        (start.as_secs()..=end.as_secs()).contains(&now.as_secs())
    }

    pub fn is_understood(&self) -> bool {
        let mut extensions = self.body.extensions.iter().flatten();
        extensions.all(|found| !found.critical || UNDERSTOOD.contains(&found.extn_id))
    }

    pub fn limits_names(&self) -> bool {
        self.name_limits.is_some()
    }

    /// Whether one of its limits applies to a name that `other` has in its subject.
    pub fn limits_subject_of(&self, other: &Self, is_server: bool) -> bool {
        let is_host = |name: &GeneralName| matches!(name, GeneralName::DnsName(_));
        let names_host =
            is_server && other.subject_part(CN).is_some() && !other.other_names.iter().any(is_host);
        let limits = self.name_limits.iter();
        let lists = limits.flat_map(|its| [&its.permitted_subtrees, &its.excluded_subtrees]);
        lists.flatten().flatten().any(|limit| match limit.base {
            GeneralName::DnsName(_) => names_host,
            GeneralName::Rfc822Name(_) => other.subject_part(EMAIL_ADDRESS).is_some(),
            _ => false,
        })
    }

    /// Whether `issuer` has the name and key that this says it was signed with.
    pub fn names_as_issuer(&self, issuer: &Self) -> bool {
        let key_ids = self.issuer_key_id.as_ref().zip(issuer.key_id.as_ref());
        self.issuer == issuer.subject && key_ids.is_none_or(|(wanted, found)| wanted == found)
    }

    pub fn is_self_issued(&self) -> bool {
        self.names_as_issuer(self)
    }

    /// Whether it may be in a server's chain at all.
    pub fn is_for_servers(&self) -> bool {
        self.purposes.as_ref().is_none_or(|list| list.0.contains(&rfc5280::ID_KP_SERVER_AUTH))
    }

    pub fn may_shake_hands(&self) -> bool {
        const SERVER_BIT: usize = 1;
        let extensions = self.body.extensions.iter().flatten();
        let is_server = extensions.filter(|found| found.extn_id == NETSCAPE_TYPE).all(|found| {
            let kinds = BitStringRef::from_der(found.extn_value.as_bytes());
            kinds.is_ok_and(|kinds| kinds.bits().nth(SERVER_BIT) == Some(true))
        });
        is_server
            && self.key_usage.is_none_or(|usage| {
                usage.digital_signature() || usage.key_encipherment() || usage.key_agreement()
            })
    }

    /// Whether it may sign a certificate, with `below` authorities between it and the server.
    pub fn may_issue(&self, below: usize) -> bool {
        let is_authority = match &self.constraints {
            Some(stated) => {
                stated.ca && stated.path_len_constraint.is_none_or(|max| below <= max.into())
            }
            // Only a root may leave it unsaid. Version 1 has no way to say it.
            None => {
                self.is_self_issued()
                    && (self.body.version == Version::V1 || self.key_usage.is_some())
            }
        };
        is_authority && self.key_usage.is_none_or(|usage| usage.key_cert_sign())
    }

    pub fn is_signed_by(&self, issuer: &Self, algorithms: &Algorithms) -> bool {
        let check = || {
            let [body, algorithm, signature] = elements(&self.der)?[..] else { return None };
            let algorithm = AnyRef::from_der(algorithm).ok()?.value();
            let named =
                algorithms.iter().filter(|its| its.signature_alg_id().as_ref() == algorithm);
            let (named, signature): (Vec<_>, _) = (named.copied().collect(), bits(signature)?);
            Some(is_signature(public_key(&issuer.der)?, &named, body, signature))
        };
        check() == Some(true)
    }
}

/// The outer `None` is for an extension that is damaged or repeated.
fn extension<'a, T: Decode<'a> + AssociatedOid>(body: &'a TbsCertificate) -> Option<Option<T>> {
    Some(body.get().ok()?.map(|(_, value)| value))
}

/// The encoded key. Nothing else is read, so it is found even in a certificate that breaks rules.
pub(super) fn public_key(certificate: &[u8]) -> Option<&[u8]> {
    const VERSION_TAG: u8 = 0xA0;
    let fields = elements(elements(certificate)?.first()?)?;
    let has_version = fields.first()?.first() == Some(&VERSION_TAG);
    // It follows the serial number, the algorithm, the issuer, the validity and the subject.
    fields.get(5 + usize::from(has_version)).copied()
}

/// Whether `key` made `signature` of `message`, by one of the algorithms.
pub(super) fn is_signature(
    key: &[u8],
    algorithms: &Algorithms,
    message: &[u8],
    signature: &[u8],
) -> bool {
    let parts = || {
        let [kind, key] = elements(key)?[..] else { return None };
        Some((AnyRef::from_der(kind).ok()?.value(), bits(key)?))
    };
    let Some((kind, key)) = parts() else { return false };
    let mut suited = algorithms.iter().filter(|its| its.public_key_alg_id().as_ref() == kind);
    suited.any(|algorithm| algorithm.verify_signature(key, message, signature).is_ok())
}

/// The parts of a sequence, exactly as they are encoded.
fn elements(sequence: &[u8]) -> Option<Vec<&[u8]>> {
    let mut reader = SliceReader::new(AnyRef::from_der(sequence).ok()?.value()).ok()?;
    std::iter::from_fn(|| (!reader.is_finished()).then(|| reader.tlv_bytes().ok())).collect()
}

fn bits(encoded: &[u8]) -> Option<&[u8]> {
    BitStringRef::from_der(encoded).ok()?.as_bytes()
}
