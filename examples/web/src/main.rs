//! A web service that streams a PDF of rows from PostgreSQL: `web postgres://... [ADDRESS]`.
//!
//! It answers `/sales/2024` from the table `sales (country text, day date, amount numeric)`.

use axum::{
    Router,
    body::Body,
    extract::{Path, State},
    http::{StatusCode, header},
    response::IntoResponse,
    routing::get,
};
use chrono::NaiveDate;
use futures_util::TryStreamExt;
use report_core::{prelude::*, stream_report};
use sqlx::{PgPool, Row, postgres::PgRow};

struct Sale {
    country: String,
    day: NaiveDate,
    amount: Decimal,
}

impl Sale {
    fn of(row: PgRow) -> sqlx::Result<Self> {
        Ok(Self { country: row.try_get(0)?, day: row.try_get(1)?, amount: row.try_get(2)? })
    }
}

report!(
    struct Sales {
        year: i32,
    },
    title = format!("Sales of {}", self.year),
    main_file = Sale,
    breaks = [country],
    columns = [day { mask: "d mmm yyyy" }, amount { mask: "#,##0.00", total: Sum }],
);

/// The collation orders the countries as Rust does, so each page goes out as its rows come in.
const QUERY: &str = r#"SELECT country, day, amount FROM sales
    WHERE extract(year FROM day) = $1 ORDER BY country COLLATE "C", day"#;

async fn sales(
    State(pool): State<PgPool>,
    Path(year): Path<i32>,
) -> Result<impl IntoResponse, StatusCode> {
    // The stream owns the pool, since the response outlives this function.
    let rows = async_stream::stream! {
        for await row in sqlx::query(QUERY).bind(year).try_map(Sale::of).fetch(&pool) {
            yield row;
        }
    };
    let log = |error: &report_core::Error| eprintln!("error: {error}");
    let pdf = stream_report(Sales { year }, rows, Format::Pdf, Options::new().presorted()).await;
    let pdf = pdf.inspect_err(log).map_err(|_| StatusCode::INTERNAL_SERVER_ERROR)?;
    Ok(([(header::CONTENT_TYPE, "application/pdf")], Body::from_stream(pdf.inspect_err(log))))
}

#[tokio::main(flavor = "current_thread")]
async fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut arguments = std::env::args().skip(1);
    let pool =
        PgPool::connect(&arguments.next().ok_or("usage: web postgres://... [ADDRESS]")?).await?;
    let address = arguments.next().unwrap_or("127.0.0.1:8080".into());
    let listener = tokio::net::TcpListener::bind(address).await?;
    println!("Serving at http://{}/sales/2024", listener.local_addr()?);
    let routes = Router::new().route("/sales/{year}", get(sales)).with_state(pool);
    Ok(axum::serve(listener, routes).await?)
}
