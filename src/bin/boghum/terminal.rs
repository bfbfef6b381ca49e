//! Keeping text from acting on a terminal.

use std::borrow::Cow;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};

use crate::system;

/// Whether a terminal would obey `c` instead of showing it. The two overrides reverse what follows.
fn is_command(c: char) -> bool {
    c.is_control() && c != '\n' && c != '\t' || c == '\u{202D}' || c == '\u{202E}'
}

/// `text` with its control characters spelled out, but for line ends and tabs.
pub fn escaped(text: &str) -> Cow<'_, str> {
    if !text.contains(is_command) {
        return text.into();
    }
    let mut shown = String::with_capacity(text.len());
    for c in text.replace("\r\n", "\n").chars() {
        if is_command(c) { shown.extend(c.escape_default()) } else { shown.push(c) }
    }
    shown.into()
}

/// Standard output without a buffer of the command's own.
struct RawStdout {
    out: io::StdoutLock<'static>,
    /// The bytes that have gone out.
    written: usize,
}

impl Write for RawStdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Linux limits the room in all of a user's pipes, so only a long output asks for more.
        const LONG: usize = 256 << 10;
        let (was_short, written) = (self.written < LONG, self.out.write(bytes)?);
        self.written = self.written.saturating_add(written);
        if was_short && self.written >= LONG {
            system::widen_output_pipe();
        }
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Standard output, buffered. On a terminal, what is written as text is escaped.
pub struct Stdout {
    out: io::BufWriter<RawStdout>,
    pub is_terminal: bool,
}

impl Stdout {
    pub fn new() -> Stdout {
        let out = io::stdout().lock();
        let is_terminal = out.is_terminal();
        Stdout {
            is_terminal,
            out: io::BufWriter::with_capacity(64 << 10, RawStdout { out, written: 0 }),
        }
    }

    /// Asks a Windows console to obey colour codes, and says whether it will. The oldest cannot, and
    /// would print them.
    pub fn switch_colors_on(&self) -> bool {
        cfg!(not(windows)) || console::Term::stdout().features().colors_supported()
    }

    pub fn text(&mut self, text: &str) -> io::Result<()> {
        if self.is_terminal { self.raw(&escaped(text)) } else { self.raw(text) }
    }

    /// The output itself, unless text has to be escaped for it.
    pub fn unescaped(&mut self) -> Option<&mut impl Write> {
        (!self.is_terminal).then_some(&mut self.out)
    }

    /// Writes bytes of the program's own, such as colours.
    pub fn raw(&mut self, bytes: &str) -> io::Result<()> {
        // Copying from an empty string's dangling address stalls some CPUs for hundreds of cycles.
        if bytes.is_empty() { Ok(()) } else { self.out.write_all(bytes.as_bytes()) }
    }

    /// Writes a line of JSON. On a terminal the controls that JSON lets through are escaped in its way.
    pub fn json(&mut self, json: &[u8]) -> io::Result<()> {
        if self.is_terminal {
            for c in String::from_utf8_lossy(json).chars() {
                if is_command(c) {
                    write!(self.out, "\\u{:04x}", u32::from(c))
                } else {
                    write!(self.out, "{c}")
                }?;
            }
        } else {
            self.out.write_all(json)?;
        }
        self.raw("\n")
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// Tells the user something on standard error. If nobody is there to read it, that is no error.
pub fn note(message: impl Display) {
    let _ = writeln!(io::stderr(), "{}", escaped(&message.to_string()));
}

/// A count with its noun, as in `1 message` and `12,345 messages`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{} {noun}{}", indicatif::HumanCount(count), if count == 1 { "" } else { "s" })
}
