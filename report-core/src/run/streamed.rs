//! A run whose rows and bytes are asynchronous streams.
//!
//! The report runs on a thread of its own, so no runtime is blocked or needed. Whoever polls the
//! bytes also moves the rows, and each channel is short, so a slow reader holds back the source.
//! Neither side takes a closed channel for the end: the other has then been dropped, or has panicked.

use super::{Feed, Options, Status, Summary};
use crate::{
    cancel::CancelToken,
    error::{Error, Result},
    output::{Format, Output},
    report::Report,
};
use futures_core::Stream;
use std::{
    collections::VecDeque,
    error::Error as StdError,
    future::poll_fn,
    io::{self, Write},
    pin::Pin,
    sync::{
        Arc, Mutex, PoisonError,
        mpsc::{self, Receiver, SyncSender, TryRecvError, TrySendError},
    },
    task::{Context, Poll, Waker},
    thread,
};

const BATCH_ROWS: usize = 256;
/// So much is held back at first, so that all errors of a short report come before its bytes.
const HELD_BYTES: usize = 1 << 18;
const WAITING_MESSAGES: usize = 4;

/// The next part of the rows or the bytes, or `None` at their end.
type Message<T> = Option<Result<Vec<T>>>;

/// Runs a report on rows that come from an asynchronous stream, and gives its bytes as another.
///
/// Needs the feature `async`.
///
/// It works on any runtime, since the report has a thread of its own. It returns once the report or
/// its first 256 KiB are ready, so an error until then can become an error page; a later one ends the bytes
/// with that error. Dropping the future or the bytes cancels the run, and drops `rows`. Warnings go
/// to standard error, unless the run is [strict](Options::strict).
///
/// ```
/// use futures_core::Stream;
/// use report_core::{ByteStream, Error, prelude::*, stream_report};
///
/// report!(struct Numbers {}, main_file = u32, columns = [n { value: |n| n, total: Sum }]);
///
/// async fn pdf(rows: impl Stream<Item = std::io::Result<u32>> + Send + 'static) -> Result<ByteStream<'static>, Error> {
///     stream_report(Numbers, rows, Format::Pdf, Options::new()).await
/// }
/// ```
///
/// Manual: `docs/reference/applications.md`.
pub async fn stream_report<'a, R, E>(
    report: R,
    rows: impl Stream<Item = Result<R::Row, E>> + Send + 'a,
    format: Format,
    mut options: Options<'static, R::Row>,
) -> Result<ByteStream<'a>>
where
    R: Report<Row: Send + 'static> + Send + 'static,
    E: Into<Box<dyn StdError + Send + Sync>>,
{
    let ((row_sender, row_receiver), (byte_sender, chunks)) =
        (mpsc::sync_channel(WAITING_MESSAGES), mpsc::sync_channel(WAITING_MESSAGES));
    // The caller's token may be that of other runs too, which dropping these bytes must not cancel.
    options.cancel = options.cancel.child();
    let (cancel, poller) = (options.cancel.clone(), Poller::default());
    let (source, sink) = (
        RowReceiver { messages: row_receiver, poller: poller.clone(), cancel: cancel.clone() },
        ByteSender(Some(byte_sender), poller.clone()),
    );
    let started = thread::Builder::new()
        .name("report".into())
        .spawn(move || run(report, &source, sink, format, options));
    started.map_err(|error| Error::io("start a thread", error))?;

    let mut mover =
        RowSender { rows: Some(Box::pin(rows)), sender: row_sender, unsent: None, ending: None };
    let move_rows = Box::new(move |context: &mut Context<'_>| mover.move_rows(context));
    let mut bytes =
        ByteStream { ready: VecDeque::new(), chunks: Some(chunks), move_rows, poller, cancel };
    while bytes.ready.iter().map(Vec::len).sum::<usize>() < HELD_BYTES
        && let Some(chunk) = poll_fn(|context| bytes.poll_chunk(context)).await
    {
        bytes.ready.push_back(chunk?);
    }
    Ok(bytes)
}

fn run<R: Report>(
    mut report: R,
    source: &RowReceiver<R::Row>,
    mut sink: ByteSender,
    format: Format,
    options: Options<'static, R::Row>,
) {
    let ending = report
        .start(Output::writer(&mut sink, format), options)
        .and_then(|feed| source.feed(feed))
        .and_then(|summary| {
            for warning in &summary.warnings {
                writeln!(io::stderr(), "warning: {warning}").ok();
            }
            // What a cancel leaves is a sound file, which must not pass for the whole report.
            (summary.status == Status::Completed)
                .then_some(())
                .ok_or_else(|| Error::other("the report was cancelled"))
        });
    sink.send(ending.err().map(Err));
}

/// Wakes the task that last polled the bytes.
#[derive(Clone, Default)]
struct Poller(Arc<Mutex<Option<Waker>>>);

impl Poller {
    fn replace(&self, waker: Option<Waker>) -> Option<Waker> {
        std::mem::replace(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner), waker)
    }

    fn wake(&self) {
        self.replace(None).into_iter().for_each(Waker::wake);
    }
}

