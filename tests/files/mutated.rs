//! Valid numbers, dates and tables are altered. What is still read must agree with another reading.

use crate::{
    common::seeded,
    damaged::{altered, damage},
    support::*,
};
use itertools::Itertools;
use proptest::{prelude::*, sample::Index};
use report_core::{DateOrder, DecimalMark, ErrorKind, prelude::*};

/// Changes to a text: each inserts, removes or replaces a character.
fn edits(alphabet: &str) -> impl Strategy<Value = Vec<(u8, Index, char)>> + use<> {
    let char = prop::sample::select(alphabet.chars().collect_vec());
    prop::collection::vec((0..3u8, any::<Index>(), char), 1..4)
}

fn edited(text: &str, edits: &[(u8, Index, char)]) -> String {
    let mut chars = text.chars().collect_vec();
    for (action, place, char) in edits {
        match action {
            _ if chars.is_empty() => {}
            0 => chars.insert(place.index(chars.len() + 1), *char),
            1 => drop(chars.remove(place.index(chars.len()))),
            _ => *place.get_mut(&mut chars) = *char,
        }
    }
    String::from_iter(chars)
}

/// The record of a file with one cell, or `None` if the input is refused.
fn one<R: Record>(cell: &str, options: impl Fn(DataFile<R>) -> DataFile<R>) -> Option<R> {
    match collect(options(csv(format!("id;value\n1;{cell}\n")).of())) {
        Ok(read) => Some(read.into_iter().exactly_one().ok().expect("one row")),
        Err(error) => {
            assert_eq!(error.kind(), ErrorKind::Input, "{error}");
            assert_eq!(error.position().unwrap().line, Some(2), "{error}");
            None
        }
    }
}

#[derive(Record)]
struct Money {
    value: Decimal,
}

#[derive(Record)]
struct Real {
    value: f64,
}

#[derive(Record)]
struct Moment {
    value: DateTime,
}

text_record!(Three: a b c);

/// A way to write an amount, with the decimal mark that it has.
fn spelled(amount: Decimal, style: usize) -> (String, DecimalMark) {
    let plain = amount.abs().to_string();
    let (whole, fraction) = plain.split_once('.').unwrap_or((&plain, ""));
    let (group, mark) = [("", "."), (",", "."), (".", ","), (" ", ","), ("'", ".")][style % 5];
    let groups = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).join(group);
    let digits = if fraction.is_empty() { groups } else { format!("{groups}{mark}{fraction}") };
    let patterns = [["#", "-#"], ["$#", "($#)"], ["# €", "#- €"], ["CHF +#", "CHF −#"]];
    let pattern = patterns[style / 5][usize::from(amount.is_sign_negative())];
    (
        pattern.replace('#', &digits),
        if mark == "." { DecimalMark::Point } else { DecimalMark::Comma },
    )
}

fn digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_digit).collect::<String>().trim_matches('0').into()
}

