//! Breaking text into lines, by Unicode's rules.
//!
//! A line ends at the last place that the rules allow. Within a run of ASCII, such as a code or a
//! compound with a hyphen, such a place is used only if the run fits on no line. A word that has
//! none is cut between graphemes. Thai and its kin have no blanks between words, so finding those
//! takes the dictionaries of the `word-breaks` feature.

use unicode_segmentation::UnicodeSegmentation;

/// Breaks printable text into lines of at most `limit`, and at each `\n`. Each line takes at least
/// one grapheme, and `width` is asked about graphemes alone.
pub(crate) fn wrap(text: &str, limit: usize, mut width: impl FnMut(&str) -> usize) -> Vec<&str> {
    let mut lines = Vec::new();
    for paragraph in text.split('\n') {
        let mut allowed = Allowed::in_paragraph(paragraph);
        let (mut start, mut used, mut has_word) = (0, 0, false);
        // The last place of each kind on this line, with the width up to it from the paragraph's start.
        let (mut between_words, mut within_ascii) = (None, None);
        let mut used_before_line = 0;
        for (at, grapheme) in paragraph.grapheme_indices(true) {
            let step = width(grapheme);
            // Blanks may hang over the end of a line, and those that indent it stay with its first word.
            if grapheme != " " {
                match allowed.before(paragraph, at).filter(|_| has_word) {
                    Some(Place::BetweenWords) => between_words = Some((at, used)),
                    Some(Place::WithinAscii) => within_ascii = Some((at, used)),
                    None => {}
                }
                while used - used_before_line + step > limit && at > start {
                    let on_line = |place: &(usize, usize)| place.0 > start;
                    let end = between_words
                        .filter(on_line)
                        .or(within_ascii.filter(on_line))
                        .unwrap_or((at, used));
                    lines.push(paragraph[start..end.0].trim_end_matches(' '));
                    (start, used_before_line) = end;
                }
                has_word = true;
            }
            used += step;
        }
        lines.push(paragraph[start..].trim_end_matches(' '));
    }
    lines
}

enum Place {
    BetweenWords,
    WithinAscii,
}

/// Where the rules allow a line of one paragraph to end.
enum Allowed {
    /// The few rules for ASCII need no tables.
    Ascii,
    /// The offsets that have not been passed, last first.
    Offsets(Vec<usize>),
}

impl Allowed {
    fn in_paragraph(paragraph: &str) -> Self {
        if paragraph.is_ascii() {
            return Self::Ascii;
        }
        let mut offsets: Vec<_> =
            unicode_linebreak::linebreaks(paragraph).map(|(at, _)| at).collect();
        offsets.extend(between_unspaced_words(paragraph));
        offsets.sort_unstable_by(|a, b| b.cmp(a));
        Self::Offsets(offsets)
    }

    /// Asked in the order of the offsets.
    fn before(&mut self, paragraph: &str, at: usize) -> Option<Place> {
        let [last, next] = *paragraph.as_bytes().get(at.checked_sub(1)?..=at)? else { return None };
        let is_allowed = match self {
            Self::Ascii => last == b' ' || b"-/|".contains(&last) && next.is_ascii_alphabetic(),
            Self::Offsets(offsets) => {
                while offsets.pop_if(|offset| *offset < at).is_some() {}
                offsets.last() == Some(&at)
            }
        };
        let is_within_ascii = last.is_ascii_graphic() && next.is_ascii();
        is_allowed.then_some(if is_within_ascii { Place::WithinAscii } else { Place::BetweenWords })
    }
}

#[cfg(feature = "word-breaks")]
fn between_unspaced_words(paragraph: &str) -> Vec<usize> {
    use unicode_linebreak::{BreakClass, break_property};
    if !paragraph.chars().any(|c| break_property(c.into()) == BreakClass::ComplexContext) {
        return Vec::new();
    }
    icu_segmenter::LineSegmenter::new_dictionary(Default::default())
        .segment_str(paragraph)
        .collect()
}

#[cfg(not(feature = "word-breaks"))]
fn between_unspaced_words(_: &str) -> Vec<usize> {
    Vec::new()
}

#[cfg(test)]
mod tests {
    use super::wrap;
    use crate::text::columns;

    #[test]
    fn text_wraps_between_words_and_then_within_one() {
        assert_eq!(wrap("one two three", 7, columns), ["one two", "three"]);
        assert_eq!(wrap("a abcdefgh b", 4, columns), ["a", "abcd", "efgh", "b"]);
        assert_eq!(wrap("  one two", 5, columns), ["  one", "two"]);
        assert_eq!(wrap("日本語\nx", 5, columns), ["日本", "語", "x"]);
        assert_eq!(wrap("日本", 1, columns), ["日", "本"]);
        assert_eq!(wrap("", 3, columns), [""]);
    }

    #[test]
    fn a_code_stays_whole_if_a_line_can_hold_it() {
        for word in ["Ref", "Réf"] {
            let wrapped =
                |rest: &str, limit| wrap(&format!("{word} {rest}"), limit, columns)[1..].join("|");
            assert_eq!(wrapped("AB-CD/EF", 9), "AB-CD/EF");
            assert_eq!(wrapped("north-west/south", 12), "north-west/|south");
        }
    }

    #[test]
    fn unicode_keeps_figures_and_marks_in_place() {
        assert_eq!(
            wrap("請求額は1,234,567円です。", 12, columns),
            ["請求額は", "1,234,567円", "です。"]
        );
        assert_eq!(wrap("合計「税込」、以上。", 6, columns), ["合計", "「税", "込」、", "以上。"]);
        assert_eq!(wrap("total 1\u{a0}234\u{a0}€", 10, columns), ["total", "1\u{a0}234\u{a0}€"]);
    }

    #[cfg(feature = "word-breaks")]
    #[test]
    fn thai_breaks_between_its_words() {
        assert_eq!(wrap("ภาษาไทยง่ายมาก", 6, columns), ["ภาษา", "ไทยง่าย", "มาก"]);
    }
}
