//! Single JSON values, kept as the text that the file has.

use std::borrow::Cow;
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde_json::value::RawValue;

use super::extent::Extent;
use crate::import::MAX_FIELDS;

/// The members of an object in order: each one's name, and its value's JSON.
pub(in crate::import) struct Members<'j>(pub(in crate::import) Vec<(Cow<'j, str>, &'j str)>);

impl<'j> Members<'j> {
    /// The members of valid JSON, if it is an object.
    pub(in crate::import) fn of(raw: &'j str) -> Option<Members<'j>> {
        serde_json::from_str(raw).ok()
    }

    pub(in crate::import) fn get(&self, name: &str) -> Option<&'j str> {
        self.0.iter().find(|(known, _)| known == name).map(|(_, raw)| *raw)
    }

    /// The JSON at a path such as `content.body` or `parts.0.text`. A name may have dots of its own.
    pub(in crate::import) fn at(&self, path: &str) -> Option<&'j str> {
        self.get(path).or_else(|| {
            self.0.iter().find_map(|(name, raw)| {
                inside(raw, path.strip_prefix(name.as_ref())?.strip_prefix('.')?)
            })
        })
    }

    /// The member's text, unless it is missing, null, empty, an array or an object.
    pub(in crate::import) fn text(&self, name: &str) -> Option<String> {
        self.get(name).and_then(scalar).filter(|text| !text.is_empty()).map(Cow::into_owned)
    }
}

/// The JSON of each item in valid JSON, which has none unless it is an array.
pub(in crate::import) fn items(raw: &str) -> impl Iterator<Item = &str> {
    let mut rest = raw.strip_prefix('[');
    std::iter::from_fn(move || {
        let text = rest?.trim_start();
        if text.starts_with(']') {
            return None;
        }
        let (item, after) = text.split_at_checked(Extent::default().feed(text.as_bytes())?)?;
        rest = after.trim_start().strip_prefix(',');
        Some(item)
    })
}

/// The JSON at `path` inside the object or the array `raw`.
fn inside<'j>(raw: &'j str, path: &str) -> Option<&'j str> {
    if !raw.starts_with('[') {
        return serde_json::from_str::<Members>(raw).ok()?.at(path);
    }
    let (number, rest) = path.split_once('.').unwrap_or((path, ""));
    let wanted = NthItem(number.parse().ok()?);
    let item = serde_json::Deserializer::from_str(raw).deserialize_seq(wanted).ok()??;
    if rest.is_empty() { Some(item) } else { inside(item, rest) }
}

/// Finds the item at this place in an array, and keeps none of the others.
struct NthItem(usize);

impl<'j> Visitor<'j> for NthItem {
    type Value = Option<&'j str>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an array")
    }

    fn visit_seq<A: SeqAccess<'j>>(self, mut items: A) -> Result<Option<&'j str>, A::Error> {
        for _ in 0..self.0 {
            if items.next_element::<IgnoredAny>()?.is_none() {
                return Ok(None);
            }
        }
        let wanted = items.next_element::<&RawValue>()?;
        // The parser fails unless it is led to the end.
        while items.next_element::<IgnoredAny>()?.is_some() {}
        Ok(wanted.map(RawValue::get))
    }
}

impl<'j> Deserialize<'j> for Members<'j> {
    fn deserialize<D: Deserializer<'j>>(source: D) -> Result<Members<'j>, D::Error> {
        source.deserialize_map(Members(Vec::with_capacity(8)))
    }
}

impl<'j> Visitor<'j> for Members<'j> {
    type Value = Members<'j>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object")
    }

    fn visit_map<M: MapAccess<'j>>(mut self, mut map: M) -> Result<Members<'j>, M::Error> {
        #[derive(serde::Deserialize)]
        struct MemberName<'j>(#[serde(borrow)] Cow<'j, str>);

        while let Some((MemberName(name), value)) = map.next_entry::<MemberName, &RawValue>()? {
            if self.0.len() == MAX_FIELDS {
                return Err(de::Error::custom(format_args!(
                    "more fields than the limit of {MAX_FIELDS}"
                )));
            }
            self.0.push((name, value.get()));
        }
        Ok(self)
    }
}

