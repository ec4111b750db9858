//! A loan's repayments, from a kind of one's own that feeds both `for_each!` and `report!`.

use report_core::{Error, prelude::*};
use std::convert::Infallible;

struct Payment {
    due: Date,
    interest: Decimal,
    principal: Decimal,
}

/// Equal monthly instalments until nothing is owed.
struct Schedule {
    owed: Decimal,
    monthly_rate: Decimal,
    instalment: Decimal,
    due: Option<Date>,
}

impl Schedule {
    fn new(amount: u32, yearly_percent: u32, instalment: u32) -> Self {
        Self {
            owed: amount.into(),
            monthly_rate: Decimal::from(yearly_percent) / Decimal::from(1200),
            instalment: instalment.into(),
            due: Some(Date::constant(2026, 1, 1)),
        }
    }
}

impl ForEach for Schedule {
    type Item = Payment;
    type Error = Infallible;

    fn next_item(&mut self) -> Result<Option<Payment>, Infallible> {
        let Some(due) = self.due.filter(|_| self.owed > Decimal::ZERO) else { return Ok(None) };
        let interest = (self.owed * self.monthly_rate).round_dp(2);
        let principal = (self.instalment - interest).min(self.owed);
        self.owed -= principal;
        self.due = due.last_of_month().tomorrow().ok();
        Ok(Some(Payment { due, interest, principal }))
    }
}

report!(
    struct Repayments {},
    main_file = Payment,
    breaks = [year { key: |row| row.due.year() }],
    columns = [
        due { mask: "mmmm yyyy" },
        interest { mask: "#,##0.00", total: Sum },
        principal { mask: "#,##0.00", total: Sum },
        repaid { value: |row| row.principal, running, mask: "#,##0.00" },
    ],
);

fn main() -> Result<(), Error> {
    let schedule = Schedule::new(12_000, 6, 550);
    match std::env::args_os().nth(1) {
        Some(file) => drop(Repayments.save(schedule, file)?),
        None => print!("{}", Repayments.to_text(schedule)?),
    }

    let limit = Decimal::from(25);
    for_each!(Schedule payment in 12_000, 6, 550, constrain = payment.interest < limit, {
        println!("\nThe interest first falls below {limit} on {}.", payment.due);
        break;
    });
    Ok(())
}
