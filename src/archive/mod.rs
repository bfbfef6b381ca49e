//! What can a program do with an archive? Open it, change it, grep it and search it.
//!
//! An [`Archive`] looks at the manifest on each call and works on that state, so a reader never
//! waits. `grep` scans the store with the matcher. `lookup` gets a message by its number or id,
//! `conversation` gets those around it, and `stats` counts it all. `shards` opens a folder of archives
//! that are one collection. Searching by words is the business of the folder `query`.
//!
//! A change goes through a `writer`, which holds the lock and a `draft` of the next state. New
//! messages pass to `ingest`, which hands them in batches to its `workers` and makes segments of
//! what comes back, within the memory that `options` shares out. `rewrite` sends stored messages
//! down the same path, to merge segments or to compact. `imports` records each import so that it
//! can be taken back. Before a commit, `deletions` says what would go; after it, a `summary` says
//! what was done.

mod conversation;
mod deletions;
mod draft;
mod grep;
mod imports;
mod ingest;
mod lookup;
mod options;
mod rewrite;
mod sample;
mod shards;
mod stats;
mod summary;
mod tables;
#[cfg(test)]
pub(crate) mod tests;
mod workers;
mod writer;

use std::fmt;
use std::num::NonZero;
use std::path::Path;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use crate::error::{Error, ErrorKind, Result};
use crate::index::Shard;
use crate::lang::Language;
use crate::matcher::Pattern;
use crate::message::Message;
use crate::query::{Cancel, Query, Search};
use crate::store::{self, File, Folder, Manifest, Snapshot};
use conversation::Conversations;
pub use deletions::Deletions;
pub use grep::Grep;
pub use imports::Import;
pub use options::WriteOptions;
#[cfg(feature = "import")]
pub(crate) use sample::TextSample;
pub use stats::Stats;
pub use summary::{FileGroup, Summary};
pub use writer::Writer;

/// A folder of compressed messages and their index.
///
/// Each call sees the last finished write, whichever process made it, and none waits for a writer.
/// Cloning is cheap, and clones can be used from any thread.
///
/// ```
/// use boghum::{Archive, Language, Message, Pattern};
///
/// let archive = Archive::in_memory(Language::Uyghur)?;
/// let mut writer = archive.writer()?;
/// writer.add(Message::new("بۇ كىتابنى ئوقۇدۇم"))?;
/// writer.commit()?;
///
/// assert_eq!(archive.search(&"kitab".parse()?)?.count(), 1);
/// assert_eq!(archive.grep(&Pattern::literal("نى ئوق")?)?.count()?, 1);
/// # Ok::<(), boghum::Error>(())
/// ```
#[derive(Clone)]
pub struct Archive {
    folder: Folder,
    language: Language,
    threads: Option<NonZero<usize>>,
    cancel: Cancel,
    state: Arc<Mutex<OpenState>>,
}

/// The state of an archive that was opened last.
struct OpenState {
    /// While the manifest on disk has these bytes, `shard` is up to date.
    manifest: Vec<u8>,
    shard: Arc<Shard>,
    conversations: Arc<Conversations>,
}

impl Archive {
    /// Makes an empty archive in a new or empty folder, which only its owner can read.
    pub fn create(path: impl AsRef<Path>, language: Language) -> Result<Archive> {
        let folder = Folder::at(path.as_ref());
        folder.create()?;
        let _lock = folder.lock()?;
        // Another process may have made the archive between the look and the lock.
        folder.create()?;
        if folder.list()?.contains(&File::Draft) {
            folder.remove(File::Draft)?;
        }
        Archive::start(folder, language)
    }

    /// Makes an empty archive that lives in memory, until its last clone is dropped.
    pub fn in_memory(language: Language) -> Result<Archive> {
        Archive::start(Folder::in_memory(), language)
    }

    fn start(folder: Folder, language: Language) -> Result<Archive> {
        Manifest::new(language).commit(&folder)?;
        Archive::from_folder(folder)
    }

    /// Opens an archive. This writes nothing, so it works on read-only media.
    pub fn open(path: impl AsRef<Path>) -> Result<Archive> {
        Archive::from_folder(Folder::at(path.as_ref()))
    }

