//! The viewer's own HTTP server, which bounds what a slow or silent client can hold.

use axum::Router;
use hyper::server::conn::http1;
use hyper_util::{
    rt::{TokioIo, TokioTimer},
    service::TowerToHyperService,
};
use std::{sync::Arc, time::Duration};
use tokio::{net::TcpListener, sync::Semaphore};

/// A connection is closed unless a whole request comes within this time.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(5);
/// Further clients wait in the system's queue, which leaves descriptors for the runs.
const MAX_CONNECTIONS: usize = 256;

/// Serves until the program is ended.
pub(super) async fn serve(listener: TcpListener, router: Router) {
    let places = Arc::new(Semaphore::new(MAX_CONNECTIONS));
    while let Ok(place) = Arc::clone(&places).acquire_owned().await {
        let Ok((stream, _)) = listener.accept().await else {
            // Most likely there is no descriptor left, until a connection closes.
            tokio::time::sleep(Duration::from_millis(50)).await;
            continue;
        };
        let service = TowerToHyperService::new(router.clone());
        tokio::spawn(async move {
            let mut http = http1::Builder::new();
            http.timer(TokioTimer::new()).header_read_timeout(REQUEST_TIMEOUT);
            // A connection that fails concerns its own client alone.
            http.serve_connection(TokioIo::new(stream), service).await.ok();
            drop(place);
        });
    }
}
