//! Picture layouts: literal text whose runs of underscores are windows.

/// A piece of one line of a picture, with the text that drew it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Piece {
    /// Everything to the left of the piece on its line, from which its position is measured.
    pub before: String,
    pub drawn: String,
    pub role: Role,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Role {
    Literal,
    /// Takes any value.
    Window,
    /// Takes a number or a date, and prints it with this mask.
    Masked(String),
}

/// The pieces of each line. A line break just after the opening quote, the blanks before the
/// closing one and the indentation that all lines share are left out.
pub fn parse(source: &str) -> Result<Vec<Vec<Piece>>, String> {
    if source.chars().any(|c| c.is_control() && c != '\n') {
        return Err("a picture cannot hold a tab or another control character; use spaces".into());
    }
    let mut lines: Vec<&str> = source.split('\n').map(|line| line.trim_end_matches(' ')).collect();
    let is_block = lines.len() > 1 && lines[0].is_empty();
    if lines.len() > 1 && lines.last().is_some_and(|line| line.is_empty()) {
        lines.pop();
    }
    let mut margin = 0;
    if is_block {
        lines.remove(0);
        let indents = lines.iter().filter_map(|line| line.bytes().position(|byte| byte != b' '));
        margin = indents.min().unwrap_or(0);
    }
    lines.iter().map(|line| pieces(line.get(margin..).unwrap_or(""))).collect()
}

fn pieces(line: &str) -> Result<Vec<Piece>, String> {
    let mut pieces = Vec::new();
    let mut start = 0;
    while let Some(blanks) = line[start..].find(|c| c != ' ') {
        start += blanks;
        let rest = &line[start..];
        let (length, role) = match window_length(rest) {
            Some(length) => (length, window(&rest[..length])?),
            None => (literal_length(rest), Role::Literal),
        };
        pieces.push(Piece { before: line[..start].into(), drawn: rest[..length].into(), role });
        start += length;
    }
    Ok(pieces)
}

/// One underscore alone is text, as in `snake_case`.
fn window_length(text: &str) -> Option<usize> {
    let bytes = text.as_bytes();
    let mut length = 0;
    while bytes.get(length) == Some(&b'_') {
        length += 1;
        if let Some([b',' | b'.' | b'/' | b':' | b'-', b'_']) = bytes.get(length..length + 2) {
            length += 1;
        }
    }
    (length > 1).then_some(length)
}

/// Two blanks end a literal, so that a proportional font keeps the picture's columns.
fn literal_length(text: &str) -> usize {
    let ends = |&(at, _): &(usize, char)| {
        text[at..].starts_with("  ") || window_length(&text[at..]).is_some()
    };
    let end = text.char_indices().find(ends).map_or(text.len(), |(at, _)| at);
    text[..end].trim_end_matches(' ').len()
}

fn window(drawn: &str) -> Result<Role, String> {
    let mask = match drawn {
        _ if drawn.bytes().all(|byte| byte == b'_') => return Ok(Role::Window),
        "__/__/____" => "dd/mm/yyyy".into(),
        "__/__/__" => "dd/mm/yy".into(),
        "__.__.____" => "dd.mm.yyyy".into(),
        "__-__-____" => "dd-mm-yyyy".into(),
        "____-__-__" => "yyyy-mm-dd".into(),
        "____/__/__" => "yyyy/mm/dd".into(),
        "__-___-____" => "dd-mmm-yyyy".into(),
        "__:__" => "hh:mm".into(),
        "__:__:__" => "hh:mm:ss".into(),
        _ => number_mask(drawn).ok_or_else(|| {
            format!(
                "`{drawn}` is no window; draw text as `______`, a number as `___,___.__`, \
                 a date as `__/__/____` or `____-__-__`, and a time as `__:__`"
            )
        })?,
    };
    Ok(Role::Masked(mask))
}

fn number_mask(drawn: &str) -> Option<String> {
    let (whole, places) = drawn.split_once('.').unwrap_or((drawn, ""));
    let is_blank = |run: &str| run.bytes().all(|byte| byte == b'_');
    let well_drawn = whole.split(',').all(is_blank)
        && whole.split(',').skip(1).all(|group| group.len() == 3)
        && is_blank(places)
        && places.len() <= 28;
    let whole = if whole.contains(',') { "#,##0" } else { "0" };
    let point = if places.is_empty() { "" } else { "." };
    well_drawn.then(|| format!("{whole}{point}{}", "0".repeat(places.len())))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_line_is_cut_into_literals_and_windows() {
        let lines = parse("\n    Due on __/__/____.  a_b _,___.__\n      ____\n    ").unwrap();
        let seen: Vec<Vec<_>> = lines
            .iter()
            .map(|line| line.iter().map(|p| (p.before.len(), &*p.drawn, &p.role)).collect())
            .collect();
        assert_eq!(
            seen,
            [
                vec![
                    (0, "Due on", &Role::Literal),
                    (7, "__/__/____", &Role::Masked("dd/mm/yyyy".into())),
                    (17, ".", &Role::Literal),
                    (20, "a_b", &Role::Literal),
                    (24, "_,___.__", &Role::Masked("#,##0.00".into())),
                ],
                vec![(2, "____", &Role::Window)],
            ]
        );
    }

    #[test]
    fn a_window_of_no_known_shape_is_refused() {
        for slip in ["__/___", "__,__", "_._._", "a\tb"] {
            assert!(parse(slip).is_err(), "{slip}");
        }
    }
}
