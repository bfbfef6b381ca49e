//! Finds elements in a page's bytes, without parsing it. The apps escape any `<` that was typed.

use std::borrow::Cow;

use memchr::{memmem, memrchr2};

use crate::error::Result;
use crate::import::bytes::Window;
use crate::message::MAX_MESSAGE_BYTES;

/// How far a class may be from the start of its tag.
const NEAR: usize = 200;

/// Whether `markup` has a `div` whose first class is `class`.
pub(in crate::import) fn has_div(markup: &str, class: &str) -> bool {
    tags(markup.as_bytes(), 0, "<div", class).next().is_some()
}

/// The starts of the tags that begin with `opening`, and whose first class is `class` and stands at
/// or after `from`.
fn tags(data: &[u8], from: usize, opening: &str, class: &str) -> impl Iterator<Item = usize> {
    memmem::find_iter(&data[from..], class).filter_map(move |found| {
        let (before, rest) = data.split_at(from + found);
        let is_first = before.ends_with(b"class=\"") || before.ends_with(b"class='");
        let is_whole = matches!(rest.get(class.len()), Some(b' ' | b'"' | b'\''));
        if !is_first || !is_whole {
            return None;
        }
        let near = before.len().saturating_sub(NEAR);
        let start = near + memrchr2(b'<', b'>', &before[near..])?;
        data[start..].starts_with(opening.as_bytes()).then_some(start)
    })
}

/// Brings all before the next `div` of this `class` into the window, and gives its length.
pub(super) fn next_piece(window: &mut Window, class: &str) -> Result<Option<usize>> {
    let mut searched = 0;
    loop {
        if let Some(start) = tags(window.data(), searched, "<div", class).find(|&start| start > 0) {
            return Ok(Some(start));
        }
        let length = window.data().len();
        searched = length.saturating_sub(class.len());
        if length > MAX_MESSAGE_BYTES {
            return Err(window.too_long("message's markup", MAX_MESSAGE_BYTES));
        }
        if !window.more()? {
            return Ok((length > 0).then_some(length));
        }
    }
}

/// `markup` without its tables of this `class`.
pub(super) fn without_tables<'m>(markup: &'m str, class: &str) -> Cow<'m, str> {
    let mut kept = String::new();
    let mut rest = markup;
    while let Some(start) = tags(rest.as_bytes(), 0, "<table", class).next()
        && let Some(length) = table_length(&rest[start..])
    {
        kept.push_str(&rest[..start]);
        rest = &rest[start + length..];
    }
    if rest.len() == markup.len() { Cow::Borrowed(markup) } else { Cow::Owned(kept + rest) }
}

/// The length of the table that `markup` begins with. Only an end tag that follows the end of a row
/// counts, since the text of a cell may have one too.
fn table_length(markup: &str) -> Option<usize> {
    const END: &str = "</table>";
    let (end, _) = markup.match_indices(END).find(|&(at, _)| {
        let before = markup[..at].trim_ascii_end();
        before.ends_with("</tbody>") || before.ends_with("</tr>")
    })?;
    Some(end + END.len())
}
