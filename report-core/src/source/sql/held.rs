//! The rest of an answer, taken off its connection before it is wanted.
//!
//! It waits in a spool, so that the connection can run another query while memory stays flat.

use super::{Batch, CursorId};
use crate::{
    error::Result,
    spool::{Cursor, Decoder, Spool, Spooled},
};

#[derive(Default)]
pub(super) struct HeldAnswer {
    spool: Spool,
    /// Where the next batch is.
    offset: u64,
}

impl HeldAnswer {
    pub fn push(&mut self, batch: &Batch) -> Result<()> {
        self.spool.push_with(|encoder| batch.put(encoder))
    }

    /// The next batch, whose rest is behind `cursor`.
    pub fn next(&mut self, cursor: CursorId) -> Result<Batch> {
        let mut reader = Cursor::new(self.offset..self.spool.end());
        let Some(record) = reader.next(&self.spool)? else { return Ok(Batch::default()) };
        let mut batch = Batch::get(&mut Decoder(record))?;
        self.offset = reader.offset();
        batch.rest = (self.offset < self.spool.end()).then_some(cursor);
        Ok(batch)
    }
}
