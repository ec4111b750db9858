//! The other tables, as a `relate_with` function sees them. A source supplies their rows.

use super::{Cells, Record, shape::Shape};
use crate::error::{Error, Result};
use std::{
    any::{Any, TypeId},
    collections::HashMap,
    sync::{Arc, Mutex, MutexGuard, PoisonError},
};

/// The tables beside the one that is being read, for a relation that no key describes.
///
/// A `relate_with` function gets the record, with its columns and parents read, and these.
///
/// ```
/// use report_core::{Error, Tables, prelude::*};
///
/// #[derive(Record, Clone)]
/// #[record(table = "rates")]
/// struct Rate {
///     valid_from: Date,
///     percent: Decimal,
/// }
///
/// #[derive(Record)]
/// struct Sale {
///     date: Date,
///     #[record(relate_with = rate_in_force)]
///     rate: Option<Rate>,
/// }
///
/// fn rate_in_force(sale: &Sale, tables: &mut Tables) -> Result<Option<Rate>, Error> {
///     let rates = tables.rows::<Rate>()?;
///     let begun = rates.iter().filter(|rate| rate.valid_from <= sale.date);
///     Ok(begun.max_by_key(|rate| rate.valid_from).cloned())
/// }
/// ```
pub struct Tables<'a>(pub(crate) &'a dyn Neighbours);

/// The tables that hooks have asked for, by record type. `None` while one is being read.
#[derive(Default)]
pub(crate) struct Loaded(Mutex<HashMap<TypeId, Option<Box<dyn Any + Send>>>>);

impl Loaded {
    fn lock(&self) -> MutexGuard<'_, HashMap<TypeId, Option<Box<dyn Any + Send>>>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) type EachRow<'a> = &'a mut dyn FnMut(&mut dyn Cells) -> Result<()>;

/// The tables beside a source's own.
pub(crate) trait Neighbours {
    fn loaded(&self) -> &Loaded;

    fn each_row(&self, shape: &'static Shape, read: EachRow<'_>) -> Result<()>;
}

impl Tables<'_> {
    /// Every record of `P`'s table, in its own order. It is read once in a run, and held in memory.
    pub fn rows<P: Record + Sync>(&mut self) -> Result<Arc<[P]>> {
        let (loaded, name) = (self.0.loaded(), TypeId::of::<P>());
        if let Some(known) = loaded.lock().get(&name) {
            let rows = known.as_ref().and_then(|rows| rows.downcast_ref()).cloned();
            return rows.ok_or_else(|| {
                Error::usage(format!(
                    "reading `{}` runs a `relate_with` function that asks for its own table; \
                     ask for a second record on that table, without the relation",
                    P::SHAPE.name
                ))
            });
        }
        loaded.lock().insert(name, None);
        let rows = self.read::<P>();
        match &rows {
            Ok(rows) => loaded.lock().insert(name, Some(Box::new(Arc::clone(rows)))),
            Err(_) => loaded.lock().remove(&name),
        };
        rows
    }

    fn read<P: Record>(&mut self) -> Result<Arc<[P]>> {
        let mut rows = Vec::new();
        self.0.each_row(P::SHAPE, &mut |cells| P::read(cells).map(|row| rows.push(row)))?;
        rows.iter_mut().try_for_each(|row| row.run_hooks(self))?;
        Ok(rows.into())
    }
}
