//! Which encoding is a file in, and how does it become UTF-8?

use std::borrow::Cow;
use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::kind::{is_control, is_mostly_utf8, is_utf8};
use super::{HEAD_BYTES, Window, count_line_ends};
use crate::error::{Error, ErrorKind, Result};

/// The encoding with this label, as browsers, Python or Windows spell it.
pub(in crate::import) fn encoding_named(name: &str) -> Result<&'static Encoding> {
    let label = name.trim().to_ascii_lowercase();
    let joined = label.replace(['-', '_', ' '], "");
    let usual = match joined.as_str() {
        "utf8sig" | "cp65001" => "utf-8",
        "utf16" | "utf16le" => "utf-16le",
        "utf16be" => "utf-16be",
        "cp874" => "windows-874",
        "cp932" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "macroman" => "macintosh",
        _ => &label,
    };
    let labels = [usual, &label.replace('_', "-"), &joined];
    let found =
        labels.iter().find_map(|label| Encoding::for_label_no_replacement(label.as_bytes()));
    found.ok_or_else(|| {
        let why =
            format!("‹encoding› {name:?} is unknown; use a name such as gb18030 or windows-1251");
        Error::new(ErrorKind::Input, why)
    })
}

/// The encoding that a byte-order mark, which is consumed, or the pattern of UTF-16 makes certain.
pub(in crate::import) fn marked_encoding(window: &mut Window) -> Result<Option<&'static Encoding>> {
    let head = window.peek(HEAD_BYTES)?;
    if head.starts_with(b"\xFF\xFE\0\0") || head.starts_with(b"\0\0\xFE\xFF") || is_utf32(head) {
        let why = "the text is UTF-32, which no ‹encoding› reads; save it as UTF-8";
        return Err(window.file_error(ErrorKind::Input, why));
    }
    if let Some((encoding, length)) = Encoding::for_bom(head) {
        window.advance(length);
        return Ok(Some(encoding));
    }
    if !head.iter().any(|&byte| is_control(byte.into())) {
        return Ok(None);
    }
    let little = utf16_evidence(head, u16::from_le_bytes);
    let big = utf16_evidence(head, u16::from_be_bytes);
    Ok((little != big).then_some(if little > big { UTF_16LE } else { UTF_16BE }))
}

/// Whether `head` is text with four bytes to a character, in either order.
fn is_utf32(head: &[u8]) -> bool {
    let units = head.as_chunks::<4>().0;
    let is_text =
        |unit: u32| char::from_u32(unit).is_some() && !u16::try_from(unit).is_ok_and(is_control);
    // UTF-16 with a line feed after each letter has the same form, in a plane that is not in use.
    let is_assigned = |unit: u32| unit < 0x4_0000 || unit >> 16 == 0xE;
    units.len() >= 2
        && [u32::from_le_bytes, u32::from_be_bytes].iter().any(|read| {
            units.iter().map(|&unit| read(unit)).all(|it| is_text(it) && is_assigned(it))
        })
}

/// How many units speak for UTF-16 in this byte order, or 0 if it is implausible.
fn utf16_evidence(head: &[u8], unit: fn([u8; 2]) -> u16) -> usize {
    let mut units: Vec<u16> = head.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
    units.pop_if(|last| (0xD800..0xDC00).contains(last));
    let count = |test: fn(u16) -> bool| units.iter().filter(|&&unit| test(unit)).count();
    let unpaired = char::decode_utf16(units.iter().copied()).any(|decoded| decoded.is_err());
    if unpaired || count(is_control) > 1 + units.len() / 50 {
        return 0;
    }
    // The alphabets lie below U+2000, where the high byte alone would be a control character.
    let alphabetic = count(|unit| unit < 0x2000 && !is_control(unit));
    let breaks = count(|unit| matches!(unit, 0x0A | 0x0D | 0x20));
    let plausible = if is_utf8(head) {
        // Uyghur or Russian in UTF-16 is valid UTF-8 too, so only a clear pattern decides.
        let controls = head.iter().filter(|&&byte| is_control(byte.into())).count();
        alphabetic * 3 >= units.len() * 2 && (controls > 1 || head.len() == 2)
    } else {
        // Chinese or emoji show their byte order only in line ends and spaces.
        let line_feeds = head.iter().filter(|&&byte| byte == b'\n').count();
        let mostly_utf8 = head.utf8_chunks().count() * 20 < head.len() && breaks < 2;
        alphabetic * 2 >= units.len() || (breaks > 0 && breaks * 4 >= line_feeds && !mostly_utf8)
    };
    if plausible {
        alphabetic + 8 * breaks + count(|unit| (0xD800..0xE000).contains(&unit))
    } else {
        0
    }
}

/// The encoding that an XML declaration at the start of `head` names, unless `head` belies it.
pub(in crate::import) fn xml_encoding(head: &[u8]) -> Option<&'static Encoding> {
    let declaration = head.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    let (_, rest) = std::str::from_utf8(declaration).ok()?.split_once("encoding")?;
    declared_encoding(rest.split(['"', '\'']).nth(1)?, head)
}

