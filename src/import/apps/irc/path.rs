//! What the path of an IRC log says: the chat, and perhaps the day.

use jiff::civil::Date;
use unicode_normalization::UnicodeNormalization;

use crate::import::source::Source;

/// What parts a day from the rest of a name.
const SEPARATORS: [char; 4] = ['.', '_', '-', ' '];

pub(super) fn is_weechat(source: &Source) -> bool {
    source.file().to_ascii_lowercase().contains(".weechatlog")
}

/// Whether the file or its folder is named after a channel.
pub(super) fn names_a_channel(source: &Source) -> bool {
    let is_channel = |name: &str| {
        name.starts_with('#') && name.trim_start_matches('#').starts_with(char::is_alphabetic)
    };
    let is_table = matches!(source.ending().as_str(), "csv" | "tsv");
    !is_table && chat(source).is_some_and(|name| is_channel(&name))
}

/// Whether the file's name is only a day, as ZNC's are.
pub(super) fn is_named_by_its_day(source: &Source) -> bool {
    stem(source).and_then(split_day).is_some_and(|(_, others)| others.is_empty())
}

/// The day in `2024-03-17.log`, `#tea_20240317.log` or `2024/03/17/#tea.txt`.
pub(super) fn day(source: &Source) -> Option<Date> {
    if let Some((day, _)) = stem(source).and_then(split_day) {
        return Some(day);
    }
    let mut folders = source.path.rsplit('/').skip(1);
    let day = folders.next()?;
    let month = folders.next()?;
    let year = folders.next()?;
    plausible_day(&format!("{year}-{month}-{day}"))
}

/// The channel or the person that the log is named after.
pub(super) fn chat(source: &Source) -> Option<String> {
    let stem = stem(source)?;
    let without_day = split_day(stem).map(|(_, others)| others);
    let mut name = without_day.as_deref().unwrap_or(stem);
    if name.is_empty() {
        name = source.folder().filter(|folder| folder.contains(char::is_alphabetic))?;
    }
    // The network may come first, as in `irc.libera.#tea`, `irc.libera.ana` and `libera_#tea`.
    if let Some(at) = name.find('#') {
        name = &name[at..];
    } else if is_weechat(source) {
        name = name.splitn(3, '.').last()?;
    }
    Some(name.nfc().collect())
}

/// The file's name without its ending, and without the number that follows that of a rotated log.
fn stem<'s>(source: &Source<'s>) -> Option<&'s str> {
    let file = source.file();
    let rotated = source.stem().and_then(|stem| {
        let is_numbered = source.ending().bytes().all(|byte| byte.is_ascii_digit());
        let shorter = stem.strip_suffix(".log").or_else(|| stem.strip_suffix(".weechatlog"));
        if is_numbered { shorter } else { None }
    });
    rotated.or(source.stem()).or(file.starts_with('#').then_some(file))
}

/// The day that stands somewhere in `name`, and the name without it.
fn split_day(name: &str) -> Option<(Date, String)> {
    for (start, _) in name.match_indices(['1', '2']) {
        for length in ["2024-03-17".len(), "20240317".len()] {
            let Some(day) = name.get(start..start + length).and_then(plausible_day) else {
                continue;
            };
            let before = &name[..start];
            let after = &name[start + length..];
            if before.ends_with(char::is_numeric) || after.starts_with(char::is_numeric) {
                continue;
            }
            let others = match before.trim_end_matches(SEPARATORS) {
                "" => after.trim_start_matches(SEPARATORS).to_owned(),
                before => format!("{before}{after}"),
            };
            return Some((day, others));
        }
    }
    None
}

/// The day that `text` is, year first, if IRC existed by then.
fn plausible_day(text: &str) -> Option<Date> {
    let day: Date = text.replace(['_', '.'], "-").parse().ok()?;
    (1988..2100).contains(&day.year()).then_some(day)
}
