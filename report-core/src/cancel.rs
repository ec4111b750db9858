//! Stopping a run from outside it.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering},
};

/// Cancels a run from another thread. Clones share one state.
///
/// ```
/// # use report_core::{CancelToken, prelude::*};
/// # report!(struct Numbers {}, main_file = u32, columns = [n { value: |n| n, total: Sum }]);
/// let token = CancelToken::new();
/// let options = Options::new().cancel_token(token.clone());
/// std::thread::spawn(move || token.cancel());
///
/// let endless = std::iter::repeat(1);
/// assert_eq!(Numbers.run(endless, Output::null(), options)?.status, Status::Cancelled);
/// # Ok::<(), report_core::Error>(())
/// ```
///
/// Manual: `docs/reference/running.md`.
#[derive(Clone, Debug, Default)]
pub struct CancelToken {
    pub(crate) flag: Arc<AtomicBool>,
    parent: Option<Arc<AtomicBool>>,
}

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every run that holds this token to stop at its next row.
    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.flag.load(Ordering::Relaxed)
            || self.parent.as_ref().is_some_and(|parent| parent.load(Ordering::Relaxed))
    }

    /// A token that is cancelled with this one, and can be cancelled without it. It does not watch
    /// this one's own parent, so only a user's token may be given a child.
    #[cfg(feature = "async")]
    pub(crate) fn child(&self) -> Self {
        Self { flag: Arc::default(), parent: Some(self.flag.clone()) }
    }
}
