//! Text whose columns have fixed widths.

use super::Job;
use crate::{
    error::{Error, Result},
    source::file::{
        binding::{BoundRows, header::HeaderMapping},
        input_error,
        options::Header,
        raw::{COLUMN_LIMIT, RawCell, RawRows, Unit},
        read_ahead::Batched,
        spelling::trim,
        text::DecodedText,
    },
};
use itertools::Itertools;
use std::ops::Range;

const HOW_TO_STATE: &str = "give the columns' widths with `.widths(...)` or `--widths`";

pub(super) fn open(text: DecodedText, job: &Job<'_>) -> Result<Box<dyn Batched>> {
    let widths = match &job.options.widths {
        Some(widths) => widths.clone(),
        None if job.options.header == Header::InFile => find_widths(text.clone(), job)?,
        None => return Err(input_error(&job.name, None, HOW_TO_STATE)),
    };
    if widths.is_empty() || widths.contains(&0) || widths.len() > COLUMN_LIMIT {
        let message = format!("give from 1 to {COLUMN_LIMIT} widths, each of at least 1");
        return Err(Error::usage(message));
    }
    let description = format!("text in columns of widths {}", widths.iter().join(","));
    let raw = FixedWidth { text, widths, line: 0, row: String::new(), fields: Vec::new(), end: 0 };
    let (raw, mapping) =
        HeaderMapping::find(vec![raw], job).map_err(|error| match job.options.widths {
            Some(_) => error,
            None => {
                error.about(format_args!("{HOW_TO_STATE}, as those that were found do not fit"))
            }
        })?;
    Ok(Box::new(BoundRows::new(raw, mapping, job, description)?))
}

/// Parts the columns where every line of the file is blank. The first line is the header.
fn find_widths(mut text: DecodedText, job: &Job<'_>) -> Result<Vec<usize>> {
    let (mut header, mut used) = (Vec::new(), Vec::new());
    while let Some(line) = text.next_line()? {
        if is_rule(line) {
            continue;
        }
        used.resize(used.len().max(line.chars().count()), false);
        used.iter_mut().zip(line.chars()).for_each(|(used, c)| *used |= c != ' ');
        if header.is_empty() && used.contains(&true) {
            header = used.clone();
        }
    }
    let mut runs: Vec<Range<usize>> = Vec::new();
    for at in used.iter().positions(|used| *used) {
        match runs.last_mut() {
            Some(run) if run.end == at => run.end += 1,
            _ => runs.push(at..at + 1),
        }
    }
    let mut starts = Vec::new();
    for (number, run) in runs.iter().enumerate() {
        if run.clone().any(|at| header.get(at) == Some(&true)) {
            starts.push(if starts.is_empty() { 0 } else { run.start });
            continue;
        }
        // Text under no heading is a later word of the column before, if it plainly belongs there.
        let follows_closely = runs[..number].last().is_some_and(|last| run.start - last.end == 1);
        let leads_closely = runs.get(number + 1).is_some_and(|next| next.start - run.end == 1);
        if !follows_closely || leads_closely {
            let message = format!("position {} is under no heading; {HOW_TO_STATE}", run.start + 1);
            return Err(input_error(&job.name, None, message));
        }
    }
    if starts.is_empty() {
        return Err(input_error(&job.name, None, "it is empty, with not even a header row"));
    }
    Ok(starts.into_iter().chain([used.len()]).tuple_windows().map(|(a, b)| b - a).collect())
}

/// A line such as `---- -----`, under the header.
fn is_rule(line: &str) -> bool {
    (line.contains("---") || line.contains("===")) && line.chars().all(|c| "-=+ ".contains(c))
}

#[derive(Clone)]
struct FixedWidth {
    text: DecodedText,
    widths: Vec<usize>,
    line: u64,
    row: String,
    fields: Vec<Range<usize>>,
    /// Where the last column ends in the row.
    end: usize,
}

impl RawRows for FixedWidth {
    const UNIT: Unit = Unit::Line;
    const IS_FREE_FORM: bool = true;

    fn advance(&mut self) -> Result<bool> {
        self.line = self.text.line();
        let Some(line) = self.text.next_line()? else { return Ok(false) };
        if is_rule(line) { "" } else { line }.clone_into(&mut self.row);
        self.fields.clear();
        self.end = 0;
        for width in &self.widths {
            let (start, rest) = (self.end, &self.row[self.end..]);
            self.end += rest.char_indices().nth(*width).map_or(rest.len(), |(at, _)| at);
            self.fields.push(start..self.end);
        }
        Ok(true)
    }

    fn fork(&self) -> Result<Self> {
        Ok(self.clone())
    }

    fn width(&self) -> usize {
        self.widths.len()
    }

    fn cell(&self, column: usize) -> RawCell<'_> {
        let field = self.fields.get(column).map_or("", |field| &self.row[field.clone()]);
        RawCell::Text(field.trim_end_matches(' '))
    }

    fn place(&self) -> u64 {
        self.line
    }

    fn progress(&self) -> Option<f64> {
        self.text.bytes().progress()
    }

    fn flaw(&self) -> Option<&str> {
        let is_too_long = !trim(&self.row[self.end..]).is_empty();
        is_too_long.then_some("the line goes on past the last column; check `--widths`")
    }

    fn original(&self) -> String {
        self.row.clone()
    }

    fn is_blank(&self) -> bool {
        trim(&self.row).is_empty()
    }

    fn may_wait(&self) -> bool {
        self.text.may_wait()
    }
}
