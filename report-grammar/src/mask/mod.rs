//! Spreadsheet masks, such as `#,##0.00` and `dd/mm/yyyy`.

mod date;
mod number;

pub use date::DatePart;
pub use number::{Digits, Section};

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
        let tokens = tokens(source)?;
        let has = |wanted: &str| {
            tokens.iter().any(|token| matches!(token, Token::Bare(c) if wanted.contains(*c)))
        };
        let first = tokens.iter().find_map(|token| match token {
            Token::Bare(c) if "0#dDmMyYhHsS".contains(*c) => Some(*c),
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
                Token::Ink(ink(name)?)
            }
            '\\' | '_' => {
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
        ];
        for slip in slips {
            assert!(Mask::parse(slip).is_err(), "{slip}");
        }
    }
}
