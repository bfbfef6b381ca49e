//! Finds the exports in a container that are known but that no reader fits.
//!
//! They are refused before any file is read. Otherwise a side file could fail first and hide the
//! cause, or a README could be stored as the export's only message.

use rustc_hash::FxHashMap;

use super::listing::WEB_PART;
use super::member::name_of;
use super::survey::{self, MemberVerdict, Survey};
use super::{Container, Member, Place, Standing};
use crate::error::{Error, ErrorKind, Result};
use crate::import::apps::{APPS, Head};
use crate::import::bytes::HEAD_BYTES;
use crate::import::lookalikes::{self, KnownExport};
use crate::import::source::Source;
use crate::import::{Format, Job};

#[derive(Default)]
pub(super) struct Refusals {
    /// The refused exports under each root, which ends in `/`.
    by_root: FxHashMap<String, Vec<&'static KnownExport>>,
    /// What each member that shows such an export is, by its index.
    by_member: FxHashMap<usize, &'static str>,
}

impl Refusals {
    /// Fails at the first such export. If the user wants to go on, each app is reported once.
    pub(super) fn of(
        job: &Job,
        container: &mut dyn Container,
        members: &[Member],
        survey: &Survey,
        place: Place,
    ) -> Result<Refusals> {
        let mut refusals = Refusals::default();
        // What was merely attached to a message of another export is no fault of that export.
        if matches!(place.standing, Standing::Doubtful) {
            return Ok(refusals);
        }
        let mut reported = Vec::new();
        for member in members {
            job.advance(0, 1 << 10)?;
            let path = format!("{}/{}", place.source.path, member.path);
            if !is_suspect(job, member, &path)
                || !matches!(survey.judge(member), MemberVerdict::Unrelated)
            {
                continue;
            }
            let Some(known) = recognise(job, container, member, &path, place) else { continue };
            refusals.by_member.insert(member.index, known.what);
            let at_root = refusals.by_root.entry(known.root(&path).to_owned()).or_default();
            if !at_root.iter().any(|other| other.what == known.what) {
                at_root.push(known);
            }
            if !reported.contains(&known.what) {
                reported.push(known.what);
                let why =
                    format!("this looks like {}, which is not read; {}", known.what, known.advice);
                let error = Error::new(ErrorKind::Input, why).in_file(name_of(member, place));
                job.refuse_export(error)?;
            }
        }
        Ok(refusals)
    }

    /// What becomes of a `member` at `path` that belongs to no export that is read.
    pub(super) fn judge(&self, member: &Member, path: &str) -> MemberVerdict<'static> {
        if let Some(what) = self.by_member.get(&member.index) {
            return MemberVerdict::Unread(what);
        }
        for (root, inside) in survey::splits(path) {
            if self.by_root.get(root).into_iter().flatten().any(|known| known.holds(inside)) {
                return MemberVerdict::Doubtful;
            }
        }
        MemberVerdict::Unrelated
    }
}

/// Whether a member that is never read as messages has to be looked into all the same, because
/// Twitter's archive keeps its messages in scripts.
pub(super) fn is_script(path: &str, unread: Option<&str>) -> bool {
    unread == Some(WEB_PART) && Source { path, names: None }.ending() == "js"
}

/// Whether `member` is worth opening. A file with another ending is refused in its turn.
fn is_suspect(job: &Job, member: &Member, path: &str) -> bool {
    if member.unread.is_some() {
        return is_script(path, member.unread);
    }
    let user_says_how = job.options.format != Format::Auto || job.options.text_field.is_some();
    let ending = Source { path, names: None }.ending();
    !user_says_how && matches!(ending.as_str(), "csv" | "htm" | "html" | "json" | "txt" | "vmsg")
}

/// The export that `member` shows. If it cannot be read, that is reported in its turn.
fn recognise(
    job: &Job,
    container: &mut dyn Container,
    member: &Member,
    path: &str,
    place: Place,
) -> Option<&'static KnownExport> {
    let mut window = survey::open_text(job, container, member, place).ok()??;
    let text = String::from_utf8_lossy(window.peek(HEAD_BYTES).ok()?);
    let head = Head { text: &text, source: Source { path, names: None }, is_named: false };
    let known = lookalikes::export(&head)?;
    // A program's script may well begin as another kind of export does.
    let is_stray_script = member.unread.is_some() && !known.is_in_scripts;
    let has_reader = APPS.iter().any(|app| (app.recognises)(&head));
    if is_stray_script || has_reader { None } else { Some(known) }
}
