//! A session on a thread of its own.
//!
//! The thread owns the connection and the statements that borrow it. It fetches the next batch
//! while the report works on this one, and a slow query does not hold up a cancel.

use super::{Batch, CursorId, Description, Query, Session, Subject};
use crate::{
    cancel::CancelToken,
    error::{Error, ErrorKind, Result},
};
use std::{
    collections::HashMap,
    sync::mpsc::{self, Receiver, RecvTimeoutError, Sender},
    thread::{self, JoinHandle},
    time::Duration,
};

const CANCEL_CHECK: Duration = Duration::from_millis(50);

type Task = Box<dyn FnOnce(&mut dyn Session) + Send>;

/// Stops the query that is running, from another thread.
pub(super) type Interrupt = Box<dyn Fn() + Send>;

/// Does a worker's tasks on a session, until the worker is dropped.
pub(super) type Serve<'a> = &'a mut dyn FnMut(&mut dyn Session, Interrupt);

pub(crate) struct Worker {
    tasks: Option<Sender<Task>>,
    thread: Option<JoinHandle<()>>,
    interrupt: Interrupt,
    /// The batch that is being fetched for each cursor.
    ahead: HashMap<CursorId, Receiver<Result<Batch>>>,
    /// Whether a cursor was closed while its next batch was being fetched.
    may_be_busy: bool,
    cancel: CancelToken,
}

impl Worker {
    /// `connect` runs on the new thread, and hands its session to the function that it is given.
    pub(super) fn spawn(
        cancel: &CancelToken,
        connect: impl FnOnce(Serve<'_>) -> Result<()> + Send + 'static,
    ) -> Result<Self> {
        let (tasks, queue) = mpsc::channel::<Task>();
        let (announce, ready) = mpsc::channel();
        let work = move || {
            let served = connect(&mut |session, interrupt| {
                announce.send(Ok(interrupt)).ok();
                queue.iter().for_each(|task| task(session));
            });
            if let Err(error) = served {
                announce.send(Err(error)).ok();
            }
        };
        let thread = thread::Builder::new().name("database".into()).spawn(work);
        let thread = thread.map_err(|error| Error::io("start a thread", error))?;
        Ok(Self {
            interrupt: wait(&ready, cancel)?,
            tasks: Some(tasks),
            thread: Some(thread),
            ahead: HashMap::new(),
            may_be_busy: false,
            cancel: cancel.clone(),
        })
    }

    fn submit<T: Send + 'static>(
        &self,
        task: impl FnOnce(&mut dyn Session) -> T + Send + 'static,
    ) -> Receiver<T> {
        let (reply, answer) = mpsc::sync_channel(1);
        if let Some(tasks) = &self.tasks {
            // If the thread has gone, waiting for the answer says so.
            tasks.send(Box::new(move |session| drop(reply.send(task(session))))).ok();
        }
        answer
    }

    fn receive(&mut self, answer: &Receiver<Result<Batch>>) -> Result<Batch> {
        let batch = wait(answer, &self.cancel)?;
        if let Some(cursor) = batch.rest {
            self.ahead.insert(cursor, self.submit(move |session| session.fetch(cursor)));
        }
        Ok(batch)
    }
}

fn wait<T>(answer: &Receiver<Result<T>>, cancel: &CancelToken) -> Result<T> {
    loop {
        match answer.recv_timeout(CANCEL_CHECK) {
            Ok(result) => return result,
            Err(RecvTimeoutError::Timeout) if !cancel.is_cancelled() => {}
            Err(_) => return Err(stopped()),
        }
    }
}

fn stopped() -> Error {
    Error::new(ErrorKind::Database, "reading from the database stopped before its end")
}

impl Session for Worker {
    fn describe(&mut self, subject: &Subject) -> Result<Description> {
        let subject = subject.clone();
        wait(&self.submit(move |session| session.describe(&subject)), &self.cancel)
    }

    fn start(&mut self, query: &Query) -> Result<Batch> {
        let query = query.clone();
        let answer = self.submit(move |session| session.start(&query));
        self.receive(&answer)
    }

    fn fetch(&mut self, cursor: CursorId) -> Result<Batch> {
        let answer = self.ahead.remove(&cursor).ok_or_else(stopped)?;
        self.receive(&answer)
    }

    fn close(&mut self, cursor: CursorId) {
        self.may_be_busy |= self.ahead.remove(&cursor).is_some_and(|next| next.try_recv().is_err());
        self.submit(move |session| session.close(cursor));
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.tasks = None;
        let is_cancelled = self.cancel.is_cancelled();
        if is_cancelled || self.may_be_busy {
            (self.interrupt)();
        }
        // The locks are gone once the thread is. After a cancel, the server may never answer.
        if let Some(thread) = self.thread.take().filter(|_| !is_cancelled) {
            thread.join().ok();
        }
    }
}
