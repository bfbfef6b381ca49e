//! Which files are not text at all?

pub(in crate::import) fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

pub(in crate::import) fn is_tar(head: &[u8]) -> bool {
    head.get(257..).is_some_and(|it| it.starts_with(b"ustar\0") || it.starts_with(b"ustar  \0"))
}

/// A well-known kind of file that is not text.
pub(in crate::import) struct Binary {
    pub(in crate::import) what: &'static str,
    /// What to do about it, if it may well hold messages.
    pub(in crate::import) advice: Option<&'static str>,
}

/// The kind of picture, recording, document or program that begins with `head`.
pub(in crate::import) fn binary_kind(head: &[u8]) -> Option<Binary> {
    const UNPACK: Option<&str> = Some("unpack it first");
    const SAVE: Option<&str> = Some("save its rows as JSON Lines or CSV");
    const MAIL: Option<&str> = Some("save it as CSV, plain text or .eml");
    const MAGIC: [(&[u8], &str, Option<&str>); 17] = [
        (b"\x89PNG", "a picture", None),
        (b"\xFF\xD8\xFF", "a picture", None),
        (b"%PDF-1.", "a PDF document", None),
        (b"%PDF-2.", "a PDF document", None),
        (b"OggS\0", "a recording", None),
        (b"ID3\x03", "a recording", None),
        (b"ID3\x04", "a recording", None),
        (b"\x7FELF", "a program", None),
        (b"SQLite format 3\0", "an SQLite database", SAVE),
        (b"PAR1\x15", "a Parquet file", SAVE),
        (b"ARROW1\0", "an Arrow file", SAVE),
        (b"Obj\x01", "an Avro file", SAVE),
        (b"7z\xBC\xAF", "a 7z file", UNPACK),
        (b"Rar!\x1A", "a RAR file", UNPACK),
        (b"\x04\x22\x4D\x18", "an LZ4 file", UNPACK),
        (b"!BDN", "an Outlook PST or OST file", Some("convert it to mbox, as readpst does")),
        (b"\xD0\xCF\x11\xE0\xA1", "an old Office document or an Outlook .msg file", MAIL),
    ];
    let found = MAGIC.iter().find(|(magic, ..)| head.starts_with(magic));
    found.map(|&(_, what, advice)| Binary { what, advice })
}

/// Whether bytes that are not UTF-16 hold more control characters than any text does.
pub(in crate::import) fn looks_binary(head: &[u8]) -> bool {
    let controls = head.iter().filter(|&&byte| is_control(byte.into())).count();
    // Text has a few, and arbitrary bytes have one in ten.
    controls >= 3 && controls * if is_utf8(head) { 3 } else { 40 } > head.len()
}

/// A control character other than white space and the escape that starts a colour code.
pub(super) fn is_control(unit: u16) -> bool {
    matches!(unit, 0..=8 | 0x0E..=0x1A | 0x1C..=0x1F)
}

/// Whether `head` is UTF-8, allowing for a last character that is cut short.
pub(super) fn is_utf8(head: &[u8]) -> bool {
    simdutf8::compat::from_utf8(head).err().is_none_or(|fault| fault.error_len().is_none())
}

/// Whether `head` is UTF-8 beyond doubt, but for at most a few stray bytes.
pub(in crate::import) fn is_mostly_utf8(head: &[u8]) -> bool {
    let (mut letters, mut strays) = (0, 0);
    for chunk in head.utf8_chunks() {
        letters += chunk.valid().bytes().filter(|&byte| byte >= 0xC0).count();
        strays += chunk.invalid().len();
    }
    letters >= 4 && letters > 3 * strays
}
