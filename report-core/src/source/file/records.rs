//! A file's rows as records.

use super::FileRows;
use crate::{
    error::{Position, Result},
    record::Record,
    source::{Request, Stream},
    spool::Codec,
};

pub(super) struct Records(pub Box<dyn FileRows>);

impl<R: Record> Stream<R> for Records {
    fn open(&mut self, _: &mut Request<'_>) -> Result<()> {
        Ok(())
    }

    fn next(&mut self, _: &mut Vec<R>) -> Result<Option<R>> {
        if self.0.advance()? { R::read(&mut *self.0).map(Some) } else { Ok(None) }
    }

    fn codec(&self) -> Option<Codec<R>> {
        R::codec()
    }

    fn position(&self) -> Position {
        self.0.position()
    }

    fn explain(&self) -> String {
        self.0.explain()
    }
}
