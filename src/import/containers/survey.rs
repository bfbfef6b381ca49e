//! Finds the apps' exports in a container, before any message is read.
//!
//! A member whose path ends as an [`ExportLayout`] says, and whose first bytes its app recognises,
//! marks the root of an export. The bundle then tells what the other members beneath that root are.

use std::io::Read;

use rustc_hash::{FxHashMap, FxHashSet};

use super::member::{SIDE_FILE, name_of};
use super::{Container, Content, Member, Place, text};
use crate::error::{ErrorKind, Result};
use crate::import::apps::{APPS, App, ExportLayout, Head, Proof};
use crate::import::bytes::{HEAD_BYTES, Window};
use crate::import::shapes::described::Record;
use crate::import::shapes::json;
use crate::import::source::{NamesById, Source};
use crate::import::{Job, Remark, wildcard};

/// The most names of attachments that are remembered of one export.
const MAX_MENTIONS: usize = 1 << 18;

/// The most names of people and chats that are remembered of one export.
const MAX_NAMES: usize = 1_000_000;

pub(super) struct Survey {
    /// The container's own path, with which those of its members begin.
    prefix: String,
    /// The exports under each root. A root ends in `/`, and may lie above the container.
    exports: FxHashMap<String, Vec<Export>>,
}

struct Export {
    app: &'static App,
    bundle: &'static ExportLayout,
    /// Whether a file has been seen that the layout `needs`, if it needs any.
    is_complete: bool,
    names: NamesById,
    /// The files that its messages name as their attachments.
    mentioned: FxHashSet<String>,
}

pub(super) enum MemberVerdict<'s> {
    /// Not to be opened, since it is this.
    Unread(&'static str),
    /// One of an export's files of messages.
    Messages {
        app: &'static App,
        names: &'s NamesById,
    },
    Doubtful,
    Unrelated,
}

impl Survey {
    pub(super) fn of(
        job: &Job,
        container: &mut dyn Container,
        members: &[Member],
        place: Place,
    ) -> Result<Survey> {
        let prefix = format!("{}/", place.source.path);
        let mut survey = Survey { prefix, exports: FxHashMap::default() };
        for member in members {
            job.advance(0, 1 << 10)?;
            survey.look_at(job, container, member, place);
        }
        survey.drop_incomplete(members);
        if survey.exports.values().flatten().any(|export| export.bundle.names.is_some()) {
            members.iter().for_each(|member| survey.read_names(job, container, member, place));
        }
        Ok(survey)
    }

    /// Notes the exports that `member` marks. If it cannot be read, that is reported in its turn.
    fn look_at(&mut self, job: &Job, container: &mut dyn Container, member: &Member, place: Place) {
        let path = format!("{}{}", self.prefix, member.path);
        let mut candidates = Vec::new();
        for &app in APPS {
            for bundle in app.bundles {
                for root in bundle.marks.iter().filter_map(|mark| wildcard::before(mark, &path)) {
                    if bundle.proof == Proof::Path {
                        self.export(root, app, bundle);
                    } else if bundle.mention.is_some() || !self.has(root, bundle) {
                        candidates.push((root, app, bundle));
                    }
                }
            }
        }
        if candidates.is_empty() || member.unread.is_some() {
            return;
        }
        let Ok(Some(mut window)) = open_text(job, container, member, place) else { return };
        let Ok(bytes) = window.peek(HEAD_BYTES) else { return };
        let text = String::from_utf8_lossy(bytes);
        let head =
            Head { text: &text, source: Source { path: &path, names: None }, is_named: false };
        candidates.retain(|(_, app, _)| (app.recognises)(&head));
        for (root, app, bundle) in candidates {
            let mentioned = &mut self.export(root, app, bundle).mentioned;
            let Some(mention) = bundle.mention else { continue };
            while let Ok(Some(line)) = window.next_line() {
                let name = window.text(line.text).ok().and_then(mention);
                if let Some(name) =
                    name.filter(|it| it.len() < 256 && mentioned.len() < MAX_MENTIONS)
                {
                    mentioned.insert(name.to_owned());
                }
                window.advance(line.with_end);
            }
        }
    }

    fn has(&self, root: &str, bundle: &ExportLayout) -> bool {
        let mut exports = self.exports.get(root).into_iter().flatten();
        exports.any(|export| std::ptr::eq(export.bundle, bundle))
    }

    fn export(
        &mut self,
        root: &str,
        app: &'static App,
        bundle: &'static ExportLayout,
    ) -> &mut Export {
        let exports = self.exports.entry(root.to_owned()).or_default();
        let known = exports.iter().position(|export| std::ptr::eq(export.bundle, bundle));
        let at = known.unwrap_or_else(|| {
            exports.push(Export {
                app,
                bundle,
                is_complete: bundle.needs.is_empty(),
                names: NamesById::default(),
                mentioned: FxHashSet::default(),
            });
            exports.len() - 1
        });
        &mut exports[at]
    }

