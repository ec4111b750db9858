//! Numbers with group marks, currency signs and accountants' negatives.

use super::digits::DigitWord;
use crate::{
    source::file::options::{DecimalMark, FileOptions},
    value::{
        Kind, Value,
        decimal::{self, ShortDecimal},
    },
};
use rust_decimal::Decimal;

/// Currencies that are written in letters. Any other word beside a number, such as `CR` or `k`,
/// may change its value, and so is refused.
#[rustfmt::skip]
const CURRENCIES: &[&str] = &[
    "AED", "ARS", "AUD", "BGN", "BRL", "CAD", "CHF", "CLP", "CNY", "COP", "CZK", "DKK", "EGP",
    "EUR", "GBP", "HKD", "HUF", "IDR", "ILS", "INR", "ISK", "JPY", "KES", "KRW", "MXN", "MYR",
    "NGN", "NOK", "NZD", "PHP", "PKR", "PLN", "RON", "RUB", "SAR", "SEK", "SGD", "THB", "TRY",
    "TWD", "UAH", "USD", "VND", "ZAR", "kr.", "kr", "Kč", "zł", "Ft", "Fr.", "Rs.", "Rs", "lei",
    "US$", "AU$", "CA$", "NZ$", "HK$", "A$", "C$", "R$", "S$",
];

const DASHES: [char; 7] = ['-', '−', '–', '—', '‐', '‑', '－'];

/// Reads `-12.50`, with a point only if `allows_point`. Anything else is left to [`Written`].
#[inline(always)]
pub(in crate::source::file) fn plain(text: &[u8], allows_point: bool) -> Option<ShortDecimal> {
    let (is_negative, unsigned) = match text {
        [b'-', digits @ ..] => (true, digits),
        digits => (false, digits),
    };
    let (digits, scale) = match DigitWord::of(unsigned) {
        Some(word) => in_word(word),
        None => one_by_one(unsigned),
    }?;
    (allows_point || scale == 0).then_some(ShortDecimal { digits, scale, is_negative })
}

/// The digits, and how many follow the point.
#[inline(always)]
fn in_word(word: DigitWord) -> Option<(u64, u32)> {
    match word.without_point() {
        Some((_, 0)) => None,
        Some((word, scale)) => Some((word.number()?, scale)),
        None => Some((word.number()?, 0)),
    }
}

/// The same, for a text of any length.
#[inline(always)]
fn one_by_one(mut rest: &[u8]) -> Option<(u64, u32)> {
    // Nineteen digits fit in 64 bits.
    (1..=19).contains(&rest.len()).then_some(())?;
    let mut digits = 0;
    let mut take_digits = |rest: &mut &[u8]| {
        while let [digit @ b'0'..=b'9', later @ ..] = *rest {
            (digits, *rest) = (digits * 10 + u64::from(digit - b'0'), later);
        }
    };
    take_digits(&mut rest);
    let mut scale = 0;
    if let [b'.', places @ ..] = rest
        && !places.is_empty()
    {
        (scale, rest) = (places.len() as u32, places);
        take_digits(&mut rest);
    }
    rest.is_empty().then_some((digits, scale))
}

/// A number taken apart, with its decimal mark still open.
pub(in crate::source::file) struct Written<'a> {
    digits: &'a str,
    exponent: Option<i32>,
    is_negative: bool,
    is_percent: bool,
    pub currency: Option<&'a str>,
}

