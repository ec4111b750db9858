//! The columns of the answer that one total is made from.

use super::{
    Attempt, Planner,
    faults::is_nan,
    number::{Number, Places},
    predicate::blank,
    refuse,
};
use crate::{
    query::{FigureCode, Measure, Term},
    source::sql::dialect::Numbers,
    value::Kind,
};
use itertools::Itertools;

/// Each `usize` is a place in a row of the answer.
pub(super) struct FigurePlaces {
    pub rows: usize,
    pub is_tested: bool,
    pub measures: Option<MeasurePlaces>,
}

#[derive(Default)]
pub(super) struct MeasurePlaces {
    pub value: Option<ValuePlace>,
    pub weights: Option<NumberPlace>,
    pub places: Option<PlacesSource>,
}

pub(super) enum ValuePlace {
    Number(NumberPlace),
    Other(usize, Kind),
}

pub(super) struct NumberPlace {
    pub place: usize,
    /// See [`Number::shift`].
    pub shift: u32,
    pub places: PlacesSource,
    pub limit: SumLimit,
}

/// What shows that a sum has not wrapped without a word.
#[derive(Clone, Copy)]
pub(super) enum SumLimit {
    /// It is of at most so many rows.
    Rows(u64),
    /// Its rows times the greatest magnitude, which is at this place, fit 64 bits.
    Bits64(usize),
}

#[derive(Clone, Copy)]
pub(super) enum PlacesSource {
    Fixed(u32),
    At(usize),
}

/// A figure's value in SQL.
enum Operand {
    /// Only its presence is counted.
    Nothing,
    Number(Number),
    Weighted {
        value: Number,
        weight: Number,
        product: Number,
    },
    /// Text, a date or a time, which is ordered as in Rust.
    Other(String, Kind),
}