    /// Forgets the exports that lack the files which their layout needs beside its marks.
    fn drop_incomplete(&mut self, members: &[Member]) {
        if self.exports.values().flatten().all(|export| export.is_complete) {
            return;
        }
        for member in members {
            let path = format!("{}{}", self.prefix, member.path);
            for (root, inside) in splits(&path) {
                for export in self.exports.get_mut(root).into_iter().flatten() {
                    export.is_complete |= is_among(export.bundle.needs, inside);
                }
            }
        }
        for exports in self.exports.values_mut() {
            exports.retain(|export| export.is_complete);
        }
    }

    /// Reads `member` if it is where an export gives the names of its people or its chats.
    fn read_names(
        &mut self,
        job: &Job,
        container: &mut dyn Container,
        member: &Member,
        place: Place,
    ) {
        let path = format!("{}{}", self.prefix, member.path);
        for (root, inside) in splits(&path) {
            for export in self.exports.get_mut(root).into_iter().flatten() {
                let Some(list) = &export.bundle.names else { continue };
                if member.unread.is_some() || !is_among(list.files, inside) {
                    continue;
                }
                let read = open_text(job, container, member, place).and_then(|window| {
                    window.map_or(Ok(()), |window| add_names(window, list.add, &mut export.names))
                });
                if let Err(error) = read {
                    let error = error.advising("ids stand in for the names that it gives");
                    job.remark(Remark::Flaw(error.into_problem()));
                }
            }
        }
    }

    pub(super) fn judge(&self, member: &Member) -> MemberVerdict<'_> {
        let path = format!("{}{}", self.prefix, member.path);
        let mut verdict = MemberVerdict::Unrelated;
        let mut has_names = false;
        for (root, inside) in splits(&path) {
            for export in self.exports.get(root).into_iter().flatten() {
                let among = |patterns| is_among(patterns, inside);
                let Export { app, bundle, names, mentioned, .. } = export;
                if among(bundle.unread) || mentioned.contains(inside) {
                    return MemberVerdict::Unread(SIDE_FILE);
                } else if bundle.proof == Proof::FirstFile && among(bundle.marks) && !has_names {
                    verdict = MemberVerdict::Messages { app, names };
                    has_names = bundle.names.is_some();
                } else if among(bundle.doubtful) && matches!(verdict, MemberVerdict::Unrelated) {
                    verdict = MemberVerdict::Doubtful;
                }
            }
        }
        verdict
    }

    /// Puts the numbered files of a chat in the order of their numbers: 2 before 10.
    pub(super) fn order_pages(&self, members: &mut [Member]) {
        let unnumbered = |member: &Member| {
            let (folder, file) = member.path.rsplit_once('/').unwrap_or(("", &member.path));
            format!("{folder}/{}", file.replace(|it: char| it.is_ascii_digit(), ""))
        };
        if self.exports.is_empty() {
            return;
        }
        for pages in members.chunk_by_mut(|a, b| unnumbered(a) == unnumbered(b)) {
            if pages.len() > 1 && matches!(self.judge(&pages[0]), MemberVerdict::Messages { .. }) {
                pages.sort_by_key(|page| page.path.len());
            }
        }
    }
}

/// Each folder above `path` with its last `/`, from the outermost on, and the rest of the path.
pub(super) fn splits(path: &str) -> impl Iterator<Item = (&str, &str)> {
    path.match_indices('/').map(|(at, _)| path.split_at(at + 1))
}

fn is_among(patterns: &[&str], path: &str) -> bool {
    patterns.iter().any(|pattern| wildcard::matches_path(pattern, path))
}

fn add_names(
    mut window: Window,
    add: fn(&Record, &mut NamesById),
    names: &mut NamesById,
) -> Result<()> {
    let mut is_full = false;
    json::each_record(&mut window, |record| {
        is_full = names.count() >= MAX_NAMES;
        if !is_full {
            add(record, names);
        }
    })?;
    if is_full {
        let why = format!("this export has more names than the limit of {MAX_NAMES}");
        return Err(window.file_error(ErrorKind::Limit, why));
    }
    Ok(())
}

pub(super) fn open_text<'c>(
    job: &'c Job,
    container: &'c mut dyn Container,
    member: &Member,
    place: Place,
) -> Result<Option<Window<'c>>> {
    let name = name_of(member, place);
    let reader: Box<dyn Read> = match container.open(member, &name)? {
        Content::OnDisk(file) => Box::new(file),
        Content::Packed(reader) => reader,
    };
    text::open_text(job, Window::new(&name, job.paced(reader)))
}
