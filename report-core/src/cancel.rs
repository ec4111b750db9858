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
pub struct CancelToken(pub(crate) Arc<AtomicBool>);

impl CancelToken {
    /// A token that is not cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Asks every run that holds this token to stop at its next row.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}
