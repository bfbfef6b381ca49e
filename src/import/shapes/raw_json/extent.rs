//! Where a JSON value ends.

use memchr::memchr3;

use crate::import::MAX_NESTING;

/// Finds the end of one value in pieces of input. It checks no more than it needs for that.
#[derive(Default)]
pub(in crate::import) struct Extent {
    depth: usize,
    in_string: bool,
    escaped: bool,
    /// The last byte outside strings that is not white space, or 0 at the start.
    last: u8,
    /// How many bytes it has been given.
    fed: usize,
    /// The bytes of the lists and objects directly inside the value that have been closed, and where
    /// the last one began.
    closed_bytes: usize,
    inner_start: usize,
    pub(in crate::import) fault: Option<ExtentFault>,
}

#[derive(Clone, Copy)]
pub(in crate::import) enum ExtentFault {
    TooDeep,
    /// The value cannot go on here, and its parser will say why.
    Broken,
}

impl Extent {
    /// The length of the part of `bytes` that completes the value, if any does.
    pub(in crate::import) fn feed(&mut self, bytes: &[u8]) -> Option<usize> {
        let offset = self.fed;
        self.fed += bytes.len();
        let mut at = 0;
        while let Some(&byte) = bytes.get(at) {
            if std::mem::take(&mut self.escaped) {
                at += 1;
                continue;
            }
            if self.in_string {
                at += string_stop(&bytes[at..])? + 1;
                match bytes[at - 1] {
                    b'\\' => self.escaped = true,
                    b'\n' => return self.fail(ExtentFault::Broken, at),
                    _ if self.depth == 0 => return Some(at),
                    _ => self.in_string = false,
                }
                continue;
            }
            let in_scalar = self.depth == 0 && self.last != 0;
            match byte {
                b',' | b']' | b'}' | b' ' | b'\t' | b'\r' | b'\n' if in_scalar => return Some(at),
                b'"' => self.in_string = true,
                // Without this, one record that lacks its `}` would take in all that follow.
                b'{' | b'[' if !matches!(self.last, 0 | b'[' | b',' | b':') => {
                    return self.fail(ExtentFault::Broken, at + 1);
                }
                b'{' | b'[' if self.depth == MAX_NESTING => {
                    return self.fail(ExtentFault::TooDeep, at + 1);
                }
                b'{' | b'[' => {
                    self.depth += 1;
                    if self.depth == 2 {
                        self.inner_start = offset + at;
                    }
                }
                b'}' | b']' if self.depth <= 1 => return Some(at + 1),
                b'}' | b']' => {
                    if self.depth == 2 {
                        self.closed_bytes += offset + at + 1 - self.inner_start;
                    }
                    self.depth -= 1;
                }
                _ => {}
            }
            if !byte.is_ascii_whitespace() {
                self.last = byte;
            }
            at += 1;
        }
        None
    }

    /// How many bytes the lists and objects inside the value take so far.
    pub(in crate::import) fn nested_bytes(&self) -> usize {
        let is_inside = self.depth >= 2 && self.fault.is_none();
        self.closed_bytes + if is_inside { self.fed - self.inner_start } else { 0 }
    }

    fn fail(&mut self, fault: ExtentFault, at: usize) -> Option<usize> {
        self.fault = Some(fault);
        Some(at)
    }
}

/// The first quote, backslash or line feed. Names are too short to repay setting up a vector search.
#[inline]
fn string_stop(bytes: &[u8]) -> Option<usize> {
    let (near, far) = bytes.split_at(bytes.len().min(8));
    let found = near.iter().position(|byte| matches!(byte, b'"' | b'\\' | b'\n'));
    found.or_else(|| Some(near.len() + memchr3(b'"', b'\\', b'\n', far)?))
}
