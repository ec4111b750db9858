//! Random tables and filters on each engine, against a `Vec`.
//!
//! No total has a mask, so each must have the very decimals that adding the rows gives it.

use super::{is_handed_over, summarize};
use crate::{
    common,
    engines::{Engine, Store},
    random_filters::filter,
};
use proptest::{prelude::*, sample::select, test_runner::TestRunner};
use report_core::{By, Filter, Order, prelude::*};
use std::cell::Cell;

#[derive(Record, Clone, Debug)]
#[record(table = "sellers")]
struct Seller {
    seller_id: u32,
    city: String,
    fee: Decimal,
}

#[derive(Record, Clone, Debug)]
#[record(table = "sales")]
struct Sale {
    id: u32,
    region: String,
    note: Option<String>,
    sold: Date,
    shipped: Option<Date>,
    quantity: u32,
    cents: i64,
    price: Decimal,
    rate: Decimal,
    bonus: Option<Decimal>,
    seller_id: u32,
    agent_id: Option<u32>,
    #[record(relate = seller_id)]
    seller: Seller,
    #[record(relate(agent_id = seller_id))]
    agent: Option<Seller>,
}

report!(
    struct Arithmetic {
        tax: Decimal,
        from: Option<Date>,
    },
    main_file = Sale,
    constrain =
        |row| self.from.is_none_or(|from| row.sold >= from) && (row.quantity != 7 || row.cents < 0),
    breaks = [region, month { key: |row| row.sold.first_of_month(), down }],
    columns = [
        id { total: Count },
        price { total: Sum },
        gross { value: |row| row.price * Decimal::from(row.quantity), total: Sum },
        net {
            value: |row| row.price * Decimal::from(row.quantity) * (Decimal::ONE - row.rate),
            total: Sum
        },
        taxed { value: |row| (row.price - row.seller.fee) * self.tax, round: 2, total: Sum },
        money { value: |row| Decimal::new(row.cents, 2) + row.price, total: Avg },
        whole {
            value: |row| row.cents * 3 - i64::from(row.quantity),
            when: |row| row.note.is_some(),
            total: Sum
        },
        refund {
            value: |row| -row.price,
            when: |row| row.price < Decimal::ZERO && row.sold.month() != 2,
            total: Sum
        },
        bonus { total: Avg, weight: |row| row.quantity },
        coarse { value: |row| row.bonus, round: 0, total: Sum },
        tenths { value: |row| Decimal::new(row.cents, 3), round: 1, total: Sum },
        dearest { value: |row| row.price * row.rate, total: Max::<Decimal> },
        cheapest { value: |row| row.price, total: Min::<Decimal> },
        running { value: |row| row.quantity, running },
    ],
);

report!(
    struct CrossTab {},
    main_file = Sale,
    breaks = [
        city { key: |row| row.agent.as_ref().map(|agent| agent.city.clone()) },
        note { order_by: quantity, top: 2, having: |group| group.count > 1 },
    ],
    across = year { key: |row| row.shipped.map(|day| day.year()) },
    columns = [
        quantity { total: Sum, across },
        share { share_of: quantity },
        cents {
            total: Avg,
            when: |row| row.shipped > Some(Date::constant(2024, 1, 31))
                || !(row.region.as_str() <= "a" || row.quantity < 2)
        },
        each { formula: |totals| Some(totals.quantity() * Decimal::TWO) },
        notes { value: |row| &row.note, total: Count },
        first { value: |row| &row.region, total: Min::<String> },
        last { value: |row| &row.note, total: Max::<String> },
        latest { value: |row| row.shipped, total: Max::<Date> },
        late {
            value: |_| 1,
            when: |row| row.region != "A" && matches!(row.quantity, 1 | 2),
            total: Sum
        },
    ],
);

