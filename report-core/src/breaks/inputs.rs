//! The parts of a row's input to the totals that depend on other rows: its column in a cross-tab,
//! and the balances after it.

use super::CrossTab;
use crate::{
    error::Result,
    report::Derived,
    totals::{Aggregate, Sum, Totals},
};
use rust_decimal::Decimal;

/// The running balances. Looking ahead goes on from a copy.
#[derive(Clone)]
pub(crate) struct Balances(Vec<RunningBalance>);

#[derive(Clone)]
struct RunningBalance {
    total: usize,
    /// It starts again with each group of this level.
    level: usize,
    so_far: Option<Sum>,
    /// The figure that it started from, if it did with the last row.
    opening: Option<Decimal>,
}

impl Balances {
    pub fn new(derived: impl Iterator<Item = Derived>) -> Self {
        let balances = derived.filter_map(|how| match how {
            Derived::Balance { total, level } => {
                Some(RunningBalance { total, level, so_far: None, opening: None })
            }
            _ => None,
        });
        Self(balances.collect())
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Moves past a row that starts groups from this level in.
    pub fn advance<T: Totals>(&mut self, input: &mut T::Input, level: usize) -> Result<()> {
        for balance in &mut self.0 {
            let Some(step) = T::balance_step(input, balance.total) else { continue };
            balance.so_far.take_if(|_| level <= balance.level);
            step.opens = balance.so_far.is_none();
            balance.opening = step.opens.then_some(step.opening);
            let sum = balance.so_far.get_or_insert_default();
            balance.opening.iter().chain([&step.amount]).try_for_each(|amount| sum.add(amount))?;
            step.balance = sum.result();
        }
        Ok(())
    }

    /// The totals that started with the last row and a group of this level, each with its opening.
    pub fn opened_at(&self, level: usize) -> impl Iterator<Item = (usize, Decimal)> {
        self.0
            .iter()
            .filter(move |balance| balance.level == level)
            .filter_map(|balance| Some((balance.total, balance.opening?)))
    }

    /// A page's totals show where a balance stands, never a sum of several.
    pub fn keep_latest_only<T: Totals>(&self, input: &mut T::Input) {
        for balance in &self.0 {
            T::balance_step(input, balance.total).into_iter().for_each(|step| step.opens = false);
        }
    }
}

/// Completes the input of a row that starts groups from this level in.
#[inline(always)]
pub(super) fn complete<T: Totals>(
    input: &mut T::Input,
    level: usize,
    cross_tab: Option<&CrossTab>,
    balances: &mut Balances,
) -> Result<()> {
    if let Some((key, cross_tab)) = T::across_key(input).zip(cross_tab) {
        cross_tab.place(key)?;
    }
    if balances.is_empty() { Ok(()) } else { balances.advance::<T>(input, level) }
}
