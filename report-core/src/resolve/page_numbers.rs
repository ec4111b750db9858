//! Taking page numbers out of the sections of a format that has no pages.
//!
//! A handler prints `at.page` as any other number, so nothing marks it. The section is therefore
//! written a second time, as if for page 2 of 2. The numbers that differ between the two are page
//! numbers, and they go, together with the words that only introduce them.

use crate::{
    band::{Band, Content, LineKind, Place, Range32, StoredLine},
    style::Style,
    value::Words,
};
use itertools::Itertools;
use std::ops::Range;

/// These part a page number from the rest of a text, as in `Acme Ltd · Page 1`.
const SEPARATORS: [char; 12] = ['·', '•', '|', '–', '—', '-', ',', ';', '(', ')', '[', ']'];

/// `other` is the same section for another page of another count.
pub(crate) fn remove_page_numbers(band: &mut Band, other: &Band, words: &Words) {
    let others = other.cells.iter().map(|cell| other.value(cell.content).to_string()).collect_vec();
    let was_empty = empty_blocks(band);
    remove_from_lines(band, &others, words);
    // A box that held only the page number must not be left behind.
    for block in empty_blocks(band).into_iter().filter(|block| !was_empty.contains(block)) {
        let lines = band.lines.iter_mut().filter(|line| line.kind == block);
        lines.for_each(|line| line.style = Style::new());
    }
}

fn empty_blocks(band: &Band) -> Vec<LineKind> {
    let is_frame = |line: &StoredLine| {
        matches!(line.kind, LineKind::Row(_) | LineKind::OnPaper { .. } | LineKind::Block(_))
    };
    let blocks = band.lines.iter().positions(|line| matches!(line.kind, LineKind::Block(_)));
    let empty = blocks.filter(|block| band.lines[*block..band.end_of(*block)].iter().all(is_frame));
    empty.map(|block| band.lines[block].kind).collect()
}

/// `others` are the texts of the other page.
fn remove_from_lines(band: &mut Band, others: &[String], words: &Words) {
    for line in (0..band.lines.len()).rev() {
        let cells = band.lines[line].cells.range();
        let mut texts = cells
            .clone()
            .map(|cell| band.value(band.cells[cell].content).to_string())
            .collect_vec();
        let numbers = texts.iter().map(|text| page_numbers(text, others)).collect_vec();
        let Some((first, last)) = numbers.iter().positions(Option::is_some).minmax().into_option()
        else {
            continue;
        };
        if band.lines[line].kind == LineKind::Pair {
            band.lines.remove(line);
            continue;
        }
        let before = texts.clone();
        if matches!(band.cells[cells.start].place, Place::Window { .. }) {
            // A picture has its words and its numbers in separate cells.
            let start = numbers[first].clone().unwrap_or_default().start;
            texts[first] = without(&texts[first], start..texts[first].len(), words);
            texts[first + 1..=last].iter_mut().for_each(String::clear);
            if let Some(words_before) = texts[..first]
                .last_mut()
                .filter(|text| start == 0 && ends_with_page_word(text, words))
            {
                *words_before =
                    without(words_before, words_before.len()..words_before.len(), words);
            }
        } else {
            for (text, numbers) in texts.iter_mut().zip(numbers) {
                numbers.into_iter().for_each(|numbers| *text = without(text, numbers, words));
            }
        }
        // The line gets cells of its own at the band's end, which leaves those of other lines alone.
        let start = band.cells.len();
        for ((cell, text), before) in
            cells.zip(&texts).zip(&before).filter(|((_, text), _)| !text.is_empty())
        {
            if text != before && band.cells[cell].extra.is_some() {
                band.own_extra(cell).runs = Range32::default();
            }
            let mut cell = band.cells[cell];
            if text != before {
                cell.content = Content::Text(band.store_text(text));
            }
            band.cells.push(cell);
        }
        band.lines[line].cells = Range32::new(start..band.cells.len());
        if band.lines[line].cells.is_empty() && band.lines[line].kind.image().is_none() {
            band.lines.remove(line);
        }
    }
}

/// The runs of digits and of other characters, in turn.
fn runs(text: &str) -> Vec<&[u8]> {
    text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit()).collect()
}

/// From the first to the last number that differs in a text of the other page that is otherwise the same.
fn page_numbers(text: &str, others: &[String]) -> Option<Range<usize>> {
    if others.iter().any(|other| other == text) {
        return None;
    }
    let own = runs(text);
    others.iter().map(|other| runs(other)).filter(|other| other.len() == own.len()).find_map(
        |other| {
            let differing = (0..own.len()).filter(|run| own[*run] != other[*run]).collect_vec();
            // On this page, every page number is 1.
            let is_page_number =
                |run: &usize| str::from_utf8(own[*run]).is_ok_and(|run| run.parse() == Ok(1));
            differing.iter().all(is_page_number).then_some(())?;
            let offset = |run: usize| own[..run].iter().map(|run| run.len()).sum::<usize>();
            Some(offset(*differing.first()?)..offset(differing.last()? + 1))
        },
    )
}

fn ends_with_page_word(text: &str, words: &Words) -> bool {
    let word = text
        .split_whitespace()
        .next_back()
        .unwrap_or_default()
        .trim_end_matches([':', '.'])
        .to_lowercase();
    let own = words.page.split("{}").next().unwrap_or_default().trim().to_lowercase();
    !word.is_empty() && ["page", "p", "pg", "sheet", &own].contains(&word.as_str())
}

/// The text without its page numbers. Their whole part of it goes if that has one other word on
/// each side at most, and otherwise the word for "page" alone.
fn without(text: &str, numbers: Range<usize>, words: &Words) -> String {
    let (before, after) = (&text[..numbers.start], &text[numbers.end..]);
    let own_before = before.rsplit(SEPARATORS).next().unwrap_or_default().trim_end();
    let own_before = own_before.rsplit("  ").next().unwrap_or_default().trim_start();
    let own_after = after.split(SEPARATORS).next().unwrap_or_default();
    let is_short = |part: &str| part.split_whitespace().nth(1).is_none();
    let mut before = before.trim_end();
    if ends_with_page_word(own_before, words) || is_short(own_before) {
        before = before
            .strip_suffix(own_before.split_whitespace().next_back().unwrap_or_default())
            .unwrap_or(before);
    }
    let after = if is_short(own_after) { &after[own_after.len()..] } else { after };
    let is_filler = |c: char| c.is_whitespace() || SEPARATORS.contains(&c);
    let is_left_over = |c: char| is_filler(c) && !")]".contains(c);
    match (before.trim_end_matches(is_left_over), after.trim_start_matches([')', ']'])) {
        (before, after) if after.chars().all(is_filler) => before.into(),
        ("", after) => after.trim_start_matches(is_left_over).into(),
        (before, after) => format!("{before} {}", after.trim_start()),
    }
}
