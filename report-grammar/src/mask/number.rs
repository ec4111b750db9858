//! The grammar of number masks.

use super::{Ink, Token, literal};

/// How one sign of number is printed.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Section {
    pub ink: Option<Ink>,
    pub prefix: String,
    /// `None` in a section of text alone, such as a dash for zero.
    pub digits: Option<Digits>,
    pub suffix: String,
    /// The power of ten that the value is multiplied by: 2 for `%`, -3 for a trailing comma.
    pub shift: i32,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Digits {
    pub least_whole: usize,
    pub grouping: Grouping,
    pub least_places: usize,
    pub most_places: usize,
    /// A small number gets more decimals, until it shows this many digits. No mask spells it.
    pub least_significant: usize,
    /// Text among the whole digits, as in `000-0000`, with the number of digits to its right.
    pub inserts: Vec<(usize, String)>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Grouping {
    #[default]
    None,
    /// `1,234,567`
    Thousands,
    /// `12,34,567`
    Indian,
}

impl Grouping {
    /// Whether a mark follows the digit that is worth `10^power`.
    #[inline]
    pub fn has_mark_after(self, power: usize) -> bool {
        match self {
            Self::None => false,
            Self::Thousands => power > 0 && power.is_multiple_of(3),
            Self::Indian => power >= 3 && power % 2 == 1,
        }
    }
}

impl Digits {
    /// The decimals that `mantissa / 10^scale` is rounded to.
    #[inline]
    pub fn places_for(&self, mantissa: u128, scale: i32) -> usize {
        if self.least_significant == 0 || mantissa == 0 {
            return self.most_places;
        }
        let leading_zeros = scale - 1 - mantissa.ilog10() as i32;
        let needed = self.least_significant.saturating_add_signed(leading_zeros as isize);
        needed.min(MAX_PLACES).max(self.most_places)
    }
}

const MAX_PLACES: usize = 28;
const NO_NUMBER: &str = "a length of time, as in `[h]:mm`, cannot stand in a number";

pub(super) fn parse(tokens: &[Token]) -> Result<Vec<Section>, String> {
    let sections = tokens
        .split(|token| *token == Token::Bare(';'))
        .map(section)
        .collect::<Result<Vec<_>, _>>()?;
    if sections.len() > 3 {
        return Err("a mask has at most three sections: positive;negative;zero".into());
    }
    if sections.first().is_some_and(|section| section.digits.is_none()) {
        return Err("the first section needs a `0` or `#`".into());
    }
    Ok(sections)
}

fn section(tokens: &[Token]) -> Result<Section, String> {
    // A `?` is a digit that is blank where it does not matter. With no other digit it is a blank.
    let has_digits = tokens.iter().any(|token| matches!(token, Token::Bare('0' | '#')));
    if has_digits && tokens.contains(&Token::Bare('?')) && tokens.contains(&Token::Bare('/')) {
        return Err("fractions are not supported; write decimals, as in `0.00`".into());
    }
    let for_question_mark = if has_digits { Token::Bare('#') } else { Token::Literal(" ".into()) };
    let replaced =
        |token: &Token| if *token == Token::Bare('?') { &for_question_mark } else { token }.clone();
    let tokens = &tokens.iter().map(replaced).collect::<Vec<_>>();
    let is_digit = |token: &Token| matches!(token, Token::Bare('0' | '#'));
    let mut section = Section::default();
    let (Some(mut start), Some(last)) =
        (tokens.iter().position(is_digit), tokens.iter().rposition(is_digit))
    else {
        section.prefix = affix(tokens, &mut section)?;
        return Ok(section);
    };
    match start.checked_sub(1).map(|before| &tokens[before]) {
        Some(Token::Bare('.')) => start -= 1,
        Some(Token::Bare(',')) => return Err("a `,` needs a digit before it, as in `#,##0`".into()),
        _ => {}
    }
    let commas = tokens[last + 1..].iter().take_while(|token| **token == Token::Bare(',')).count();
    section.prefix = affix(&tokens[..start], &mut section)?;
    section.suffix = affix(&tokens[last + 1 + commas..], &mut section)?;
    section.digits = Some(digits(&tokens[start..=last])?);
    if commas > 4 {
        return Err("at most four trailing commas scale a number".into());
    }
    section.shift -= 3 * commas as i32;
    Ok(section)
}

fn affix(tokens: &[Token], section: &mut Section) -> Result<String, String> {
    let mut text = String::new();
    for token in tokens {
        match token {
            Token::Ink(ink) => section.ink = Some(*ink),
            Token::Literal(literal) => text += literal,
            Token::Elapsed(..) => return Err(NO_NUMBER.into()),
            Token::Bare('%') if section.shift != 0 => {
                return Err("a section has one `%` at most".into());
            }
            Token::Bare('%') => {
                section.shift = 2;
                text.push('%');
            }
            Token::Bare(c) => text.push(literal(*c)?),
        }
    }
    Ok(text)
}

fn digits(tokens: &[Token]) -> Result<Digits, String> {
    const MARKS: &str = "write `,` between thousands and `.` before decimals, as in `#,##0.00`; \
                         the locale supplies the printed marks";
    let mut parts = tokens.split(|token| *token == Token::Bare('.'));
    let (whole, places) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
    if parts.next().is_some() || places.contains(&Token::Bare(',')) || has_decimal_comma(tokens) {
        return Err(MARKS.into());
    }
    let mut digits = Digits::default();
    // The digits that have been seen from the right, and how many there were at each comma.
    let (mut seen, mut commas) = (0, Vec::new());
    for token in whole.iter().rev() {
        match token {
            Token::Bare('0') if digits.least_whole < seen => {
                return Err("before the point, every `#` comes before every `0`".into());
            }
            Token::Bare('0') => (digits.least_whole, seen) = (seen + 1, seen + 1),
            Token::Bare('#') => seen += 1,
            Token::Bare(',') => commas.push(seen),
            Token::Elapsed(..) => return Err(NO_NUMBER.into()),
            Token::Bare('%') | Token::Ink(_) => {
                return Err("a `%` or a colour cannot stand among the digits".into());
            }
            Token::Bare(c) => digits.inserts.insert(0, (seen, literal(*c)?.into())),
            Token::Literal(text) => digits.inserts.insert(0, (seen, text.clone())),
        }
    }
    digits.grouping = match commas[..] {
        [] => Grouping::None,
        [3, 5, ..] => Grouping::Indian,
        _ => Grouping::Thousands,
    };
    for token in places {
        match token {
            Token::Bare('0') if digits.least_places < digits.most_places => {
                return Err("after the point, every `0` comes before every `#`".into());
            }
            Token::Bare('0') => digits.least_places += 1,
            Token::Bare('#') => {}
            _ => return Err("only `0` and `#` can stand among the decimals".into()),
        }
        digits.most_places += 1;
    }
    if digits.most_places > MAX_PLACES {
        return Err(format!("a number has at most {MAX_PLACES} decimals"));
    }
    Ok(digits)
}

/// Whether the last comma is meant as a decimal mark, as in `0,00`: the mask has no point, and
/// that comma parts no thousands. `#,#` and `#,0` are well-known short ways to ask for groups.
fn has_decimal_comma(tokens: &[Token]) -> bool {
    let Some(comma) = tokens.iter().rposition(|token| *token == Token::Bare(',')) else {
        return false;
    };
    let (before, after) = (&tokens[..comma], &tokens[comma + 1..]);
    let is_digit = |token: &&Token| matches!(token, Token::Bare('0' | '#'));
    let has_zeros = before.last() == Some(&Token::Bare('0'))
        || after.starts_with(&[Token::Bare('0'), Token::Bare('0')]);
    has_zeros && after.iter().filter(is_digit).count() != 3 && !tokens.contains(&Token::Bare('.'))
}
