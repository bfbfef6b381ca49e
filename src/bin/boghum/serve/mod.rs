//! `serve`: the page, and the routes that it reads.
//!
//! One thread accepts `connections`, and `guard` decides which requests get in. `assets` answers with
//! the files of `page/`, and `routes` from the archive, a few at a time (`turns`) on other threads.
//! A chat is read as a `timeline`. An `answer` is JSON, in which a message is an `excerpt` with its
//! `reply`. A file goes out as a `download`.

mod answer;
mod assets;
mod connections;
mod download;
mod excerpt;
mod guard;
mod reply;
mod routes;
mod timeline;
mod turns;

use std::io::{self, Write};
use std::net::Ipv4Addr;
use std::path::PathBuf;
use std::time::Duration;

use boghum::Archive;
use tokio::net::TcpListener;

use crate::failure::Failure;
use crate::interrupt;
use crate::opening::open_archive;
use crate::terminal::{counted, note};

const EXAMPLES: &str = "\
Examples:
  boghum serve chats             Then open http://127.0.0.1:7340/ in a browser
  boghum serve chats --port 0    On any free port; the first line printed is the address

The page shows times in the browser's zone, whatever --tz and BOGHUM_TZ say.
There is no password: while it runs, every user of this computer can read the archive through it.";

/// How soon Ctrl-C is noticed.
const WATCH: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct ServeArgs {
    /// The archive to browse and search
    archive: PathBuf,
    /// The port on 127.0.0.1, or 0 for any free one
    #[arg(long, default_value_t = 7340)]
    port: u16,
    /// Open the page in your usual browser
    #[arg(long)]
    open: bool,
}

impl ServeArgs {
    pub fn run(self) -> Result<(), Failure> {
        let archive = open_archive(&self.archive)?;
        let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
        let served = runtime.block_on(self.serve(archive));
        // Searches write nothing, so none is worth waiting for.
        runtime.shutdown_background();
        served
    }

    async fn serve(self, archive: Archive) -> Result<(), Failure> {
        let listener = listen(self.port).await?;
        let messages = counted(archive.stats()?.messages, "message");
        interrupt::ask_work_to_stop();
        let address = format!("http://{}/", listener.local_addr()?);
        writeln!(io::stdout(), "{address}")?;
        let path = self.archive.display();
        note(format_args!("Open that address to search {messages} in {path}. Ctrl-C stops."));
        if self.open {
            tokio::task::spawn_blocking(move || open_in_browser(&address));
        }

        let site = assets::router().merge(routes::router(archive));
        let server = tokio::spawn(connections::answer_all(listener, guard::around(site)));
        while !interrupt::is_requested() {
            if server.is_finished() {
                return Err(Failure::new("the server stopped listening"));
            }
            tokio::time::sleep(WATCH).await;
        }
        Ok(())
    }
}

/// The page is served whether or not this works.
fn open_in_browser(address: &str) {
    if let Err(cause) = open::that_detached(address) {
        note(format_args!("boghum: no browser could be started: {cause}"));
    }
}

async fn listen(port: u16) -> Result<TcpListener, Failure> {
    TcpListener::bind((Ipv4Addr::LOCALHOST, port)).await.map_err(|error| {
        let cause = match error.kind() {
            io::ErrorKind::AddrInUse => "another program is using it".to_owned(),
            _ => error.to_string(),
        };
        Failure::new(format!(
            "cannot listen on port {port}: {cause}; choose another with --port, or any with --port 0"
        ))
    })
}
