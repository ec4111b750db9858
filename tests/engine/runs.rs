//! Sources, options and feeding by hand.

use crate::{Sale, body, dec, sales, text_with};
use report_core::{CancelToken, ErrorKind, Filter, Order, prelude::*};
use std::ops::ControlFlow;

report!(
    struct Listing {},
    main_file = Sale,
    index = [region, city],
    breaks = [region],
    columns = [city, amount { total: Sum }],
);

#[test]
fn presorted_names_the_first_row_that_is_out_of_order() {
    let presorted = |rows| text_with(&mut Listing, sales(rows), Options::new().presorted());
    assert_eq!(
        presorted("A/a/1 A/a/2 B/a/3").unwrap(),
        Listing.to_text(sales("B/a/3 A/a/1 A/a/2")).unwrap()
    );
    for (rows, start) in [
        ("A/a/1 B/a/1 A/b/1", "row 3: this row is out of order: by `region`"),
        ("A/b/1 A/a/1", "row 2: "),
    ] {
        let error = presorted(rows).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Order);
        assert!(error.to_string().starts_with(start), "{error}");
    }
}

#[test]
fn filters_and_orders_are_chosen_at_run_time() {
    let options = Options::new()
        .filter(Filter::parse("amount >= 2").unwrap())
        .order_by(Order::down("amount").unwrap());
    let text = text_with(&mut Listing, sales("B/a/5 A/a/1 A/c/2 A/b/2 A/d/3"), options).unwrap();
    assert_eq!(body(&text), "A|d 3|b 2|c 2|Total A 7|B|a 5|Total B 5|Grand total 12");
}

#[test]
fn a_fallible_iterator_stops_the_run_with_its_own_error() {
    let rows = sales("A/a/1").into_iter().map(Ok).chain([Err(std::fmt::Error)]);
    assert!(Listing.to_text(rows).unwrap_err().downcast_ref::<std::fmt::Error>().is_some());
}

#[test]
fn a_token_cancels_and_a_watcher_sees_every_row() {
    let (token, mut seen) = (CancelToken::new(), Vec::new());
    let options = Options::new().presorted().cancel_token(token.clone()).on_progress(|progress| {
        seen.push((progress.read, progress.reported));
        if progress.read == 2 {
            token.cancel();
        }
    });
    let mut bytes = Vec::new();
    let summary = Listing
        .run(sales("A/a/1 A/b/2 A/c/4"), Output::writer(&mut bytes, Format::Text), options)
        .unwrap();
    assert_eq!((summary.status, summary.rows, summary.pages), (Status::Cancelled, 2, 1));
    assert_eq!(seen, [(1, 1), (2, 2)]);
    assert_eq!(body(&String::from_utf8(bytes).unwrap()), "A|a 1|b 2");
}

#[test]
fn a_feed_takes_rows_one_at_a_time_on_any_thread() {
    let rows = sales("B/b/2 A/a/1");
    let (mut report, mut bytes) = (Listing, Vec::new());
    let mut feed = report.start(Output::writer(&mut bytes, Format::Text), Options::new()).unwrap();
    assert_eq!(feed.push(rows[0].clone()).unwrap(), ControlFlow::Continue(()));
    let finish = || feed.push(rows[1].clone()).and_then(|_| feed.end()).unwrap().totals.amount();
    assert_eq!(std::thread::scope(|scope| scope.spawn(finish).join().unwrap()), dec("3"));
    assert_eq!(String::from_utf8(bytes).unwrap(), Listing.to_text(rows).unwrap());
}

#[test]
fn a_feed_can_be_cancelled_and_cannot_go_on_after_an_error() {
    let mut report = Listing;
    let [a, b] = sales("A/a/1 B/b/2").try_into().unwrap();
    let mut feed = report.start(Output::null(), Options::new().presorted()).unwrap();
    assert!(feed.push(b.clone()).unwrap().is_continue());
    assert_eq!(feed.cancel().unwrap().status, Status::Cancelled);

    let mut feed = report.start(Output::null(), Options::new().presorted()).unwrap();
    assert!(feed.push(b).unwrap().is_continue());
    assert_eq!(feed.push(a).unwrap_err().kind(), ErrorKind::Order);
    assert!(feed.end().is_err());
}

#[derive(Record)]
struct Noted {
    n: u32,
    #[record(skip)]
    note: String,
}

report!(
    struct Notes {},
    main_file = Noted,
    index = [n],
    page_break = Never,
    on_body = |out, at| out.text(&at.row.note)
);

#[test]
fn a_spilling_sort_keeps_skipped_fields() {
    let rows = (0..600).rev().map(|n| Noted { n, note: format!("note {n}") });
    let text = text_with(&mut Notes, rows, Options::new().sort_memory(0)).unwrap();
    assert_eq!(text, (0..600).map(|n| format!("note {n}\n")).collect::<String>());
}

#[test]
fn groups_that_look_like_one_are_reported() {
    let warnings =
        |rows| Listing.run(sales(rows), Output::null(), Options::new()).unwrap().warnings;
    assert_eq!(warnings("East/a/1 West/a/1 E.ast/a/1 C/a/1 C++/a/1"), [""; 0]);
    for twin in ["EAST", "East.", "Ｅａｓｔ"] {
        let rows = format!("East/a/1 Eastern/a/1 {twin}/a/1");
        let [warning] =
            &Listing.run(sales(&rows), Output::null(), Options::new()).unwrap().warnings[..]
        else {
            panic!("{twin}")
        };
        assert!(warning.contains("`East`") && warning.contains(twin), "{warning}");
    }
}
