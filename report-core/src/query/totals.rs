//! What a summary asks of a source that can add up rows, and what it gets back.
//!
//! The source parts the rows into sets. For each set it gives a record and a [`Partial`]. Each piece
//! of the report's code is either worked out by the source, or reads only what all the rows of a set
//! share. The record is true in just that, so Rust runs the code once for the whole set.

#![allow(missing_docs, reason = "only the expansions can reach what lacks them")]

use super::Code;
use crate::{
    error::Result,
    spool::{Decoder, Encoder, Spooled, spooled_structs},
    value::Value,
};
use rust_decimal::Decimal;

/// What the macro read of a report's keys and totals.
pub struct SummaryCode {
    /// Of each break.
    pub breaks: Vec<Code>,
    /// Of a cross-tab and of each `by`, and any other code that Rust must run.
    pub other_keys: Vec<Code>,
    pub figures: Vec<FigureCode>,
}

/// A total that rows add to.
pub struct FigureCode {
    /// `None` for one that only Rust can keep.
    pub measure: Option<Measure>,
    pub value: Code,
    pub when: Option<Code>,
    pub weight: Option<Code>,
    pub round: Option<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Measure {
    Count,
    Sum,
    Mean,
    WeightedMean,
    Least,
    Greatest,
}

pub(crate) struct TotalsRequest {
    pub keys: Vec<Code>,
    /// A row counts if it meets them all.
    pub tests: Vec<Code>,
    pub figures: Vec<FigureCode>,
}

/// What a source found in one set of rows.
#[derive(Clone, Default, PartialEq)]
pub struct Partial {
    pub(crate) rows: u64,
    /// In the request's order.
    pub(crate) figures: Vec<PartialFigure>,
}

#[derive(Clone, PartialEq)]
pub struct PartialFigure {
    /// Without those that the source found to fail the `when`, or to have no value.
    pub(crate) rows: u64,
    /// Whether the source has tested the `when`.
    pub(crate) is_tested: bool,
    /// `None` where the rows share their value, which is then the record's.
    pub(crate) measures: Option<Measures>,
}

/// Each number has the decimals that it would have from adding the rows.
#[derive(Clone, Default, PartialEq)]
pub struct Measures {
    /// The sum, of the products if there are weights, or the least or greatest value.
    pub(crate) value: Value<'static>,
    pub(crate) weights: Decimal,
    /// For a mean, the most decimals of any value.
    pub(crate) places: u32,
}

spooled_structs! {
    Partial { rows, figures }
    PartialFigure { rows, is_tested, measures }
}

impl Spooled for Measures {
    fn put(&self, encoder: &mut Encoder<'_>) {
        encoder.value(&self.value);
        encoder.value(&Value::Number(self.weights));
        self.places.put(encoder);
    }

    fn get(decoder: &mut Decoder<'_>) -> Result<Self> {
        let (value, weights) = (decoder.value()?.into_owned(), decoder.value()?.as_decimal());
        Ok(Self { value, weights: weights.unwrap_or_default(), places: decoder.size()? })
    }
}
