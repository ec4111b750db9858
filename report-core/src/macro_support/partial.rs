//! Making a report's totals from what a database found in a set of rows.

use super::{TypeProbe, totals};
use crate::{
    error::{Error, ErrorKind, Result},
    query::{Measure, Measures, Partial, PartialFigure},
    record::FieldType,
    spool::damaged,
    totals::{Aggregate, Avg, By, Count, Max, Min, Sum, WeightedAvg},
};

/// Whether the rows of the figure at this place count. `when` is asked only if they all give it one
/// answer.
pub fn passes(partial: &Partial, place: usize, when: impl FnOnce() -> bool) -> bool {
    partial.figures.get(place).is_some_and(|figure| figure.rows > 0 && (figure.is_tested || when()))
}

#[inline]
pub fn is_measured(partial: &Partial, place: usize) -> bool {
    partial.figures.get(place).is_some_and(|figure| figure.measures.is_some())
}

/// The total of the figure's rows, each of which gives `input`. `None` if they add nothing.
fn repeated<A: Aggregate>(
    input: Option<A::Input>,
    figure: &PartialFigure,
    name: &str,
) -> Result<Option<A>> {
    let Some(input) = input.filter(|_| figure.rows > 0) else { return Ok(None) };
    let mut total = A::default();
    // By doubling, from the count's highest bit down.
    for bit in (0..=figure.rows.ilog2()).rev() {
        let so_far = total.clone();
        totals::merge(&mut total, &so_far, name)?;
        totals::add(&mut total, Some(&input).filter(|_| figure.rows >> bit & 1 == 1), name)?;
    }
    Ok(Some(total))
}

pub fn or_empty<A: Aggregate>(total: Option<A>) -> A {
    total.unwrap_or_default()
}

pub fn split<K: Ord + Clone, A: Default>(part: Option<(K, A)>) -> By<K, A> {
    part.map(|(key, total)| By::of_one(key, total)).unwrap_or_default()
}

/// An aggregate that can be made from a database's figures.
pub trait Measured: Aggregate {
    const MEASURE: Option<Measure>;

    /// `None` if the figures are not of its type.
    fn of(measures: &Measures, rows: u64) -> Option<Self>;
}

fn of_one<A: Aggregate>(input: A::Input) -> Option<A> {
    let mut total = A::default();
    total.add(&input).ok().map(|()| total)
}

impl Measured for Count {
    const MEASURE: Option<Measure> = Some(Measure::Count);

    fn of(_: &Measures, rows: u64) -> Option<Self> {
        Some(Self(rows))
    }
}

impl Measured for Sum {
    const MEASURE: Option<Measure> = Some(Measure::Sum);

    #[inline]
    fn of(measures: &Measures, _: u64) -> Option<Self> {
        of_one(measures.value.as_decimal()?)
    }
}

impl Measured for WeightedAvg {
    const MEASURE: Option<Measure> = Some(Measure::WeightedMean);

    fn of(Measures { value, weights, places }: &Measures, _: u64) -> Option<Self> {
        Some(Self {
            products: of_one(value.as_decimal()?)?,
            weights: of_one(*weights)?,
            places: *places,
        })
    }
}

impl Measured for Avg {
    const MEASURE: Option<Measure> = Some(Measure::Mean);

    fn of(measures: &Measures, rows: u64) -> Option<Self> {
        WeightedAvg::of(measures, rows).map(Self)
    }
}

macro_rules! picks {
    ($($name:ident $measure:ident),+) => {$(
        impl<T: FieldType + Clone + PartialOrd> Measured for $name<T> {
            const MEASURE: Option<Measure> = if T::BUILT_IN && !T::OPTIONAL { Some(Measure::$measure) } else { None };

            fn of(measures: &Measures, _: u64) -> Option<Self> {
                of_one(T::from_value(measures.value.clone()).ok()?)
            }
        }
    )+};
}

picks!(Min Least, Max Greatest);

/// What is known of an aggregate that may be [`Measured`].
pub struct Measuring<A>(Option<Measure>, fn(&Measures, u64) -> Option<A>);

impl<A> Measuring<A> {
    pub fn measure(self) -> Option<Measure> {
        self.0
    }
}

impl<A: Aggregate> Measuring<A> {
    /// The total of the figure at this place, or `None` unless its rows pass. Each of them gives
    /// `input`, unless the figure [`is_measured`].
    #[inline]
    pub fn total(
        self,
        partial: &Partial,
        place: usize,
        passes: bool,
        input: Option<A::Input>,
        name: &str,
    ) -> Result<Option<A>> {
        let figure = partial.figures.get(place).ok_or_else(damaged)?;
        match &figure.measures {
            None => repeated(input, figure, name),
            Some(_) if !passes || figure.rows == 0 => Ok(None),
            Some(measures) => self.1(measures, figure.rows).map(Some).ok_or_else(unfit),
        }
    }
}

fn unfit() -> Error {
    Error::new(ErrorKind::Total, "a total is not of the type that its column has")
}

pub trait MayBeMeasured<A> {
    fn measuring(self) -> Measuring<A>;
}

impl<A: Measured> MayBeMeasured<A> for &&TypeProbe<A> {
    fn measuring(self) -> Measuring<A> {
        Measuring(A::MEASURE, A::of)
    }
}

impl<A> MayBeMeasured<A> for &TypeProbe<A> {
    fn measuring(self) -> Measuring<A> {
        Measuring(None, |_, _| None)
    }
}
