//! Steps through the outer arrays and objects of JSON of any size, one value at a time.

use crate::error::{Error, ErrorKind, Result};
use crate::import::MAX_NESTING;
use crate::import::bytes::{Window, count_line_ends};
use crate::import::outlet::Outlet;
use crate::import::shapes::raw_json::{
    Extent, ExtentFault, Members, mend, mend_bare_values, scalar,
};
use crate::message::MAX_MESSAGE_BYTES;

/// Room for the largest message with each byte written as `\u0000`, so that every export reads back.
const MAX_RECORD_BYTES: usize = 6 * MAX_MESSAGE_BYTES + (1 << 20);

/// The most that the lists and objects inside one message of an app may take. A record of no app has
/// no such limit, since an export of boghum's own may have a field as large as a message.
const MAX_NESTED_BYTES: usize = 16 << 20;

fn too_deep(window: &Window) -> Error {
    window.error(
        ErrorKind::Limit,
        format!("the JSON is nested deeper than the limit of {MAX_NESTING}"),
    )
}

/// An error for JSON that does not go on with `wanted`.
pub(super) fn unexpected(window: &Window, wanted: &str) -> Error {
    let why = if window.data().is_empty() {
        format!("the file is cut short: its JSON ends before {wanted}")
    } else {
        format!("invalid JSON: expected {wanted}; if this is plain text, add ‹format lines›")
    };
    window.error(ErrorKind::Input, why)
}

/// Passes over white space, and gives the byte that follows.
pub(super) fn next_byte(window: &mut Window) -> Result<Option<u8>> {
    loop {
        let data = window.data();
        let blank = data.iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        let next = data.get(blank).copied();
        window.advance(blank);
        if next.is_some() || !window.more()? {
            return Ok(next);
        }
    }
}

/// The first byte of the next outermost value. It passes over what editing and joining files leave
/// between values: commas, byte-order marks, comment lines and code fences.
pub(super) fn next_outermost(window: &mut Window) -> Result<Option<u8>> {
    loop {
        let next = next_byte(window)?;
        match window.peek(3)? {
            [b',', ..] => window.advance(1),
            b"\xEF\xBB\xBF" => window.advance(3),
            [b'/', b'/', ..] | b"```" => window.skip_line()?,
            _ => return Ok(next),
        }
    }
}

pub(super) struct Measured {
    pub(super) length: usize,
    /// Its brackets and quotes are closed, so that the next value can be found after it.
    is_whole: bool,
}

/// Brings the value at the front into the window.
#[inline]
pub(super) fn measure(window: &mut Window) -> Result<Measured> {
    measure_unless(window, |_| false).map(|measured| measured.expect("it never gives up"))
}

/// The same, but gives `None` as soon as `is_too_large` holds for what has been read.
#[inline]
fn measure_unless(
    window: &mut Window,
    is_too_large: impl Fn(&Extent) -> bool,
) -> Result<Option<Measured>> {
    let mut extent = Extent::default();
    let mut length = 0;
    loop {
        let end = extent.feed(&window.data()[length..]);
        if is_too_large(&extent) {
            return Ok(None);
        }
        if let Some(end) = end {
            return match extent.fault {
                Some(ExtentFault::TooDeep) => Err(too_deep(window)),
                fault => Ok(Some(Measured { length: length + end, is_whole: fault.is_none() })),
            };
        }
        length = window.data().len();
        if length > MAX_RECORD_BYTES {
            return Err(window.too_long("record", MAX_RECORD_BYTES));
        }
        if !window.more()? {
            return Ok(Some(Measured { length, is_whole: false }));
        }
    }
}

/// Hands the value at the front to `take`, with its line. If that fails and the user wants to go
/// on, a value whose end is sure is passed over. After any other error it is still at the front.
#[inline]
pub(super) fn record(
    window: &mut Window,
    outlet: &mut Outlet,
    take: impl FnOnce(&mut Outlet, u64, &str) -> Result<()>,
) -> Result<()> {
    let measured = measure(window)?;
    hand_over(window, outlet, measured, take)
}

/// The same for a message of an app, which is refused without being held in memory if its lists and
/// objects are past their limit.
#[inline]
pub(super) fn app_record(
    window: &mut Window,
    outlet: &mut Outlet,
    take: impl FnOnce(&mut Outlet, u64, &str) -> Result<()>,
) -> Result<()> {
    if let Some(measured) = measure_unless(window, |it| it.nested_bytes() > MAX_NESTED_BYTES)? {
        return hand_over(window, outlet, measured, take);
    }
    let why = format!(
        "the lists and objects in this record are longer than the limit of {} MiB",
        MAX_NESTED_BYTES >> 20
    );
    outlet.recover(window, window.error(ErrorKind::Limit, why))?;
    skip(window)
}

