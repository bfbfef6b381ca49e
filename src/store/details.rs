//! Everything about a block's messages but their text, in columns.

use std::cell::OnceCell;

use rustc_hash::FxHashMap;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::record::to_bytes;
use crate::message::{Message, Timestamp, subject};

/// The columns that filters and sorting read. In both groups a column stops at its last value that
/// is not the default, so plain lines have no details at all.
#[derive(Default, PartialEq, Serialize, Deserialize)]
struct Numbers {
    /// How many running numbers are skipped before each message.
    gaps: Vec<u64>,
    /// Seconds since the last date before it in the block.
    dates: Vec<Option<i64>>,
    nanoseconds: Vec<u32>,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
struct Texts {
    /// The block's senders, chats and field names. Other columns count them from 1.
    names: Vec<String>,
    senders: Vec<u32>,
    chats: Vec<u32>,
    ids: Vec<Id>,
    fields: Vec<Vec<(u32, String)>>,
}

#[derive(Default, PartialEq, Serialize, Deserialize)]
enum Id {
    #[default]
    None,
    /// A decimal number: when stored, as its distance from the last such id in the block.
    Number(i64),
    Text(String),
}

/// A chat's bit in a block's summary of its chats.
pub(crate) fn chat_bit(chat: Option<&str>) -> u64 {
    chat.map_or(1, |chat| 2 << (xxhash_rust::xxh3::xxh3_64(chat.as_bytes()) % 63))
}

#[derive(Default)]
pub(super) struct DetailsBuilder {
    numbers: Numbers,
    texts: Texts,
    places: FxHashMap<String, u32>,
    count: usize,
    last_date: i64,
    last_id: i64,
    /// The bits of its messages' chats.
    pub(super) chats: u64,
}

fn set<T: Default + PartialEq>(column: &mut Vec<T>, row: usize, value: T) {
    if value != T::default() {
        column.resize_with(row, T::default);
        column.push(value);
    }
}

impl DetailsBuilder {
    pub(super) fn push(&mut self, gap: u64, message: &Message) {
        let row = self.count;
        self.count += 1;
        self.chats |= chat_bit(message.chat());
        set(&mut self.numbers.gaps, row, gap);
        if let Some(date) = message.date {
            let last = std::mem::replace(&mut self.last_date, date.unix_seconds());
            set(&mut self.numbers.dates, row, Some(self.last_date - last));
            set(&mut self.numbers.nanoseconds, row, date.nanoseconds());
        }
        let id = message.id().map_or(Id::None, |id| match id.parse::<i64>() {
            Ok(number) if number.to_string() == id => {
                Id::Number(number.wrapping_sub(std::mem::replace(&mut self.last_id, number)))
            }
            _ => Id::Text(id.into()),
        });
        set(&mut self.texts.ids, row, id);
        let Texts { names, senders, chats, fields, .. } = &mut self.texts;
        let mut place = |name: &str| {
            self.places.get(name).copied().unwrap_or_else(|| {
                names.push(name.into());
                self.places.insert(name.into(), names.len() as u32);
                names.len() as u32
            })
        };
        set(senders, row, message.sender().map_or(0, &mut place));
        set(chats, row, message.chat().map_or(0, &mut place));
        set(fields, row, message.fields().map(|(name, json)| (place(name), json.into())).collect());
    }

    pub(super) fn finish(self) -> Vec<u8> {
        let groups = (pack(&self.numbers), pack(&self.texts));
        if groups.0.is_empty() && groups.1.is_empty() { Vec::new() } else { to_bytes(&groups) }
    }
}

fn pack<T: Default + PartialEq + Serialize>(group: &T) -> Vec<u8> {
    if *group == T::default() {
        Vec::new()
    } else {
        lz4_flex::compress_prepend_size(&to_bytes(group))
    }
}

fn unpack<T: Default + DeserializeOwned>(bytes: &[u8]) -> Option<T> {
    if bytes.is_empty() {
        return Some(T::default());
    }
    let (size, packed) = lz4_flex::block::uncompressed_size(bytes).ok()?;
    // LZ4 cannot do better than 255 to 1, so a larger claim is false.
    (size / 256 <= packed.len()).then_some(())?;
    postcard::from_bytes(&lz4_flex::decompress(packed, size).ok()?).ok()
}

/// A block's details, read back. Its methods give `None` where the bytes make no sense.
pub(crate) struct Details<'a> {
    first_number: u64,
    /// Here `gaps` and `dates` are sums, no longer steps.
    numbers: Numbers,
    packed_texts: &'a [u8],
    texts: OnceCell<Option<Texts>>,
}

