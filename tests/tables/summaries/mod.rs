//! A summary whose totals a database works out is the one that its rows give.

mod agreement;
mod explained;
mod traps;

use report_core::{Error, Source, prelude::*};

/// What a summary printed, and how it came to.
#[derive(Debug)]
pub struct Outcome {
    pub text: String,
    pub rows: u64,
    /// Why the database's totals were set aside, if they were.
    pub doubt: Option<String>,
}

pub fn summarize<R: Report, M>(
    report: &mut R,
    source: impl Source<R::Row, M>,
    options: Options<'_, R::Row>,
) -> Result<Outcome, Error> {
    let mut text = Vec::new();
    let summary = report.run(source, Output::writer(&mut text, Format::Text), options)?;
    let doubt = summary.warnings.into_iter().find(|warning| warning.contains("the rows were read"));
    Ok(Outcome { text: String::from_utf8(text).unwrap(), rows: summary.rows, doubt })
}

pub fn is_handed_over(explanation: &str) -> bool {
    explanation.starts_with("Reads the totals of")
}