report!(
    /// None of its code can go into SQL.
    struct InRust {},
    main_file = Sale,
    constrain = |row| row.quantity % 4 != 3 && row.cents > -500,
    breaks =
        [seller { key: |row| &row.seller.city, ignore_case }, size { key: |row| row.quantity / 3 }],
    columns = [
        third { value: |row| row.price / Decimal::from(3), total: Sum },
        odd { value: |row| row.cents, when: |row| row.region.starts_with('a'), total: Sum },
        rare { value: |row| row.cents % 7, when: |row| row.cents > 100, total: Avg },
        regions { value: |row| &row.region, total: CountDistinct::<String> },
    ],
    totals = [yearly { value: |row| row.bonus, total: By::<i16, Sum>, by: |row| row.sold.year() }],
    on_total = |out, at| {
        out.totals("All");
        out.text(format_args!("{:?}", at.totals.yearly()));
    },
);

report!(
    /// It asks only what is safe on any database.
    struct Portable {
        least: Decimal,
    },
    main_file = Sale,
    constrain = |row| row.price >= self.least,
    breaks = [year { key: |row| row.sold.year() }, agent_id],
    columns = [
        price { total: Sum },
        fee { value: |row| row.seller.fee, when: |row| row.shipped.is_none(), total: Avg },
        gross { value: |row| row.price * Decimal::from(row.quantity), total: Sum },
        bonus { total: Min::<Decimal> },
        shipped { total: Max::<Date> },
    ],
);

report!(
    /// No summary, for the conditions, joins and orders of rows.
    struct Listing {},
    main_file = Sale,
    on_body = |out, at| out.text(format_args!("{:?}", at.row)),
);

const TEXTS: &[&str] = &["", "a", "A", "a ", "b", "é", "Z", "10", "o'k", "a\\b", "😀"];
const DAYS: &[&str] = &["2023-12-31", "2024-01-02", "2024-01-31", "2024-02-01"];
const MONEY: &[&str] = &["0", "0.00", "0.30", "-0.5", "9", "9.0", "59.97", "-12.25", "1000000.05"];

/// Each column after `id`, with its type and its values. An empty one may be null.
const COLUMNS: &[(&str, &str, &[&str])] = &[
    ("region", "text", TEXTS),
    ("note", "text", TEXTS),
    ("sold", "date", DAYS),
    ("shipped", "date", &["", "2023-12-31", "2024-01-31", "2024-02-01"]),
    ("quantity", "integer", &["0", "1", "2", "3", "7", "1000"]),
    ("cents", "bigint", &["0", "-150", "-50", "5", "149", "150", "-501", "90000000000"]),
    ("price", "money", MONEY),
    ("rate", "money", &["0", "0.05", "0.5", "1"]),
    ("bonus", "money", &["", "0", "0.5", "-2.50", "2.49", "9"]),
    ("seller_id", "integer", &["1", "2", "3"]),
    ("agent_id", "integer", &["", "1", "2", "9"]),
];

/// How a database keeps money.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Money {
    Fixed,
    AsWritten,
    Float,
    /// The amounts lose their decimals.
    Whole,
}

impl Money {
    fn type_name(self) -> &'static str {
        match self {
            Self::Fixed => "numeric(12,2)",
            Self::AsWritten => "numeric",
            Self::Float => "float8",
            Self::Whole => "bigint",
        }
    }

    fn read(self, cell: &str) -> Option<Decimal> {
        let mut number: Decimal = cell.parse().ok()?;
        match self {
            Self::Fixed => number.rescale(2),
            Self::AsWritten => {}
            Self::Float => number = number.normalize(),
            Self::Whole => number = Decimal::from(number.trunc().mantissa()),
        }
        Some(number)
    }
}

#[derive(Clone, Debug)]
struct Case {
    money: Money,
    sales: Vec<Vec<&'static str>>,
    sellers: Vec<(&'static str, &'static str)>,
    filters: Vec<Filter<Sale>>,
    orders: Vec<Order<Sale>>,
    level: usize,
    sort_memory: usize,
    from: Option<&'static str>,
}

