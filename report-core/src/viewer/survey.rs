//! One pass over the data, for each field's few values or its lowest and highest.

use super::criterion::has_range;
use crate::{
    Kind, Layout, NoBreaks, Record, Report, Value, Values, error::Result, record::shape::Reached,
};
use std::{
    cell::RefCell,
    marker::PhantomData,
    sync::Arc,
    time::{Duration, Instant},
};

/// What one field was seen to hold. Its size does not grow with the rows.
pub(super) struct Spread {
    kind: Kind,
    /// In order. `None` once they are too many, or one is unfit for a list.
    distinct: Option<Vec<Value<'static>>>,
    filled: u64,
    pub has_blank: bool,
    pub extremes: Option<[Value<'static>; 2]>,
}

impl Spread {
    const LONGEST_LISTED: usize = 100;

    fn new(kind: Kind) -> Self {
        Self { kind, distinct: Some(Vec::new()), filled: 0, has_blank: false, extremes: None }
    }

    fn most_listed(&self) -> usize {
        match self.kind {
            Kind::Text => 60,
            Kind::Integer => 8,
            _ => 0,
        }
    }

    fn add(&mut self, value: Value<'_>) {
        let fits_list = match &value {
            Value::Null => return self.has_blank = true,
            Value::Text(text) if text.is_empty() => return self.has_blank = true,
            Value::Float(number) if !number.is_finite() => return,
            // A browser changes the line ends in what it sends.
            Value::Text(text) if self.distinct.is_some() => {
                text.len() <= Self::LONGEST_LISTED && !text.contains(char::is_control)
            }
            _ => true,
        };
        self.filled += 1;
        let most = self.most_listed();
        if let Some(distinct) = &mut self.distinct
            && let Err(place) = distinct.binary_search_by(|known| known.compare(&value))
        {
            if fits_list && distinct.len() < most {
                distinct.insert(place, value.clone().into_owned());
            } else {
                self.distinct = None;
            }
        }
        match &mut self.extremes {
            _ if !has_range(self.kind) => {}
            Some([low, _]) if low.compare(&value).is_gt() => *low = value.into_owned(),
            Some([_, high]) if high.compare(&value).is_lt() => *high = value.into_owned(),
            Some(_) => {}
            None => self.extremes = Some([value.clone().into_owned(), value.into_owned()]),
        }
    }

    /// The values, if they are few and recur. Names in a short file are few, but are not a list.
    pub fn few_values(&self) -> Option<&[Value<'static>]> {
        let recur =
            |values: &&[_]| !values.is_empty() && values.len() as u64 * 3 <= self.filled * 2;
        self.distinct.as_deref().filter(recur)
    }
}

/// A report that looks at each row and keeps none. As a report it gets the run's filters, and stops
/// at a cancel.
pub(super) struct Surveyor<'a, Row> {
    fields: &'a [Reached],
    spreads: RefCell<Vec<Spread>>,
    rows: PhantomData<fn(&Row)>,
}

impl<'a, Row> Surveyor<'a, Row> {
    pub fn new(fields: &'a [Reached]) -> Self {
        let spreads = fields.iter().map(|field| Spread::new(field.info.kind)).collect();
        Self { fields, spreads: RefCell::new(spreads), rows: PhantomData }
    }

    /// A spread for each field.
    pub fn finish(self) -> Arc<[Spread]> {
        self.spreads.into_inner().into()
    }
}

impl<Row: Record> Report for Surveyor<'_, Row> {
    type Row = Row;
    type Totals = ();
    type Breaks = NoBreaks;

    fn layout(&self) -> Result<Layout> {
        Ok(Layout { sorted: false, looks_ahead: false, ..Layout::default() })
    }

    fn constrain(&self, row: &Row) -> bool {
        for (field, spread) in self.fields.iter().zip(self.spreads.borrow_mut().iter_mut()) {
            spread.add(field.value(row));
        }
        false
    }

    fn read(&self, _: &Row, _: &mut Values<'_>) -> Result<()> {
        Ok(())
    }
}

/// A survey that is kept for as long as its cost warrants.
pub(super) struct Survey {
    pub spreads: Arc<[Spread]>,
    ended: Instant,
    took: Duration,
}

impl Survey {
    /// So surveys take a fiftieth of the time at most, unless they are very slow.
    const LIFE_PER_COST: u32 = 50;
    const LONGEST_LIFE: Duration = Duration::from_secs(600);

    pub fn new(spreads: Arc<[Spread]>, started: Instant) -> Self {
        Self { spreads, ended: Instant::now(), took: started.elapsed() }
    }

    pub fn is_fresh(&self) -> bool {
        self.ended.elapsed() < self.took.saturating_mul(Self::LIFE_PER_COST).min(Self::LONGEST_LIFE)
    }
}