/// The text of valid JSON: empty for null, and `None` for an array or an object.
pub(in crate::import) fn scalar(raw: &str) -> Option<Cow<'_, str>> {
    match raw.as_bytes() {
        [b'[' | b'{', ..] => None,
        b"null" => Some("".into()),
        [b'"', inside @ .., b'"'] if memchr::memchr(b'\\', inside).is_none() => {
            Some(raw[1..raw.len() - 1].into())
        }
        [b'"', ..] => {
            let inside = raw[1..].strip_suffix('"');
            if let Some(text) = inside.and_then(super::flat::unescape) {
                return Some(text.into());
            }
            let text =
                serde_json::from_str::<String>(raw).or_else(|_| serde_json::from_str(&mend(raw)));
            text.ok().map(Cow::Owned)
        }
        _ => Some(raw.into()),
    }
}

/// The name of a person or a chat that is given as an object.
pub(in crate::import) fn name_inside(raw: &str) -> Option<String> {
    let members: Members = serde_json::from_str(raw).ok()?;
    let names = ["name", "title", "display_name", "username", "first_name", "email", "address"];
    names.iter().find_map(|name| members.text(name))
}

pub(in crate::import) fn quote(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

/// About how many values valid JSON holds at any depth: one after each opening bracket and comma.
pub(in crate::import) fn count_values(raw: &str) -> usize {
    let mut count = 0;
    let mut in_string = false;
    let mut escaped = false;
    for byte in raw.bytes() {
        in_string ^= byte == b'"' && !escaped;
        escaped = byte == b'\\' && !escaped;
        if !in_string && matches!(byte, b'[' | b'{' | b',') {
            count += 1;
        }
    }
    count
}

/// Valid JSON without the white space between its tokens.
pub(in crate::import) fn minify(raw: &str) -> String {
    let mut json = raw.to_owned();
    if raw.starts_with(['[', '{']) {
        let (mut in_string, mut escaped) = (false, false);
        json.retain(|letter| {
            in_string ^= letter == '"' && !escaped;
            escaped = letter == '\\' && !escaped;
            in_string || !letter.is_ascii_whitespace()
        });
    }
    json
}

/// Rewrites the `\xNN` that Telegram wrote for control characters, and turns half a surrogate pair,
/// left where a program cut an emoji in two, into U+FFFD.
pub(in crate::import) fn mend(json: &str) -> String {
    let hex = |digits: Option<&str>| u16::from_str_radix(digits?, 16).ok();
    let unit = |text: &str| hex(text.strip_prefix("\\u")?.get(..4));
    let mut mended = String::with_capacity(json.len());
    let mut rest = json;
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (put, passed) = match unit(rest) {
            Some(0xD800..0xDC00) if matches!(unit(&rest[6..]), Some(0xDC00..0xE000)) => {
                (&rest[..12], 12)
            }
            Some(0xD800..0xE000) => ("\\uFFFD", 6),
            _ if rest.starts_with("\\x") && matches!(hex(rest.get(2..4)), Some(0..0x80)) => {
                ("\\u00", 2)
            }
            _ if rest.starts_with("\\\\") => ("\\\\", 2),
            _ => ("\\", 1),
        };
        mended.push_str(put);
        rest = &rest[passed..];
    }
    mended + rest
}

/// Rewrites the values that programs write without quotes: Python's `NaN` and `Infinity`, which
/// become null, and the path that some versions of Telegram give as a `document_id`.
pub(in crate::import) fn mend_bare_values(json: &str) -> String {
    let (mut mended, mut rest) = (String::with_capacity(json.len()), json);
    while let Some(at) = rest.find(['"', 'N', 'I']) {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        if let Some(after) = rest.strip_prefix("NaN").or_else(|| rest.strip_prefix("Infinity")) {
            mended.truncate(mended.trim_end_matches('-').len());
            mended.push_str("null");
            rest = after;
            continue;
        }
        let token =
            if rest.starts_with('"') { Extent::default().feed(rest.as_bytes()) } else { Some(1) };
        let (token, after) = rest.split_at(token.unwrap_or(rest.len()));
        mended.push_str(token);
        rest = after;
        let value =
            after.strip_prefix(':').filter(|_| token == "\"document_id\"").map(str::trim_start);
        if let Some(value) = value.filter(|value| !value.starts_with('"')) {
            let path = value
                .split(['\n', '\r', '}', '"'])
                .next()
                .unwrap_or_default()
                .trim_end()
                .trim_end_matches(',');
            mended.extend([":", &quote(path)]);
            rest = &value[path.len()..];
        }
    }
    mended + rest
}