#[inline]
fn hand_over(
    window: &mut Window,
    outlet: &mut Outlet,
    Measured { length, is_whole }: Measured,
    take: impl FnOnce(&mut Outlet, u64, &str) -> Result<()>,
) -> Result<()> {
    let line = window.line();
    match outlet.text(window, length).and_then(|json| take(outlet, line, &json)) {
        Err(error) if is_whole => outlet.recover(window, error)?,
        outcome => outcome?,
    }
    window.advance(length);
    Ok(())
}

/// Goes on with the next line that can begin a record, if the `outcome` of reading an outermost
/// value is an error and the user wants to.
#[inline]
pub(super) fn resume(window: &mut Window, outlet: &Outlet, outcome: Result<()>) -> Result<()> {
    let Err(error) = outcome else { return Ok(()) };
    outlet.recover(window, error)?;
    window.skip_line()?;
    while matches!(window.peek(2)?, [b' ' | b'\t', b' ' | b'\t' | b'"'] | [b'}' | b']', ..]) {
        window.skip_line()?;
    }
    Ok(())
}

/// Passes over the value at the front, whatever its size.
pub(super) fn skip(window: &mut Window) -> Result<()> {
    let mut extent = Extent::default();
    loop {
        let end = extent.feed(window.data());
        window.advance(
            end.map_or(window.data().len(), |end| end - usize::from(extent.fault.is_some())),
        );
        match (end, extent.fault) {
            (_, Some(ExtentFault::TooDeep)) => return Err(too_deep(window)),
            (Some(_), None) => return Ok(()),
            (None, None) if window.more()? => {}
            _ => return Err(unexpected(window, "the end of a value")),
        }
    }
}

/// Consumes a string, a number, a boolean or null, and gives its text, which for null is empty.
pub(super) fn take_scalar(window: &mut Window) -> Result<String> {
    let length = measure(window)?.length;
    let raw = mend(window.text(length)?);
    let valid = serde_json::from_str::<serde::de::IgnoredAny>(&raw).ok();
    let text = valid.and_then(|_| scalar(&raw)).ok_or_else(|| unexpected(window, "a string"))?;
    window.advance(length);
    Ok(text.into_owned())
}

/// Calls `each` at every item of the array or object at the front, which it must consume.
fn items(
    window: &mut Window,
    close: u8,
    mut each: impl FnMut(&mut Window, u8) -> Result<()>,
) -> Result<()> {
    let wanted =
        if close == b']' { "a comma or the closing ]" } else { "a comma or the closing }" };
    window.advance(1);
    loop {
        match next_byte(window)? {
            Some(byte) if byte == close => break,
            Some(byte) => each(window, byte)?,
            None => return Err(unexpected(window, wanted)),
        }
        match next_byte(window)? {
            Some(b',') => window.advance(1),
            Some(byte) if byte == close => break,
            _ => return Err(unexpected(window, wanted)),
        }
    }
    window.advance(1);
    Ok(())
}

/// Calls `each` at every element of the array at the front, with the element's first byte.
pub(super) fn elements(
    window: &mut Window,
    each: impl FnMut(&mut Window, u8) -> Result<()>,
) -> Result<()> {
    items(window, b']', each)
}

/// Calls `each` at every value of the object at the front, with its name and its first byte.
pub(super) fn members(
    window: &mut Window,
    mut each: impl FnMut(&mut Window, &str, u8) -> Result<()>,
) -> Result<()> {
    items(window, b'}', |window, first| {
        if first != b'"' {
            return Err(unexpected(window, "a name in double quotes"));
        }
        let name = take_scalar(window)?;
        if next_byte(window)? != Some(b':') {
            return Err(unexpected(window, "a colon"));
        }
        window.advance(1);
        match next_byte(window)? {
            Some(first) => each(window, &name, first),
            None => Err(unexpected(window, "a value")),
        }
    })
}

/// Parses the object `json`, which began at `line`, and hands its members to `take`.
pub(super) fn with_members(
    outlet: &mut Outlet,
    line: u64,
    json: &str,
    take: impl FnOnce(&mut Outlet, &Members) -> Result<()>,
) -> Result<()> {
    if let Ok(members) = serde_json::from_str(json) {
        return take(outlet, &members);
    }
    let mended = mend_bare_values(&mend(json));
    let fault = match serde_json::from_str(&mended) {
        Ok(members) => return take(outlet, &members),
        Err(fault) => fault,
    };
    let cause = fault.to_string();
    let cause = cause.rsplit_once(" at line ").map_or(cause.as_str(), |(cause, _)| cause);
    if fault.is_data() && json.starts_with('{') {
        return Err(outlet.error(line, ErrorKind::Limit, format!("this record has {cause}")));
    }
    let unclosed = json.ends_with('\n') && cause.starts_with("control character");
    let cause = if unclosed { "a string is not closed" } else { cause };
    let lines =
        count_line_ends(json.trim_end().as_bytes()).min(fault.line().saturating_sub(1) as u64);
    let place = if lines > 0 { format!(" at line {}", line + lines) } else { String::new() };
    let why = format!(
        "this record is not valid JSON: {cause}{place}; if it is plain text, add ‹format lines›"
    );
    Err(outlet.error(line, ErrorKind::Input, why))
}
