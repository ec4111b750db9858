//! Spreadsheet masks, such as `#,##0.00` and `dd/mm/yyyy`.

mod date;
mod number;

pub use date::{DatePart, TimeUnit};
pub use number::{Digits, Grouping, Section};

/// A parsed mask.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mask {
    /// One to three sections: positive, negative and zero.
    Number(Vec<Section>),
    Date(Vec<DatePart>),
}

/// What a mask needs of its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Subject {
    Number,
    Date,
    Time,
    DateAndTime,
    /// A length of time, as in `[h]:mm`: a time of day, or a number of days.
    Elapsed,
}

/// One of the colours that a spreadsheet mask can name, as in `[Red]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ink {
    Black,
    Blue,
    Green,
    Red,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Token {
    /// A character that the grammar may give a meaning.
    Bare(char),
    Literal(String),
    Ink(Ink),
    /// As in `[hh]`, with the count of its letters.
    Elapsed(TimeUnit, usize),
}

/// Longer masks are refused by spreadsheets too.
const LONGEST: usize = 255;

impl Mask {
    /// The error says what is wrong and how to mend it.
    pub fn parse(source: &str) -> Result<Self, String> {
        if source.chars().count() > LONGEST {
            return Err(format!("a mask has at most {LONGEST} characters"));
        }
        if source.chars().any(char::is_control) {
            return Err("a mask cannot hold a control character".into());
        }
        let tokens = without_text_section(tokens(source)?);
        let has = |wanted: &str| {
            tokens.iter().any(|token| matches!(token, Token::Bare(c) if wanted.contains(*c)))
        };
        let first = tokens.iter().find_map(|token| match token {
            Token::Bare(c) if "0#dDmMyYhHsS".contains(*c) => Some(*c),
            Token::Elapsed(..) => Some('h'),
            _ => None,
        });
        match first {
            Some(c) if c.is_ascii_alphabetic() && !has("#") => date::parse(&tokens).map(Self::Date),
            Some(_) => number::parse(&tokens).map(Self::Number),
            None => Err("it has no place for a value; write digits as in `#,##0.00`, \
                         or a date as in `dd/mm/yyyy`"
                .into()),
        }
    }

    pub fn subject(&self) -> Subject {
        let Self::Date(parts) = self else { return Subject::Number };
        if parts.iter().any(|part| matches!(part, DatePart::Elapsed(..))) {
            return Subject::Elapsed;
        }
        match (parts.iter().any(DatePart::is_of_date), parts.iter().any(DatePart::is_of_time)) {
            (true, true) => Subject::DateAndTime,
            (false, true) => Subject::Time,
            _ => Subject::Date,
        }
    }
}

fn tokens(source: &str) -> Result<Vec<Token>, String> {
    let mut tokens = Vec::new();
    let mut rest = source;
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        tokens.push(match c {
            '"' => {
                let (text, after) =
                    rest.split_once('"').ok_or("a quote is not closed; add the second `\"`")?;
                rest = after;
                Token::Literal(text.into())
            }
            '[' => {
                let (name, after) =
                    rest.split_once(']').ok_or("a `[` is not closed; add the `]`")?;
                rest = after;
                bracketed(name)?
            }
            // A spreadsheet repeats what follows a `*` across the cell. Here it stands once.
            '\\' | '_' | '*' => {
                let next =
                    rest.chars().next().ok_or(format!("`{c}` needs a character after it"))?;
                rest = &rest[next.len_utf8()..];
                Token::Literal(if c == '_' { ' ' } else { next }.into())
            }
            _ => Token::Bare(c),
        });
    }
    Ok(tokens)
}

/// Spreadsheets end many masks with a section for text, as in `m/d/yyyy;@`. Text takes no mask here.
fn without_text_section(mut tokens: Vec<Token>) -> Vec<Token> {
    if let Some(last) = tokens.iter().rposition(|token| *token == Token::Bare(';'))
        && tokens[last..].contains(&Token::Bare('@'))
    {
        tokens.truncate(last);
    }
    tokens
}

fn bracketed(name: &str) -> Result<Token, String> {
    // `[$€-407]` is a currency's sign and a locale's number. The run has its own locale.
    if let Some(currency) = name.strip_prefix('$') {
        return Ok(Token::Literal(currency.split('-').next().unwrap_or_default().into()));
    }
    match name.to_ascii_lowercase().as_str() {
        "h" | "hh" => Ok(Token::Elapsed(TimeUnit::Hour, name.len())),
        "m" | "mm" => Ok(Token::Elapsed(TimeUnit::Minute, name.len())),
        "s" | "ss" => Ok(Token::Elapsed(TimeUnit::Second, name.len())),
        _ => ink(name).map(Token::Ink),
    }
}

fn ink(name: &str) -> Result<Ink, String> {
    match name.to_ascii_lowercase().as_str() {
        "black" => Ok(Ink::Black),
        "blue" => Ok(Ink::Blue),
        "green" => Ok(Ink::Green),
        "red" => Ok(Ink::Red),
        _ => Err(format!("`[{name}]` is not one of `[Red]`, `[Green]`, `[Blue]` and `[Black]`")),
    }
}

/// Letters and digits are refused, so that a slip is not printed as text.
fn literal(c: char) -> Result<char, String> {
    if c.is_ascii_alphanumeric() || "?*@#]".contains(c) {
        Err(format!("`{c}` has no meaning here; to print it, put it in double quotes"))
    } else {
        Ok(c)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_mask_tells_its_subject() {
        let subject = |source| Mask::parse(source).map(|mask| mask.subject());
        assert_eq!(subject("$#,##0.00;($#,##0.00);-"), Ok(Subject::Number));
        assert_eq!(subject("0 \"days\""), Ok(Subject::Number));
        assert_eq!(subject("mm/yy"), Ok(Subject::Date));
        assert_eq!(subject("mm:ss.000"), Ok(Subject::Time));
        assert_eq!(subject("d mmm hh:mm AM/PM"), Ok(Subject::DateAndTime));
    }

    #[test]
    fn slips_are_refused() {
        let slips = [
            "",
            "0.0.0",
            "0#",
            "0.#0",
            "0.0,0",
            "#,##O",
            "0;0;0;0",
            "\"x",
            "0\\",
            "[Pink]0",
            "yyy",
            "ddddd",
            "dd/00",
            "0 days",
            ",0",
            "0%%",
            "#,##9",
            "-;0",
            "dd;mm",
            "#.##0,00",
            "0,00",
            "0,0%",
            "#,00",
            "#0,0",
            "# ##0,00 €",
            "#,##0,00",
            "0,0000",
            "0.00;-0,00",
            "# ?/?",
            "[h]:mm d",
            "0[h]",
            "0;@;0",
        ];
        for slip in slips {
            assert!(Mask::parse(slip).is_err(), "{slip}");
        }
    }
}
