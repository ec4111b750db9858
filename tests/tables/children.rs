//! The sources of child reports.

use crate::fixtures::*;
use report_core::{Error, prelude::*};
use std::path::PathBuf;

report!(
    struct LinesOf {
        order_id: u32,
    },
    main_file = Line,
    constrain = |row| row.order_id == self.order_id,
    on_body = |out, at| out.text(format_args!("line {}", at.row.amount)),
    on_no_data = |_| {},
);

report!(
    struct OrdersOf {
        code: String,
    },
    main_file = Order,
    constrain = |row| row.buyer == Some(self.code.clone()),
    on_body = |out, at| {
        out.text(format_args!("order {}", at.row.order_id));
        out.child(&mut LinesOf { order_id: at.row.order_id }, Sibling::new())?;
    },
);

report!(
    struct Statements {},
    main_file = Customer,
    index = [code],
    on_body = |out, at| {
        out.text(&at.row.code);
        out.child(&mut OrdersOf { code: at.row.code.clone() }, Sibling::new())?;
    },
);

const STATEMENTS: &str =
    "ADA\norder 20\nline 1.25\nline 8\nBO\norder 10\nline 2\nbo\norder 50\nline 32\n";

#[test]
fn a_sibling_is_found_beside_the_outermost_table() -> Result<(), Error> {
    for place in shop() {
        assert_eq!(Statements.to_text(DataFile::new(&place.path))?, STATEMENTS);
        assert_eq!(Statements.to_text(QueuedDataDictionary::new(&place.path))?, STATEMENTS);
    }
    Ok(())
}

#[test]
fn a_sibling_needs_a_table_to_be_beside() {
    let customers = [Customer { code: "A".into(), country: "UK".into() }];
    assert_says(Statements.to_text(&customers), &["`Sibling`", "`DataFile::new`"]);
}

report!(
    /// Runs `between` after each parent's child.
    struct Interrupted {
        place: PathBuf,
        between: Box<dyn FnMut()>,
    },
    main_file = Order,
    on_body = |out, at| {
        out.child(&mut LinesOf { order_id: at.row.order_id }, DataFile::new(&self.place))?;
        (self.between)();
    },
);

const ALL_LINES: &str = "line 2\nline 1.25\nline 8\nline 4\nline 16\nline 32\n";

#[test]
fn a_childs_file_is_read_once() -> Result<(), Error> {
    let place = shop().swap_remove(0);
    let lines = place.path.join("lines.csv");
    let between = Box::new(move || std::fs::write(&lines, "spoilt").unwrap());
    let mut report = Interrupted { place: place.path.clone(), between };
    assert_eq!(report.to_text(DataFile::new(&place.path))?, ALL_LINES);
    Ok(())
}

thread_local! {
    static CONVERSIONS: std::cell::Cell<u32> = const { std::cell::Cell::new(0) };
}

#[derive(Record)]
#[record(table = "lines")]
struct Counted {
    order_id: u32,
    #[record(skip, default = CONVERSIONS.set(CONVERSIONS.get() + 1))]
    _read: (),
    #[record(relate = order_id)]
    order: Order,
}

report!(
    struct BoughtBy {
        code: String,
    },
    main_file = Counted,
    constrain = |row| row.order.buyer == Some(self.code.clone()),
);

report!(
    struct Buyers {},
    main_file = Customer,
    on_body = |out, at| {
        let lines = Sibling::new().filter(Counted::ORDER.filter(Order::BUYER.equals(&at.row.code)));
        let rows = out.child(&mut BoughtBy { code: at.row.code.clone() }, lines)?.rows;
        out.text(format_args!("{} {rows}", at.row.code));
    },
);

#[test]
fn a_child_reads_only_its_parents_rows() -> Result<(), Error> {
    for place in shop() {
        CONVERSIONS.set(0);
        assert_holds(&Buyers.to_text(DataFile::new(&place.path))?, &["ADA 2", "BO 1", "bo 1"]);
        assert_eq!(CONVERSIONS.get(), 4);
    }
    Ok(())
}

