//! Which inputs does a path hold? Folders, zip files, and the way from each file to its reader.

use std::fs::File;
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use encoding_rs::UTF_8;
use walkdir::{DirEntry, WalkDir};
use zip::ZipArchive;
use zip::result::ZipError;

use super::bytes::{self, HEAD_BYTES, MAX_LAYERS, Window};
use super::outlet::Outlet;
use super::{Format, Job, Skip, csv, detect, json, lines, mail, sms, spool, whatsapp};
use crate::duplicates::Provenance;
use crate::error::{Error, ErrorKind, Result};

/// The file that marks a folder as an archive.
const MANIFEST: &str = "boghum.manifest";

/// The file of messages in a Telegram export, and the folders of attachments beside it.
const TELEGRAM_FILE: &str = "result.json";
const TELEGRAM_FOLDERS: &str = "chats contacts files photos profile_pictures round_video_messages \
    stickers stories video_files voice_messages";

/// The endings of attachments, some of which are text, or text compressed.
const ATTACHMENTS: &str = "3gp aac amr apk avi bmp css doc docx epub gif heic ico ics jpeg jpg js \
    m4a mkv mov mp3 mp4 msf odt oga ogg opus pdf png pptx rtf svg tgs tif tiff vcf was wav webm webp \
    xls xlsx xsl";

/// The most that a zip file inside another compressed file may take on disk while it is read.
const MAX_INNER_ZIP_BYTES: u64 = 16 << 30;

/// How an input was reached.
#[derive(Clone, Copy, Default)]
struct Origin {
    /// It was found in a folder or a zip file, where other kinds of file are to be expected.
    found: bool,
    /// The compressed files and zip files around it.
    layers: usize,
}

pub(super) fn read_path(job: &Job, path: &Path) -> Result<()> {
    if !path.is_dir() {
        return read_file(job, path, Origin::default());
    }
    if path.join(MANIFEST).is_file() {
        let why = "this is an archive; import what `boghum export` prints for it instead";
        return Err(Error::new(ErrorKind::Input, why).at(path.display()));
    }
    let wanted = |entry: &DirEntry| {
        let is_archive = || entry.file_type().is_dir() && entry.path().join(MANIFEST).is_file();
        entry.depth() == 0 || !(is_hidden(&entry.file_name().to_string_lossy()) || is_archive())
    };
    let mut exports = Vec::new();
    for entry in WalkDir::new(path).sort_by_file_name().into_iter().filter_entry(wanted) {
        let entry = entry.map_err(|cause| Error::from(io::Error::from(cause)))?;
        let path = entry.path();
        if entry.depth() == 0 || entry.file_type().is_dir() {
            if File::open(path.join(TELEGRAM_FILE)).is_ok_and(is_telegram) {
                exports.push(path.to_owned());
            }
        } else if !path.is_file() || is_attachment(path, &exports) {
            job.sink().skip(Skip::File);
            job.advance(path.metadata().map_or(0, |file| file.len()), 1 << 10)?;
        } else {
            read_file(job, path, Origin { found: true, layers: 0 })?;
        }
    }
    Ok(())
}

pub(super) fn read_stream(job: &Job, name: &str, reader: &mut dyn Read) -> Result<()> {
    read_bytes(job, Window::new(name, job.counted(reader)), Origin::default())
}

fn is_hidden(name: &str) -> bool {
    name.starts_with('.') || matches!(name, "__MACOSX" | "desktop.ini" | "Thumbs.db")
}

fn is_telegram(reader: impl Read) -> bool {
    let mut window = Window::new(TELEGRAM_FILE, reader);
    window.peek(HEAD_BYTES).is_ok_and(|head| json::is_telegram(&String::from_utf8_lossy(head)))
}

/// Whether the name of a file, or its place in one of the Telegram `exports`, shows an attachment.
fn is_attachment(path: &Path, exports: &[impl AsRef<Path>]) -> bool {
    let among = |names: &str, name: Option<&std::ffi::OsStr>| {
        name.is_some_and(|name| names.split(' ').any(|known| name.eq_ignore_ascii_case(known)))
    };
    let mut inside = exports.iter().filter_map(|export| path.strip_prefix(export).ok());
    among(ATTACHMENTS, path.extension())
        || inside.any(|rest| among(TELEGRAM_FOLDERS, rest.iter().next()))
}

