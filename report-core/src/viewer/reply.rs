//! The headers of every answer.

use axum::{
    body::Body,
    http::{HeaderName, HeaderValue, StatusCode, header},
    response::Response,
};
use std::{
    fmt,
    hash::{BuildHasher, RandomState},
};

pub(super) const HTML: &str = "text/html; charset=utf-8";

/// Marks the style and the script that a page was sent with. No other may run.
pub(super) struct Nonce([u64; 2]);

impl Nonce {
    /// The standard hasher is keyed by the system's random source, and anew for each state.
    pub fn new() -> Self {
        let state = RandomState::new();
        Self([state.hash_one(0), state.hash_one(1)])
    }
}

impl fmt::Display for Nonce {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:016x}{:016x}", self.0[0], self.0[1])
    }
}

/// What the browser may do with an answer.
pub(super) enum Policy<'a> {
    Page(&'a Nonce),
    /// A report styles its cells with attributes, which a nonce cannot cover.
    Report(&'a Nonce),
    Inert,
}

impl Policy<'_> {
    fn text(&self) -> String {
        let allowed = match self {
            Self::Page(nonce) => format!(
                "script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; img-src data:; \
                 frame-src 'self'; connect-src 'self'; form-action 'self'"
            ),
            Self::Report(nonce) => format!(
                "script-src 'nonce-{nonce}'; style-src 'unsafe-inline'; img-src data:; \
                 form-action 'none'"
            ),
            Self::Inert => "form-action 'none'".into(),
        };
        format!("default-src 'none'; base-uri 'none'; frame-ancestors 'self'; {allowed}")
    }
}

pub(super) fn new(
    status: StatusCode,
    content_type: &str,
    policy: Policy<'_>,
    body: impl Into<Body>,
) -> Response {
    let mut response = Response::new(body.into());
    *response.status_mut() = status;
    let headers = [
        (header::CONTENT_TYPE, content_type),
        (header::CONTENT_SECURITY_POLICY, &policy.text()),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "same-origin"),
        (header::CACHE_CONTROL, "no-store"),
        (HeaderName::from_static("cross-origin-resource-policy"), "same-origin"),
    ];
    for (name, value) in headers {
        set(&mut response, name, value);
    }
    response
}

pub(super) fn redirect(link: &str) -> Response {
    let mut response = new(StatusCode::SEE_OTHER, HTML, Policy::Inert, Body::empty());
    set(&mut response, header::LOCATION, link);
    response
}

/// Callers encode users' text, so the value is always printable ASCII.
pub(super) fn set(response: &mut Response, name: HeaderName, value: &str) {
    if let Ok(value) = HeaderValue::from_str(value) {
        response.headers_mut().insert(name, value);
    }
}
