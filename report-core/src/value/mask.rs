//! A mask, parsed once.

use super::{Locale, ToValue, Value, figure::Bare, number_format};
use crate::error::{Error, ErrorKind, Result};
use report_grammar::mask::{Ink, Mask as Parsed};
use std::sync::Arc;

/// How a number or a date is printed, in the spreadsheets' notation: `#,##0.00`, `d mmm yy`.
///
/// [`mask!`](crate::mask) makes one that the compiler has checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mask {
    whole: Arc<(Parsed, String)>,
    pub(super) bare: Option<Bare>,
}

impl Mask {
    /// Parses a mask that is known only at run time.
    pub fn new(source: &str) -> Result<Self> {
        match Parsed::parse(source) {
            Ok(parsed) => Ok(Self::of(parsed, source)),
            Err(fault) => {
                Err(Error::new(ErrorKind::Usage, fault).about(format!("mask `{source}`")))
            }
        }
    }

    fn of(parsed: Parsed, source: &str) -> Self {
        Self { bare: Bare::of(&parsed), whole: Arc::new((parsed, source.into())) }
    }

    /// Prints `value` in the default locale. [`Out::format`](crate::Out::format) uses the run's.
    pub fn format(&self, value: impl ToValue) -> String {
        value.to_value().format(Some(self), Locale::plain())
    }

    /// The mask as it was written.
    pub fn as_str(&self) -> &str {
        &self.whole.1
    }

    /// For a source that the same grammar has passed before. Any other prints values unmasked.
    pub(crate) fn checked(source: &str) -> Self {
        Self::new(source).unwrap_or_else(|_| Self::of(Parsed::Number(Vec::new()), source))
    }

    #[inline]
    pub(crate) fn parsed(&self) -> &Parsed {
        &self.whole.0
    }

    /// The colour that the mask names for this value, as with `[Red]`.
    #[cfg_attr(not(any(feature = "pdf", feature = "html")), allow(dead_code))]
    pub(crate) fn ink(&self, value: &Value<'_>) -> Option<Ink> {
        match self.parsed() {
            Parsed::Number(sections) if sections.iter().any(|section| section.ink.is_some()) => {
                number_format::choose(value.as_decimal()?, sections)?.section.ink
            }
            _ => None,
        }
    }
}
