//! The outermost report's run, from its starting hooks to its files.
//!
//! A feed owns all that a run has, so that its rows may come from a source or be pushed one by one.
//! After an error it refuses everything, and only `end` makes a file appear.

use super::{
    Options, Status, Summary,
    output_stage::{DocumentConfig, OutputStage},
    pipeline::{self, PipelineContext, RowPipeline},
    plan::{RowPlan, RunKind},
};
use crate::{
    band::{BandQueue, Catalog, Grid, GridBreak, GridId, ImageStore, RunContext, Visibility},
    error::{Error, ErrorKind, Result},
    output::{Format, Output, WriterConfig},
    report::{Layout, LevelOps, Levels, Report, name_in_words},
    row::RowRef,
    source::Rows,
    style::{PageBreak, PageDivision, PageSetup},
};
use itertools::Itertools;
use std::{io::Write, ops::ControlFlow};

/// A page that is declared longer is taken as endless.
const LONGEST_PAGE: usize = 1_000_000;

/// A run that is handed its rows one at a time, from [`Report::start`].
///
/// Rows print as they come if they need no sort: with `presorted`, or `index = []`. Dropping a
/// feed abandons the run, and leaves no file. It is `Send` if its report, rows and writer are.
///
/// ```
/// # use report_core::prelude::*;
/// report!(struct Numbers {}, main_file = u32, columns = [n { value: |n| n, total: Sum }]);
///
/// let mut report = Numbers;
/// let mut feed = report.start(Output::null(), Options::new())?;
/// for n in [3, 9, 4] {
///     if feed.push(n)?.is_break() {
///         break;
///     }
/// }
/// assert_eq!(feed.end()?.totals.n(), Decimal::from(16));
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/running.md`.
#[must_use = "a run prints its totals and saves its file only at `end`"]
pub struct Feed<'a, R: Report, W: Write = std::io::Sink> {
    report: &'a mut R,
    pipeline: RowPipeline<'a, R>,
    context: RunContext,
    output_stage: OutputStage<W>,
    is_strict: bool,
    has_failed: bool,
}

pub(super) fn grid_of<R: Report>(layout: &mut Layout, levels: &mut [LevelOps<R>]) -> Result<Grid> {
    if layout.columns.len() >= usize::from(u16::MAX) {
        return Err(Error::new(ErrorKind::Usage, "a report has at most 65,534 columns"));
    }
    for LevelOps { group, .. } in &mut *levels {
        group.mask =
            group.mask.take().or_else(|| layout.columns.get(group.labelled_as?)?.mask.clone());
    }
    let groups = levels.iter().map(|level| &level.group);
    let breaks = groups
        .map(|group| GridBreak { name: group.name, matches_column: group.matches_column })
        .collect();
    let width = layout.page_width.map(|width| width.clamp(1, u16::MAX.into()));
    let mut grid = Grid::new(std::mem::take(&mut layout.columns), breaks, width);
    grid.bar_level = layout.summary.map_or(0, |level| level.min(levels.len()));
    // A summary has its labels where the columns before the first total would have their values.
    let titles = levels
        .iter()
        .take(layout.summary.unwrap_or(0))
        .filter_map(|level| level.group.title.as_ref());
    let mut title = titles.format(" / ").to_string();
    if !title.is_empty() {
        for column in grid.columns.iter_mut().take_while(|column| column.declared.total.is_none()) {
            column.declared.title = std::mem::take(&mut title);
        }
    }
    Ok(grid)
}

fn burst_level<R: Report>(layout: &Layout, levels: &[LevelOps<R>]) -> Result<usize> {
    let level = levels.iter().position(|level| level.group.burst).unwrap_or(0) + 1;
    let fault = match layout.summary {
        _ if levels.is_empty() => "a report without breaks has no groups to burst by",
        _ if levels[..level].iter().any(|level| level.group.is_tree) => {
            "a report cannot burst by a `path`, nor by a break within one; add a break before it"
        }
        Some(summary) if summary < level => {
            "the summary leaves out the level that the report bursts by"
        }
        _ => return Ok(level),
    };
    Err(Error::new(ErrorKind::Usage, fault))
}

fn refuse_warnings(warnings: &[String], rejected: u64) -> Result<()> {
    let skipped = (rejected > 0).then(|| format!("bad rows were skipped: {rejected}"));
    match warnings.iter().chain(&skipped).join("\n") {
        all if all.is_empty() => Ok(()),
        all => Err(Error::new(
            ErrorKind::Warning,
            format_args!("a strict run allows no warning:\n{all}"),
        )),
    }
}

impl<'a, R: Report, W: Write> Feed<'a, R, W> {
    pub(crate) fn open(
        report: &'a mut R,
        output: Output<W>,
        mut options: Options<'a, R::Row>,
        rows: Option<&mut Rows<'a, R::Row>>,
    ) -> Result<Self> {
        let (target, format) = output.open()?;
        report.on_starting_main_report()?;
        report.on_starting_report()?;

        let mut layout = report.layout()?;
        let mut levels = R::Breaks::list(report);
        layout.summary = options.summary.or(layout.summary);
        if layout.page_end.take_if(|lines| *lines > LONGEST_PAGE).is_some() {
            layout.page_break = PageBreak::Never;
        }
        let locale = options.locale.take().or(layout.locale.take()).unwrap_or_default();
        let mut images = ImageStore::default();
        let paper = options.paper.take().or(layout.paper.take()).unwrap_or_default();
        let properties =
            std::mem::take(&mut options.properties).over(std::mem::take(&mut layout.properties));
        let page = PageSetup {
            is_tagged: properties.pdf_ua,
            division: PageDivision::new(layout.page_columns, layout.labels, &paper)?,
            paper,
            page_end: layout.page_end,
            // Where a format cannot draw it, it stays in the layout, and heads each page as a line.
            watermark: layout.watermark.take_if(|_| !matches!(format, Format::Text | Format::Xlsx)),
        };
        let document = WriterConfig {
            page,
            properties,
            letterhead: layout.letterhead.take().map(|image| images.add(&image)).transpose()?,
            is_burst: target.is_burst(),
            language: locale.language.clone(),
            title: layout.title.get_or_insert_with(name_in_words::<R>).clone(),
            theme: options.theme.take().or(layout.theme.take()).unwrap_or_default(),
            csv_totals: options.csv_totals || layout.summary.is_some(),
            csv_verbatim: options.csv_verbatim,
            csv_locale: options.csv_spreadsheet.then(|| locale.clone()),
        };
        let (page_break, filler) = (layout.page_break, layout.filler.take());
        let carried_level = pipeline::carried_level(&layout, &levels);
        let burst_level = if target.is_burst() { burst_level(&layout, &levels)? } else { 0 };
        let config = DocumentConfig {
            format,
            document,
            page_break,
            carried_level,
            filler,
            top_reads_page: layout.top_reads_page,
        };
        let output_stage = OutputStage::new(target, config, burst_level)?;

        let catalog = Catalog {
            locale,
            grids: vec![grid_of(&mut layout, &mut levels)?],
            masks: Vec::new(),
            images,
        };
        let queue = BandQueue::new(output_stage.band_filter(), burst_level);
        let mut context =
            RunContext::new(catalog, queue, options.cancel.clone(), options.sort_memory);
        let mut plan = RowPlan::new(report, &layout, &levels, &mut options);
        if let Some(rows) = rows {
            plan.open(
                rows,
                RunKind::Outermost,
                &mut context.cache,
                &context.cancel,
                &context.warnings,
            )?;
        }
        let mut pipeline = RowPipeline::new(
            layout,
            levels,
            report.across()?,
            plan,
            GridId::MAIN,
            Visibility::Full,
            &mut context,
        )?;
        pipeline.progress.watcher = options.watcher;
        Ok(Self {
            report,
            pipeline,
            context,
            output_stage,
            is_strict: options.strict,
            has_failed: false,
        })
    }

    fn with_pipeline<T>(
        &mut self,
        work: impl FnOnce(&mut RowPipeline<'a, R>, &mut PipelineContext<'_, R>) -> Result<T>,
    ) -> Result<T> {
        if self.has_failed {
            return Err(Error::new(ErrorKind::Usage, "this run has already failed"));
        }
        let mut run = PipelineContext {
            report: self.report,
            context: &mut self.context,
            sink: Some(&mut self.output_stage),
        };
        work(&mut self.pipeline, &mut run).inspect_err(|_| self.has_failed = true)
    }

    pub(super) fn read_all(&mut self, rows: Rows<'a, R::Row>) -> Result<()> {
        self.with_pipeline(|pipeline, run| pipeline.read_all(rows, run))
    }

    /// Hands over one row. `Break` means that no more are wanted, after `Selection::End` or a
    /// cancel; any that still come are passed over. After an error the run cannot go on.
    pub fn push(&mut self, row: R::Row) -> Result<ControlFlow<()>> {
        self.with_pipeline(|pipeline, run| {
            if pipeline.wants_rows(run.context) {
                pipeline
                    .push(RowRef::Owned(row), run)
                    .map_err(|error| pipeline.locate(error, None))?;
            }
            Ok(if pipeline.wants_rows(run.context) {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            })
        })
    }

    /// Prints the last subtotals and the total, and saves the file.
    pub fn end(mut self) -> Result<Summary<R::Totals>> {
        let status = self.with_pipeline(RowPipeline::finish)?;
        let Self { report, mut pipeline, mut context, mut output_stage, is_strict, .. } = self;
        let is_kept = status == Status::Completed || !output_stage.target.is_file();
        if is_kept {
            output_stage.finish(&mut context, &mut pipeline.sections(report))?;
        }
        let (warning_kinds, warnings): (Vec<_>, Vec<_>) = context
            .warnings
            .to_vec()
            .into_iter()
            .map(|warning| (warning.kind, warning.text))
            .unzip();
        if is_strict && status == Status::Completed {
            refuse_warnings(&warnings, context.rejected)?;
        }
        report.on_ending_report()?;
        report.on_ending_main_report()?;
        let (pages, all) = (output_stage.pages(), pipeline.engine.so_far.swap_remove(0));
        let files = if is_kept { output_stage.target.keep()? } else { Vec::new() };
        let (rows, totals, rejected) = (all.count, all.totals, context.rejected);
        Ok(Summary { status, rows, pages, rejected, totals, files, warnings, warning_kinds })
    }

    /// Stops without the open subtotals and the total. The ending hooks run, and no file is saved.
    pub fn cancel(mut self) -> Result<Summary<R::Totals>> {
        self.pipeline.cancel();
        self.end()
    }
}
