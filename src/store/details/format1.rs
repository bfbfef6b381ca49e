//! The details of a block of format 1, which are turned into today's form when they are read.

use serde::Deserialize;

use super::builder::{DetailsBuilder, DetailsRow, Packed};
use super::extras::decompress;
use crate::store::StoredDate;
use crate::store::id::Id;

/// The first group of columns. In both groups a column stops at its last value that is not the
/// default.
#[derive(Default, Deserialize)]
struct Numbers {
    /// How many running numbers are skipped before each message.
    gaps: Vec<u64>,
    /// Seconds since the last date before it in the block.
    dates: Vec<Option<i64>>,
    nanoseconds: Vec<u32>,
}

#[derive(Default, Deserialize)]
struct Format1Strings<'a> {
    /// The block's senders, chats and field names. Other columns count them from 1.
    #[serde(borrow)]
    names: Vec<&'a str>,
    senders: Vec<u32>,
    chats: Vec<u32>,
    ids: Vec<IdStep<'a>>,
    fields: Vec<Vec<Format1Field<'a>>>,
}

#[derive(Deserialize)]
struct Format1Field<'a> {
    /// Which of the block's names it has.
    name: u32,
    json: &'a str,
}

#[derive(Deserialize)]
enum IdStep<'a> {
    None,
    /// The distance from the last id in the block that is a number.
    Number(i64),
    Text(&'a str),
}

fn parse<'a, T: Default + Deserialize<'a>>(bytes: &'a [u8]) -> Option<T> {
    if bytes.is_empty() { Some(T::default()) } else { postcard::from_bytes(bytes).ok() }
}

/// The details of `rows` messages in today's form, unless `bytes` make no sense.
pub(in crate::store) fn convert(first_number: u64, rows: u32, bytes: &[u8]) -> Option<Packed> {
    let unpack = |group: &[u8]| if group.is_empty() { Some(Vec::new()) } else { decompress(group) };
    let [numbers, texts] = parse::<[&[u8]; 2]>(bytes)?.map(unpack);
    let (numbers, texts) = (numbers?, texts?);
    let (numbers, texts) = (parse::<Numbers>(&numbers)?, parse::<Format1Strings>(&texts)?);
    let name = |place: Option<&u32>| match place {
        None | Some(0) => Some(None),
        Some(&place) => texts.names.get(place as usize - 1).copied().map(Some),
    };
    let mut builder = DetailsBuilder::default();
    let (mut number, mut seconds, mut last_id) = (first_number, 0i64, 0i64);
    for row in 0..rows as usize {
        number = number.wrapping_add(numbers.gaps.get(row).copied().unwrap_or(0));
        let date = numbers.dates.get(row).copied().flatten().map(|step| {
            seconds = seconds.wrapping_add(step);
            StoredDate { seconds, nanoseconds: numbers.nanoseconds.get(row).copied().unwrap_or(0) }
        });
        let id = match texts.ids.get(row) {
            None | Some(IdStep::None) => Id::None,
            Some(&IdStep::Number(step)) => {
                last_id = last_id.wrapping_add(step);
                Id::Number(last_id)
            }
            Some(IdStep::Text(text)) => Id::Text(text),
        };
        let (sender, chat) = (name(texts.senders.get(row))?, name(texts.chats.get(row))?);
        let fields = texts.fields.get(row).into_iter().flatten();
        let fields = fields.map(|field| Some((name(Some(&field.name))??, field.json)));
        let fields = fields.collect::<Option<Vec<_>>>()?;
        builder.push_row(&DetailsRow { number, date, id, sender, chat }, fields.into_iter());
        number = number.wrapping_add(1);
    }
    Some(builder.finish(None))
}