/// The encoding other than UTF-8 that a document declares by this `label`, unless its `head`
/// belies it.
pub(in crate::import) fn declared_encoding(label: &str, head: &[u8]) -> Option<&'static Encoding> {
    let encoding = encoding_named(label).ok()?;
    // An editor that saves as UTF-8 leaves the declaration as it was.
    let is_belied = !head.is_ascii() && (is_utf8(head) || is_mostly_utf8(head));
    (encoding != UTF_8 && encoding.is_ascii_compatible() && !is_belied).then_some(encoding)
}

/// The text of `window` as UTF-8. Bytes that are not in `encoding` fail, with `advice`.
pub(in crate::import) fn transcode<'r>(
    window: Window<'r>,
    encoding: &'static Encoding,
    advice: &'static str,
) -> Window<'r> {
    Transcoder::over(window, encoding, advice, false)
}

/// The same, but text that is plainly UTF-8 stays as it is. One `--encoding` serves many files.
pub(in crate::import) fn transcode_unless_utf8<'r>(
    mut window: Window<'r>,
    encoding: &'static Encoding,
    advice: &'static str,
) -> Result<Window<'r>> {
    let head = window.peek(HEAD_BYTES)?;
    let is_open = head.is_ascii() && encoding.is_ascii_compatible();
    Ok(if is_plainly_utf8(head, encoding) {
        window
    } else {
        Transcoder::over(window, encoding, advice, is_open)
    })
}

/// Whether `head` is valid UTF-8 that would be so by chance in `other` only very rarely.
fn is_plainly_utf8(head: &[u8], other: &'static Encoding) -> bool {
    let valid = head.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    let is_valid = valid.len() == head.len() || (head.len() == HEAD_BYTES && is_utf8(head));
    // Two bytes of Chinese are often a letter of UTF-8 too, but hardly inside a Latin word.
    let enough = if other.is_single_byte() { 2 } else { 4 };
    let in_latin_word = |pair: &[u8]| {
        pair.iter().any(u8::is_ascii_alphabetic) && pair.iter().any(|byte| !byte.is_ascii())
    };
    is_valid
        && (valid.chars().filter(|letter| !letter.is_ascii()).nth(enough - 1).is_some()
            || head.iter().any(|&byte| byte >= 0xE0)
            || head.windows(2).any(in_latin_word))
}

/// Text in which a program has written each byte of UTF-8 as a letter of its own, put right. Any
/// other text stays as it is.
pub(in crate::import) fn undo_latin1(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let bytes: Option<Vec<u8>> = text.chars().map(|letter| u8::try_from(letter).ok()).collect();
    bytes.and_then(|bytes| String::from_utf8(bytes).ok()).map_or(text.into(), Cow::Owned)
}

struct Transcoder<'r> {
    window: Window<'r>,
    decoder: Decoder,
    advice: &'static str,
    text: io::Cursor<Vec<u8>>,
    /// The line at the end of `text`.
    line: u64,
    state: TranscoderState,
    /// All is ASCII so far, and the first other bytes may yet show that the text is UTF-8.
    is_open: bool,
}

enum TranscoderState {
    Reading,
    Ended,
    Malformed,
}

impl<'r> Transcoder<'r> {
    fn over(
        window: Window<'r>,
        encoding: &'static Encoding,
        advice: &'static str,
        is_open: bool,
    ) -> Window<'r> {
        let name = window.name().to_owned();
        let decoder = encoding.new_decoder_without_bom_handling();
        let (text, state) = (io::Cursor::default(), TranscoderState::Reading);
        Window::new(&name, Transcoder { window, decoder, advice, text, line: 1, state, is_open })
    }

    fn refill(&mut self) -> Result<()> {
        if self.is_open && !self.window.peek(1)?.is_ascii() {
            self.is_open = false;
            if is_plainly_utf8(self.window.peek(HEAD_BYTES)?, self.decoder.encoding()) {
                self.decoder = UTF_8.new_decoder_without_bom_handling();
            }
        }
        let last = self.window.peek(1)?.is_empty();
        let data = self.window.data();
        let data = if self.is_open { &data[..Encoding::ascii_valid_up_to(data)] } else { data };
        let text = self.text.get_mut();
        let after_cr = text.last() == Some(&b'\r');
        text.resize(HEAD_BYTES, 0);
        let (outcome, read, written) =
            self.decoder.decode_to_utf8_without_replacement(data, text, last);
        text.truncate(written);
        self.line += count_line_ends(text) - u64::from(after_cr && text.first() == Some(&b'\n'));
        self.text.set_position(0);
        self.window.advance(read);
        self.state = match outcome {
            DecoderResult::Malformed(..) => TranscoderState::Malformed,
            DecoderResult::InputEmpty if last => TranscoderState::Ended,
            _ => TranscoderState::Reading,
        };
        Ok(())
    }
}

impl Read for Transcoder<'_> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        loop {
            match (self.text.read(out)?, &self.state) {
                (0, TranscoderState::Reading) if !out.is_empty() => self.refill()?,
                (0, TranscoderState::Malformed) => {
                    let encoding = self.decoder.encoding();
                    let name = if encoding == UTF_8 { "UTF-8 or UTF-16" } else { encoding.name() };
                    let why = format!("the text is not valid {name}; {}", self.advice);
                    return Err(self.window.error_at(self.line, ErrorKind::Input, why).into());
                }
                (count, _) => return Ok(count),
            }
        }
    }
}
