//! Child reports, which run inside a handler and print on its report's pages.
//!
//! A child has a pipeline of its own but shares the run's context, so its bands join the same queue,
//! between a `ChildStart` and a `ChildEnd`. The handler's band is split around them.

use super::{
    Options, Status, Summary,
    feed::grid_of,
    pipeline::{PipelineContext, RowPipeline},
    plan::{RowPlan, RunKind},
};
use crate::{
    band::{
        BandFilter, BandQueue, Content, GridId, LineKind, Opening, Out, Paging, Range32, Role,
        RunContext, Visibility,
    },
    error::{Error, ErrorKind, Result},
    report::{Levels, Report},
    source::{Rows, Source},
};

/// Each child takes room on its parent's stack, and a thread may have only 2 MiB of that.
const MAX_CHILD_DEPTH: usize = 64;

impl Out<'_> {
    /// Runs another report here, with its own source, breaks and totals, and returns its summary.
    ///
    /// The child prints on the outermost report's pages, so its own page sections and page
    /// settings are not used. Its captions head it, and are repeated on a new page below its
    /// ancestors' headers, unless it has an `on_page_title` of its own. If it cancels, so does the
    /// whole run. If it fails after it has printed something, so does the whole run. Children
    /// nest at most 64 deep.
    ///
    /// ```
    /// # use report_core::prelude::*;
    /// report!(struct Items {}, main_file = u32, on_body = |out, at| out.text(at.row).indent(2));
    /// report!(
    ///     struct Orders {},
    ///     main_file = Vec<u32>,
    ///     on_body = |out, at| {
    ///         out.text("Order");
    ///         out.child(&mut Items, at.row.iter())?;
    ///     },
    /// );
    ///
    /// assert_eq!(Orders.to_text([vec![4, 5]])?, "Order\n  4\n  5\n");
    /// # Ok::<(), report_core::Error>(())
    /// ```
    pub fn child<C: Report, M>(
        &mut self,
        child: &mut C,
        source: impl Source<C::Row, M>,
    ) -> Result<Summary<C::Totals>> {
        if self.is_page_section() {
            return Err(Error::new(ErrorKind::Usage, "a page section cannot run a child report"));
        }
        if self.context.child_depth == MAX_CHILD_DEPTH || self.context.is_too_deep {
            let message = format!(
                "child reports are nested more than {MAX_CHILD_DEPTH} deep; if a report runs \
                 itself, look for a row that is its own ancestor"
            );
            // A handler that ignored this could try again at every level, without end.
            self.context.is_too_deep = true;
            self.context.defer_error(Error::new(ErrorKind::Usage, &message));
            return Err(Error::new(ErrorKind::Usage, message));
        }
        if self.depth > 0 {
            return self.child_in_block(child, source.into_rows());
        }
        let follows_lines = !self.band.lines.is_empty();
        self.split();
        self.run_child(child, source.into_rows(), follows_lines)
    }

    /// A block is laid out whole, so the child's bands are kept in its band, not queued.
    fn child_in_block<'c, C: Report>(
        &mut self,
        child: &'c mut C,
        rows: Rows<'c, C::Row>,
    ) -> Result<Summary<C::Totals>> {
        let outer =
            std::mem::replace(&mut self.context.queue, BandQueue::new(BandFilter::PrintedOnly, 0));
        let summary = self.run_child(child, rows, false);
        let mut own = std::mem::replace(&mut self.context.queue, outer);
        while let Some(band) = own.pop()? {
            self.band.nested.push(*band);
            self.line_of(LineKind::Nested(self.band.nested.len() as u32 - 1), |_, _| {});
        }
        summary
    }

    fn run_child<'c, C: Report>(
        &mut self,
        child: &'c mut C,
        rows: Rows<'c, C::Row>,
        follows_lines: bool,
    ) -> Result<Summary<C::Totals>> {
        let queued = self.context.queue.count;
        self.context.child_depth += 1;
        let summary = run(child, rows, self.context, self.visibility, follows_lines);
        self.context.child_depth -= 1;
        summary.inspect_err(|error| {
            if self.context.queue.count != queued || self.context.is_too_deep {
                self.context.defer_error(Error::new(error.kind(), error));
            }
        })
    }
}

fn run<'a, C: Report>(
    report: &'a mut C,
    mut rows: Rows<'a, C::Row>,
    context: &mut RunContext,
    visibility: Visibility,
    follows_lines: bool,
) -> Result<Summary<C::Totals>> {
    let mut pipeline = open(report, &mut rows, context, visibility)?;
    let is_shown = visibility != Visibility::Hidden;
    let rejected_before = context.rejected;
    let start = ChildStart { wants_captions: !pipeline.layout.has_page_title, follows_lines };
    if is_shown {
        pipeline.start_child(start, context);
    }
    let mut run = PipelineContext { report, context, sink: None };
    let status = pipeline.read_all(rows, &mut run).and_then(|()| pipeline.finish(&mut run));
    pipeline.engine.abandon(context);
    if is_shown && pipeline.child_start.is_none() {
        context.close(Role::ChildEnd, pipeline.engine.grid, 0);
    }
    let status = status?;
    context.cancelled |= status == Status::Cancelled;
    report.on_ending_report()?;

    let all = pipeline.engine.so_far.swap_remove(0);
    let (rows, rejected) = (all.count, context.rejected - rejected_before);
    let (files, warnings, warning_kinds) = Default::default();
    Ok(Summary {
        status,
        rows,
        pages: 0,
        rejected,
        totals: all.totals,
        files,
        warnings,
        warning_kinds,
    })
}

/// Its large values are off the stack again before the child runs children of its own.
#[inline(never)]
fn open<'a, C: Report>(
    report: &mut C,
    rows: &mut Rows<'a, C::Row>,
    context: &mut RunContext,
    visibility: Visibility,
) -> Result<Box<RowPipeline<'a, C>>> {
    report.on_starting_report()?;
    let mut layout = report.layout()?;
    let mut levels = C::Breaks::list(report);
    let grid = context.catalog.add_grid(grid_of(&mut layout, &mut levels)?);
    let mut plan = RowPlan::new(report, &layout, &levels, &mut Options::new());
    plan.open(rows, RunKind::Child, &mut context.cache, &context.cancel, &context.warnings)?;
    RowPipeline::new(layout, levels, report.across()?, plan, grid, visibility, context)
        .map(Box::new)
}

pub(super) struct ChildStart {
    wants_captions: bool,
    follows_lines: bool,
}

impl ChildStart {
    pub fn write(self, grid: GridId, context: &mut RunContext) {
        let Self { wants_captions, follows_lines } = self;
        let mut band = context.pool.take(Role::ChildStart, grid, 0);
        let paging = Paging { repeat_header: true, ..Paging::default() };
        band.opens = Some(Opening { paging, key: Content::Null, label: Range32::default() });
        (band.keep_with_next, band.keep_with_previous) = (true, follows_lines);
        let mut out = Out::new(context, &mut band, Visibility::Full, &());
        if wants_captions
            && out.grid().columns.iter().any(|column| !column.declared.title.is_empty())
        {
            out.captions();
        }
        context.submit_if_followed(band);
    }
}
