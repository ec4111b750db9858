//! Running a report: the stages joined, from a source to an output.
//!
//! A run has two halves, joined by a queue of bands. A `pipeline` for each report, the outermost or a
//! `child`, turns rows into bands. The one `output_stage` turns bands into documents. The `feed` owns
//! both, and empties the queue after each row, when no handler has the report borrowed, so that the
//! page sections can read it.

mod burst;
mod child;
mod document;
mod feed;
mod group_index;
mod group_table;
mod grouping;
mod options;
mod output_stage;
mod page_sections;
mod page_totals;
mod partial_table;
mod pipeline;
mod plan;
mod progress;
#[cfg(feature = "async")]
mod streamed;
mod summary;

pub use feed::Feed;
pub use options::Options;
pub use progress::Progress;
#[cfg(feature = "async")]
pub use streamed::{ByteStream, stream_report};
pub use summary::{Status, Summary};

use crate::{
    cancel::CancelToken,
    error::Result,
    output::Output,
    report::{Levels, Report},
    source::{Rows, SourceCache},
    warnings::Warnings,
};
use plan::{RowPlan, RunKind};
use std::io::Write;

pub(crate) fn to_end<'a, R: Report>(
    report: &'a mut R,
    mut rows: Rows<'a, R::Row>,
    output: Output<impl Write>,
    options: Options<'a, R::Row>,
) -> Result<Summary<R::Totals>> {
    let mut feed = Feed::open(report, output, options, Some(&mut rows))?;
    feed.read_all(rows)?;
    feed.end()
}

pub(crate) fn explain<'a, R: Report<Row: 'a>>(
    report: &R,
    mut rows: Rows<'a, R::Row>,
    mut options: Options<'_, R::Row>,
) -> Result<String> {
    let mut layout = report.layout()?;
    layout.summary = options.summary.or(layout.summary);
    let mut plan = RowPlan::new(report, &layout, &R::Breaks::list(report), &mut options);
    let (cache, warnings) = (&mut SourceCache::default(), &Warnings::for_summary());
    plan.open(&mut rows, RunKind::Outermost, cache, &CancelToken::new(), warnings)?;
    let source = rows.stream().map_or("Rows come from an iterator.".into(), |rows| rows.explain());
    Ok(format!("{}\n{}", source.trim_end(), plan.describe()))
}
