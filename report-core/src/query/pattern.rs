//! Searching text.

pub(super) fn contains_ignoring_case(text: &str, part: &str) -> bool {
    if text.is_ascii() && part.is_ascii() {
        let is_part = |window: &[u8]| window.eq_ignore_ascii_case(part.as_bytes());
        return part.is_empty() || text.as_bytes().windows(part.len()).any(is_part);
    }
    // By way of capitals, so that `ß` meets `SS` and both small sigmas meet.
    let fold = |text: &str| -> String {
        text.chars().flat_map(char::to_uppercase).flat_map(char::to_lowercase).collect()
    };
    fold(text).contains(&fold(part))
}

/// Whether all of `text` fits `pattern`, where `*` is any run and `?` any one character.
pub(super) fn matches(text: &str, pattern: &str) -> bool {
    let (mut text, mut pattern) = (text.chars(), pattern.chars());
    // Only the last star ever needs to take more, so the work is at most quadratic.
    let mut after_star = None;
    loop {
        let wanted = pattern.next();
        if wanted == Some('*') {
            after_star = Some((text.clone(), pattern.clone()));
            continue;
        }
        match (wanted, text.next()) {
            (None, None) => return true,
            (Some(wanted), Some(found)) if wanted == '?' || wanted == found => continue,
            _ => {}
        }
        let Some((resumed, rest)) = &mut after_star else { return false };
        if resumed.next().is_none() {
            return false;
        }
        (text, pattern) = (resumed.clone(), rest.clone());
    }
}
