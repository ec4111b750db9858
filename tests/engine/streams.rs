//! `stream_report`, on a runtime of one thread.

use crate::{Sale, sales};
use futures_util::{StreamExt, TryStreamExt, stream};
use report_core::{CancelToken, Error, prelude::*, stream_report};
use std::{
    io,
    sync::{
        Arc,
        atomic::{AtomicU64, Ordering::SeqCst},
        mpsc,
    },
    time::Duration,
};

/// It only keeps a fault from hanging the tests.
const PATIENCE: Duration = Duration::from_secs(120);

fn block_on<T>(future: impl Future<Output = T>) -> T {
    tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(future)
}

report!(
    struct Numbers {
        /// Its channel closes when the run has ended.
        _alive: Option<mpsc::Sender<()>>,
    },
    main_file = u64,
    columns = [n { value: |n| n, total: Sum }],
    on_body = |out, at| {
        assert_ne!(*at.row, u64::MAX, "a handler's own fault");
        out.text(at.row);
    },
);

const NUMBERS: Numbers = Numbers { _alive: None };

fn numbers(rows: impl IntoIterator<Item = u64>) -> impl stream::Stream<Item = io::Result<u64>> {
    stream::iter(rows).map(Ok)
}

#[test]
fn the_bytes_are_those_of_a_plain_run() {
    report!(
        struct Sales {},
        main_file = Sale,
        breaks = [region],
        columns = [city, amount { total: Sum }]
    );
    for count in [0, 1, 255, 256, 257, 30_000] {
        let rows: Vec<_> = sales("B/b/1.25 A/a/2 C/c/-4").into_iter().cycle().take(count).collect();
        // Each row leaves the stream pending once, as a socket may.
        let slowly = stream::iter(rows.clone()).then(|row| async {
            tokio::task::yield_now().await;
            io::Result::Ok(row)
        });
        let bytes = block_on(async {
            stream_report(Sales, slowly, Format::Text, Options::new()).await?.try_concat().await
        });
        assert!(bytes.unwrap() == Sales.to_text(&rows).unwrap().as_bytes(), "{count} rows");
    }
}

#[test]
fn an_early_error_comes_before_any_bytes_and_a_late_one_ends_them() {
    let failing =
        |count| numbers(0..count).chain(stream::iter([Err(io::Error::other("line down"))]));
    let early = block_on(stream_report(NUMBERS, failing(10), Format::Text, Options::new()));
    assert!(early.err().unwrap().to_string().contains("line down"));

    let late: Vec<Result<_, Error>> = block_on(async {
        let bytes = stream_report(NUMBERS, failing(300_000), Format::Text, Options::new()).await;
        bytes.unwrap().collect().await
    });
    let (last, before) = late.split_last().unwrap();
    assert!(last.as_ref().unwrap_err().to_string().contains("line down"));
    let text: Vec<u8> = before.iter().flat_map(|chunk| chunk.as_ref().unwrap().clone()).collect();
    assert!(!String::from_utf8(text).unwrap().contains("Grand total"));
}

#[test]
fn a_panic_or_a_cancel_is_an_error() {
    let panicked =
        block_on(stream_report(NUMBERS, numbers([1, u64::MAX]), Format::Text, Options::new()));
    assert!(panicked.err().unwrap().to_string().contains("panicked"));

    let token = CancelToken::new();
    let cancelled = block_on(async {
        let bytes = stream_report(
            NUMBERS,
            numbers(0..),
            Format::Text,
            Options::new().cancel_token(token.clone()),
        )
        .await;
        token.cancel();
        bytes.unwrap().try_for_each(async |_| Ok(())).await
    });
    assert!(cancelled.unwrap_err().to_string().contains("cancelled"));
    let options = Options::new().cancel_token(token);
    assert!(block_on(stream_report(NUMBERS, numbers([]), Format::Text, options)).is_err());
}

#[test]
fn a_reader_that_is_dropped_ends_the_run() {
    let ((alive, ended), taken, shared) =
        (mpsc::channel(), Arc::new(AtomicU64::new(0)), CancelToken::new());
    let counter = Arc::clone(&taken);
    let rows = numbers(0..).inspect(move |_| _ = counter.fetch_add(1, SeqCst));
    let report = Numbers { _alive: Some(alive) };
    let bytes = block_on(stream_report(
        report,
        rows,
        Format::Text,
        Options::new().cancel_token(shared.clone()),
    ));
    assert!(ended.try_recv() == Err(mpsc::TryRecvError::Empty));

    drop(bytes);
    assert_eq!(ended.recv_timeout(PATIENCE), Err(mpsc::RecvTimeoutError::Disconnected));
    assert_eq!(Arc::strong_count(&taken), 1, "the rows were dropped");
    assert!(!shared.is_cancelled());
}

#[test]
fn a_future_that_is_dropped_while_rows_are_awaited_ends_the_run() {
    let (alive, ended) = mpsc::channel();
    let rows = numbers(0..10).chain(stream::pending());
    let run = stream_report(Numbers { _alive: Some(alive) }, rows, Format::Pdf, Options::new());
    assert!(futures_util::FutureExt::now_or_never(run).is_none());
    assert_eq!(ended.recv_timeout(PATIENCE), Err(mpsc::RecvTimeoutError::Disconnected));
}

#[test]
fn a_report_that_is_busy_holds_back_the_rows() {
    report!(
        struct Waiting {
            gate: mpsc::Receiver<()>,
        },
        main_file = u64,
        on_body = |_, _| _ = self.gate.recv(),
    );
    let ((_open, gate), taken) = (mpsc::channel(), AtomicU64::new(0));
    let rows = numbers(0..).inspect(|_| _ = taken.fetch_add(1, SeqCst));
    let mut run =
        std::pin::pin!(stream_report(Waiting { gate }, rows, Format::Text, Options::new()));
    assert!((0..1000).all(|_| futures_util::FutureExt::now_or_never(&mut run).is_none()));
    assert!((1000..2000).contains(&taken.load(SeqCst)), "{taken:?}");
}

#[test]
fn a_source_that_fails_after_a_cancel_ends_as_a_cancel() {
    let token = CancelToken::new();
    let options = Options::new().cancel_token(token.clone());
    let rows = stream::once(async move {
        token.cancel();
        Err::<u64, _>(io::Error::other("the pool was closed"))
    });
    let error = block_on(stream_report(NUMBERS, rows, Format::Text, options)).err().unwrap();
    assert_eq!(error.to_string(), "the report was cancelled");
}
