//! Is a text JSON, and which kind?

use serde::de::IgnoredAny;

use crate::import::shapes::raw_json::Extent;

/// The keys under which an object that is not a message itself holds its messages.
pub(super) const LISTS: [&str; 6] = ["messages", "data", "items", "records", "results", "rows"];

/// `text` from its first value on.
fn start(text: &str) -> &str {
    let mut rest =
        text.trim_start_matches(|letter: char| letter.is_whitespace() || letter == '\u{FEFF}');
    while rest.starts_with("//") || rest.starts_with("```") {
        rest = rest.split_once(['\n', '\r']).map_or("", |(_, after)| after.trim_start());
    }
    rest
}

/// Whether `head` begins JSON, even broken JSON, and not prose that opens with a bracket.
pub(in crate::import) fn recognises(head: &str, named_so: bool) -> bool {
    let text = start(head);
    let opens_object = |text: &str| {
        let inside = text.strip_prefix('{').map(str::trim_start);
        inside.is_some_and(|inside| inside.starts_with('}') || name(inside).is_some())
    };
    let opens_array = text.strip_prefix('[').map(str::trim_start).is_some_and(|inside| {
        opens_object(inside) || inside.starts_with('"') || inside.trim_end() == "]"
    });
    if named_so || !(opens_object(text) || opens_array) {
        return named_so && text.starts_with(['{', '[']);
    }
    let lines = text.split(['\n', '\r']).map(start).filter(|line| !line.is_empty());
    let shapes: Vec<bool> = lines.take(200).map(is_json_line).collect();
    let like_json = shapes.iter().filter(|&&like| like).count();
    like_json * 2 >= shapes.len() && shapes.first() == Some(&true)
}

/// Whether a line could be part of JSON, as far as its first value shows.
fn is_json_line(line: &str) -> bool {
    let mut values = serde_json::Deserializer::from_str(line).into_iter::<IgnoredAny>();
    match values.next() {
        Some(Ok(_)) => {
            let rest = line[values.byte_offset()..].trim_start();
            rest.is_empty() || rest.starts_with([',', ':', '{', '[', '}', ']'])
        }
        Some(Err(fault)) if fault.is_eof() => line.starts_with(['{', '[', '"']),
        _ => {
            line.starts_with(['}', ']', ','])
                || (line.starts_with(['{', '[', '"']) && line.contains("\":"))
        }
    }
}

/// The name of the member that `text` begins with, and the text from its value on.
fn name(text: &str) -> Option<(&str, &str)> {
    let (name, rest) = text.strip_prefix('"')?.split_once('"')?;
    Some((name, rest.trim_start().strip_prefix(':')?.trim_start()))
}

/// The members of the object that `head` begins, as far as `head` goes: each one's name, and the
/// text from its value on.
pub(in crate::import) fn outer_members(head: &str) -> impl Iterator<Item = (&str, &str)> {
    let first = start(head).strip_prefix('{').and_then(|inside| name(inside.trim_start()));
    std::iter::successors(first, |(_, value)| {
        let rest = value.get(Extent::default().feed(value.as_bytes())?..)?;
        name(rest.trim_start().strip_prefix(',')?.trim_start())
    })
}

/// The text from the value at `path` on, as far as `head` goes. `0` is an array's first item.
pub(in crate::import) fn peek<'h>(head: &'h str, path: &str) -> Option<&'h str> {
    path.split('.').try_fold(start(head), |value, part| match part {
        "0" => value.strip_prefix('[').map(str::trim_start).filter(|it| !it.starts_with(']')),
        _ => outer_members(value).find(|(name, _)| *name == part).map(|(_, value)| value),
    })
}

/// Whether `head` shows a second outermost value.
pub(super) fn has_several_values(head: &str) -> bool {
    let text = start(head);
    let rest = Extent::default().feed(text.as_bytes()).and_then(|end| text.get(end..));
    rest.is_some_and(|rest| !start(rest).is_empty())
}
