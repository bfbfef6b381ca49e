//! Accepting connections. axum's own loop cannot be told how long a request's head may be.

use axum::Router;
use axum::serve::Listener;
use hyper::server::conn::http1;
use hyper_util::rt::TokioIo;
use hyper_util::service::TowerToHyperService;
use tokio::net::TcpListener;

use super::guard::MAX_HEADER_BYTES;

/// Room for the longest address and the headers together. The guard holds the headers to their limit.
const MAX_HEAD_BYTES: usize = MAX_HEADER_BYTES + (128 << 10);

pub async fn answer_all(mut listener: TcpListener, site: Router) {
    loop {
        // This `accept` waits out an error, such as too many open files, and tries again.
        let (stream, _) = Listener::accept(&mut listener).await;
        let connection = http1::Builder::new()
            .max_buf_size(MAX_HEAD_BYTES)
            .serve_connection(TokioIo::new(stream), TowerToHyperService::new(site.clone()));
        // A connection that fails concerns nobody but its client.
        tokio::spawn(connection);
    }
}