const DATES: [(&str, DateOrder); 7] = [
    ("%Y-%m-%d", DateOrder::YearFirst),
    ("%Y%m%d", DateOrder::YearFirst),
    ("%d/%m/%Y", DateOrder::DayFirst),
    ("%-m/%-d/%Y", DateOrder::MonthFirst),
    ("%d.%m.%y", DateOrder::DayFirst),
    ("%d-%b-%Y", DateOrder::DayFirst),
    ("%a, %B %-d, %Y", DateOrder::MonthFirst),
];
const TIMES: [&str; 3] = [" %H:%M:%S", "T%H:%M:%S.000+01:00", " %-I:%M:%S %p"];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn numbers(
        mantissa in prop_oneof![-99_999..99_999i64, any::<i64>()],
        scale in 0..6u32,
        style in 0..20usize,
        edits in edits("0123456789.,' -−+()%$€eEk\u{A0}漢"),
    ) {
        let amount = Decimal::new(mantissa, scale);
        let (text, mark) = spelled(amount, style);
        let read = |text: &str| one::<Money>(text, |input| input.decimal_mark(mark)).map(|row| row.value);
        prop_assert_eq!(read(&text), Some(amount));

        let text = edited(&text, &edits);
        let found = read(&text);
        if let Ok(plain) = Decimal::from_str_exact(&text) && mark == DecimalMark::Point {
            prop_assert_eq!(found, Some(plain), "{}", text);
        }
        if let Some(found) = found {
            // No digit is lost or made up, and nor is a minus.
            let written = text.split(['e', 'E']).next().unwrap();
            prop_assert_eq!(digits(&found.to_string()), digits(written), "{}", text);
            prop_assert!(found >= Decimal::ZERO || text.contains(['-', '−', '(']), "{}", text);
            let real = one::<Real>(&text, |input| input.decimal_mark(mark)).map(|row| row.value);
            prop_assert_eq!(real, found.to_string().parse().ok(), "{}", text);
            // With no option, it is the same or is refused.
            let unaided = one::<Money>(&text, |input| input);
            prop_assert!(unaided.is_none_or(|row| row.value == found), "{}", text);
        }
    }

    #[test]
    fn dates(
        (year, month, day) in (1969..2069i16, 1..=12i8, 1..=31i8),
        (hour, minute, second) in (0..24i8, 0..60i8, 0..60i8),
        (pattern, order) in prop::sample::select(&DATES[..]),
        clock in prop::option::of(prop::sample::select(&TIMES[..])),
        edits in edits("0123456789-/.,: T+JanPMé年"),
    ) {
        let day = day.min(Date::new(year, month, 1).unwrap().days_in_month());
        let date = Date::new(year, month, day).unwrap();
        let moment = if clock.is_some() { date.at(hour, minute, second, 0) } else { date.into() };
        let text = moment.strftime(&[pattern, clock.unwrap_or("")].concat()).to_string();
        let read = |text: &str| one::<Moment>(text, |input| input.date_order(order)).map(|row| row.value);
        prop_assert_eq!(read(&text), Some(moment));

        let text = edited(&text, &edits);
        let found = read(&text);
        if let Ok(iso) = text.parse::<Date>() && iso.to_string() == text && iso.year() >= 0 {
            prop_assert_eq!(found, Some(iso.into()));
        }
        if let Some(found) = found {
            // The day and the year stand in the text: nothing has rolled over.
            let runs = text.split(|c: char| !c.is_ascii_digit()).collect_vec();
            let is_compact = runs.contains(&&*found.strftime("%Y%m%d").to_string());
            let has = |part: i16| runs.iter().any(|run| run.parse() == Ok(part));
            let has_year = has(found.year()) || has(found.year() % 100);
            prop_assert!(is_compact || has(found.day().into()) && has_year, "{} {}", text, found);
            prop_assert_eq!(read(&found.to_string()), Some(found));
        }
    }

    #[test]
    fn delimited_text(
        table in prop::collection::vec(prop::array::uniform3("[xy1,;\"\r\n é]{0,5}"), 1..6),
        delimiter in prop::sample::select(&b",;\t|"[..]),
        changes in damage(),
    ) {
        let write = |table: &[Vec<String>]| {
            let mut builder = ::csv::WriterBuilder::new();
            let mut writer = builder.delimiter(delimiter).flexible(true).from_writer(Vec::new());
            table.iter().for_each(|row| writer.write_record(row).unwrap());
            writer.into_inner().unwrap()
        };
        let bytes = altered(&write(&table.iter().map(|row| row.to_vec()).collect_vec()), &changes);
        let sample = csv([&write(&[["a", "b", "c"].map(String::from).into()]), &bytes[..]].concat());
        let input = sample.of::<Three>().verbatim_text().delimiter(delimiter.into());
        let found = collect(input.encoding(report_core::TextEncoding::Utf8));
        let found = found.map(|read| read.iter().map(cells).collect_vec());
        if let Err(error) = &found {
            prop_assert!(error.position().unwrap().line.is_some(), "{}", error);
        }

        // The two differ on purpose over stray quotes, so only what that crate would write counts.
        let mut builder = ::csv::ReaderBuilder::new();
        let reader = builder.delimiter(delimiter).has_headers(false).flexible(true).from_reader(&bytes[..]);
        let theirs = reader.into_records().map_ok(|row| row.iter().map(String::from).collect_vec());
        let is_line_end = |byte: &u8| matches!(byte, b'\r' | b'\n');
        let content = |bytes: &[u8]| bytes.iter().copied().filter(|byte| !is_line_end(byte)).collect_vec();
        if let Ok(mut theirs) = theirs.collect::<Result<Vec<_>, _>>()
            && (!bytes.contains(&b'"') || content(&write(&theirs)) == content(&bytes))
        {
            let is_blank = |c: char| c.is_whitespace() || matches!(c, '\0' | '\x1A');
            theirs.retain(|row| !row.concat().chars().all(is_blank));
            match found {
                Ok(found) => {
                    prop_assert!(theirs.iter().all(|row| row[3..].concat().chars().all(is_blank)));
                    prop_assert_eq!(found, theirs.iter().map(|row| &row[..3]).collect_vec());
                }
                Err(error) => prop_assert!(theirs.iter().any(|row| row.len() != 3), "{}", error),
            }
        }
    }

    #[cfg(feature = "fixed-width")]
    #[test]
    fn fixed_widths(
        table in prop::collection::vec(prop::array::uniform3("[xy1é漢]{1,4}"), 1..6),
        edits in edits("xy1é漢 \n\r\t"),
    ) {
        let body = table.iter().map(|[a, b, c]| format!("{a:5}{b:6}{c:4}\n")).join("");
        let sample = |body: &str| file("data.prn", format!("a    b     c\n{body}"));
        prop_assert_eq!(rows(sample(&body).of::<Three>()), table.iter().map(|row| row.join("|")).collect_vec());

        let body = edited(&body, &edits);
        let lines = body.split(['\r', '\n']).filter(|line| !line.trim().is_empty()).collect_vec();
        let part = |line: &str, start, width| String::from_iter(line.chars().skip(start).take(width));
        let cut = |line: &&str| [(0, 5), (5, 6), (11, 4)].map(|(at, width)| part(line, at, width).trim().to_owned());
        let fits = lines.iter().all(|line| line.trim_end().chars().count() <= 15);
        let found = collect(sample(&body).of::<Three>().widths([5, 6, 4])).ok();
        let found = found.map(|read| read.iter().map(cells).collect_vec());
        prop_assert_eq!(found, fits.then(|| lines.iter().map(cut).map(Vec::from).collect_vec()));

        // Wherever the columns are found to part, no character is lost or moves to another row.
        if let Ok(read) = collect(sample(&body).of::<Three>()) {
            let letters = |text: &str| text.split_whitespace().join("");
            let found = read.iter().map(|row| letters(&cells(row).concat())).collect_vec();
            prop_assert_eq!(found, lines.iter().map(|line| letters(line)).collect_vec());
        }
    }
}
