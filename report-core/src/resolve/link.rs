//! The addresses that a cell may link to.

use crate::band::{Band, Cell};
use std::fmt::Write;

/// Passes on the links that open a page or a message, and counts the rest. An address often
/// comes from the data, and other schemes can run a script or open a local file.
#[derive(Default)]
pub(crate) struct Links {
    first_refused: Option<String>,
}

impl Links {
    /// The cell's address in ASCII, if it has a safe one.
    #[inline]
    pub fn address(&mut self, band: &Band, cell: &Cell) -> Option<String> {
        self.checked(band.link(cell)?.trim())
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

    pub fn warning(&self) -> Option<String> {
        let address = self.first_refused.as_ref()?;
        Some(format!(
            "links such as {address:?} were left as plain text: a link must start with https://, \
             http:// or mailto:"
        ))
    }
}
