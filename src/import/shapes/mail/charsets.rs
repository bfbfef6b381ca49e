//! The bytes of a mail as text, in whatever charset they claim to be.

use encoding_rs::{EUC_KR, Encoding, GBK, UTF_8};
use mail_parser::decoders::charsets::map::charset_decoder;

/// Text, some of which may have been lost.
pub(super) struct Decoded {
    pub(super) text: String,
    pub(super) is_lossy: bool,
}

/// `bytes` in the charset with this `label`. Text with a label that says nothing, or a wrong one,
/// is UTF-8 or else in `fallback`.
pub(super) fn decode(
    bytes: &[u8],
    label: Option<&str>,
    fallback: Option<&'static Encoding>,
) -> Decoded {
    let label = label.unwrap_or_default().trim().to_ascii_lowercase().replace('_', "-");
    let text = match label.as_str() {
        "hz-gb-2312" | "hz" => GBK.decode_without_bom_handling(&unshift_hz(bytes)).0.into_owned(),
        "iso-2022-kr" | "csiso2022kr" => {
            EUC_KR.decode_without_bom_handling(&unshift_korean(bytes)).0.into_owned()
        }
        // Nothing decodes this, but its ASCII can be kept.
        "iso-2022-cn" | "iso-2022-cn-ext" => {
            return Decoded {
                text: String::from_utf8_lossy(bytes).into_owned(),
                is_lossy: bytes.contains(&0x0E),
            };
        }
        // Programs write "us-ascii" whatever follows, so it says no more than no label does.
        _ if label.contains("ascii") || label.replace('-', "").contains("utf8") => {
            unlabelled(bytes, fallback)
        }
        _ => charset_decoder(label.as_bytes())
            .map_or_else(|| unlabelled(bytes, fallback), |decode| decode(bytes)),
    };
    let had_mark = || memchr::memmem::find(bytes, "\u{FFFD}".as_bytes()).is_some();
    Decoded {
        is_lossy: text.contains('\u{FFFD}') && !(had_mark() && str::from_utf8(bytes).is_ok()),
        text,
    }
}

/// Bytes that are UTF-8, or else in `fallback`, wholly or in a few stray places.
pub(super) fn unlabelled(bytes: &[u8], fallback: Option<&'static Encoding>) -> String {
    if let Some(text) = UTF_8.decode_without_bom_handling_and_without_replacement(bytes) {
        return text.into_owned();
    }
    let decode = |bytes| fallback.unwrap_or(UTF_8).decode_without_bom_handling(bytes).0;
    let (mut sound, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        sound += chunk.valid().bytes().filter(|byte| !byte.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    if sound > 4 * stray {
        bytes
            .utf8_chunks()
            .flat_map(|chunk| [chunk.valid().into(), decode(chunk.invalid())])
            .collect()
    } else {
        decode(bytes).into_owned()
    }
}

/// HZ (RFC 1843) as GB 2312, which it writes without the high bits between `~{` and `~}`.
fn unshift_hz(mut bytes: &[u8]) -> Vec<u8> {
    let (mut plain, mut is_shifted) = (Vec::with_capacity(bytes.len()), false);
    loop {
        let used = match *bytes {
            [] => return plain,
            [b'~', sign @ (b'{' | b'}'), ..] => {
                is_shifted = sign == b'{';
                2
            }
            [b'~', b'\n', ..] => 2,
            [first @ b'!'..=b'}', second, ..] if is_shifted => {
                plain.extend([first | 0x80, second | 0x80]);
                2
            }
            [byte, ..] => {
                plain.push(byte);
                is_shifted &= byte != b'\n';
                if bytes.starts_with(b"~~") { 2 } else { 1 }
            }
        };
        bytes = &bytes[used..];
    }
}

/// ISO-2022-KR (RFC 1557) as EUC-KR, which it writes without the high bits between SO and SI.
fn unshift_korean(mut bytes: &[u8]) -> Vec<u8> {
    const ANNOUNCEMENT: &[u8] = b"\x1B$)C";
    let (mut plain, mut is_shifted) = (Vec::with_capacity(bytes.len()), false);
    loop {
        bytes = bytes.strip_prefix(ANNOUNCEMENT).unwrap_or(bytes);
        let Some((&byte, rest)) = bytes.split_first() else { return plain };
        match byte {
            0x0E | 0x0F => is_shifted = byte == 0x0E,
            b'!'..=b'~' if is_shifted => plain.push(byte | 0x80),
            _ => {
                is_shifted &= byte != b'\n';
                plain.push(byte);
            }
        }
        bytes = rest;
    }
}
