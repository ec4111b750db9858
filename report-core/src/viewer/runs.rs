//! Work on other threads: a bounded number at once, each stopped when nobody waits for it.

use crate::{
    CancelToken, Source,
    error::{Error, Result},
    source::Rows,
};
use std::{marker::PhantomData, sync::Arc};
use tokio::sync::Semaphore;

/// Makes a source for each run.
pub(super) trait Sources<Row>: Send + Sync {
    fn open<'a>(&self) -> Rows<'a, Row>;
}

pub(super) struct SourceFactory<F, Marker>(pub F, pub PhantomData<fn() -> Marker>);

impl<Row: 'static, Marker: 'static, S, F> Sources<Row> for SourceFactory<F, Marker>
where
    F: Fn() -> S + Send + Sync,
    S: Source<Row, Marker> + 'static,
{
    fn open<'a>(&self) -> Rows<'a, Row> {
        (self.0)().into_rows()
    }
}

pub(super) struct Runs(Arc<Semaphore>);

impl Runs {
    pub fn new(most: usize) -> Self {
        Self(Arc::new(Semaphore::new(most.clamp(1, Semaphore::MAX_PERMITS))))
    }

    /// Waits for a turn. The server drops this future when the reader goes away, which gives up the
    /// place in the queue or cancels the work.
    pub async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce(CancelToken) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let turn = Arc::clone(&self.0).acquire_owned().await.map_err(Error::other)?;
        let guard = CancelOnDrop(CancelToken::new());
        let token = guard.0.clone();
        aside(move || {
            // Held by the thread, so that work that is slow to stop still counts.
            let _turn = turn;
            work(token)
        })
        .await?
    }
}

/// Calls the user's code where it may block or panic.
pub(super) async fn aside<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<T> {
    tokio::task::spawn_blocking(work).await.map_err(Error::other)
}

struct CancelOnDrop(CancelToken);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}
