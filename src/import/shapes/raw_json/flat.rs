//! Reading the usual record of JSON Lines in one pass: an object on one line, with nothing nested.
//!
//! The general way finds a value's end, and then has serde parse it. This does both at once, and
//! gives up on anything unusual or wrong, which the general way then reads or explains.

use std::ops::Range;

use super::Members;

/// A record with more members or more bytes is left to the general way, which knows the limits.
const MAX_MEMBERS: usize = 64;
const MAX_BYTES: usize = 1 << 20;

/// Where a member's name, without its quotes, and its value lie in the record.
struct MemberPlace {
    name: Range<usize>,
    value: Range<usize>,
}

/// Keeps its room from one record to the next.
#[derive(Default)]
pub(in crate::import) struct FlatReader {
    places: Vec<MemberPlace>,
}

impl FlatReader {
    /// The object that `bytes` begin with and its members, if it is flat, whole and valid.
    pub(in crate::import) fn read<'j>(
        &mut self,
        bytes: &'j [u8],
    ) -> Option<(&'j str, Members<'j>)> {
        let length = self.find_members(&bytes[..bytes.len().min(MAX_BYTES)])?;
        let json = simdutf8::basic::from_utf8(&bytes[..length]).ok()?;
        let member =
            |place: &MemberPlace| (json[place.name.clone()].into(), &json[place.value.clone()]);
        Some((json, Members(self.places.iter().map(member).collect())))
    }

    /// Gives the object's length.
    fn find_members(&mut self, bytes: &[u8]) -> Option<usize> {
        // The place after `byte`, which must stand at `at`, and after one space if that follows.
        let past = |at: usize, byte: u8| {
            (bytes.get(at) == Some(&byte))
                .then(|| at + 1 + usize::from(bytes.get(at + 1) == Some(&b' ')))
        };
        self.places.clear();
        let mut at = past(0, b'{')?;
        while self.places.len() < MAX_MEMBERS && bytes.get(at) == Some(&b'"') {
            let name = at + 1..next_stop(bytes, at + 1)?;
            if bytes[name.end] != b'"' {
                return None;
            }
            let start = past(name.end + 1, b':')?;
            let end = value_end(bytes, start)?;
            self.places.push(MemberPlace { name, value: start..end });
            if bytes.get(end) == Some(&b'}') {
                return Some(end + 1);
            }
            at = past(end, b',')?;
        }
        None
    }
}

/// The end of the string, whole number, boolean or null at `start`.
#[inline]
fn value_end(bytes: &[u8], start: usize) -> Option<usize> {
    let rest = bytes.get(start..)?;
    match rest.first()? {
        b'"' => string_end(bytes, start + 1),
        b'0' => Some(start + 1),
        b'1'..=b'9' => Some(start + rest.iter().take_while(|byte| byte.is_ascii_digit()).count()),
        _ => {
            let mut words = ["null", "true", "false"].into_iter();
            words.find(|word| rest.starts_with(word.as_bytes())).map(|word| start + word.len())
        }
    }
}

/// The place after the quote that closes the string in which `at` lies.
#[inline]
fn string_end(bytes: &[u8], mut at: usize) -> Option<usize> {
    loop {
        at = next_stop(bytes, at)?;
        at += match &bytes[at..] {
            [b'"', ..] => return Some(at + 1),
            [b'\\', b'"' | b'\\' | b'/' | b'b' | b'f' | b'n' | b'r' | b't', ..] => 2,
            [b'\\', b'u', digits @ ..] if digits.get(..4)?.iter().all(u8::is_ascii_hexdigit) => 6,
            _ => return None,
        };
    }
}