impl<'a> Details<'a> {
    pub(super) fn parse(first_number: u64, bytes: &'a [u8]) -> Option<Details<'a>> {
        let (numbers, packed_texts): (&[u8], &[u8]) =
            if bytes.is_empty() { (bytes, bytes) } else { postcard::from_bytes(bytes).ok()? };
        let mut numbers: Numbers = unpack(numbers)?;
        let (mut skipped, mut seconds) = (0u64, 0i64);
        for gap in &mut numbers.gaps {
            skipped = skipped.wrapping_add(*gap);
            *gap = skipped;
        }
        for date in numbers.dates.iter_mut().flatten() {
            seconds = seconds.wrapping_add(*date);
            *date = seconds;
        }
        Some(Details { first_number, numbers, packed_texts, texts: OnceCell::new() })
    }

    fn texts(&self) -> Option<&Texts> {
        let texts = self.texts.get_or_init(|| {
            let mut texts: Texts = unpack(self.packed_texts)?;
            let mut last = 0i64;
            for id in &mut texts.ids {
                if let Id::Number(step) = id {
                    last = last.wrapping_add(*step);
                    *step = last;
                }
            }
            Some(texts)
        });
        texts.as_ref()
    }

    /// The running number of the message in this row.
    pub(crate) fn number(&self, row: u32) -> u64 {
        let gaps = &self.numbers.gaps;
        let skipped = gaps.get(row as usize).or(gaps.last()).copied().unwrap_or(0);
        self.first_number.wrapping_add(skipped).wrapping_add(u64::from(row))
    }

    /// Its date in Unix seconds and nanoseconds.
    pub(crate) fn date(&self, row: u32) -> Option<(i64, u32)> {
        let seconds = (*self.numbers.dates.get(row as usize)?)?;
        Some((seconds, self.numbers.nanoseconds.get(row as usize).copied().unwrap_or(0)))
    }

    fn name(&self, place: Option<&u32>) -> Option<Option<&str>> {
        match place {
            None | Some(0) => Some(None),
            Some(&place) => Some(Some(self.texts()?.names.get(place as usize - 1)?)),
        }
    }

    pub(crate) fn chat(&self, row: u32) -> Option<Option<&str>> {
        self.name(self.texts()?.chats.get(row as usize))
    }

    pub(crate) fn subject(&self, row: u32) -> Option<Option<String>> {
        let fields = self.texts()?.fields.get(row as usize).into_iter().flatten();
        Some(subject(
            fields.filter_map(|(name, json)| Some((self.name(Some(name))??, json.as_str()))),
        ))
    }

    /// Whether the message shows `id`, which is `number` if it is a number in its plain spelling.
    pub(crate) fn has_id(&self, row: u32, id: &str, number: Option<i64>) -> Option<bool> {
        Some(match self.texts()?.ids.get(row as usize).unwrap_or(&Id::None) {
            Id::None => number == i64::try_from(self.number(row)).ok(),
            Id::Number(own) => number == Some(*own),
            Id::Text(own) => own == id,
        })
    }

    /// The message in this row as it was added, given its text.
    pub(crate) fn message(&self, row: u32, text: String) -> Option<Message> {
        let mut message = Message::new(text);
        if let Some((seconds, nanoseconds)) = self.date(row) {
            message.date = Some(Timestamp::from_unix(seconds, nanoseconds).ok()?);
        }
        if self.packed_texts.is_empty() {
            return Some(message);
        }
        let texts = self.texts()?;
        message.sender = self.name(texts.senders.get(row as usize))?.map(str::to_owned);
        message.chat = self.chat(row)?.map(str::to_owned);
        message.id = match texts.ids.get(row as usize).unwrap_or(&Id::None) {
            Id::None => None,
            Id::Number(number) => Some(number.to_string()),
            Id::Text(text) => Some(text.clone()),
        };
        for (name, json) in texts.fields.get(row as usize).into_iter().flatten() {
            message.fields.push((self.name(Some(name))??.to_owned(), json.clone()));
        }
        Some(message)
    }
}
