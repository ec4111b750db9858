//! The flags that every report has.

use super::usage;
use crate::{
    DateTime, Filter, Format, Levels, Options, Order, Output, Record, Report,
    error::{Error, Result},
};
use clap::{Arg, ArgAction, ArgMatches, value_parser};
use std::{
    io::{self, IsTerminal, Stdout},
    path::{Path, PathBuf},
    str::FromStr,
};

pub(super) fn flags(has_default_input: bool) -> Vec<Arg> {
    let value = |name: &'static str, value: &'static str, help: &'static str| {
        Arg::new(name).long(name).value_name(value).help(help)
    };
    let switch = |name: &'static str, help: &'static str| {
        Arg::new(name).long(name).action(ArgAction::SetTrue).help(help)
    };
    let path = |arg: Arg| arg.value_parser(value_parser!(PathBuf));
    let input = match has_default_input {
        true => "A file, folder or database, or - for standard input; left out, the program's own",
        false => "A file, folder or database, or - for standard input",
    };
    vec![
        path(Arg::new("input").value_name("INPUT").help(input)),
        path(value("output", "FILE", "Write this file, in the format that its name tells"))
            .short('o'),
        value("format", "FORMAT", "text, pdf, html, xlsx or csv"),
        path(value("burst", "PATTERN", "Write a file for each group, as in out/{}.pdf"))
            .conflicts_with("output"),
        switch("presorted", "Skip the sort, and check the input's order instead"),
        value(
            "where",
            "FILTER",
            "Keep the rows that pass, as in 'balance >= 100'; may be repeated",
        )
        .action(ArgAction::Append),
        value(
            "order-by",
            "FIELD",
            "Order each group's rows, as in 'balance down'; may be repeated",
        )
        .action(ArgAction::Append),
        path(value("summary", "LEVEL", "Print totals only, down to this break's name or number"))
            .num_args(0..=1),
        switch("strict", "Make any warning an error, and save no file then"),
        switch("explain", "Show how the input would be read, with any SQL, and stop"),
        value(
            "locale",
            "TAG",
            "The language of numbers, dates and the report's own words, as in de-DE",
        ),
        value("paper", "SIZE", "The paper, as in a4 or letter-landscape"),
        switch("pdf-a", "Make a PDF conform to PDF/A-3u, for archives"),
        switch("pdf-ua", "Make a PDF conform to PDF/UA-1, for screen readers"),
        value("author", "TEXT", "A PDF's author"),
        value("subject", "TEXT", "A PDF's subject"),
        value("keywords", "TEXT", "A PDF's keywords"),
        value("date", "DATE", "A PDF's date, as in 2026-03-31 or 2026-03-31T17:00")
            .value_parser(value_parser!(DateTime)),
        switch("csv-totals", "Give CSV output rows for the totals"),
        switch(
            "csv-verbatim",
            "Leave text in CSV output as it is, even if it looks like a formula",
        ),
        switch(
            "csv-spreadsheet",
            "Write CSV for a spreadsheet: a byte-order mark, and the locale's marks",
        ),
        value(
            "sort-memory",
            "MIB",
            "The memory that a sort uses before it spills to a temporary file",
        )
        .value_parser(value_parser!(usize)),
        Arg::new("help").long("help").short('h').action(ArgAction::Help).help("Show this help"),
    ]
}

fn parsed<T: FromStr<Err = Error>>(matches: &ArgMatches, flag: &str) -> Result<Vec<T>> {
    let texts = matches.get_many::<String>(flag).into_iter().flatten();
    texts.map(|text| text.parse().map_err(|error| usage(format!("--{flag}: {error}")))).collect()
}

