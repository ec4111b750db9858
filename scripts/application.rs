//! What `check-install` builds to try the features that an application needs.

use futures_util::{TryStreamExt, stream};
use report_core::{Error, prelude::*, stream_report};

#[derive(Record)]
struct Payment {
    id: uuid::Uuid,
    due: chrono::NaiveDate,
    paid: time::Date,
}

report!(
    struct Payments {},
    main_file = Payment,
    columns = [id, due { mask: "d mmm yyyy" }, paid { mask: "dd/mm" }],
);

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let row = Payment {
        id: uuid::Uuid::max(),
        due: chrono::NaiveDate::from_ymd_opt(2024, 3, 5).ok_or("no such day")?,
        paid: time::Date::from_ordinal_date(2024, 32)?,
    };
    let bytes = tokio::runtime::Builder::new_current_thread().build()?.block_on(async {
        let rows = stream::iter([Ok::<_, Error>(row)]);
        stream_report(Payments, rows, Format::Text, Options::new().strict())
            .await?
            .try_concat()
            .await
    })?;
    let text = String::from_utf8(bytes)?;
    assert!(text.contains("ffffffffffff  5 Mar 2024  01/02"), "{text}");
    Ok(())
}
