//! The figures in a row of the answer.

use super::{
    AnswerPlaces,
    figure::{FigurePlaces, NumberPlace, PlacesSource, ValuePlace},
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
    /// `None` for the one row that stands for no rows. An error means that the rows must be read.
    pub fn partial(&self) -> Result<Option<Partial>> {
        let Self(_, places) = self;
        let doubt = |reason| Error::new(ErrorKind::Database, reason);
        if places.faults.is_some_and(|place| self.count(place) != Some(0)) {
            return Err(doubt(
                "some cells or results are of a form or size that SQL and Rust may take differently",
            ));
        }
        let figures =
            places.figures.iter().map(|figure| self.figure(figure)).collect::<Option<_>>();
        match self.count(places.rows).zip(figures) {
            Some((rows, figures)) => Ok((rows > 0).then_some(Partial { rows, figures })),
            None => {
                Err(doubt("a total is not a number, or has more digits than can be vouched for"))
            }
        }
    }

    fn value(&self, place: usize, kind: Kind) -> Option<Value<'_>> {
        convert::to_kind(self.0.cell(place).ok()?, kind)
    }

    fn count(&self, place: usize) -> Option<u64> {
        match self.0.cell(place) {
            Ok(Value::Number(number)) if number.scale() == 0 => number.mantissa(),
            _ => self.value(place, Kind::Integer)?.as_decimal()?.normalize().mantissa(),
        }
        .try_into()
        .ok()
    }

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
    fn number(&self, at: &NumberPlace, rows: u64) -> Option<Decimal> {
        let Ok(Value::Number(stored)) = self.0.cell(at.place) else { return None };
        let exact =
            decimal::from_parts(stored.mantissa(), (stored.scale() + at.shift).try_into().ok()?)?;
        let (places, mut shown) = (self.places(at.places)?, exact);
        shown.rescale(places);
        (rows <= at.most_rows && shown == exact && shown.scale() == places).then_some(shown)
    }
}