pub(super) fn input_and_options<'a, R: Report<Row: Record>>(
    matches: &ArgMatches,
    report: &R,
) -> Result<(Option<PathBuf>, Options<'a, R::Row>)> {
    let mut options = Options::new();
    options =
        parsed::<Filter<R::Row>>(matches, "where")?.into_iter().fold(options, Options::filter);
    options =
        parsed::<Order<R::Row>>(matches, "order-by")?.into_iter().fold(options, Options::order_by);
    options = parsed(matches, "locale")?.into_iter().fold(options, Options::locale);
    options = parsed(matches, "paper")?.into_iter().fold(options, Options::paper);
    let text = |flag| matches.get_one::<String>(flag).into_iter();
    options = text("author").fold(options, Options::author);
    options = text("subject").fold(options, Options::subject);
    options = text("keywords").fold(options, Options::keywords);
    options = matches.get_one::<DateTime>("date").copied().into_iter().fold(options, Options::date);
    let switches: [(_, fn(_) -> _); 7] = [
        ("pdf-a", Options::pdf_a),
        ("pdf-ua", Options::pdf_ua),
        ("presorted", Options::presorted),
        ("strict", Options::strict),
        ("csv-spreadsheet", Options::csv_spreadsheet),
        ("csv-totals", Options::csv_totals),
        ("csv-verbatim", Options::csv_verbatim),
    ];
    for (_, set) in switches.into_iter().filter(|(flag, _)| matches.get_flag(flag)) {
        options = set(options);
    }
    if let Some(mebibytes) = matches.get_one::<usize>("sort-memory") {
        options = options.sort_memory(mebibytes.saturating_mul(1 << 20));
    }

    let mut input = matches.get_one::<PathBuf>("input").cloned();
    if matches.contains_id("summary") {
        let breaks: Vec<_> = R::Breaks::list(report).iter().map(|level| level.group.name).collect();
        let given = matches.get_one::<PathBuf>("summary");
        let level = match given.map(|level| (level, summary_level(level, &breaks))) {
            Some((_, Ok(level))) => level,
            // In `--summary sales.csv` the flag has no value.
            Some((word, Err(_))) if input.is_none() && looks_like_input(word) => {
                input = Some(word.clone());
                breaks.len()
            }
            Some((_, Err(error))) => return Err(error),
            None => breaks.len(),
        };
        options = options.summary(level);
    }
    Ok((input, options))
}

fn looks_like_input(word: &Path) -> bool {
    word.exists() || word == Path::new("-") || word.to_string_lossy().contains(['.', '/', '\\'])
}

fn summary_level(given: &Path, breaks: &[&str]) -> Result<usize> {
    let given = given.to_string_lossy();
    let by_name = breaks.iter().position(|name| *name == given).map(|index| index + 1);
    by_name.or(given.parse().ok()).filter(|level| *level <= breaks.len()).ok_or_else(|| {
        let levels = breaks.iter().zip(1..).map(|(name, level)| format!(", {level} or {name}"));
        usage(format!("--summary takes 0 for the grand total alone{}", levels.collect::<String>()))
    })
}

pub(super) enum Destination {
    Stdout(Output<Stdout>),
    Files(Output),
}

pub(super) fn destination(matches: &ArgMatches) -> Result<Destination> {
    let format = parsed::<Format>(matches, "format")?.pop();
    let file = matches.get_one::<PathBuf>("output").filter(|file| *file != Path::new("-"));
    let output = match (file, matches.get_one::<PathBuf>("burst")) {
        (Some(file), _) => Output::file(file),
        (_, Some(pattern)) => Output::burst(pattern),
        _ if matches!(format, Some(Format::Pdf | Format::Xlsx)) && io::stdout().is_terminal() => {
            return Err(usage("this format is not for a terminal; give --output FILE"));
        }
        _ => {
            return Ok(Destination::Stdout(Output::writer(
                io::stdout(),
                format.unwrap_or(Format::Text),
            )));
        }
    };
    Ok(Destination::Files(format.into_iter().fold(output, Output::format)))
}

/// A test of whether the output may replace the file at a canonical path.
pub(super) fn is_written(matches: &ArgMatches) -> Box<dyn Fn(&Path) -> bool> {
    let file = matches.get_one::<PathBuf>("output").and_then(|file| file.canonicalize().ok());
    let pattern = matches.get_one::<PathBuf>("burst").and_then(|pattern| {
        let pattern = std::path::absolute(pattern).ok()?;
        let fixed = pattern.ancestors().skip(1).find(|folder| folder.exists())?;
        let whole = fixed.canonicalize().ok()?.join(pattern.strip_prefix(fixed).ok()?);
        Some(whole)
    });
    Box::new(move |path| {
        file.as_deref() == Some(path) || pattern.as_ref().is_some_and(|p| fits_burst(path, p))
    })
}

/// The groups are not known beforehand, so any name that fits the pattern may be written.
fn fits_burst(path: &Path, pattern: &Path) -> bool {
    path.iter().count() == pattern.iter().count()
        && path.iter().zip(pattern).all(|(name, wanted)| {
            let (name, wanted) = (name.to_string_lossy(), wanted.to_string_lossy());
            match (wanted.split_once("{}"), wanted.rsplit_once("{}")) {
                (Some((start, _)), Some((_, end))) => {
                    name.strip_prefix(start).is_some_and(|rest| rest.ends_with(end))
                }
                _ => name == wanted,
            }
        })
}
