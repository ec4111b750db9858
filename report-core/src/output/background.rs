//! Writing a file on a thread of its own, once it is long enough to pay for one.

use std::{
    fs::File,
    io::{self, Write},
    mem,
    sync::mpsc::{Receiver, SyncSender, channel, sync_channel},
    thread::{self, JoinHandle},
};

const BUFFERS_WITHOUT_THREAD: usize = 8;
const BUFFERS_IN_FLIGHT: usize = 8;
const BUFFERS_IN_STRETCH: u64 = 16;

pub(super) struct BackgroundFile {
    file: File,
    buffers: usize,
    worker: Option<Worker>,
}

/// The thread ends at its first error, or when `full` is dropped.
struct Worker {
    full: SyncSender<Vec<u8>>,
    empty: Receiver<Vec<u8>>,
    thread: JoinHandle<io::Result<()>>,
}

impl BackgroundFile {
    pub fn new(file: File) -> Self {
        Self { file, buffers: 0, worker: None }
    }

    /// Takes the buffer's bytes. An error may be that of an earlier buffer.
    pub fn write(&mut self, buffer: &mut Vec<u8>) -> io::Result<()> {
        self.buffers += 1;
        if self.buffers == BUFFERS_WITHOUT_THREAD {
            self.worker = self.file.try_clone().ok().and_then(Worker::spawn);
        }
        let Some(worker) = &self.worker else { return self.file.write_all(buffer) };
        let spare =
            worker.empty.try_recv().unwrap_or_else(|_| Vec::with_capacity(buffer.capacity()));
        worker.full.send(mem::replace(buffer, spare)).or_else(|_| self.wait())
    }

    /// Returns once every byte has been written.
    pub fn wait(&mut self) -> io::Result<()> {
        let Some(Worker { full, thread, .. }) = self.worker.take() else { return Ok(()) };
        drop(full);
        thread.join().unwrap_or_else(|_| Err(io::Error::other("the writing thread ended early")))
    }
}

/// Some systems cannot remove an unfinished file that is still open.
impl Drop for BackgroundFile {
    fn drop(&mut self) {
        self.wait().ok();
    }
}

impl Worker {
    fn spawn(mut file: File) -> Option<Self> {
        (crate::workers::cores() > 1).then_some(())?;
        let ((full, inbox), (outbox, empty)) =
            (sync_channel::<Vec<u8>>(BUFFERS_IN_FLIGHT), channel());
        let work = move || {
            let mut stored = 0;
            for (number, mut buffer) in (1..).zip(inbox) {
                file.write_all(&buffer)?;
                if number % BUFFERS_IN_STRETCH == 0 {
                    start_storing(&mut file, &mut stored);
                }
                buffer.clear();
                outbox.send(buffer).ok();
            }
            Ok(())
        };
        let thread = thread::Builder::new().name("report-writer".into()).spawn(work).ok()?;
        Some(Self { full, empty, thread })
    }
}

/// Has the system start to store what was written since the offset `stored`, so that the sync at the
/// end need not wait for it all. Linux does so on this advice, and keeps the pages that it has to store.
#[cfg(target_os = "linux")]
fn start_storing(file: &mut File, stored: &mut u64) {
    let end = io::Seek::stream_position(file).unwrap_or(0);
    let start = mem::replace(stored, end);
    rustix::fs::fadvise(
        file,
        start,
        std::num::NonZeroU64::new(end.saturating_sub(start)),
        rustix::fs::Advice::DontNeed,
    )
    .ok();
}

#[cfg(not(target_os = "linux"))]
fn start_storing(_: &mut File, _: &mut u64) {}
