//! Jobs that are done on other threads, and whose results come back in the order of the jobs.
//!
//! A job carries all that it needs, so its result is the same on any thread. Where there is one
//! core, or no thread to be had, it is done at once on the caller's.

use std::{
    collections::VecDeque,
    panic,
    sync::{
        LazyLock,
        mpsc::{Receiver, Sender, channel},
    },
    thread::{self, JoinHandle},
};

/// How many threads can run at once.
pub(crate) fn cores() -> usize {
    static CORES: LazyLock<usize> =
        LazyLock::new(|| thread::available_parallelism().map_or(1, usize::from));
    *CORES
}

/// The threads end when this is dropped, once they have done the job in hand.
pub(crate) struct Workers<Job, Done> {
    name: &'static str,
    work: fn(Job) -> Done,
    max_threads: usize,
    threads: Vec<Worker<Job, Done>>,
    /// The jobs that were given to threads, which take them in turn.
    given: usize,
    pending: VecDeque<Pending<Done>>,
}

struct Worker<Job, Done> {
    jobs: Sender<Job>,
    results: Receiver<Done>,
    thread: Option<JoinHandle<()>>,
}

enum Pending<Done> {
    Done(Done),
    OnThread(usize),
}

impl<Job: Send + 'static, Done: Send + 'static> Workers<Job, Done> {
    /// A thread is started only when it gets its first job.
    pub fn new(name: &'static str, max_threads: usize, work: fn(Job) -> Done) -> Self {
        let (threads, pending) = Default::default();
        Self { name, work, max_threads, threads, given: 0, pending }
    }

    /// The count of results that have not been taken.
    pub fn pending(&self) -> usize {
        self.pending.len()
    }

    pub fn give(&mut self, job: Job) {
        if self.threads.len() < self.max_threads.min(cores()) && cores() > 1 {
            self.threads.extend(Worker::spawn(self.name, self.work));
        }
        let Some(number) = self.given.checked_rem(self.threads.len()) else {
            return self.do_here(job);
        };
        self.given += 1;
        // A thread is gone only after a panic, which taking its result passes on.
        self.threads[number].jobs.send(job).ok();
        self.pending.push_back(Pending::OnThread(number));
    }

    /// For a job that is too small to pay for a thread.
    pub fn do_here(&mut self, job: Job) {
        self.pending.push_back(Pending::Done((self.work)(job)));
    }

    /// Whether [`take`](Self::take) would have to wait.
    #[cfg(any(feature = "pdf", feature = "xlsx"))]
    pub fn is_busy(&mut self) -> bool {
        if let Some(oldest) = self.pending.front_mut()
            && let Pending::OnThread(number) = *oldest
        {
            let Ok(done) = self.threads[number].results.try_recv() else { return true };
            *oldest = Pending::Done(done);
        }
        false
    }

    /// Waits for the oldest result.
    pub fn take(&mut self) -> Option<Done> {
        let worker = match self.pending.pop_front()? {
            Pending::Done(done) => return Some(done),
            Pending::OnThread(number) => &mut self.threads[number],
        };
        let done = worker.results.recv().ok();
        if let Some(Err(cause)) = worker.thread.take_if(|_| done.is_none()).map(JoinHandle::join) {
            panic::resume_unwind(cause);
        }
        done
    }
}

impl<Job: Send + 'static, Done: Send + 'static> Worker<Job, Done> {
    fn spawn(name: &str, work: fn(Job) -> Done) -> Option<Self> {
        let ((jobs, inbox), (outbox, results)) = (channel(), channel());
        let serve = move || drop(inbox.iter().try_for_each(|job| outbox.send(work(job))));
        let thread = thread::Builder::new().name(name.into()).spawn(serve).ok()?;
        Some(Self { jobs, results, thread: Some(thread) })
    }
}
