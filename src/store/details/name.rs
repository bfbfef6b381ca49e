//! A sender's or a chat's name as a block stores it: in UTF-8, or in codes where that is much shorter.
//!
//! Every block repeats the names of its messages. Where the chats are the threads of a forum, their
//! titles would otherwise take as much room as the messages.

use crate::codec::b16::{Decoder, Encoder};

/// A name in codes is this byte, which UTF-8 never has, and then its units, little-endian.
pub(super) const IN_CODES: u8 = 0xFF;
/// A shorter name could save too little to be worth the time.
const WORTH_ENCODING: usize = 12;
/// A name of up to this many units is decoded without allocating for them.
const USUAL_UNITS: usize = 64;

pub(super) fn stored(name: String, encoder: Option<&Encoder>) -> Vec<u8> {
    if let Some(encoder) = encoder
        && name.len() >= WORTH_ENCODING
    {
        let mut units = Vec::new();
        encoder.encode_once(&name, &mut units);
        if size_of_val(&units[..]) < name.len() * 3 / 4 {
            return [&[IN_CODES], bytemuck::cast_slice(&units)].concat();
        }
    }
    name.into_bytes()
}

/// The name whose stored bytes are these two parts, unless they make no sense.
pub(super) fn read(beginning: &[u8], tail: &[u8], decoder: &Decoder) -> Option<String> {
    let (first, second) = if beginning.is_empty() { (tail, beginning) } else { (beginning, tail) };
    let Some(first) = first.strip_prefix(&[IN_CODES]) else {
        return String::from_utf8([first, second].concat()).ok();
    };
    let length = first.len() + second.len();
    if length % 2 == 1 {
        return None;
    }
    // The parts may begin anywhere and meet in the middle of a unit, so they are copied.
    let mut on_stack = [0u16; USUAL_UNITS];
    let mut on_heap;
    let units = if length / 2 <= USUAL_UNITS {
        &mut on_stack[..length / 2]
    } else {
        on_heap = vec![0; length / 2];
        &mut on_heap[..]
    };
    let bytes: &mut [u8] = bytemuck::cast_slice_mut(units);
    bytes[..first.len()].copy_from_slice(first);
    bytes[first.len()..].copy_from_slice(second);
    let mut name = String::new();
    decoder.decode(units, &mut name).ok()?;
    Some(name)
}