/// The first quote, backslash or control character from `at` on, found 16 bytes at a time. It may
/// miss one in the last 15 bytes.
#[inline]
fn next_stop(bytes: &[u8], mut at: usize) -> Option<usize> {
    const ONES: u64 = u64::MAX / 255;
    // Taking `limit` from each byte sets the top bit of the first that is below it, and of none before.
    let below = |eight: u64, limit: u64| eight.wrapping_sub(ONES * limit) & !eight & (ONES * 0x80);
    let stops = |eight: u64| {
        // Flipping this bit puts the quote at 0x20, directly above the control characters.
        below(eight ^ (ONES * 0x02), 0x21) | below(eight ^ (ONES * u64::from(b'\\')), 1)
    };
    loop {
        let sixteen = u128::from_le_bytes(*bytes.get(at..)?.first_chunk()?);
        let found =
            u128::from(stops((sixteen >> 64) as u64)) << 64 | u128::from(stops(sixteen as u64));
        if found != 0 {
            return Some(at + found.trailing_zeros() as usize / 8);
        }
        at += 16;
    }
}

/// The text of the inside of a valid JSON string, unless it has a `\u` escape.
pub(super) fn unescape(inside: &str) -> Option<String> {
    let mut text = String::with_capacity(inside.len());
    let mut start = 0;
    for at in memchr::memchr_iter(b'\\', inside.as_bytes()) {
        // The second of two backslashes is no escape.
        if at < start {
            continue;
        }
        text.push_str(&inside[start..at]);
        text.push(match inside.as_bytes().get(at + 1)? {
            b'n' => '\n',
            b'r' => '\r',
            b't' => '\t',
            &byte @ (b'"' | b'\\' | b'/') => byte.into(),
            _ => return None,
        });
        start = at + 2;
    }
    text.push_str(&inside[start..]);
    Some(text)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::import::shapes::raw_json::Extent;

    const INSIDE: [&str; 14] = [
        "a",
        "long enough to fill a step",
        "ب",
        " ",
        "!#[]",
        "}",
        "\\\"",
        "\\\\",
        "\\n",
        "\\/",
        "\\b",
        "\\u0628",
        "\\ud83d",
        "\x7F",
    ];
    const VALUES: [&str; 9] = ["0", "17", "null", "true", "false", "-1", "1.5", "[1]", "{}"];

    fn random_string(rng: &mut Rng) -> String {
        let inside = (0..rng.usize(..6)).map(|_| INSIDE[rng.usize(..INSIDE.len())]);
        format!("\"{}\"", String::from_iter(inside))
    }

    #[test]
    fn what_it_reads_is_what_the_general_way_reads() {
        let rng = &mut Rng::with_seed(1);
        let mut reader = FlatReader::default();
        let mut accepted = 0;
        for _ in 0..30_000 {
            let space = ["", " "][rng.usize(..2)];
            let members = (0..rng.usize(..4)).map(|_| {
                let name = if rng.u8(..8) == 0 { random_string(rng) } else { "\"text\"".into() };
                let value = match VALUES.get(rng.usize(..3 * VALUES.len())) {
                    Some(value) => (*value).to_owned(),
                    None => random_string(rng),
                };
                format!("{name}:{space}{value}")
            });
            let members = Vec::from_iter(members).join(&format!(",{space}"));
            let mut bytes = format!("{{{members}}}").into_bytes();
            if rng.bool() {
                let at = rng.usize(..bytes.len());
                bytes[at] = if rng.bool() { rng.u8(..) } else { b"\"\\,:0}\n u"[rng.usize(..9)] };
            }
            bytes.extend(b"\n{\"the next\": \"record\"}");
            let Some((json, members)) = reader.read(&bytes) else { continue };
            assert_eq!(Extent::default().feed(&bytes), Some(json.len()), "{json}");
            assert_eq!(members.0, serde_json::from_str::<Members>(json).unwrap().0, "{json}");
            for (_, raw) in members.0.iter().filter(|(_, raw)| raw.starts_with('"')) {
                if let Some(text) = unescape(&raw[1..raw.len() - 1]) {
                    assert_eq!(text, serde_json::from_str::<String>(raw).unwrap());
                }
            }
            accepted += 1;
        }
        assert!(accepted > 8000, "{accepted}");
    }
}
