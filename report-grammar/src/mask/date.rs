//! The grammar of date and time masks.

use super::{Token, literal};

/// A piece of a date mask. A number is the count of letters that spelled it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DatePart {
    Literal(String),
    Year(usize),
    Month(usize),
    Day(usize),
    Hour(usize),
    Minute(usize),
    Second(usize),
    /// Decimals of a second, with the point.
    Fraction(usize),
    Meridiem,
    /// The whole length of time in this unit, which does not start again at 24 or 60.
    Elapsed(TimeUnit, usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeUnit {
    Hour,
    Minute,
    Second,
}

impl TimeUnit {
    pub fn seconds(self) -> i64 {
        match self {
            Self::Hour => 3600,
            Self::Minute => 60,
            Self::Second => 1,
        }
    }
}

impl DatePart {
    pub(super) fn is_of_date(&self) -> bool {
        matches!(self, Self::Year(_) | Self::Month(_) | Self::Day(_))
    }

    pub(super) fn is_of_time(&self) -> bool {
        !self.is_of_date() && !matches!(self, Self::Literal(_))
    }
}

pub(super) fn parse(mut tokens: &[Token]) -> Result<Vec<DatePart>, String> {
    let mut parts = Vec::new();
    while let Some(token) = tokens.first() {
        let (part, used) = match token {
            Token::Literal(text) => (DatePart::Literal(text.clone()), 1),
            Token::Elapsed(unit, count) => (DatePart::Elapsed(*unit, *count), 1),
            Token::Ink(_) => return Err("only a number mask takes a colour".into()),
            Token::Bare(c) => bare(c.to_ascii_lowercase(), tokens, parts.last())?,
        };
        parts.push(part);
        tokens = &tokens[used..];
    }
    find_minutes(&mut parts);
    if parts.iter().any(|part| matches!(part, DatePart::Elapsed(..)))
        && parts.iter().any(DatePart::is_of_date)
    {
        return Err("a length of time, as in `[h]:mm`, has no date".into());
    }
    Ok(parts)
}

fn bare(c: char, tokens: &[Token], last: Option<&DatePart>) -> Result<(DatePart, usize), String> {
    let is = |token: &Token, c: char| matches!(token, Token::Bare(b) if b.eq_ignore_ascii_case(&c));
    let run = |tokens: &[Token], c: char| tokens.iter().take_while(|token| is(token, c)).count();
    let count = run(tokens, c);
    let part = match (c, count) {
        ('y', 2 | 4) => DatePart::Year(count),
        ('m', 1..=4) => DatePart::Month(count),
        ('d', 1..=4) => DatePart::Day(count),
        ('h', 1..=2) => DatePart::Hour(count),
        ('s', 1..=2) => DatePart::Second(count),
        ('y', _) => return Err("write a year as `yy` or `yyyy`".into()),
        ('m' | 'd', _) => return Err(format!("write `{c}` one to four times")),
        ('h' | 's', _) => return Err(format!("write `{c}` once or twice")),
        (';', _) => return Err("a date mask has one section".into()),
        ('a', _)
            if tokens.len() >= 5 && tokens.iter().zip("am/pm".chars()).all(|(t, c)| is(t, c)) =>
        {
            return Ok((DatePart::Meridiem, 5));
        }
        ('.', 1)
            if matches!(
                last,
                Some(DatePart::Second(_) | DatePart::Elapsed(TimeUnit::Second, _))
            ) && run(&tokens[1..], '0') > 0 =>
        {
            let places = run(&tokens[1..], '0');
            if places > 9 {
                return Err("a second has at most nine decimals".into());
            }
            return Ok((DatePart::Fraction(places), places + 1));
        }
        _ => return Ok((DatePart::Literal(literal(c)?.into()), 1)),
    };
    Ok((part, count))
}

/// As in spreadsheets, `m` means minutes after an hour or before a second.
fn find_minutes(parts: &mut [DatePart]) {
    let is_field = |part: &&DatePart| !matches!(part, DatePart::Literal(_));
    for at in 0..parts.len() {
        if let DatePart::Month(count @ 1..=2) = parts[at]
            && (matches!(
                parts[..at].iter().rfind(is_field),
                Some(DatePart::Hour(_) | DatePart::Elapsed(TimeUnit::Hour, _))
            ) || matches!(parts[at + 1..].iter().find(is_field), Some(DatePart::Second(_))))
        {
            parts[at] = DatePart::Minute(count);
        }
    }
}