    fn from_folder(folder: Folder) -> Result<Archive> {
        let state = load(&folder, Manifest::bytes(&folder)?)?;
        let language = state.shard.store.manifest.language;
        let state = Arc::new(Mutex::new(state));
        Ok(Archive { folder, language, threads: None, cancel: Cancel::new(), state })
    }

    /// Whether `path` is a folder with an archive's files in it, whole or not.
    pub fn exists(path: impl AsRef<Path>) -> bool {
        let folder = Folder::at(path.as_ref());
        // A manifest settles it, even where the folder or that of the index cannot be listed.
        folder.path_of(File::Manifest).is_file()
            || folder.list().is_ok_and(|files| files.iter().any(|&file| file != File::Draft))
    }

    /// Sets how many threads search and write. The default, and 0, mean one per core.
    #[must_use]
    pub fn with_threads(self, threads: usize) -> Archive {
        Archive { threads: NonZero::new(threads.min(256)), ..self }
    }

    /// Lets `cancel` stop the searches that are made through the handle that this gives, and through
    /// its clones.
    #[must_use]
    pub fn with_cancel(self, cancel: &Cancel) -> Archive {
        Archive { cancel: cancel.clone(), ..self }
    }

    fn threads(&self) -> usize {
        self.threads.map_or_else(cores, NonZero::get)
    }

    /// The language that its words are folded and matched by.
    pub fn language(&self) -> Language {
        self.language
    }

    /// The archive as it is now.
    pub(crate) fn shard(&self) -> Result<Arc<Shard>> {
        Ok(Arc::clone(&self.current_state()?.shard))
    }

