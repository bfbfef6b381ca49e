//! Sending a file while it is being written, so that its size costs no memory.

use std::io::{self, Write};
use std::pin::Pin;
use std::task::{Context, Poll};

use axum::body::{Body, Bytes, HttpBody};
use boghum::Cancel;
use hyper::body::Frame;
use tokio::sync::mpsc;
use tokio::task::JoinHandle;

use super::answer::Refusal;
use super::turns::Turns;

/// How far the writer may be ahead of the client.
const CHUNKS: usize = 4;

type Chunk = Result<Bytes, Refusal>;

/// Runs `work` in its turn, and gives what it writes. A failure before [`Pipe::begin`] is the answer.
/// A later one breaks the connection, so that half a file is never taken for a whole one.
pub async fn download(
    turns: Turns,
    work: impl FnOnce(&Cancel, Pipe) -> Result<(), Refusal> + Send + 'static,
) -> Result<Body, Refusal> {
    let (sender, chunks) = mpsc::channel(CHUNKS);
    let pipe = Pipe(sender.clone());
    let writer = tokio::spawn(async move {
        if let Err(refusal) = turns.take(move |cancel| work(cancel, pipe)).await {
            // If the client has left, there is nobody to tell.
            let _ = sender.send(Err(refusal)).await;
        }
    });
    let mut download = Download { chunks, writer };
    download.chunks.recv().await.transpose()?;
    Ok(Body::new(download))
}

pub struct Pipe(mpsc::Sender<Chunk>);

impl Pipe {
    /// Tells the client that the file is coming.
    pub fn begin(self) -> io::Result<impl Write> {
        let mut begun = BegunPipe(self.0);
        begun.write(&[]).map(|_| begun)
    }
}

struct BegunPipe(mpsc::Sender<Chunk>);

impl Write for BegunPipe {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let sent = self.0.blocking_send(Ok(Bytes::copy_from_slice(bytes)));
        sent.map(|()| bytes.len()).map_err(|_| io::ErrorKind::BrokenPipe.into())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Download {
    chunks: mpsc::Receiver<Chunk>,
    writer: JoinHandle<()>,
}

impl HttpBody for Download {
    type Data = Bytes;
    type Error = Refusal;

    fn poll_frame(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
    ) -> Poll<Option<Result<Frame<Bytes>, Refusal>>> {
        self.chunks.poll_recv(context).map_ok(Frame::data)
    }
}

impl Drop for Download {
    fn drop(&mut self) {
        self.writer.abort();
    }
}