#[cfg(any(feature = "sqlite", feature = "postgres"))]
fn indexed_shop() -> String {
    script(&[CUSTOMERS, ORDERS, LINES]) + "CREATE INDEX by_order ON lines (order_id);"
}

#[cfg(feature = "sqlite")]
#[test]
fn sqlite_children_share_the_snapshot() -> Result<(), Box<dyn std::error::Error>> {
    use report_core::rusqlite::Connection;
    let place = sqlite(&format!("PRAGMA journal_mode = WAL; {}", indexed_shop()));
    let connection = Connection::open(&place.path)?;
    assert_eq!(Statements.to_text(Table::new(&connection))?, STATEMENTS);
    assert_eq!(Statements.to_text(Table::new(Connection::open(&place.path)?))?, STATEMENTS);

    let between = Box::new(move || connection.execute_batch("DELETE FROM lines").unwrap());
    let mut report = Interrupted { place: place.path.clone(), between };
    assert_eq!(report.to_text(DataFile::new(&place.path))?, ALL_LINES);
    assert_eq!(all(DataFile::<Line>::new(&place.path))?, []);
    Ok(())
}

#[cfg(feature = "postgres")]
#[test]
fn postgresql_children_share_the_snapshot() -> Result<(), Error> {
    let Some(database) = Scratch::new(&indexed_shop()) else { return Ok(()) };
    let mut client = database.client();
    assert_says(Statements.to_text(Table::new(&mut client)), &["borrowed connection"]);
    assert_eq!(Statements.to_text(Table::new(database.client()))?, STATEMENTS);

    let between = Box::new(move || client.batch_execute("DELETE FROM lines").unwrap());
    let mut report = Interrupted { place: database.url.clone().into(), between };
    assert_eq!(report.to_text(DataFile::new(&database.url))?, ALL_LINES);
    assert_eq!(all(DataFile::<Line>::new(&database.url))?, []);
    Ok(())
}

#[test]
fn a_filter_finds_a_childs_rows_by_a_key_of_the_users_own_type() -> Result<(), Error> {
    #[derive(report_core::FieldType, Clone, Copy)]
    enum Side {
        Buy,
        Sell,
    }
    #[derive(Record)]
    struct Trades {
        side: Side,
        #[record(skip, default = CONVERSIONS.set(CONVERSIONS.get() + 1))]
        _read: (),
    }
    report!(struct Count {}, main_file = Trades);
    report!(
        struct Sides {
            place: PathBuf,
        },
        main_file = Side,
        on_body = |out, at| {
            let trades = DataFile::new(&self.place).filter(Trades::SIDE.equals(*at.row));
            let rows = out.child(&mut Count, trades)?.rows;
            out.text(format_args!("{rows} trades"));
        },
    );
    for place in everywhere(&[("trades", "side text", "buy\nSELL\nBuy")]) {
        CONVERSIONS.set(0);
        let text = Sides { place: place.path.clone() }.to_text([Side::Buy, Side::Sell])?;
        assert_holds(&text, &["2 trades\n1 trades"]);
        assert_eq!(CONVERSIONS.get(), 3);
    }
    Ok(())
}

#[test]
fn a_sibling_skips_bad_rows_unless_they_must_be_written() -> Result<(), Error> {
    use report_core::{Options, Output};
    let place = folder(&[
        ("customers.csv", "code,country\nADA,UK\n"),
        ("orders.csv", "order_id,buyer\n20,ADA\n"),
        ("lines.csv", "order_id,amount\n20,1\n20,two\n"),
    ]);
    let input = DataFile::new(&place.path).skip_bad_rows();
    assert_eq!(Statements.to_text(input.clone())?, "ADA\norder 20\nline 1\n");
    assert_eq!(Statements.run(input.clone(), Output::null(), Options::new())?.rejected, 1);
    assert_says(Statements.to_text(input.rejects(place.path.join("bad.csv"))), &["lines.csv"]);
    Ok(())
}