fn fields() -> Vec<(&'static str, &'static [&'static str])> {
    let parents = [("seller.city", TEXTS), ("agent.city", TEXTS), ("agent.fee", MONEY)];
    COLUMNS.iter().map(|(name, _, values)| (*name, *values)).chain(parents).collect()
}

fn case(kinds: &[Money]) -> impl Strategy<Value = Case> {
    let sale: Vec<_> = COLUMNS.iter().map(|column| select(column.2)).collect();
    let order = (select(fields()), select(vec!["up", "down"]))
        .prop_map(|((field, _), way)| Order::parse(&format!("{field} {way}")).unwrap());
    (
        prop::collection::vec(order, 0..3),
        (
            select(kinds.to_vec()),
            prop::collection::vec(sale, 0..60),
            prop::collection::vec((select(TEXTS), select(MONEY)), 3),
        ),
        (
            prop::collection::vec(filter(fields()), 0..3),
            0..=2usize,
            select(vec![600, 1 << 20]),
            prop::option::of(select(DAYS)),
        ),
    )
        .prop_map(|(orders, (money, sales, sellers), (filters, level, sort_memory, from))| {
            Case { money, sales, sellers, filters, orders, level, sort_memory, from }
        })
}

impl Case {
    fn records(&self) -> Vec<Sale> {
        let money = |cell| self.money.read(cell);
        let seller = |id: &str| {
            let seller_id: u32 = id.parse().ok()?;
            let (city, fee) = self.sellers.get(seller_id as usize - 1)?;
            Some(Seller { seller_id, city: city.to_string(), fee: money(fee)? })
        };
        let sale = |(row, id): (&Vec<&'static str>, u32)| Sale {
            id,
            region: row[0].into(),
            note: Some(row[1].to_string()).filter(|note| !note.is_empty()),
            sold: row[2].parse().unwrap(),
            shipped: row[3].parse().ok(),
            quantity: row[4].parse().unwrap(),
            cents: row[5].parse().unwrap(),
            price: money(row[6]).unwrap(),
            rate: money(row[7]).unwrap(),
            bonus: money(row[8]),
            seller_id: row[9].parse().unwrap(),
            agent_id: row[10].parse().ok(),
            seller: seller(row[9]).unwrap(),
            agent: seller(row[10]),
        };
        self.sales.iter().zip(1..).map(sale).collect()
    }

    fn fill(&self, store: &Store) {
        let cell = |text: &str, type_name, row: usize| match (text, type_name) {
            // Null and empty text are one value.
            ("", "text") if row.is_multiple_of(2) => Some(String::new()),
            ("", _) => None,
            (_, "money") => self.money.read(text).map(|number| number.to_string()),
            _ => Some(text.into()),
        };
        let make = |name, key: &str, columns: &[(&str, &'static str)], rows: Vec<Vec<&str>>| {
            let declared = columns.iter().map(|(name, own)| {
                format!("{name} {}", own.replace("money", self.money.type_name()))
            });
            let declared: Vec<_> =
                [format!("{key} integer primary key")].into_iter().chain(declared).collect();
            let row = |(at, row): (usize, &Vec<&str>)| {
                let cells = row.iter().zip(columns).map(|(text, column)| cell(text, column.1, at));
                [Some((at + 1).to_string())].into_iter().chain(cells).collect()
            };
            let rows: Vec<Vec<_>> = rows.iter().enumerate().map(row).collect();
            let rows: Vec<_> =
                rows.iter().map(|row| row.iter().map(Option::as_deref).collect()).collect();
            store.table(name, &declared.iter().map(String::as_str).collect::<Vec<_>>(), &rows);
        };
        make(
            "sales",
            "id",
            &COLUMNS.iter().map(|column| (column.0, column.1)).collect::<Vec<_>>(),
            self.sales.clone(),
        );
        make(
            "sellers",
            "seller_id",
            &[("city", "text"), ("fee", "money")],
            self.sellers.iter().map(|(city, fee)| vec![*city, *fee]).collect(),
        );
    }

    /// Returns whether the database's totals were used. One filter is the source's own.
    fn check(
        &self,
        report: &mut impl Report<Row = Sale>,
        level: Option<usize>,
        store: &Store,
    ) -> Result<bool, TestCaseError> {
        // A cluster's table has no order of its own to settle ties by.
        let options = |filters: &[Filter<Sale>]| {
            let options = level
                .into_iter()
                .fold(Options::new().sort_memory(self.sort_memory), Options::summary);
            let options =
                self.orders.iter().cloned().chain([Sale::ID.up()]).fold(options, Options::order_by);
            filters.iter().cloned().fold(options, Options::filter)
        };
        let (own, others) = self.filters.split_at(self.filters.len() / 2);
        let source = || own.iter().cloned().fold(DataFile::new(&store.input), DataFile::filter);
        let plan = report.explain(source(), options(others)).unwrap();
        let expected = summarize(report, self.records(), options(&self.filters)).unwrap();
        let found = summarize(report, source(), options(others)).expect(&plan);
        prop_assert!(
            (&found.text, found.rows) == (&expected.text, expected.rows),
            "{plan}\n{}\n{}",
            found.text,
            expected.text
        );
        Ok(is_handed_over(&plan) && found.doubt.is_none())
    }
}

/// `least` is, for each report, the percentage of cases whose totals the database must give.
fn agree(engine: Engine, kinds: &[Money], cases: u32, least: [u32; 4]) {
    let Some(store) = engine.store() else { return };
    let (count, handed_over) = (Cell::new(0), Cell::new([0; 4]));
    let check = |case: Case| {
        case.fill(&store);
        let from = case.from.map(|day| day.parse().unwrap());
        case.check(&mut Listing, None, &store)?;
        let level = Some(case.level);
        let used = [
            case.check(&mut Arithmetic { tax: Decimal::new(175, 3), from }, level, &store)?,
            case.check(&mut CrossTab, level, &store)?,
            case.check(&mut InRust, level, &store)?,
            case.check(&mut Portable { least: Decimal::new(-5, 1) }, level, &store)?,
        ];
        count.set(count.get() + 1);
        handed_over.set(std::array::from_fn(|at| handed_over.get()[at] + u32::from(used[at])));
        Ok(())
    };
    let config = proptest::test_runner::Config { max_shrink_iters: 0, ..common::seeded(cases) };
    TestRunner::new(config).run(&case(kinds), check).unwrap_or_else(|error| panic!("{error}"));
    let shares = handed_over.get().map(|used| 100 * used / count.get());
    assert!(shares.iter().zip(least).all(|(share, least)| *share >= least), "{shares:?}");
}

#[test]
fn sqlite_and_a_vec_agree() {
    agree(Engine::Sqlite, &[Money::Float, Money::Whole], 60, [100, 100, 90, 100]);
}

#[test]
fn postgresql_and_a_vec_agree() {
    agree(
        Engine::Postgres,
        &[Money::Fixed, Money::AsWritten, Money::Float, Money::Whole],
        40,
        [100, 100, 85, 100],
    );
}

#[test]
fn spark_and_a_vec_agree() {
    agree(
        Engine::Spark,
        &[Money::Fixed, Money::Fixed, Money::Float, Money::Whole],
        8,
        [100, 100, 85, 100],
    );
}

#[test]
fn postgresql_by_odbc_and_a_vec_agree() {
    agree(
        Engine::PostgresByOdbc,
        &[Money::Fixed, Money::Fixed, Money::AsWritten, Money::Float],
        20,
        [0, 0, 0, 40],
    );
}

#[test]
fn mariadb_by_odbc_and_a_vec_agree() {
    agree(Engine::MariaDbByOdbc, &[Money::Fixed, Money::Float, Money::Whole], 25, [0, 0, 0, 50]);
}