    fn current_state(&self) -> Result<MutexGuard<'_, OpenState>> {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let bytes = Manifest::bytes(&self.folder)?;
        if bytes != state.manifest {
            *state = load(&self.folder, bytes)?;
        }
        Ok(state)
    }

    /// Starts a change with the default options.
    ///
    /// Fails with [`ErrorKind::Locked`](crate::ErrorKind::Locked) while another writer exists.
    pub fn writer(&self) -> Result<Writer> {
        self.writer_with(WriteOptions::default())
    }

    /// Starts a change.
    pub fn writer_with(&self, options: WriteOptions) -> Result<Writer> {
        Writer::new(self, options)
    }

    /// Finds messages by their words and fields, for ranking.
    pub fn search(&self, query: &Query) -> Result<Search> {
        Archive::search_all(std::slice::from_ref(self), query)
    }

    /// Searches several archives as one collection, on the first one's threads and until its
    /// searches are cancelled.
    pub fn search_all(archives: &[Archive], query: &Query) -> Result<Search> {
        let shards = archives.iter().map(Archive::shard).collect::<Result<_>>()?;
        let cancel = archives.first().map_or_else(Cancel::new, |first| first.cancel.clone());
        Search::run(shards, query, archives.first().map_or(1, Archive::threads), cancel)
    }

    /// Finds the messages whose text holds a pattern, in import order.
    pub fn grep(&self, pattern: &Pattern) -> Result<Grep> {
        Ok(Grep::new(self.shard()?, pattern, self.threads(), self.cancel.clone()))
    }

    /// Every message, in import order. The iterator ends after its first error.
    pub fn messages(&self) -> Result<impl Iterator<Item = Result<Message>> + Send + use<>> {
        let messages = grep::every_message(self.shard()?, 0, self.threads())?;
        Ok(messages.map(|found| found.map(|stored| stored.message.numbered(stored.number))))
    }

    /// As [`Archive::grep`], among the messages that `query` finds. No others are read.
    pub fn grep_where(&self, pattern: &Pattern, query: &Query) -> Result<Grep> {
        self.grep(pattern)?.within(query, self.cancel.clone())
    }

    /// The messages that `query` finds, in import order. The iterator ends after its first error.
    pub fn messages_where(
        &self,
        query: &Query,
    ) -> Result<impl Iterator<Item = Result<Message>> + Send + use<>> {
        let all = Grep::everything(self.shard()?, self.threads())?;
        let hits = all.within(query, self.cancel.clone())?.hits();
        Ok(hits.map(|hit| hit.map(crate::Hit::into_message)))
    }

    /// The message with this running number among its neighbours in the same chat, in import order
    /// and each with its number. It is empty if there is no such message.
    pub fn conversation(
        &self,
        number: u64,
        before: usize,
        after: usize,
    ) -> Result<Vec<(u64, Message)>> {
        self.conversations()?.in_import_order(number, before, after)
    }

    /// As [`Archive::conversation`], but in order of time, however the chat was imported.
    ///
    /// Messages of one date keep import order, or its reverse in a chat that is stored newest first.
    /// A message without a date stays behind the one that was imported before it.
    ///
    /// A mail's neighbours are its thread: the mails that are linked to it, directly or through
    /// others, by their ids and their field `in_reply_to`. The first call for a mail reads the
    /// details of all the archive's mail.
    pub fn conversation_by_date(
        &self,
        number: u64,
        before: usize,
        after: usize,
    ) -> Result<Vec<(u64, Message)>> {
        self.conversations()?.in_order_of_time(number, before, after)
    }

    fn conversations(&self) -> Result<Arc<Conversations>> {
        Ok(Arc::clone(&self.current_state()?.conversations))
    }

    /// Whether some of its index is in another format than this build of boghum writes. Searches then
    /// give the same answers, but each opening of the archive first builds that index again in memory.
    /// Any commit replaces it.
    pub fn has_outdated_index(&self) -> Result<bool> {
        Ok(self.shard()?.index_faults().any(|fault| fault.kind() == ErrorKind::Version))
    }

    /// Whether all of its index can be used as it is stored. If some is missing, unreadable or
    /// [out of date](Archive::has_outdated_index), searches are right but slow until the next commit.
    ///
    /// This only opens the index. [`Archive::verify`] checks every page.
    pub fn has_usable_index(&self) -> Result<bool> {
        Ok(self.shard()?.index_faults().next().is_none())
    }

    /// Its counts and sizes.
    pub fn stats(&self) -> Result<Stats> {
        Stats::of(&*self.shard()?)
    }

    /// Checks every byte of the archive at `path`. Gives one error for each file with a fault, so
    /// none if the archive is whole.
    #[must_use]
    pub fn verify(path: impl AsRef<Path>) -> Vec<Error> {
        verify(&Folder::at(path.as_ref())).unwrap_or_else(|error| vec![error])
    }

    /// Gives `rescue` every message that can still be read at `path`, in import order, even if the
    /// archive does not open. Returns one error for each loss.
    pub fn salvage(
        path: impl AsRef<Path>,
        mut rescue: impl FnMut(Message) -> std::io::Result<()>,
    ) -> Result<Vec<Error>> {
        store::salvage(&Folder::at(path.as_ref()), &mut |number, message| {
            Ok(rescue(message.numbered(number))?)
        })
    }
}

fn cores() -> usize {
    // Asking the system takes longer than a search for a rare word.
    static CORES: LazyLock<usize> =
        LazyLock::new(|| std::thread::available_parallelism().map_or(1, NonZero::get));
    *CORES
}

fn verify(folder: &Folder) -> Result<Vec<Error>> {
    loop {
        let bytes = Manifest::bytes(folder)?;
        let (store, mut faults) = Snapshot::open_readable(folder, Manifest::parse(folder, &bytes)?);
        faults.extend(Shard::new(store).verify(cores()));
        // A file that a writer has replaced meanwhile is no fault.
        if faults.is_empty() || Manifest::bytes(folder)? == bytes {
            return Ok(faults);
        }
    }
}

/// Opens the state that `bytes` describe, or a later one if a writer has removed its files meanwhile.
fn load(folder: &Folder, mut bytes: Vec<u8>) -> Result<OpenState> {
    loop {
        let shard = Snapshot::open(folder, Manifest::parse(folder, &bytes)?).map(Shard::new);
        if !shard.as_ref().is_ok_and(Shard::has_every_index_file) {
            let now = Manifest::bytes(folder)?;
            if now != bytes {
                bytes = now;
                continue;
            }
        }
        let shard = Arc::new(shard?);
        let conversations = Arc::new(Conversations::new(Arc::clone(&shard)));
        return Ok(OpenState { manifest: bytes, shard, conversations });
    }
}

impl fmt::Debug for Archive {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Archive").field("path", &self.folder.path()).finish_non_exhaustive()
    }
}
