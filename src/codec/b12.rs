//! B12: units packed into 12-bit codes, each with a bit for the space after it.

use super::b16::{ESCAPE, Symbol, symbols, unit_of};
use super::damaged;
use crate::error::Result;
use crate::table::{Code, Scheme, is_private_use};

/// How far unpacking got in a stretch of bytes.
pub(super) struct Taken {
    pub(super) length: usize,
    /// Whether ESD was among those bytes.
    pub(super) ended: bool,
}

const SPACE_BIT: u16 = 0x800;
const FIRST_ENTRY: u16 = Scheme::B12.first_code();
/// fXC is this plus the number of units that follow.
const COUNTED: u16 = 0x7F0;
const MAX_COUNTED: usize = 9;
/// fXBB: units follow until fXBE.
const BLOCK_BEGIN: u16 = 0x7FA;
/// fXBE, which is 16 bits long like the units before it.
const BLOCK_END: u16 = 0xE002;
/// ESD.
const END: u16 = 0x7FF;
const SPACE: u16 = b' ' as u16;

/// The bits that do not yet fill a byte or a code.
#[derive(Default)]
struct Bits {
    value: u32,
    count: u32,
}

impl Bits {
    fn push(&mut self, value: u16, width: u32) {
        self.value = self.value << width | u32::from(value);
        self.count += width;
    }

    fn pop(&mut self, width: u32) -> Option<u16> {
        self.count = self.count.checked_sub(width)?;
        Some((self.value >> self.count & ((1 << width) - 1)) as u16)
    }

    fn write(&mut self, value: u16, width: u32, bytes: &mut Vec<u8>) {
        self.push(value, width);
        while let Some(byte) = self.pop(8) {
            bytes.push(byte as u8);
        }
    }
}

/// Packs units, a stretch at a time.
#[derive(Default)]
pub(super) struct Packer {
    bits: Bits,
    /// Literals outside ASCII, which wait until their number is known.
    run: Vec<u16>,
}

impl Packer {
    pub(super) fn pack(&mut self, units: &[u16], bytes: &mut Vec<u8>) {
        let mut symbols = symbols(units).peekable();
        while let Some(symbol) = symbols.next() {
            let code = match symbol {
                Symbol::Entry(code) => FIRST_ENTRY + code.0,
                Symbol::Literal(unit @ ..FIRST_ENTRY) => unit,
                Symbol::Literal(unit) => {
                    self.run.push(unit);
                    continue;
                }
                Symbol::End | Symbol::Invalid => unreachable!("encoders write only text"),
            };
            self.write_run(bytes);
            let space = symbols.next_if_eq(&Symbol::Literal(SPACE)).map_or(0, |_| SPACE_BIT);
            self.bits.write(code | space, 12, bytes);
        }
        self.write_run(bytes);
    }

    /// Writes ESD and the padding, after which the packer is as new.
    pub(super) fn end(&mut self, bytes: &mut Vec<u8>) {
        self.bits.write(END, 12, bytes);
        self.bits.write(0, (8 - self.bits.count) % 8, bytes);
    }

    fn write_run(&mut self, bytes: &mut Vec<u8>) {
        let mut rest = &self.run[..];
        while !rest.is_empty() {
            // A literal E002 would end a block, so it travels under fXC.
            let plain = rest.iter().position(|&unit| unit == BLOCK_END).unwrap_or(rest.len());
            let is_block = plain > MAX_COUNTED;
            let length = if is_block { plain } else { rest.len().min(MAX_COUNTED) };
            let flag = if is_block { BLOCK_BEGIN } else { COUNTED + length as u16 };
            self.bits.write(flag, 12, bytes);
            rest[..length].iter().for_each(|&unit| self.bits.write(unit, 16, bytes));
            if is_block {
                self.bits.write(BLOCK_END, 16, bytes);
            }
            rest = &rest[length..];
        }
        self.run.clear();
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Expect {
    #[default]
    Code,
    Counted(u16),
    Block,
}

/// Unpacks bytes, a stretch at a time, into the B16 units that spell the same text.
#[derive(Default)]
pub(super) struct B12Unpacker {
    bits: Bits,
    expect: Expect,
}

impl B12Unpacker {
    /// Appends units up to ESD.
    pub(super) fn unpack(&mut self, bytes: &[u8], units: &mut Vec<u16>) -> Result<Taken> {
        for (at, &byte) in bytes.iter().enumerate() {
            self.bits.push(byte.into(), 8);
            let width = if self.expect == Expect::Code { 12 } else { 16 };
            let Some(value) = self.bits.pop(width) else { continue };
            self.expect = match (self.expect, value) {
                (Expect::Code, END) if self.bits.pop(self.bits.count) == Some(0) => {
                    return Ok(Taken { length: at + 1, ended: true });
                }
                (Expect::Code, code) => unpack_code(code, units)?,
                (Expect::Block, BLOCK_END) => Expect::Code,
                (expect, unit) => {
                    units.extend(is_private_use(unit).then_some(ESCAPE));
                    units.push(unit);
                    match expect {
                        Expect::Counted(1) => Expect::Code,
                        Expect::Counted(left) => Expect::Counted(left - 1),
                        block => block,
                    }
                }
            };
        }
        Ok(Taken { length: bytes.len(), ended: false })
    }
}

fn unpack_code(code: u16, units: &mut Vec<u16>) -> Result<Expect> {
    match code & !SPACE_BIT {
        ascii @ ..FIRST_ENTRY => units.push(ascii),
        entry @ ..=COUNTED => units.push(unit_of(Code(entry - FIRST_ENTRY))),
        _ if code < BLOCK_BEGIN => return Ok(Expect::Counted(code - COUNTED)),
        _ if code == BLOCK_BEGIN => return Ok(Expect::Block),
        _ if code == END => return Err(damaged("the bits after the end of the data are not zero")),
        _ => return Err(damaged(format!("{code:03X} is not a B12 code"))),
    }
    units.extend((code & SPACE_BIT != 0).then_some(SPACE));
    Ok(Expect::Code)
}
