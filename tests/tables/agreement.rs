//! SQLite, PostgreSQL, CSV and a `Vec` give the same report, whatever is handed to the database.

use crate::{common, fixtures, random_filters::filter};
use itertools::Itertools;
use proptest::{prelude::*, sample::select, test_runner::TestRunner};
use report_core::{
    Filter, Format, Options, Order, Output, Source, prelude::*, rusqlite::Connection,
};

#[derive(Record, Clone, Debug)]
#[record(table = "owners")]
struct Owner {
    code: String,
    city: String,
    alias: Option<String>,
    rank: Option<i32>,
}

#[derive(Record, Clone, Debug)]
#[record(table = "items")]
struct Item {
    id: u32,
    name: String,
    note: Option<String>,
    count: Option<i32>,
    price: Decimal,
    day: Option<Date>,
    at: DateTime,
    flag: bool,
    code: Option<String>,
    #[record(relate = code)]
    owner: Option<Owner>,
}

report!(
    struct Listing {},
    main_file = Item,
    totals = [price { value: |row| row.price, total: Sum }],
    on_body = |out, at| {
        let Item { id, name, note, count, price, day, at, flag, owner, .. } = at.row;
        out.text(format_args!("{id} {name:?} {note:?} {count:?} {}", price.normalize()));
        out.text(format_args!("{day:?} {at} {flag} {owner:?}"));
    },
    on_total = |out, at| out.text(at.totals.price().normalize()),
);

report!(
    /// Conditions with Rust's meaning, in which `None` is the least value.
    struct Bounded {
        count: Option<i32>,
        note: Option<String>,
        day: Option<Date>,
    },
    main_file = Item,
    index = [flag, note { down }, count],
    breaks = [flag, note],
    constrain = |row| row.count <= self.count && row.note != self.note && row.day >= self.day,
    columns = [id { total: Count }, price { mask: "0.00", total: Sum }],
);

const TEXTS: &[&str] =
    &["", "a", "A", "b", "B", "ab", "a b", "é", "Z", "10", "9", "o'k", "😀", "ﬁ"];
const CODES: &[&str] = &["k", "K", "10", "010", "é"];
const COUNTS: &[&str] = &["", "-1", "0", "2", "9", "10", "100"];
const PRICES: &[&str] = &["0", "0.3", "-0.3", "9", "10", "59.97", "100.5"];
const DAYS: &[&str] = &["", "1999-12-31", "2024-01-02", "2024-02-01", "2024-10-01"];
const MOMENTS: &[&str] = &["2024-01-02 00:00:00", "2024-01-02 09:30:00", "2024-01-03 08:00:00"];
const FLAGS: &[&str] = &["0", "1"];

/// Each field with the values that it takes. The first eight are the items' columns after `id`.
const FIELDS: &[(&str, &[&str])] = &[
    ("name", TEXTS),
    ("note", TEXTS),
    ("count", COUNTS),
    ("price", PRICES),
    ("day", DAYS),
    ("at", MOMENTS),
    ("flag", FLAGS),
    ("code", &["", "k", "K", "10", "010", "é", "gone"]),
    ("owner.city", TEXTS),
    ("owner.alias", TEXTS),
    ("owner.rank", COUNTS),
];

