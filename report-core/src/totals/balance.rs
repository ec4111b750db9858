//! The total of a running column that has an `opening`.

use super::{Aggregate, Merge, Sum};
use crate::error::Result;
use rust_decimal::Decimal;

/// What one row adds to a balance. The report reads the first two, and the engine sets the others.
#[derive(Clone, Copy)]
pub struct BalanceStep {
    pub(crate) opening: Decimal,
    pub(crate) amount: Decimal,
    /// Whether the balance starts with this row, so that its opening counts.
    pub(crate) opens: bool,
    pub(crate) balance: Decimal,
}

impl BalanceStep {
    /// `None` counts as zero.
    pub fn new(opening: Option<Decimal>, amount: Option<Decimal>) -> Self {
        let [opening, amount] = [opening, amount].map(Option::unwrap_or_default);
        Self { opening, amount, opens: false, balance: Decimal::ZERO }
    }
}

/// A scope that starts where a balance does gives the sum of the closing balances in it. Any other
/// lies within one balance, and gives that as it stands after the scope's last row.
#[derive(Clone, Copy, Default)]
pub struct Balance {
    /// `None` until there is a row.
    starts_with_opening: Option<bool>,
    /// The amounts, and the openings that count.
    sum: Sum,
    latest: Decimal,
}

impl Aggregate for Balance {
    type Input = BalanceStep;
    type Output = Decimal;

    fn add(&mut self, step: &BalanceStep) -> Result<()> {
        self.starts_with_opening.get_or_insert(step.opens);
        self.latest = step.balance;
        if step.opens {
            self.sum.add(&step.opening)?;
        }
        self.sum.add(&step.amount)
    }

    fn result(&self) -> Decimal {
        if self.starts_with_opening == Some(true) { self.sum.result() } else { self.latest }
    }

    const MERGE: Option<Merge<Self>> = Some(|balance, later| {
        if let Some(opens) = later.starts_with_opening {
            balance.starts_with_opening.get_or_insert(opens);
            balance.latest = later.latest;
        }
        balance.sum.add(&later.sum.result())
    });
}
