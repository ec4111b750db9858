//! Telling the user how far a run has come.

/// How far a run has come.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The rows that have come from the source.
    pub read: u64,
    /// The rows that have reached the body.
    pub reported: u64,
    /// The share of the work that is done, from 0 to 1, where the source knows its size.
    pub fraction: Option<f64>,
}

pub(super) type Watcher<'a> = Box<dyn FnMut(Progress) + Send + 'a>;

#[derive(Default)]
pub(super) struct ProgressTracker<'a> {
    pub read: u64,
    pub reported: u64,
    /// The rows that went into a sort or a spool, to be reported in a second half of the run.
    pub held_back: u64,
    pub share_read: Option<f64>,
    pub watcher: Option<Watcher<'a>>,
}

impl ProgressTracker<'_> {
    #[inline(always)]
    pub fn show(&mut self) {
        if self.watcher.is_some() {
            self.call_watcher();
        }
    }

    fn call_watcher(&mut self) {
        let Self { read, reported, held_back, .. } = *self;
        let overall = |share_read| match held_back {
            0 => share_read,
            _ => f64::midpoint(share_read, reported as f64 / held_back as f64),
        };
        let progress = Progress { read, reported, fraction: self.share_read.map(overall) };
        self.watcher.iter_mut().for_each(|watcher| watcher(progress));
    }
}
