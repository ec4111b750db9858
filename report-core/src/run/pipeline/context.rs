//! What a pipeline is lent for each call: the report, the run, and where its bands go.

use crate::{
    band::{Band, CharacterRoom, CharacterRows, RunContext},
    error::Result,
    pages::Sections,
};

/// Takes the bands that wait on the context. A child report has none: its bands go on waiting.
pub(in crate::run) trait BandSink {
    fn print(&mut self, context: &mut RunContext, sections: &mut dyn Sections) -> Result<()>;

    /// `None` if plain rows must come in bands. It holds until the next call that prints.
    fn character_room(&self) -> Option<CharacterRoom>;

    /// Takes rows that come before any band that waits.
    fn print_characters(
        &mut self,
        rows: &CharacterRows,
        context: &mut RunContext,
        sections: &mut dyn Sections,
    ) -> Result<()>;

    /// Takes a [plain row](crate::breaks::BreakEngine::plain_row) that has not been queued, and leaves it to be used again.
    fn print_row(
        &mut self,
        band: &mut Band,
        context: &mut RunContext,
        sections: &mut dyn Sections,
    ) -> Result<()>;
}

/// What a pipeline works with, but does not own.
pub(in crate::run) struct PipelineContext<'b, R> {
    pub report: &'b mut R,
    pub context: &'b mut RunContext,
    pub sink: Option<&'b mut dyn BandSink>,
}
