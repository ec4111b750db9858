//! The addresses that a cell may link to.

use crate::{
    band::Band,
    warnings::{Warning, WarningKind},
};
use std::fmt::Write;

/// Passes on the links that open a page or a message, and drops the rest. An address often
/// comes from the data, and other schemes can run a script or open a local file.
#[derive(Default)]
pub(super) struct Links {
    first_refused: Option<String>,
}

impl Links {
    /// Leaves the band with safe addresses alone, in ASCII.
    #[inline]
    pub fn check(&mut self, band: &mut Band) {
        for index in 0..band.extras.len() {
            if let Some(address) = band.extras[index].link {
                let safe = self.checked(band.str(address).trim());
                band.extras[index].link = safe.map(|safe| band.store_text(&safe));
            }
        }
    }

    fn checked(&mut self, address: &str) -> Option<String> {
        let starts_with = |scheme: &&str| {
            address.get(..scheme.len()).is_some_and(|start| start.eq_ignore_ascii_case(scheme))
        };
        let Some(scheme) = ["https://", "http://", "mailto:"].into_iter().find(starts_with) else {
            if !address.is_empty() {
                self.first_refused.get_or_insert_with(|| address.chars().take(60).collect());
            }
            return None;
        };
        let mut safe = String::from(scheme);
        for byte in address[scheme.len()..].bytes() {
            if byte.is_ascii_graphic() && !b"\"<>\\^`{|}".contains(&byte) {
                safe.push(byte.into());
            } else {
                let _ = write!(safe, "%{byte:02X}");
            }
        }
        Some(safe)
    }

    pub fn warning(&self) -> Option<Warning> {
        let address = self.first_refused.as_ref()?;
        Some(WarningKind::FormatLimit.saying(format_args!(
            "links such as {address:?} were left as plain text: a link must start with https://, \
             http:// or mailto:"
        )))
    }
}
