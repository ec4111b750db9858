//! Runs that are long, fail, queue or lose their reader.

use crate::{
    http::{Reply, ask, get},
    support::{eventually, serve},
};
use report_core::{prelude::*, viewer::Viewer};
use std::io;
use std::sync::{
    Arc, Mutex,
    atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst},
};

#[derive(Record)]
struct Item {
    number: u64,
}

report!(
    #[derive(Default)]
    struct Items {
        #[parameter]
        cancel_at: Option<u64>,
        #[parameter]
        panic_at: Option<u64>,
    },
    main_file = Item,
    columns = [number { total: Sum }],
    on_report_footer = |out, at| out.text(format_args!("In all {}", at.running.number())),
    on_selection = |row| {
        assert_ne!(self.panic_at, Some(row.number), "a secret");
        if self.cancel_at == Some(row.number) { Selection::Cancel } else { Selection::Keep }
    },
);

fn items(count: u64) -> impl Iterator<Item = Item> {
    (1..=count).map(|number| Item { number })
}

#[test]
fn a_long_report_shows_its_start_and_downloads_whole() {
    let port = serve(Viewer::with_source(Items::default, || items(60_000)).router());
    let start = get(port, "/?show-as=preview");
    start.is(200).has("only the start").has("href=\"?show-as=pdf\"").has("</html>");
    start.has(">1<").lacks(">60000<").lacks("Grand total").lacks("In all");
    get(port, "/?show-as=html").has(">60000<").has("1800030000").has("</html>");
    get(port, "/?show-as=preview&number-to=4").has("In all 10").lacks("only the start");
}

#[test]
fn a_run_that_fails_late_is_no_download() {
    let log = Arc::new(Mutex::new(Vec::new()));
    let logged = Arc::clone(&log);
    let failing =
        || items(60_000).map(Ok::<_, io::Error>).chain([Err(io::Error::other("a secret"))]);
    let viewer = Viewer::with_source(Items::default, failing)
        .max_runs(1)
        .on_error(move |error| logged.lock().unwrap().push(error.to_string()));
    let port = serve(viewer.router());
    for (query, status) in [("", 500), ("&panic_at=50000", 500), ("&cancel_at=50000", 422)] {
        let reply = get(port, &format!("/?show-as=csv{query}"));
        reply.is(status).lacks("secret").lacks("49999");
        assert_eq!(reply.header("content-disposition"), "");
    }
    get(port, "/?show-as=preview&cancel_at=3").is(422).has("cancelled");
    let log = log.lock().unwrap();
    assert!(log.len() == 2 && log.iter().all(|line| line.contains("a secret")), "{log:?}");
}

/// Counts the sources that are open.
#[derive(Default)]
struct Gauge {
    open: AtomicUsize,
    most: AtomicUsize,
    is_released: AtomicBool,
}

/// Yields rows until the gauge is released.
struct Endless(Arc<Gauge>);

impl Iterator for Endless {
    type Item = Item;

    fn next(&mut self) -> Option<Item> {
        std::thread::sleep(std::time::Duration::from_millis(1));
        (!self.0.is_released.load(SeqCst)).then_some(Item { number: 0 })
    }
}

impl Drop for Endless {
    fn drop(&mut self) {
        self.0.open.fetch_sub(1, SeqCst);
    }
}

fn serve_endless(max_runs: usize) -> (u16, Arc<Gauge>) {
    let gauge = Arc::new(Gauge::default());
    let shared = Arc::clone(&gauge);
    let source = move || {
        shared.most.fetch_max(shared.open.fetch_add(1, SeqCst) + 1, SeqCst);
        Endless(Arc::clone(&shared))
    };
    (serve(Viewer::with_source(Items::default, source).max_runs(max_runs).router()), gauge)
}

#[test]
fn a_run_stops_when_its_reader_goes_away() {
    let (port, gauge) = serve_endless(1);
    for target in ["/?show-as=csv", "/?show-as=preview&number-from=1", "/"] {
        let reader = ask(port, "localhost", target);
        eventually("the run starts", || gauge.open.load(SeqCst) == 1);
        drop(reader);
        eventually("the run stops", || gauge.open.load(SeqCst) == 0);
    }
}

#[test]
fn runs_beyond_the_bound_wait_their_turn() {
    let (port, gauge) = serve_endless(2);
    let readers: Vec<_> = (0..6).map(|_| ask(port, "localhost", "/?show-as=csv")).collect();
    eventually("two runs start", || gauge.open.load(SeqCst) >= 2);
    // This needs no run, and comes after the server has taken the six.
    get(port, "/?show-as=results").is(200);
    gauge.is_released.store(true, SeqCst);
    for reader in readers {
        Reply::read(reader).is(200);
    }
    assert_eq!(gauge.most.load(SeqCst), 2);
}
