//! A mask, parsed once.

use super::{Locale, ToValue, Value, fast_number::Bare, number_format};
use crate::error::{Error, ErrorKind, Result};
use report_grammar::mask::{Digits, Ink, Mask as Parsed, Section, Subject};
use std::sync::Arc;

const QUOTIENT_PLACES: usize = 4;

/// How a number or a date is printed, in the spreadsheets' notation: `#,##0.00`, `d mmm yy`.
///
/// [`mask!`](crate::mask) makes one that the compiler has checked.
///
/// ```
/// # use report_core::{Mask, prelude::*};
/// assert_eq!(Mask::new("#,##0.00;(#,##0.00)")?.format(-1234.5), "(1,234.50)");
/// assert_eq!(Mask::new("d mmm yy")?.format(Date::constant(2026, 3, 5)), "5 Mar 26");
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/masks.md`.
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

    /// For a quotient that has no mask. It has 28 digits, of which two to four decimals are shown,
    /// or as many as give a small one three significant digits.
    pub(crate) fn for_quotient() -> Self {
        Self::of_quotient(QUOTIENT_PLACES)
    }

    /// For an average whose values have more decimals than a quotient shows. Values with very many
    /// are quotients themselves, and those decimals mean nothing.
    #[inline]
    pub(crate) fn for_average(input_places: u32) -> Option<Self> {
        let places = input_places as usize;
        (QUOTIENT_PLACES + 1..=12).contains(&places).then(|| Self::of_quotient(places))
    }

    fn of_quotient(most_places: usize) -> Self {
        let digits = Digits {
            least_whole: 1,
            least_places: 2,
            most_places,
            least_significant: 3,
            ..Digits::default()
        };
        let section = Section { digits: Some(digits), ..Section::default() };
        Self::of(Parsed::Number(vec![section]), &format!("0.00{}", "#".repeat(most_places - 2)))
    }

    #[inline]
    pub(crate) fn parsed(&self) -> &Parsed {
        &self.whole.0
    }

    /// For a mask that is digits alone: its decimals, and whether it groups thousands.
    #[cfg(any(feature = "xlsx", feature = "html"))]
    #[inline]
    pub(crate) fn bare_digits(&self) -> Option<(u32, bool)> {
        self.bare.map(|bare| (bare.places, bare.grouped))
    }

    /// For a mask that the compiler could not check against its value's type.
    pub(crate) fn check_subject(&self, value: &Value<'_>) -> Result<()> {
        let (suits, found) = match (value, self.parsed().subject()) {
            (Value::Null, _) => return Ok(()),
            (Value::Number(_) | Value::Float(_), subject) => {
                (matches!(subject, Subject::Number | Subject::Elapsed), "a number")
            }
            (Value::Date(_), subject) => (subject == Subject::Date, "a date"),
            (Value::Time(_), subject) => {
                (matches!(subject, Subject::Time | Subject::Elapsed), "a time")
            }
            (Value::DateTime(_), subject) => {
                (!matches!(subject, Subject::Number | Subject::Elapsed), "a date and time")
            }
            (Value::Text(_) | Value::Bool(_), _) => (false, "text"),
        };
        let refusal = || {
            Error::new(
                ErrorKind::Usage,
                format!("the mask `{}` cannot print {found}", self.as_str()),
            )
        };
        suits.then_some(()).ok_or_else(refusal)
    }

    pub(crate) fn has_ink(&self) -> bool {
        matches!(self.parsed(), Parsed::Number(sections) if sections.iter().any(|section| section.ink.is_some()))
    }

    /// The colour that the mask names for this value, as with `[Red]`.
    pub(crate) fn ink(&self, value: &Value<'_>) -> Option<Ink> {
        match self.parsed() {
            Parsed::Number(sections) if self.has_ink() => {
                number_format::choose(value.as_decimal()?, sections)?.section.ink
            }
            _ => None,
        }
    }
}