impl<'a> Written<'a> {
    pub fn parse(text: &'a str) -> Option<Self> {
        let Some(first) = text.find(|c: char| c.is_ascii_digit()) else { return Self::nil(text) };
        let end = text.rfind(|c: char| c.is_ascii_digit())? + 1;
        // A mark next to the digits is theirs, as in `$.23`, unless it ends `kr.`.
        let before = &text[..first];
        let starts_with_mark = before
            .strip_suffix(['.', ','])
            .is_some_and(|rest| !rest.ends_with(char::is_alphabetic));
        let start = first - usize::from(starts_with_mark);
        let ends_with_mark = text[end..].starts_with(['.', ',']);
        let end = end + usize::from(ends_with_mark);
        // In `20.-` the dash stands for no cents, and is no minus.
        let after = &text[end..];
        let after = if ends_with_mark { after.trim_start_matches(DASHES) } else { after };
        let (digits, exponent) = match text[start..end].split_once(['e', 'E']) {
            Some((digits, exponent)) => (digits, Some(exponent.parse::<i16>().ok()?.into())),
            None => (&text[start..end], None),
        };
        let mut number =
            Self { digits, exponent, is_negative: false, is_percent: false, currency: None };
        number.take_signs(&text[..start], after)?;
        // Where `20.-` is written, `Fr. -.50` is as likely half a franc as a debt.
        let may_lack_units = starts_with_mark
            && text[..start].ends_with(DASHES)
            && matches!(number.currency, Some("Fr." | "CHF" | "kr." | "kr"));
        (!may_lack_units).then_some(number)
    }

    /// The accounting format's zero: a currency sign and a dash.
    fn nil(text: &'a str) -> Option<Self> {
        let text = text.trim();
        let sign = text.strip_suffix(DASHES).or_else(|| text.strip_prefix(DASHES))?;
        let (is_negative, is_percent) = (false, false);
        let mut zero =
            Self { digits: "0", exponent: None, is_negative, is_percent, currency: None };
        zero.take_signs(sign, "")?;
        (zero.currency.is_some() && !zero.is_negative).then_some(zero)
    }

    /// Each sign may come once, on either side.
    fn take_signs(&mut self, before: &'a str, after: &'a str) -> Option<()> {
        let (mut signs, mut opened, mut closed) = (0, 0, 0);
        for (mut rest, is_before) in [(before, true), (after, false)] {
            while let Some(c) = rest.chars().next() {
                let mut length = c.len_utf8();
                match c {
                    c if c.is_whitespace() => {}
                    '-' | '−' | '–' | '‐' | '‑' | '－' => {
                        (signs, self.is_negative) = (signs + 1, true)
                    }
                    '+' => signs += 1,
                    '(' if is_before => (opened, self.is_negative) = (opened + 1, true),
                    ')' if !is_before => closed += 1,
                    '%' if !self.is_percent => self.is_percent = true,
                    _ if self.currency.is_some() => return None,
                    '$' | '£' | '¥' | '฿' | '円' | '元' | '￥' | '\u{20A0}'..='\u{20C0}' => {
                        self.currency = Some(&rest[..length]);
                    }
                    _ => {
                        length = CURRENCIES.iter().find(|name| rest.starts_with(**name))?.len();
                        self.currency = Some(&rest[..length]);
                    }
                }
                rest = &rest[length..];
            }
        }
        let is_one_thing = !(self.is_percent && self.currency.is_some());
        (opened == closed && signs + opened <= 1 && is_one_thing).then_some(())
    }

    pub fn is_number(&self) -> bool {
        let mut scratch = String::new();
        let mut reads =
            |mark| self.spelled(mark, &mut scratch).and_then(|n| bare(n, Kind::Float)).is_some();
        reads(DecimalMark::Point) || reads(DecimalMark::Comma)
    }

    /// In a program's spelling, if `mark` is the decimal mark. `scratch` spares an allocation.
    pub fn spelled<'s>(&self, mark: DecimalMark, scratch: &'s mut String) -> Option<&'s str> {
        let mark = if mark == DecimalMark::Point { '.' } else { ',' };
        let (whole, fraction) = self.digits.split_once(mark).unwrap_or((self.digits, ""));
        let is_grouped = !is_digits(whole);
        if !is_digits(fraction) || is_grouped && (self.exponent.is_some() || !is_grouping(whole)) {
            return None;
        }
        scratch.clear();
        scratch.extend(self.is_negative.then_some('-'));
        scratch.extend(whole.chars().filter(char::is_ascii_digit));
        if !fraction.is_empty() {
            scratch.extend([".", fraction]);
        }
        let exponent = self.exponent.unwrap_or(0) - if self.is_percent { 2 } else { 0 };
        if exponent != 0 {
            scratch.extend(["e", itoa::Buffer::new().format(exponent)]);
        }
        Some(scratch)
    }
}

