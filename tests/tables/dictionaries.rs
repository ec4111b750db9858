//! The three data dictionary kinds.

use crate::fixtures::*;
use report_core::{Error, prelude::*};

#[test]
fn a_row_id_is_the_key_in_a_database_and_the_place_in_a_file() -> Result<(), Error> {
    for (number, place) in shop().iter().enumerate() {
        let mut seen = Vec::new();
        for_each!(DataDictionary<Order> row in &place.path, index = [order_id { down }], constrain = row.order_id < 30, {
            seen.push((row.row_id(), row.customer.as_ref().unwrap().country.clone()));
        })?;
        let [first, second] = if number == 0 { [2, 1] } else { [20, 10] };
        assert_eq!(seen, [(first, "UK".into()), (second, "Sweden".into())]);
    }
    Ok(())
}

#[test]
fn a_record_number_does_not_depend_on_the_constraint() -> Result<(), Error> {
    for place in shop() {
        let mut seen = Vec::new();
        for_each!(DataDictionaryRecnum<Line> row in &place.path, index = [amount { down }], constrain = row.order_id == 20, {
            seen.push(row.recnum());
        })?;
        assert_eq!(seen, [4, 1]);
    }
    Ok(())
}

report!(
    struct Amounts {},
    main_file = Line,
    index = [amount { down }],
    constrain = |row| row.order_id <= 20,
    on_body = |out, at| out.text(at.row.amount),
);

#[test]
fn a_report_reads_each_kind() -> Result<(), Error> {
    for Place { path, .. } in &shop() {
        assert_eq!(Amounts.to_text(DataDictionary::<Line>::new(path))?, "8\n2\n1.25\n");
        assert_eq!(Amounts.to_text(DataDictionaryRecnum::new(path))?, "8\n2\n1.25\n");
        assert_eq!(Amounts.to_text(QueuedDataDictionary::new(path))?, "8\n2\n1.25\n");
    }
    Ok(())
}

#[cfg(feature = "sqlite")]
#[test]
fn a_queued_body_may_change_the_table() -> Result<(), Box<dyn std::error::Error>> {
    #[derive(Record)]
    struct Counts {
        n: i64,
    }
    // More rows than one batch holds, so that a streaming walk would meet its own changes.
    let place = sqlite(
        "CREATE TABLE counts (n integer); CREATE INDEX by_n ON counts (n);
         WITH RECURSIVE s(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM s WHERE n < 9000)
         INSERT INTO counts SELECT n FROM s",
    );
    let connection = report_core::rusqlite::Connection::open(&place.path)?;
    connection.execute_batch("PRAGMA synchronous = OFF; BEGIN")?;
    let raise = "UPDATE counts SET n = n + 10000 WHERE rowid = ?";
    for_each!(QueuedDataDictionary<Counts> row in &connection, index = [n], {
        connection.execute(raise, [row.row_id()])?;
    })?;
    connection.execute_batch("COMMIT")?;
    // Read by its path, the file must be free for another connection to write.
    for_each!(QueuedDataDictionary<Counts> row in &place.path, constrain = row.n > 18_998, {
        connection.execute(raise, [row.row_id()])?;
    })?;
    let sum: i64 = connection.query_row("SELECT sum(n) FROM counts", [], |row| row.get(0))?;
    assert_eq!(sum, 9000 * 9001 / 2 + 9002 * 10_000);
    Ok(())
}

#[cfg(feature = "sqlite")]
#[test]
fn a_view_has_record_numbers_but_no_row_ids() {
    let place = sqlite("CREATE VIEW customers AS SELECT 'A' AS code, 'UK' AS country");
    assert_says(all(DataDictionary::<Customer>::new(&place.path)), &["`DataDictionaryRecnum`"]);
    assert_eq!(all(DataDictionaryRecnum::<Customer>::new(&place.path)).unwrap()[0].recnum(), 1);
}