fn read_file(job: &Job, path: &Path, origin: Origin) -> Result<()> {
    let name = path.display().to_string();
    let failed = |cause| Error::io(&name, cause);
    let mut file = File::open(path).map_err(failed)?;
    if file.metadata().map_err(failed)?.is_file() {
        // A zip file on disk is read in place; one from a pipe has to be copied first.
        let start = file.stream_position().map_err(failed)?;
        let mut magic = Vec::new();
        file.by_ref().take(4).read_to_end(&mut magic).map_err(failed)?;
        file.seek(io::SeekFrom::Start(start)).map_err(failed)?;
        if bytes::is_zip(&magic) {
            return read_zip(job, &name, &mut job.counted(BufReader::new(file)), origin);
        }
    }
    read_bytes(job, Window::new(&name, job.counted(file)), origin)
}

fn read_bytes<'r>(job: &'r Job, window: Window<'r>, origin: Origin) -> Result<()> {
    let (mut window, layers) = bytes::unpack(window, origin.layers, |it| Box::new(job.paced(it)))?;
    let origin = Origin { layers, ..origin };
    if !bytes::is_zip(window.peek(4)?) {
        return read_messages(job, window, origin);
    }
    let name = window.name().to_owned();
    let failed = |cause| Error::io(format_args!("{name}: copying it to a temporary file"), cause);
    let mut copy = spool::private_file().map_err(failed)?;
    let limit = if layers == 0 { u64::MAX } else { MAX_INNER_ZIP_BYTES };
    if io::copy(&mut window.by_ref().take(limit), &mut copy).map_err(failed)? == limit {
        let why = format!("this inner zip file is past the limit of {} GiB", limit >> 30);
        return Err(window.file_error(ErrorKind::Limit, why));
    }
    drop(window);
    read_zip(job, &name, &mut BufReader::new(copy), origin)
}

trait Seekable: Read + Seek {}

impl<T: Read + Seek> Seekable for T {}

fn read_zip(job: &Job, name: &str, file: &mut dyn Seekable, origin: Origin) -> Result<()> {
    if origin.layers >= MAX_LAYERS {
        return Err(bytes::too_many_layers(name));
    }
    let mut zip = ZipArchive::new(file).map_err(|cause| zip_error(name, cause))?;
    let mut members = Vec::new();
    for (index, member) in zip.file_names().enumerate() {
        members.push((member.map_err(|cause| zip_error(name, cause))?.replace('\\', "/"), index));
    }
    if members.iter().any(|(path, _)| path == "[Content_Types].xml" || path == "mimetype") {
        let why = "this is an office document; save it as CSV or as plain text";
        return not_messages(job, name, origin, why);
    }
    // Members that share their bytes expand without bound, and of two with one name one is hidden.
    if zip.has_overlapping_files().map_err(|cause| zip_error(name, cause))?
        || zip.has_duplicate_names()
    {
        let why = "members of this zip file share their data or their name; unpack it first";
        return Err(Error::new(ErrorKind::Input, why).at(name));
    }
    members.retain(|(path, _)| {
        !path.ends_with('/')
            && !path.split('/').any(|part| !matches!(part, "." | "..") && is_hidden(part))
    });
    members.sort_by(|(a, _), (b, _)| Path::new(a).cmp(Path::new(b)));
    let (mut exports, mut archives) = (Vec::new(), Vec::new());
    for (path, index) in &members {
        let (folder, file) = path.rsplit_once('/').unwrap_or(("", path));
        if file == MANIFEST {
            archives.push(folder);
        } else if file == TELEGRAM_FILE && zip.by_index(*index).is_ok_and(is_telegram) {
            exports.push(folder);
        }
    }
    for (path, index) in &members {
        if archives.iter().any(|archive| Path::new(path).starts_with(archive)) {
            continue;
        }
        if is_attachment(Path::new(path), &exports) {
            job.sink().skip(Skip::File);
            continue;
        }
        // The member's name comes from the file, and may end up on a terminal.
        let name = format!("{name}/{}", path.replace(char::is_control, "\u{FFFD}"));
        let member = zip.by_index(*index).map_err(|cause| zip_error(&name, cause))?;
        if member.is_symlink() {
            job.sink().skip(Skip::File);
        } else {
            let origin = Origin { found: true, layers: origin.layers + 1 };
            read_bytes(job, Window::new(&name, job.paced(member)), origin)?;
        }
    }
    Ok(())
}

