//! What a number format makes of a number. Nothing else tells a date in an xls file.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NumberStyle {
    Number,
    /// A date, a time of day, or both.
    Moment,
    /// Hours, minutes or seconds that go on past a day, as in `[h]:mm`.
    Duration,
}

impl NumberStyle {
    pub fn by_built_in(number: u16) -> Self {
        match number {
            14..=22 | 27..=36 | 45 | 47 | 50..=58 => Self::Moment,
            46 => Self::Duration,
            _ => Self::Number,
        }
    }

    /// Only the first section counts. After a digit's place, as in `20yy`, a letter is likelier a
    /// unit, so there only the codes of years and days make a date.
    pub fn by_format(format: &str) -> Self {
        let format = format.to_ascii_lowercase();
        let (mut rest, mut has_digit) = (format.as_str(), false);
        while let Some(first) = rest.chars().next() {
            let after = &rest[first.len_utf8()..];
            let word_length = rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
            has_digit |= matches!(first, '0' | '#' | '?');
            let may_be_date = !has_digit || rest.starts_with("yy") || rest.starts_with("dd");
            rest = match first {
                ';' | '@' => break,
                // `General` in Japanese and Chinese starts so.
                'g' if after.starts_with('/') => after,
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
                'a'..='z' if may_be_date && is_date_code(&rest[..word_length]) => {
                    return Self::Moment;
                }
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
