//! The figures in a row of the answer.

use super::{
    AnswerPlaces,
    figure::{FigurePlaces, NumberPlace, PlacesSource, SumLimit, ValuePlace},
};
use crate::{
    error::{Error, ErrorKind, Result},
    query::{Measures, Partial, PartialFigure},
    source::{
        convert,
        sql::{QueryRows, Session},
    },
    value::{Kind, Value, decimal},
};
use rust_decimal::Decimal;

/// The current row of an answer.
pub(crate) struct TotalsRows<'a, S: Session>(pub &'a QueryRows<S>, pub &'a AnswerPlaces);

impl<S: Session> TotalsRows<'_, S> {
    /// An error means that the rows must be read.
    pub fn read_into(&self, partial: &mut Partial) -> Result<()> {
        let Self(_, places) = self;
        let doubt = |reason| Error::new(ErrorKind::Database, reason);
        if places.faults.is_some_and(|place| self.count(place) != Some(0)) {
            return Err(doubt(
                "some cells or results are of a form or size that SQL and Rust may take differently",
            ));
        }
        let unsound =
            || doubt("a total is not a number, or has more digits than can be vouched for");
        partial.rows = self.count(places.rows).ok_or_else(unsound)?;
        partial.figures.clear();
        for figure in &places.figures {
            partial.figures.push(self.figure(figure).ok_or_else(unsound)?);
        }
        Ok(())
    }

    fn value(&self, place: usize, kind: Kind) -> Option<Value<'_>> {
        convert::to_kind(self.0.cell(place).ok()?, kind)
    }

    #[inline(always)]
    fn count(&self, place: usize) -> Option<u64> {
        match self.0.number(place) {
            Some(number) if number.scale() == 0 => number.mantissa().try_into().ok(),
            _ => self.converted_count(place),
        }
    }

    #[cold]
    fn converted_count(&self, place: usize) -> Option<u64> {
        self.value(place, Kind::Integer)?.as_decimal()?.normalize().mantissa().try_into().ok()
    }

    #[inline(always)]
    fn figure(
        &self,
        FigurePlaces { rows, is_tested, measures }: &FigurePlaces,
    ) -> Option<PartialFigure> {
        let rows = self.count(*rows)?;
        let measures = match measures {
            None => None,
            Some(_) if rows == 0 => Some(Measures::default()),
            Some(places) => Some(Measures {
                value: match &places.value {
                    None => Value::Null,
                    Some(ValuePlace::Number(number)) => Value::Number(self.number(number, rows)?),
                    Some(ValuePlace::Other(place, kind)) => self.value(*place, *kind)?.into_owned(),
                },
                weights: places
                    .weights
                    .as_ref()
                    .map_or(Some(rows.into()), |weights| self.number(weights, rows))?,
                places: places.places.map_or(Some(0), |places| self.places(places))?,
            }),
        };
        Some(PartialFigure { rows, is_tested: *is_tested, measures })
    }

    fn places(&self, source: PlacesSource) -> Option<u32> {
        match source {
            PlacesSource::Fixed(places) => Some(places),
            PlacesSource::At(place) => self.count(place)?.try_into().ok(),
        }
    }

    /// Only zeros come or go, to give it the places that it has in Rust.
    #[inline(always)]
    fn number(&self, at: &NumberPlace, rows: u64) -> Option<Decimal> {
        let has_room = match at.limit {
            SumLimit::Rows(most) => rows <= most,
            SumLimit::Bits64(greatest) => rows.saturating_mul(self.count(greatest)?) < 1 << 63,
        };
        let stored = self.0.number(at.place).filter(|_| has_room)?;
        match self.places(at.places)? {
            places if at.shift == 0 && stored.scale() == places && !stored.is_zero() => {
                Some(stored)
            }
            places => rescaled(stored, at.shift, places),
        }
    }
}

/// `None` if a digit would be lost.
fn rescaled(stored: Decimal, shift: u32, places: u32) -> Option<Decimal> {
    let exact = decimal::from_parts(stored.mantissa(), (stored.scale() + shift).try_into().ok()?)?;
    let mut shown = exact;
    shown.rescale(places);
    (shown == exact && shown.scale() == places).then_some(shown)
}