/// The types of text, whole numbers, money, dates, moments and flags.
type Schema = [&'static str; 6];

const SQLITE: &[Schema] = &[
    ["text", "integer", "real", "date", "datetime", "boolean"],
    ["text collate nocase", "int", "decimal(9,2)", "text", "text", "integer"],
    ["text", "text", "text", "text", "text", "text"],
    ["", "", "", "", "", ""],
];

#[cfg(feature = "postgres")]
const POSTGRESQL: &[Schema] = &[
    ["text", "integer", "numeric(9,2)", "date", "timestamp", "boolean"],
    ["varchar(9) collate caseless", "bigint", "float8", "timestamp", "timestamp", "smallint"],
    ["text collate \"C\"", "text", "text", "text", "text", "text"],
];

#[derive(Clone, Debug)]
struct Case {
    items: Vec<Vec<&'static str>>,
    owners: Vec<Vec<&'static str>>,
    filters: Vec<Filter<Item>>,
    orders: Vec<Order<Item>>,
    bounds: [&'static str; 3],
    is_indexed: bool,
    /// Whether some cells are stored in another way than the rest, with the same meaning.
    is_untidy: bool,
}

fn case() -> impl Strategy<Value = Case> {
    let row = |fields: &[(&str, &'static [&'static str])]| {
        fields.iter().map(|f| select(f.1)).collect_vec()
    };
    let order = (select(FIELDS), select(vec!["up", "down"]))
        .prop_map(|((field, _), way)| Order::parse(&format!("{field} {way}")).unwrap());
    (
        prop::collection::vec(row(&FIELDS[..8]), 1..30),
        prop::collection::vec(row(&FIELDS[8..]), CODES.len()),
        prop::collection::vec(filter(FIELDS.into()), 0..3),
        prop::collection::vec(order, 0..3),
        [select(COUNTS), select(TEXTS), select(DAYS)],
        any::<(bool, bool)>(),
    )
        .prop_map(|(items, owners, filters, orders, bounds, (is_indexed, is_untidy))| Case {
            items,
            owners,
            filters,
            orders,
            bounds,
            is_indexed,
            is_untidy,
        })
}

fn optional<T: std::str::FromStr>(cell: &str) -> Option<T> {
    cell.parse().ok().filter(|_| !cell.is_empty())
}

impl Case {
    fn records(&self) -> Vec<Item> {
        let owner = |code: &str| {
            let row = &self.owners[CODES.iter().position(|known| *known == code)?];
            Some(Owner {
                code: code.into(),
                city: row[0].into(),
                alias: optional(row[1]),
                rank: optional(row[2]),
            })
        };
        let item = |(row, id): (&Vec<&str>, u32)| Item {
            id,
            name: row[0].into(),
            note: optional(row[1]),
            count: optional(row[2]),
            price: row[3].parse().unwrap(),
            day: optional(row[4]),
            at: row[5].parse().unwrap(),
            flag: row[6] == "1",
            code: optional(row[7]),
            owner: owner(row[7]),
        };
        self.items.iter().zip(1..).map(item).collect()
    }

    fn folder(&self) -> fixtures::Place {
        let items = self.items.iter().zip(1..).map(|(row, id)| format!("{id},{}\n", row.join(",")));
        let owners =
            self.owners.iter().zip(CODES).map(|(row, code)| format!("{code},{}\n", row.join(",")));
        fixtures::folder(&[
            (
                "items.csv",
                &format!("id,name,note,count,price,day,at,flag,code\n{}", items.format("")),
            ),
            ("owners.csv", &format!("code,city,alias,rank\n{}", owners.format(""))),
        ])
    }

    fn cell(&self, cell: &str, (field, _): &(&str, &[&str]), row: usize, schema: Schema) -> String {
        let is_text = matches!(*field, "name" | "note" | "code" | "owner.city" | "owner.alias");
        let is_number = matches!(*field, "count" | "price" | "flag" | "owner.rank");
        let is_float = matches!(schema[2], "real" | "float8" | "");
        match (cell, self.is_untidy && row.is_multiple_of(2)) {
            ("", true) if is_text || schema[1] == "text" => "''".into(),
            ("", _) => "NULL".into(),
            ("0.3", true) if is_float => "0.30000000000000004".into(),
            ("59.97", true) if is_float => "59.96999999999999".into(),
            (_, true) if *field == "day" => format!("'{cell} 00:00:00'"),
            (_, true) if *field == "at" => format!("'{}'", cell.replace(' ', "T")),
            (_, false) if is_number && schema[1].is_empty() => cell.into(),
            _ => format!("'{}'", cell.replace('\'', "''")),
        }
    }

    fn script(&self, schema @ [text, whole, money, day, at, flag]: Schema) -> String {
        let cells = |row: &[&str], fields: &[_], number| {
            row.iter()
                .zip(fields)
                .map(|(cell, field)| self.cell(cell, field, number, schema))
                .join(", ")
        };
        // Inserted last first, so that the key and not the place in the file must decide ties.
        let items = self.items.iter().enumerate().rev();
        let mut items = items.map(|(n, row)| format!("({}, {})", n + 1, cells(row, FIELDS, n)));
        let owners = self.owners.iter().enumerate();
        let mut owners =
            owners.map(|(n, row)| format!("('{}', {})", CODES[n], cells(row, &FIELDS[8..], n)));
        let indexed = FIELDS.iter().filter(|_| self.is_indexed).map(|(field, _)| {
            let (table, column) =
                field.split_once('.').map_or(("items", *field), |f| ("owners", f.1));
            format!("CREATE INDEX by_{column} ON {table} ({column});")
        });
        format!(
            "DROP TABLE IF EXISTS items; DROP TABLE IF EXISTS owners;
             CREATE TABLE items (id integer PRIMARY KEY, name {text}, note {text}, count {whole},
                 price {money}, day {day}, at {at}, flag {flag}, code {text});
             CREATE TABLE owners (code {text}, city {text}, alias {text}, rank {whole});
             CREATE OR REPLACE VIEW seen AS SELECT * FROM items ORDER BY id;
             INSERT INTO items VALUES {}; INSERT INTO owners VALUES {}; {}",
            items.join(", "),
            owners.join(", "),
            indexed.format(""),
        )
    }

    fn options(&self) -> Options<'static, Item> {
        // So small that a sort spills, which writes the parents out too.
        let options = Options::new().sort_memory(2000);
        let options = self.filters.iter().cloned().fold(options, Options::filter);
        self.orders.iter().cloned().fold(options, Options::order_by)
    }

    fn listing<M>(&self, source: impl Source<Item, M>) -> String {
        let mut text = Vec::new();
        Listing.run(source, Output::writer(&mut text, Format::Text), self.options()).unwrap();
        String::from_utf8(text).unwrap()
    }

    fn bounded<M>(&self, source: impl Source<Item, M>) -> String {
        let [count, note, day] = self.bounds;
        let mut report =
            Bounded { count: optional(count), note: optional(note), day: optional(day) };
        report.to_text(source).unwrap()
    }
}

