//! Delimited text: finding its dialect.

mod marks;
mod quoted;
mod split;

pub(in crate::source::file) use split::Delimited;

use super::Job;
use crate::{
    error::{Error, Result},
    source::file::{
        binding::{BoundRows, header::HeaderMapping},
        options::Header,
        raw::RawRows,
        text::DecodedText,
    },
};
use quoted::CsvDialect;

/// How many rows tell the delimiter of a file with no header.
const SAMPLE_ROWS: usize = 20;

pub(super) fn open(mut text: DecodedText, job: &Job<'_>) -> Result<BoundRows<Delimited>> {
    let declared = take_declaration(&mut text)?;
    let delimiters = match (job.options.delimiter.or(declared), &job.options.header) {
        (Some(delimiter), _) => vec![checked(delimiter)?],
        (None, Header::Absent) => vec![by_shape(&text, job.positional_width())],
        (None, Header::Given(names)) => vec![by_shape(&text, names.len())],
        (None, Header::InFile) if matches!(&*job.extension(), "tsv" | "tab") => b"\t,;|".into(),
        (None, Header::InFile) => b",;\t|".into(),
    };
    let reads_formulas = !job.options.verbatim_text;
    let raw = |delimiter| Delimited::new(text.clone(), CsvDialect { delimiter, reads_formulas });
    let readers = delimiters.into_iter().map(raw).collect();
    // A reader that is left behind would make a pipe keep all that the other reads.
    drop(text);
    let (raw, mapping) = HeaderMapping::find(readers, job)?;
    let (delimiter, encoding) = (char::from(raw.delimiter()), raw.text().encoding_name());
    let description = format!("text delimited by {delimiter:?} ({encoding})");
    Ok(BoundRows::new(raw, mapping, job, description)?.favouring_point(delimiter == ','))
}

/// Reads the `sep=;` line with which a file tells Excel its delimiter.
fn take_declaration(text: &mut DecodedText) -> Result<Option<char>> {
    let mut ahead = text.clone();
    // A fault is reported when the line is read as a row.
    let line = ahead.next_line().ok().flatten().unwrap_or("").trim_matches('"');
    let declared = line.split_at_checked(4).filter(|(key, _)| key.eq_ignore_ascii_case("sep="));
    let delimiter = declared.and_then(|(_, rest)| {
        let delimiter = rest.chars().next()?;
        rest.trim_matches([delimiter, ' ']).is_empty().then_some(delimiter)
    });
    if delimiter.is_some() {
        text.skip_lines(1)?;
    }
    Ok(delimiter)
}

fn checked(delimiter: char) -> Result<u8> {
    if delimiter.is_ascii() && !matches!(delimiter, '"' | '\r' | '\n') {
        return Ok(delimiter as u8);
    }
    let message = format!(
        "{delimiter:?} cannot be the delimiter: it must be ASCII, and no quote or line end"
    );
    Err(Error::usage(message))
}

/// The delimiter that gives the most rows enough fields. A comma loses a tie, as it is the one
/// that is also found inside values.
fn by_shape(text: &DecodedText, width: usize) -> u8 {
    let score = |delimiter| {
        let mut raw = Delimited::new(text.clone(), CsvDialect { delimiter, reads_formulas: true });
        let mut next_width = || raw.advance_past_blanks().unwrap_or(false).then(|| raw.width());
        let widths: Vec<usize> = std::iter::from_fn(&mut next_width).take(SAMPLE_ROWS).collect();
        let with = |least| widths.iter().filter(|found| **found >= least).count();
        (with(width.max(2)), with(2))
    };
    let best = b",|;\t".iter().map(|byte| (score(*byte), *byte)).max_by_key(|(score, _)| *score);
    best.filter(|(score, _)| score.1 > 0).map_or(b',', |(_, delimiter)| delimiter)
}