struct RowSender<S, Row> {
    /// `None` after their end, which gives back any connection that they hold.
    rows: Option<Pin<Box<S>>>,
    sender: SyncSender<Message<Row>>,
    /// The next message, if the channel had no room for it, and the last.
    unsent: Option<Message<Row>>,
    ending: Option<Message<Row>>,
}

impl<S: Stream<Item = Result<Row, E>>, Row, E: Into<Box<dyn StdError + Send + Sync>>>
    RowSender<S, Row>
{
    /// Moves a batch at most, so that a source which is always ready lets other tasks run.
    fn move_rows(&mut self, context: &mut Context<'_>) {
        let Some(message) =
            self.unsent.take().or_else(|| self.ending.take()).or_else(|| self.gather(context))
        else {
            return;
        };
        match self.sender.try_send(message) {
            Ok(()) => context.waker().wake_by_ref(),
            Err(TrySendError::Full(message)) => self.unsent = Some(message),
            Err(TrySendError::Disconnected(_)) => self.rows = None,
        }
    }

    fn gather(&mut self, context: &mut Context<'_>) -> Option<Message<Row>> {
        let mut batch = Vec::new();
        while batch.len() < BATCH_ROWS {
            match self.rows.as_mut()?.as_mut().poll_next(context) {
                Poll::Pending => break,
                Poll::Ready(Some(Ok(row))) => batch.push(row),
                Poll::Ready(end) => {
                    (self.rows, self.ending) = (
                        None,
                        Some(end.and_then(Result::err).map(|error| Err(Error::other(error)))),
                    );
                    return Some(Some(Ok(batch)));
                }
            }
        }
        (!batch.is_empty()).then_some(Some(Ok(batch)))
    }
}

struct RowReceiver<Row> {
    messages: Receiver<Message<Row>>,
    poller: Poller,
    cancel: CancelToken,
}

impl<Row> RowReceiver<Row> {
    fn feed<R: Report<Row = Row>>(
        &self,
        mut feed: Feed<'_, R, impl Write>,
    ) -> Result<Summary<R::Totals>> {
        // What cancels a run may well make its source fail too, and the cancel is then the cause.
        while let Ok(message) = self.messages.recv()
            && !self.cancel.is_cancelled()
        {
            self.poller.wake();
            let Some(rows) = message.transpose()? else { return feed.end() };
            for row in rows {
                if feed.push(row)?.is_break() {
                    return feed.end();
                }
            }
        }
        feed.cancel()
    }
}

/// It has no sender only as it is dropped.
struct ByteSender(Option<SyncSender<Message<u8>>>, Poller);

impl ByteSender {
    /// With no reader the run is being cancelled, and should end as a cancel does, not in an error.
    fn send(&self, message: Message<u8>) {
        if let Some(sender) = &self.0 {
            sender.send(message).ok();
        }
        self.1.wake();
    }
}

impl Write for ByteSender {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.send(Some(Ok(bytes.into())));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for ByteSender {
    /// After a panic, this is how the reader hears of it.
    fn drop(&mut self) {
        self.0 = None;
        self.1.wake();
    }
}

/// A report's bytes, from [`stream_report`]. A web framework takes it as a response's body.
///
/// Needs the feature `async`.
pub struct ByteStream<'a> {
    ready: VecDeque<Vec<u8>>,
    /// `None` after the end or an error.
    chunks: Option<Receiver<Message<u8>>>,
    move_rows: Box<dyn FnMut(&mut Context<'_>) + Send + 'a>,
    poller: Poller,
    cancel: CancelToken,
}

impl Stream for ByteStream<'_> {
    type Item = Result<Vec<u8>>;

    fn poll_next(mut self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<Option<Self::Item>> {
        match self.ready.pop_front() {
            Some(chunk) => Poll::Ready(Some(Ok(chunk))),
            None => self.poll_chunk(context),
        }
    }
}

impl ByteStream<'_> {
    fn poll_chunk(&mut self, context: &mut Context<'_>) -> Poll<Message<u8>> {
        let Some(chunks) = self.chunks.take() else { return Poll::Ready(None) };
        // Before the channels are looked at, so that no wake is missed.
        self.poller.replace(Some(context.waker().clone()));
        (self.move_rows)(context);
        let next = match chunks.try_recv() {
            Ok(message) => Poll::Ready(message),
            Err(TryRecvError::Empty) => Poll::Pending,
            Err(TryRecvError::Disconnected) => {
                Poll::Ready(Some(Err(Error::other("the report's own code panicked"))))
            }
        };
        self.chunks = matches!(next, Poll::Pending | Poll::Ready(Some(Ok(_)))).then_some(chunks);
        next
    }
}

impl Drop for ByteStream<'_> {
    fn drop(&mut self) {
        self.cancel.cancel();
    }
}