#[test]
fn sqlite_csv_and_a_vec_agree() {
    let (conditions, sorts) = (std::cell::Cell::new(0), std::cell::Cell::new(0));
    let check = |case: Case| {
        let (records, folder) = (case.records(), case.folder());
        let (listing, bounded) = (case.listing(&records), case.bounded(&records));
        prop_assert_eq!(&case.listing(DataFile::new(&folder.path)), &listing);
        prop_assert_eq!(&case.bounded(DataFile::new(&folder.path)), &bounded);
        for schema in SQLITE {
            let connection = Connection::open_in_memory().unwrap();
            connection.execute_batch(&case.script(*schema).replace("OR REPLACE ", "")).unwrap();
            let plan = Listing.explain(Table::new(&connection), case.options()).unwrap();
            prop_assert_eq!(
                &case.listing(Table::new(&connection)),
                &listing,
                "{:?} {}",
                schema,
                plan
            );
            prop_assert_eq!(&case.listing(Table::new(&connection).table("seen")), &listing);
            prop_assert_eq!(&case.bounded(Table::new(&connection)), &bounded, "{:?}", schema);
            conditions.set(conditions.get() + u32::from(plan.contains("WHERE")));
            sorts.set(
                sorts.get() + u32::from(!case.orders.is_empty() && !plan.contains("the sort")),
            );
        }
        Ok(())
    };
    TestRunner::new(common::seeded(300)).run(&case(), check).unwrap();
    assert!(conditions.get() > 400 && sorts.get() > 300, "{conditions:?} {sorts:?}");
}

#[cfg(feature = "postgres")]
#[test]
fn postgresql_and_a_vec_agree() {
    let collation = "CREATE COLLATION caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false)";
    let Some(database) = fixtures::Scratch::new(collation) else { return };
    let client = std::cell::RefCell::new(database.client());
    let check = |(case, schema): (Case, Schema)| {
        let (client, records) = (&mut *client.borrow_mut(), case.records());
        client
            .batch_execute(&format!("DROP VIEW IF EXISTS seen; {}", case.script(schema)))
            .unwrap();
        let plan = Listing.explain(Table::new(&mut *client), case.options()).unwrap();
        let listing = case.listing(&records);
        prop_assert_eq!(&case.listing(Table::new(&mut *client)), &listing, "{}", plan);
        prop_assert_eq!(&case.listing(Table::new(&mut *client).table("seen")), &listing);
        prop_assert_eq!(case.bounded(Table::new(client)), case.bounded(&records));
        Ok(())
    };
    TestRunner::new(common::seeded(200)).run(&(case(), select(POSTGRESQL)), check).unwrap();
}
