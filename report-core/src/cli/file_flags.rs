//! The flags that say how to read a file.

use crate::{DataFile, DateOrder, DecimalMark, FileFormat, Record, TextEncoding, error::Result};
use clap::{
    Arg, ArgAction, ArgMatches,
    builder::{PossibleValuesParser, TypedValueParser},
    value_parser,
};
use std::path::PathBuf;

const FORMATS: &[(&str, FileFormat)] = &[
    ("csv", FileFormat::Csv),
    ("spreadsheet", FileFormat::Spreadsheet),
    ("json", FileFormat::Json),
    ("fixed-width", FileFormat::FixedWidth),
    ("dbase", FileFormat::Dbase),
    ("parquet", FileFormat::Parquet),
];

const MARKS: &[(&str, DecimalMark)] =
    &[("point", DecimalMark::Point), ("comma", DecimalMark::Comma)];

const ORDERS: &[(&str, DateOrder)] = &[
    ("day-first", DateOrder::DayFirst),
    ("month-first", DateOrder::MonthFirst),
    ("year-first", DateOrder::YearFirst),
];

pub(super) fn flags() -> Vec<Arg> {
    let flag = |name, help| Arg::new(name).long(name).help(help).help_heading("Reading a file");
    let switch = |name, help| flag(name, help).action(ArgAction::SetTrue);
    let valued = |name, value: &'static str, help| flag(name, help).value_name(value);
    vec![
        valued("input-format", "FORMAT", "The format, where name and content do not tell")
            .value_parser(one_of(FORMATS)),
        valued("encoding", "NAME", "The text's encoding, such as utf-8, windows-1252 or cp850")
            .value_parser(|name: &str| name.parse::<TextEncoding>()),
        valued("delimiter", "CHAR", "The character between fields, or `tab`")
            .value_parser(delimiter),
        switch("no-header", "There is no header row: the columns are the fields, in order"),
        valued("column-names", "A,B,...", "Name the columns of a file that has no header row")
            .value_delimiter(','),
        valued("skip-rows", "N", "Pass over N lines at the top").value_parser(value_parser!(u64)),
        valued("skip-footer", "N", "Leave out the last N rows, such as totals")
            .value_parser(value_parser!(u64)),
        switch("skip-totals", "Leave out rows of totals and subtotals, wherever they are"),
        switch("mixed-currencies", "Read a column that has several currency signs"),
        switch("round-long-numbers", "Round fractions that do not fit in 28 digits"),
        valued("decimal-mark", "MARK", "How to read 1,234 and 1.234").value_parser(one_of(MARKS)),
        valued("date-order", "ORDER", "How to read 03/04/2024").value_parser(one_of(ORDERS)),
        valued("two-digit-years-from", "YEAR", "The first year that two digits stand for (1969)")
            .value_parser(value_parser!(i16).range(0..=9900)),
        switch("verbatim-text", "Do not trim text or compose its accents"),
        valued("sheet", "NAME", "The sheet of a workbook, table of HTML or array of JSON")
            .hide(!cfg!(any(feature = "spreadsheet", feature = "json"))),
        valued("widths", "N,N,...", "Read fixed-width text with columns of these widths")
            .value_parser(value_parser!(usize))
            .value_delimiter(',')
            .hide(!cfg!(feature = "fixed-width")),
        switch("skip-bad-rows", "Skip and count the rows that cannot be read"),
        valued("rejects", "FILE", "Skip bad rows, and write them to this CSV file")
            .value_parser(value_parser!(PathBuf)),
    ]
}

pub(super) fn apply<R: Record>(matches: &ArgMatches, input: DataFile<R>) -> Result<DataFile<R>> {
    let given = Given { matches, input }
        .value("input-format", DataFile::input_format)
        .value("encoding", DataFile::encoding)
        .value("delimiter", DataFile::delimiter)
        .switch("no-header", DataFile::no_header)
        .list::<String>("column-names", DataFile::column_names)
        .value("skip-rows", DataFile::skip_rows)
        .value("skip-footer", DataFile::skip_footer)
        .switch("skip-totals", DataFile::skip_totals)
        .switch("mixed-currencies", DataFile::mixed_currencies)
        .switch("round-long-numbers", DataFile::round_long_numbers)
        .value("decimal-mark", DataFile::decimal_mark)
        .value("date-order", DataFile::date_order)
        .value("two-digit-years-from", DataFile::two_digit_years_from)
        .switch("verbatim-text", DataFile::verbatim_text)
        .value::<String>("sheet", DataFile::sheet)
        .list::<usize>("widths", DataFile::widths)
        .switch("skip-bad-rows", DataFile::skip_bad_rows)
        .value::<PathBuf>("rejects", DataFile::rejects);
    Ok(given.input)
}

/// Sets an option only where its flag was given, so that the program's own choices stand.
struct Given<'a, R> {
    matches: &'a ArgMatches,
    input: DataFile<R>,
}

impl<R> Given<'_, R> {
    fn switch(self, name: &str, set: fn(DataFile<R>) -> DataFile<R>) -> Self {
        if self.matches.get_flag(name) { Self { input: set(self.input), ..self } } else { self }
    }

    fn value<T>(self, name: &str, set: fn(DataFile<R>, T) -> DataFile<R>) -> Self
    where
        T: Clone + Send + Sync + 'static,
    {
        match self.matches.get_one::<T>(name) {
            Some(value) => Self { input: set(self.input, value.clone()), ..self },
            None => self,
        }
    }

    fn list<T>(self, name: &str, set: fn(DataFile<R>, Vec<T>) -> DataFile<R>) -> Self
    where
        T: Clone + Send + Sync + 'static,
    {
        match self.matches.get_many::<T>(name) {
            Some(values) => Self { input: set(self.input, values.cloned().collect()), ..self },
            None => self,
        }
    }
}

fn one_of<T>(choices: &'static [(&'static str, T)]) -> impl TypedValueParser<Value = T>
where
    T: Copy + Send + Sync + 'static,
{
    PossibleValuesParser::new(choices.iter().map(|(name, _)| *name)).try_map(move |given| {
        let found = choices.iter().find(|(name, _)| *name == given);
        found.map(|(_, choice)| *choice).ok_or("not one of the choices")
    })
}

fn delimiter(text: &str) -> Result<char, &'static str> {
    match text {
        "tab" | "\\t" => Ok('\t'),
        _ => text.parse().map_err(|_| "expected one character, or `tab`"),
    }
}
