//! Which files are not text at all?

pub(in crate::import) fn is_zip(head: &[u8]) -> bool {
    head.starts_with(b"PK\x03\x04") || head.starts_with(b"PK\x05\x06")
}

/// Whether the file begins as a well-known kind of picture, recording, document or program does.
pub(in crate::import) fn has_binary_magic(head: &[u8]) -> bool {
    const MAGIC: [(usize, &[u8]); 15] = [
        (0, b"\x89PNG"),
        (0, b"\xFF\xD8\xFF"),
        (0, b"%PDF-1."),
        (0, b"%PDF-2."),
        (0, b"OggS\0"),
        (0, b"ID3\x03"),
        (0, b"ID3\x04"),
        (0, b"\x7FELF"),
        (0, b"SQLite format 3\0"),
        (0, b"7z\xBC\xAF"),
        (0, b"Rar!\x1A"),
        (0, b"\xD0\xCF\x11\xE0\xA1"),
        (4, b"1AY&SY"),
        (257, b"ustar\0"),
        (257, b"ustar  \0"),
    ];
    MAGIC.iter().any(|(at, magic)| head.get(*at..).is_some_and(|rest| rest.starts_with(magic)))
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
