//! What a number format makes of a number. Nothing else tells a date in an xls file.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shown {
    Number,
    /// A date, a time of day, or both.
    Moment,
    /// Hours, minutes or seconds that go on past a day, as in `[h]:mm`.
    Duration,
}

impl Shown {
    pub fn by_built_in(number: u16) -> Self {
        match number {
            14..=22 | 27..=36 | 45 | 47 | 50..=58 => Self::Moment,
            46 => Self::Duration,
            _ => Self::Number,
        }
    }

    /// The first code that stands for a digit or for a part of a date decides.
    pub fn by_format(format: &str) -> Self {
        let format = format.to_ascii_lowercase();
        let mut rest = format.as_str();
        while let Some(first) = rest.chars().next() {
            let after = &rest[first.len_utf8()..];
            let word_length = rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
            rest = match first {
                ';' | '0' | '#' | '?' | '@' => break,
                '"' => after.split_once('"').map_or("", |(_, rest)| rest),
                '\\' | '_' | '*' => &after[after.ceil_char_boundary(1)..],
                '[' => {
                    let (code, rest) = after.split_once(']').unwrap_or((after, ""));
                    let is_run_of = |unit| !code.is_empty() && code.chars().all(|c| c == unit);
                    if ['h', 'm', 's'].into_iter().any(is_run_of) {
                        return Self::Duration;
                    }
                    rest
                }
                'a'..='z' if is_date_code(&rest[..word_length]) => return Self::Moment,
                'a'..='z' => &rest[word_length..],
                _ => after,
            };
        }
        Self::Number
    }
}

/// Other words, such as `General` or an unquoted `USD`, have some letter that is no date's.
fn is_date_code(word: &str) -> bool {
    let has_only_codes = word.chars().all(|c| "dmyhsbeg".contains(c));
    has_only_codes || word == "am" || ["aaa", "dd", "mm", "yy"].iter().any(|c| word.starts_with(c))
}
