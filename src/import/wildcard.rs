//! The patterns in which apps describe their files and their stock phrases.
//!
//! `*` stands for any text, `#` for any digits, and `@` for what could be people's names. Letters
//! match in either case, and a space also matches a no-break one.

/// No file's name or stock phrase is longer, which bounds the work of matching.
const MAX_BYTES: usize = 600;

/// The longest that `@` matches.
const MAX_NAME_BYTES: usize = 120;

pub(super) fn matches(pattern: &str, text: &str) -> bool {
    // Most texts fail at their last letter, which spares the search that a leading `*` needs.
    let may_end_so = match (pattern.chars().next_back(), text.chars().next_back()) {
        (Some('*' | '#' | '@') | None, _) => true,
        (Some(wanted), last) => last.is_some_and(|last| same_letter(wanted, last)),
    };
    text.len() <= MAX_BYTES && may_end_so && matches_from(pattern, text)
}

pub(super) fn matches_any(patterns: &[&str], text: &str) -> bool {
    patterns.iter().any(|pattern| matches(pattern, text))
}

fn matches_from(pattern: &str, text: &str) -> bool {
    let (mut wanted, mut given) = (pattern.chars(), text.chars());
    while let Some(sign) = wanted.next() {
        let (pattern, text) = (wanted.as_str(), given.as_str());
        let mut cuts = text.char_indices().map(|(at, _)| at).chain([text.len()]);
        let goes_on = |at: usize| matches_from(pattern, &text[at..]);
        match sign {
            '*' => return pattern.is_empty() || cuts.any(goes_on),
            '@' => {
                return cuts
                    .take_while(|&at| at <= MAX_NAME_BYTES)
                    .any(|at| goes_on(at) && are_names(&text[..at]));
            }
            '#' => given = text.trim_start_matches(|it: char| it.is_ascii_digit()).chars(),
            _ if given.next().is_some_and(|letter| same_letter(sign, letter)) => {}
            _ => return false,
        }
    }
    given.next().is_none()
}

fn same_letter(a: char, b: char) -> bool {
    if a.is_ascii() && b.is_ascii() {
        return a.eq_ignore_ascii_case(&b);
    }
    same_exactly(a, b)
        || (a == '\'' && matches!(b, '’' | '‘' | 'ʻ'))
        || a.to_lowercase().eq(b.to_lowercase())
}

fn same_exactly(wanted: char, given: char) -> bool {
    wanted == given || (wanted == ' ' && matches!(given, '\u{A0}' | '\u{202F}'))
}

/// Whether `text` could list people, unlike the "salt" or the "I" in "I added salt".
fn are_names(text: &str) -> bool {
    const JOINING: [&str; 8] = ["you", "and", "dich", "und", "вас", "и", "sizi", "ve"];
    const PRONOUNS: [&str; 7] = ["I", "We", "He", "She", "They", "Я", "Мы"];
    let is_name = |word: &str| {
        JOINING.contains(&word)
            || !(word.starts_with(char::is_lowercase) || PRONOUNS.contains(&word))
    };
    !text.is_empty() && text.split(' ').all(is_name)
}

/// Whether `path` matches part by part. A last part `**` stands for all that a folder holds, and a
/// first one for any folders.
pub(super) fn matches_path(pattern: &str, path: &str) -> bool {
    let (first, rest) = pattern.split_once('/').map_or((pattern, None), |(a, b)| (a, Some(b)));
    match (first, rest, path.split_once('/')) {
        ("**", None, _) => true,
        ("**", Some(rest), _) => {
            let starts = path.match_indices('/').map(|(at, _)| at + 1);
            std::iter::once(0).chain(starts).any(|at| matches_path(rest, &path[at..]))
        }
        (_, None, None) => matches(first, path),
        (_, Some(rest), Some((part, more))) => matches(first, part) && matches_path(rest, more),
        _ => false,
    }
}

/// What comes before the last parts of `path`, with its last `/`, if those parts match `pattern`.
pub(super) fn before<'p>(pattern: &str, path: &'p str) -> Option<&'p str> {
    let (mut parts, mut length) = (path.rsplit('/'), 0);
    for wanted in pattern.rsplit('/') {
        length += parts.next().filter(|part| matches(wanted, part))?.len() + 1;
    }
    Some(&path[..path.len() + 1 - length])
}

/// What the one `*` of `pattern` stands for in `text`, if the rest matches in its own case.
pub(super) fn starred<'t>(pattern: &str, text: &'t str) -> Option<&'t str> {
    let (before, after) = pattern.split_once('*')?;
    let mut rest = text.chars();
    let is_next = |wanted, given: Option<char>| given.is_some_and(|it| same_exactly(wanted, it));
    let fits = before.chars().all(|wanted| is_next(wanted, rest.next()))
        && after.chars().rev().all(|wanted| is_next(wanted, rest.next_back()));
    Some(rest.as_str().trim()).filter(|found| fits && !found.is_empty())
}
