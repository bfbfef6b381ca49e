//! Goes through the members of a container, reading each one or saying why it is passed over.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::member::{SIDE_FILE, name_of};
use super::refusals::Refusals;
use super::survey::{MemberVerdict, Survey};
use super::{Container, Member, Place, ReadMember, Standing};
use crate::error::{Error, ErrorKind, Result};
use crate::import::source::Source;
use crate::import::{Job, Remark};

/// The file that marks a folder as an archive.
pub(super) const MANIFEST: &str = "boghum.manifest";

/// The longest path of a member, which is Linux's own limit.
const MAX_PATH_BYTES: usize = 4096;

pub(super) const ARCHIVE: &str = "a boghum archive";
pub(super) const HIDDEN: &str = "a hidden file or folder";
pub(super) const SPECIAL: &str = "a link or a special file";
pub(super) const WEB_PART: &str = "a program or a part of a web page";

/// Whether a file or a folder with this `name` is hidden. A Maildir names its folders with a dot
/// too, and is known by the folders that it `holds`.
pub(super) fn is_hidden(name: &str, holds: impl Fn(&str) -> bool) -> bool {
    let is_mail = || holds("cur") || holds("new") || name.ends_with(".directory");
    (name.starts_with('.') && !is_mail())
        || matches!(name, "__MACOSX" | "desktop.ini" | "Thumbs.db")
}

/// What a file is, if its path alone shows that it holds no messages. Some of these are text.
pub(super) fn unread_by_path(path: &str) -> Option<&'static str> {
    const ENDINGS: [(&str, &str); 5] = [
        ("a picture", "bmp gif heic ico jpeg jpg png svg tgs tif tiff was webp"),
        ("a recording", "3gp aac amr avi caf m4a mkv mov mp3 mp4 oga ogg opus wav webm"),
        ("a document", "doc docx epub ics odt pdf pptx rtf vcf xls xlsx"),
        (WEB_PART, "apk css js xsl"),
        (SIDE_FILE, "emlxpart msf"),
    ];
    let mut parts = path.split('/').peekable();
    while let Some(part) = parts.next() {
        let next = parts.peek().copied();
        if part != ".." && is_hidden(part, |inner| next == Some(inner)) {
            return Some(HIDDEN);
        }
    }
    let ending = Path::new(path).extension()?;
    let has_ending = |endings: &str| endings.split(' ').any(|it| ending.eq_ignore_ascii_case(it));
    ENDINGS.iter().find(|(_, endings)| has_ending(endings)).map(|(what, _)| *what)
}

/// The path that a zip or tar file gives as `raw`, or `None` if nothing tells its encoding.
pub(super) fn decoded_path(job: &Job, raw: &[u8]) -> Option<String> {
    let given = || Some(job.encoding?.decode_without_bom_handling(raw).0.into_owned());
    str::from_utf8(raw).ok().map(str::to_owned).or_else(given)
}

/// Reports that the names in a zip or tar file, which may be those of chats, had to be guessed.
pub(super) fn report_odd_paths(job: &Job, name: &str) {
    let why = "the names of some files in this are not UTF-8; name their encoding with ‹encoding›";
    job.remark(Remark::Flaw(Error::new(ErrorKind::Input, why).in_file(name).into_problem()));
}

/// A path from a zip or tar file, with plain slashes and without parts that say nothing.
pub(super) fn tidy_path(path: &str, container: &str) -> Result<String> {
    if path.len() > MAX_PATH_BYTES {
        let why = format!("a path in this is longer than the limit of {MAX_PATH_BYTES} bytes");
        return Err(Error::new(ErrorKind::Limit, why).in_file(container));
    }
    let parts = path.split(['/', '\\']).filter(|part| !matches!(*part, "" | "."));
    Ok(parts.collect::<Vec<_>>().join("/"))
}

/// Reads the `members` of the container at `place`, in the order of their paths.
pub(super) fn read(
    job: &Job,
    container: &mut dyn Container,
    mut members: Vec<Member>,
    place: Place,
    read_member: ReadMember,
) -> Result<()> {
    members.sort_by(|a, b| Path::new(&a.path).cmp(Path::new(&b.path)));
    mark_unread(&mut members);
    let survey = Survey::of(job, container, &members, place)?;
    let refusals = Refusals::of(job, container, &members, &survey, place)?;
    survey.order_pages(&mut members);
    for member in &members {
        let name = name_of(member, place);
        let path = format!("{}/{}", place.source.path, member.path);
        let verdict =
            match member.unread.map_or_else(|| survey.judge(member), MemberVerdict::Unread) {
                MemberVerdict::Unrelated => refusals.judge(member, &path),
                verdict => verdict,
            };
        let (standing, names) = match verdict {
            MemberVerdict::Unread(what) => {
                job.pass_over(&name, what);
                job.advance(container.raw_size(member), 1 << 10)?;
                continue;
            }
            MemberVerdict::Messages { app, names } => (Standing::Expected(app), Some(names)),
            MemberVerdict::Unrelated if !matches!(place.standing, Standing::Doubtful) => {
                (Standing::Found, None)
            }
            MemberVerdict::Unrelated | MemberVerdict::Doubtful => (Standing::Doubtful, None),
        };
        let place = Place { name: &name, source: Source { path: &path, names }, standing, ..place };
        let content = container.open(member, &name);
        job.recover_file(content.and_then(|content| read_member(job, content, place)))?;
    }
    Ok(())
}

fn mark_unread(members: &mut [Member]) {
    let folder_of = |member: &Member| Some(member.path.strip_suffix(MANIFEST)?.into());
    let archives: FxHashSet<std::path::PathBuf> = members.iter().filter_map(folder_of).collect();
    for member in members {
        let in_archive = !archives.is_empty()
            && Path::new(&member.path).ancestors().any(|folder| archives.contains(folder));
        let by_path = || unread_by_path(&member.path);
        member.unread = in_archive.then_some(ARCHIVE).or(member.unread).or_else(by_path);
    }
}
