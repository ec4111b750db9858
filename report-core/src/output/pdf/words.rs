//! Text beyond Windows-1252, as words in the order in which they stand.
//!
//! No letter joins another across a blank, and no ideograph joins anything. So each word is shaped
//! alone, and is kept, since the rows of a report use the same words again and again.

use super::{fonts::Fonts, shape::Word};
use crate::{
    layout::{BaseDirection, Variant},
    text,
};
use foldhash::HashMap;
use harfrust::Direction;
use unicode_bidi::{Level, ParagraphBidiInfo};

/// The cache starts afresh at this size, so that memory does not grow with the rows.
const CACHED_BYTES: usize = 4 << 20;

#[derive(Default)]
pub(super) struct WordCache {
    /// By variant, and then left to right or not.
    words: [[HashMap<Box<str>, Word>; 2]; 4],
    bytes: usize,
}

impl Fonts {
    /// Calls `visit` for each word of one line, from left to right.
    #[inline]
    pub fn each_word(
        &mut self,
        text: &str,
        variant: Variant,
        base: BaseDirection,
        mut visit: impl FnMut(&Self, &Word),
    ) {
        if !text::has_right_to_left(text) {
            return self.each_in_run(text, variant, Direction::LeftToRight, &mut visit);
        } else if base == BaseDirection::OfText && is_all_right_to_left(text) {
            return self.each_in_run(text, variant, Direction::RightToLeft, &mut visit);
        }
        let (level, ordered_as) =
            ((base == BaseDirection::LeftToRight).then(Level::ltr), with_whole_figures(text));
        let (levels, runs) = ParagraphBidiInfo::new(&ordered_as, level).visual_runs(0..text.len());
        for run in runs {
            let direction = if levels[run.start].is_rtl() {
                Direction::RightToLeft
            } else {
                Direction::LeftToRight
            };
            self.each_in_run(&text[run], variant, direction, &mut visit);
        }
    }

    fn each_in_run(
        &mut self,
        mut run: &str,
        variant: Variant,
        direction: Direction,
        visit: &mut impl FnMut(&Self, &Word),
    ) {
        let is_backwards = direction == Direction::RightToLeft;
        while !run.is_empty() {
            let text;
            if is_backwards {
                (run, text) =
                    run.split_at(run.rfind(' ').map_or(0, |blank| (blank + 1).min(run.len() - 1)));
            } else {
                (text, run) = run.split_at(first_word(run));
            }
            let cache = (variant.index(), usize::from(is_backwards));
            if let Some(word) = self.words.words[cache.0][cache.1].get(text) {
                visit(self, word);
                continue;
            }
            let word = self.shape(text, variant, direction);
            visit(self, &word);
            if self.words.bytes > CACHED_BYTES {
                self.words = WordCache::default();
            }
            self.words.bytes += text.len() + word.size();
            self.words.words[cache.0][cache.1].insert(text.into(), word);
        }
    }
}

/// The length of the first word. A blank is a word too.
#[inline]
fn first_word(text: &str) -> usize {
    let stands_alone = |c| matches!(c, ' ' | '\u{3041}'..='\u{3096}' | '\u{30a1}'..='\u{30fc}' | '\u{3400}'..='\u{9fff}' | '\u{ac00}'..='\u{d7a3}');
    // Accents, joiners, the parts of a Hangul syllable, tone and voicing marks, and variation selectors.
    let joins_previous = |c| {
        matches!(c, '\u{300}'..='\u{36f}' | '\u{1160}'..='\u{11ff}' | '\u{200c}' | '\u{200d}' | '\u{20d0}'..='\u{20ff}'
            | '\u{302a}'..='\u{302f}' | '\u{3099}' | '\u{309a}' | '\u{fe00}'..='\u{fe0f}' | '\u{e0100}'..='\u{e01ef}')
    };
    let mut characters = text.char_indices();
    let is_alone = characters.next().is_some_and(|(_, first)| stands_alone(first));
    let next = characters.find(|(_, c)| stands_alone(*c) || is_alone && !joins_previous(*c));
    next.map_or(text.len(), |(at, _)| at)
}

/// Whether it is words of Hebrew or Arabic letters alone, whose order needs no working out.
fn is_all_right_to_left(text: &str) -> bool {
    text.chars().all(|c| matches!(c, ' ' | '\u{5d0}'..='\u{5ea}' | '\u{621}'..='\u{64a}' | '\u{671}'..='\u{6d3}'))
}

/// The text with digits for the signs and marks of its figures, so that ordering it keeps each
/// figure whole. Each digit has as many bytes as what it replaces, so offsets stay the same.
fn with_whole_figures(text: &str) -> String {
    let (mut replaced, digits) = (String::with_capacity(text.len()), ['0', '²', '０']);
    for figure in text::figures(text) {
        replaced.push_str(&text[replaced.len()..figure.start]);
        replaced.extend(
            text[figure].chars().map(|c| digits.get(c.len_utf8() - 1).copied().unwrap_or(c)),
        );
    }
    replaced.push_str(&text[replaced.len()..]);
    replaced
}