fn zip_error(name: &str, cause: ZipError) -> Error {
    let error = match cause {
        ZipError::Io(cause) if cause.kind() != io::ErrorKind::UnexpectedEof => Error::from(cause),
        ZipError::Io(_) | ZipError::InvalidArchive(_) => Error::new(
            ErrorKind::Damaged,
            format!("the zip file is cut short or damaged ({cause})"),
        ),
        _ => Error::new(ErrorKind::Input, format!("{cause}; unpack the zip file first")),
    };
    error.at(name)
}

/// Passes over a file that was only found, and refuses one that was asked for.
fn not_messages(job: &Job, name: &str, origin: Origin, why: &str) -> Result<()> {
    if !origin.found {
        return Err(Error::new(ErrorKind::Input, why).at(name));
    }
    job.sink().skip(Skip::File);
    Ok(())
}

fn read_messages(job: &Job, mut window: Window, origin: Origin) -> Result<()> {
    const BINARY: &str = "this is not a text file or a message export";
    const ADVICE: &str = "name the right encoding with --encoding";
    let name = window.name().to_owned();
    let mut format = job.options.format;
    if bytes::has_binary_magic(window.peek(HEAD_BYTES)?) {
        return not_messages(job, &name, origin, BINARY);
    }
    let marked = bytes::marked_encoding(&mut window)?;
    let head = window.peek(HEAD_BYTES)?;
    let forced = !origin.found && (format != Format::Auto || job.encoding.is_some());
    if marked.is_none() && !forced && bytes::looks_binary(head) {
        let why = format!("{BINARY}; if it is text, add --format lines or --encoding");
        return not_messages(job, &name, origin, &why);
    }
    // One --encoding serves a whole folder, so it yields to a file that is plainly UTF-8.
    let given = job.encoding.filter(|_| !(origin.found && is_plainly_utf8(head)));
    // Each mail declares its own encoding.
    let is_mail = format == Format::Mbox || (format == Format::Auto && mail::recognises(head));
    let encoding = marked.or(given.or(bytes::xml_encoding(head)).filter(|_| !is_mail));
    if let Some(encoding) = encoding.filter(|&encoding| encoding != UTF_8) {
        window = bytes::transcode(window, encoding, ADVICE);
    }
    if format == Format::Auto {
        match detect::format(&name, window.peek(HEAD_BYTES)?, job.options) {
            Ok(detected) => format = detected,
            Err(why) => return not_messages(job, &name, origin, why),
        }
    }
    let is_app = matches!(format, Format::Telegram | Format::Whatsapp | Format::Sms | Format::Mbox);
    job.sink().begin_input(if is_app { Provenance::APP } else { Provenance::Plain })?;
    let (window, outlet) = (&mut window, &mut Outlet::new(job, &name));
    match format {
        Format::Auto | Format::Lines => lines::read_lines(window, outlet),
        Format::Text => lines::read_whole(window, outlet),
        Format::Jsonl => json::read_records(window, outlet),
        Format::Telegram => json::read_telegram(window, outlet),
        Format::Csv => csv::read(window, outlet),
        Format::Whatsapp => whatsapp::read(window, outlet),
        Format::Sms => sms::read(window, outlet),
        Format::Mbox => mail::read(window, outlet),
    }?;
    outlet.finish()
}

fn is_plainly_utf8(head: &[u8]) -> bool {
    let valid = head.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    valid.len() + 3 >= head.len()
        && valid.chars().filter(|letter| !letter.is_ascii()).nth(3).is_some()
}