/// Reads a number in a program's spelling, as `-1.25e3`.
pub(in crate::source::file) fn bare(text: &str, kind: Kind) -> Option<Value<'static>> {
    if kind == Kind::Float {
        return text.parse().ok().filter(|number: &f64| number.is_finite()).map(Value::Float);
    }
    match decimal::parse(text) {
        Some(number) => Some(Value::Number(number)),
        // The widest integer types hold more than a decimal does, and take it as text.
        None if kind == Kind::Integer && is_digits(text.trim_start_matches('-')) => {
            Some(Value::Text(text.to_owned().into()))
        }
        None => None,
    }
}

/// As [`bare`], and where the options allow it, with a fraction that is too long rounded.
pub(in crate::source::file) fn read(
    text: &str,
    kind: Kind,
    options: &FileOptions,
) -> Option<Value<'static>> {
    let may_round = options.round_long_numbers && kind == Kind::Decimal;
    bare(text, kind).or_else(|| may_round.then(|| rounded(text).map(Value::Number))?)
}

/// The nearest decimal to a number in a program's spelling. `None` if its whole part is too long.
fn rounded(text: &str) -> Option<Decimal> {
    let (number, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
    let unsigned = number.strip_prefix('-').unwrap_or(number);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = [whole, fraction].concat();
    if digits.is_empty() || !is_digits(&digits) {
        return None;
    }
    let digits = digits.trim_start_matches('0').as_bytes();
    let scale = fraction.len() as i64 - i64::from(exponent.parse::<i16>().ok()?);
    let sign = if number.starts_with('-') { -1 } else { 1 };
    (0..=scale.min(Decimal::MAX_SCALE.into())).rev().find_map(|places| {
        let (kept, dropped) = match usize::try_from(digits.len() as i64 - (scale - places)) {
            Ok(length) => digits.split_at(length),
            Err(_) => Default::default(),
        };
        let mut kept = kept.iter().map(|digit| i128::from(digit - b'0'));
        let mantissa =
            kept.try_fold(0i128, |sum, digit| sum.checked_mul(10)?.checked_add(digit))?;
        let mantissa = mantissa.checked_add(i128::from(dropped.first() >= Some(&b'5')))?;
        Decimal::try_from_i128_with_scale(sign * mantissa, places as u32).ok()
    })
}

fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether one mark parts the digits in threes, or as India does: `12,34,567`.
fn is_grouping(whole: &str) -> bool {
    let is_mark = |c: &char| ".,'’ \u{A0}\u{202F}\u{2009}".contains(*c);
    let Some(mark) = whole.chars().find(|c| !c.is_ascii_digit()).filter(is_mark) else {
        return false;
    };
    let mut groups = whole.split(mark);
    let (Some(first), Some(last)) = (groups.next(), groups.next_back()) else { return false };
    let are_all = |size| first.len() <= size && groups.clone().all(|group| group.len() == size);
    whole.split(mark).all(is_digits)
        && first.starts_with(|c| c != '0')
        && last.len() == 3
        && (are_all(3) || mark == ',' && are_all(2))
}

#[cfg(test)]
mod tests {
    use super::*;
    use itertools::Itertools;

    #[test]
    fn a_word_reads_as_its_digits_do_one_by_one() {
        let mut numbers = 0;
        for (length, bytes) in [(4, &b"019./:-\x00\xb0\xff"[..]), (6, b"07.:\xff"), (8, b"39./")] {
            for text in std::iter::repeat_n(bytes.iter().copied(), length).multi_cartesian_product()
            {
                for text in [&text[..], &text[1..]].into_iter().filter(|text| text.len() >= 4) {
                    let read = in_word(DigitWord::of(text).unwrap());
                    assert_eq!(read, one_by_one(text), "{}", text.escape_ascii());
                    numbers += usize::from(read.is_some());
                }
            }
        }
        assert!(numbers > 1000);
    }
}