impl Planner<'_> {
    pub(super) fn figure(&mut self, code: &FigureCode) -> Attempt<FigurePlaces> {
        let measure = || code.measure.map_or_else(|| refuse("only Rust keeps such a total"), Ok);
        let mut tests = Vec::new();
        if let Some(when) = &code.when {
            let translate = |planner: &mut Self| measure().and_then(|_| planner.test(&when.term));
            tests.extend(self.translate_or_group(when, translate)?);
        }
        let (is_tested, earlier) = (!tests.is_empty(), self.overflows.len());
        let operand = match self.attempt(|planner| planner.operand(code, measure()?))? {
            Ok((operand, presence)) => {
                tests.extend(presence);
                Some(operand)
            }
            Err(reason) => {
                [&code.value]
                    .into_iter()
                    .chain(&code.weight)
                    .try_for_each(|part| self.group_for(part, &reason))?;
                None
            }
        };
        let test = (!tests.is_empty()).then(|| tests.iter().join(" AND "));
        let test = test.as_deref();
        // Rust does not compute the value of a row that fails its `when`.
        for (overflow, test) in
            self.overflows[earlier..].iter_mut().filter_map(|overflow| Some((overflow, test?)))
        {
            *overflow = format!("{test} AND ({overflow})");
        }
        let rows = match test {
            Some(_) => self.select("count", "1", test),
            None => self.select("count", "*", None),
        };
        let measures = operand
            .zip(code.measure)
            .map(|(operand, measure)| self.measures(operand, measure, test));
        Ok(FigurePlaces { rows, is_tested, measures })
    }

    /// With the tests that a row has a value.
    fn operand(&mut self, code: &FigureCode, measure: Measure) -> Attempt<(Operand, Vec<String>)> {
        if code.value.reads.as_ref().is_ok_and(Vec::is_empty) && code.weight.is_none() {
            return refuse("it is the same for every row");
        }
        if let (Term::Field(path), None) = (&code.value.term, code.round) {
            let (id, may_be_absent) = self.locate(path)?;
            let field = &self.members.0[id.0].shape.fields[id.1];
            if measure == Measure::Count && field.built_in && !field.optional && !may_be_absent {
                return Ok((Operand::Nothing, Vec::new()));
            }
            if measure == Measure::Count
                || matches!(measure, Measure::Least | Measure::Greatest)
                    && field.number_type.is_none()
            {
                let column = self.column(id)?;
                let blank = blank(&column, may_be_absent)?;
                let presence = Vec::from_iter(
                    blank.iter().filter(|_| field.optional).map(|blank| format!("NOT ({blank})")),
                );
                let value = match (field.kind, column.column.collation.ordered, blank) {
                    _ if measure == Measure::Count => return Ok((Operand::Nothing, presence)),
                    (Kind::Text, Some(ordered), Some(blank)) => {
                        format!("CASE WHEN {blank} THEN '' ELSE {} END{ordered}", column.value(""))
                    }
                    (Kind::Date | Kind::Time | Kind::DateTime, ..) if !column.is_rounded() => {
                        column.value("")
                    }
                    _ => {
                        return refuse(format!(
                            "the database may not order `{}` as Rust does",
                            field.name
                        ));
                    }
                };
                return Ok((Operand::Other(value, field.kind), presence));
            }
        }
        let mut value = self.number(&code.value.term)?;
        if let Some(places) = code.round {
            value = self.rounded(value, places)?;
        }
        let weight = code.weight.as_ref().map(|weight| self.number(&weight.term)).transpose()?;
        let optional = [&value].into_iter().chain(&weight).filter(|number| number.is_optional);
        let presence = optional.map(|number| format!("{} IS NOT NULL", number.sql)).collect();
        Ok(match weight {
            _ if measure == Measure::Count => (Operand::Nothing, presence),
            None => (Operand::Number(value), presence),
            Some(weight) => {
                let product = self.product(value.clone(), weight.clone())?;
                (Operand::Weighted { value, weight, product: self.with_room(product)? }, presence)
            }
        })
    }

    fn measures(
        &mut self,
        operand: Operand,
        measure: Measure,
        test: Option<&str>,
    ) -> MeasurePlaces {
        let pick = match measure {
            Measure::Least => Some("min"),
            Measure::Greatest => Some("max"),
            _ => None,
        };
        let mut measures = MeasurePlaces::default();
        match (operand, pick) {
            (Operand::Nothing, _) | (Operand::Other(..), None) => {}
            (Operand::Other(value, kind), Some(pick)) => {
                measures.value = Some(ValuePlace::Other(self.select(pick, &value, test), kind));
            }
            (Operand::Number(number), Some(pick)) => {
                // Of equal values, the one with the most decimals wins, which only Rust can see to.
                if let Places::Varying(places, _) = &number.places {
                    self.groups.add(format!("0 + {places}"));
                }
                let (place, places) =
                    (self.select(pick, &number.sql, test), self.places(&number, test));
                measures.value = Some(ValuePlace::Number(NumberPlace {
                    place,
                    shift: number.shift,
                    places,
                    limit: SumLimit::Rows(u64::MAX),
                }));
            }
            (Operand::Number(number), None) => {
                let sum = self.sum_of(&number, test);
                (measures.places, measures.value) =
                    (Some(sum.places), Some(ValuePlace::Number(sum)));
            }
            (Operand::Weighted { value, weight, product }, _) => {
                measures.value = Some(ValuePlace::Number(self.sum_of(&product, test)));
                measures.weights = Some(self.sum_of(&weight, test));
                measures.places = Some(self.places(&value, test));
            }
        }
        measures
    }

    fn sum_of(&mut self, number: &Number, test: Option<&str>) -> NumberPlace {
        let dialect = self.parameters.dialect;
        let rows_within = |most: f64| {
            SumLimit::Rows((most / (number.bound * 10f64.powi(number.stored_places as i32))) as u64)
        };
        let widened = || dialect.widened(&number.sql, number.stored_places);
        // Only Spark lets a sum overflow without an error.
        let (summand, limit) = match dialect.numbers() {
            Numbers::Unlimited | Numbers::Bits64 => (number.sql.clone(), SumLimit::Rows(u64::MAX)),
            // These add faster than decimals, and it takes billions of them to fill 64 bits.
            Numbers::Digits38 if number.stored_places == 0 && number.bound <= u32::MAX.into() => {
                let whole = format!("CAST({} AS BIGINT)", number.sql);
                let greatest = self.select("max", &format!("abs({whole})"), test);
                (whole, SumLimit::Bits64(greatest))
            }
            Numbers::Digits38 => (widened(), rows_within(1e38)),
            Numbers::Unknown => (widened(), SumLimit::Rows(u64::MAX)),
        };
        if test.is_none() && dialect.numbers() == Numbers::Unlimited {
            self.shown_by_sums.push(is_nan(&number.sql, number.stored_places));
        }
        let (place, places) = (self.select("sum", &summand, test), self.places(number, test));
        NumberPlace { place, shift: number.shift, places, limit }
    }

    fn places(&mut self, number: &Number, test: Option<&str>) -> PlacesSource {
        match &number.places {
            Places::Fixed(places) => PlacesSource::Fixed(*places),
            Places::Varying(places, _) => PlacesSource::At(self.select("max", places, test)),
        }
    }

    /// An aggregate of the rows that pass `test`.
    fn select(&mut self, function: &str, value: &str, test: Option<&str>) -> usize {
        self.list.place_of(match test {
            Some(test) => format!("{function}(CASE WHEN {test} THEN {value} END)"),
            None => format!("{function}({value})"),
        })
    }
}
