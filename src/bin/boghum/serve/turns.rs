//! Running a few searches at a time, away from the thread that serves connections.

use std::sync::Arc;

use axum::http::StatusCode;
use boghum::Cancel;
use tokio::sync::Semaphore;

use super::answer::Refusal;

const RUNNING: usize = 4;
const WAITING: usize = 64;

#[derive(Clone)]
pub struct Turns {
    admitted: Arc<Semaphore>,
    running: Arc<Semaphore>,
}

/// The server drops the future of a request whose client has left, and this with it.
struct CancelOnDrop(Cancel);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

impl Turns {
    pub fn new() -> Turns {
        Turns {
            admitted: Arc::new(Semaphore::new(RUNNING + WAITING)),
            running: Arc::new(Semaphore::new(RUNNING)),
        }
    }

    /// Runs `work` when its turn comes. If the client leaves before that, it never runs, and if it
    /// leaves later, the work is cancelled.
    pub async fn take<T: Send + 'static>(
        &self,
        work: impl FnOnce(&Cancel) -> Result<T, Refusal> + Send + 'static,
    ) -> Result<T, Refusal> {
        let busy = || {
            Refusal::new(StatusCode::SERVICE_UNAVAILABLE, "too many searches at once; try again")
        };
        let admitted = Arc::clone(&self.admitted).try_acquire_owned().map_err(|_| busy())?;
        let running = Arc::clone(&self.running).acquire_owned().await.map_err(|_| busy())?;
        let cancel = Cancel::new();
        let _client = CancelOnDrop(cancel.clone());
        let done = tokio::task::spawn_blocking(move || {
            // Work takes a moment to notice that its client has left, so it is what holds the turn.
            let _turn = (admitted, running);
            work(&cancel)
        });
        done.await.map_err(|error| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, error))?
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;
    use std::sync::RwLock;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
    use std::time::{Duration, Instant};

    use axum::response::IntoResponse;
    use tokio::task::yield_now;

    use super::*;

    #[test]
    fn a_few_run_some_wait_and_the_rest_are_refused() {
        static GATE: RwLock<()> = RwLock::new(());
        static BEGUN: AtomicUsize = AtomicUsize::new(0);
        let runtime = tokio::runtime::Builder::new_current_thread().build().unwrap();
        let (turns, closed) = (Turns::new(), GATE.write().unwrap());
        let work = |_: &Cancel| {
            BEGUN.fetch_add(1, SeqCst);
            Ok(GATE.read().is_ok())
        };
        let ask = |turns: Turns| runtime.spawn(async move { turns.take(work).await });
        let mut clients: Vec<_> = (0..RUNNING + WAITING).map(|_| ask(turns.clone())).collect();
        runtime.block_on(async {
            while turns.admitted.available_permits() > 0 || BEGUN.load(SeqCst) < RUNNING {
                yield_now().await;
            }
            let refusal = turns.take(work).await.unwrap_err();
            assert_eq!(refusal.into_response().status(), StatusCode::SERVICE_UNAVAILABLE);
            for gone in [clients.remove(0), clients.pop().unwrap()] {
                gone.abort();
                assert!(gone.await.unwrap_err().is_cancelled());
            }
        });
        assert_eq!((BEGUN.load(SeqCst), turns.running.available_permits()), (RUNNING, 0));

        drop(closed);
        for client in clients {
            assert!(runtime.block_on(client).unwrap().unwrap());
        }
        assert_eq!(BEGUN.load(SeqCst), RUNNING + WAITING - 1);
    }

    #[test]
    fn work_is_cancelled_when_its_client_closes_the_connection() {
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build().unwrap();
        let (report, mut reports) = tokio::sync::mpsc::unbounded_channel();
        let work = move |cancel: &Cancel| {
            report.send("begun").unwrap();
            let deadline = Instant::now() + Duration::from_secs(60);
            while !cancel.is_cancelled() && Instant::now() < deadline {
                std::thread::sleep(Duration::from_millis(1));
            }
            report
                .send(if cancel.is_cancelled() { "cancelled" } else { "ran to its end" })
                .unwrap();
            Ok(())
        };
        let site = axum::Router::new().fallback(async move || Turns::new().take(work).await);
        runtime.block_on(async {
            let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
            let mut client = std::net::TcpStream::connect(listener.local_addr().unwrap()).unwrap();
            tokio::spawn(crate::serve::connections::answer_all(listener, site));
            client.write_all(b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
            assert_eq!(reports.recv().await, Some("begun"));
            drop(client);
            assert_eq!(reports.recv().await, Some("cancelled"));
        });
    }
}
