//! Lines of text output that pass the queue by, gathered as characters up to the next band.
//!
//! They are plain rows, a plain subtotal between two groups that print no header, and the lines of a
//! summary. The paginator gets them before they could complete a page.

use super::{BandSink, PipelineContext, RowPipeline};
use crate::{
    band::{Band, Catalog, CharacterLine, CharacterRoom, CharacterRows, GridId, RunContext},
    error::Result,
    layout::ColumnCache,
    report::Report,
    resolve::ResolvedLine,
};

#[derive(Default)]
pub(super) struct PlainRows {
    /// For a row that cannot be gathered.
    pub band: Band,
    /// From when the output first takes characters.
    pub columns: Option<ColumnCache>,
    /// `None` while it takes none.
    pub room: Option<CharacterRoom>,
    pub gathered: CharacterRows,
    scratch: Vec<u8>,
}

impl PlainRows {
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.room.is_none_or(|room| self.gathered.lengths().len() >= room.rows)
    }

    /// Takes what has been queued, if that is a subtotal which can be gathered.
    #[inline(never)]
    pub fn gather_subtotal(&mut self, context: &mut RunContext) -> Option<()> {
        self.room.filter(|room| room.takes_subtotals)?;
        self.gather(context.queue.lone_subtotal()?, CharacterLine::Subtotal, &context.catalog)?;
        context.queue.drop_queued(&mut context.pool);
        context.queue.drop_held_opening(&mut context.pool);
        Some(())
    }

    /// The same for a group of a summary.
    #[inline(never)]
    pub fn gather_summary_line(&mut self, context: &mut RunContext) -> Option<()> {
        self.room?;
        self.gather(context.queue.lone_summary_line()?, CharacterLine::Row, &context.catalog)?;
        context.queue.drop_queued(&mut context.pool);
        Some(())
    }

    #[inline(always)]
    fn gather(&mut self, band: &Band, kind: CharacterLine, catalog: &Catalog) -> Option<()> {
        let (columns, line) = (self.columns.as_ref()?, ResolvedLine::at(band, 0, catalog));
        let width = columns.width();
        if columns.fill(&line, &mut self.scratch, self.gathered.next_row(width)).is_none() {
            self.gathered.drop_row(width);
            return None;
        }
        self.gathered.end_row(width, kind);
        Some(())
    }

    #[inline(always)]
    pub fn ask_for_room(&mut self, sink: Option<&dyn BandSink>, catalog: &Catalog) {
        self.room = sink.and_then(|sink| sink.character_room());
        if self.room.is_some() && self.columns.is_none() {
            self.columns = Some(ColumnCache::of(catalog.grid(GridId::MAIN)));
        }
    }
}

impl<R: Report> RowPipeline<'_, R> {
    #[inline(always)]
    pub(super) fn print_gathered(
        &mut self,
        plain: &mut PlainRows,
        run: &mut PipelineContext<'_, R>,
    ) -> Result<()> {
        if let Some(sink) = run.sink.as_mut().filter(|_| !plain.gathered.lengths().is_empty()) {
            sink.print_characters(&plain.gathered, run.context, &mut self.sections(run.report))?;
            plain.gathered.clear();
        }
        Ok(())
    }
}
