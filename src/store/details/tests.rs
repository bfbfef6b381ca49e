//! Details against the messages that they were made from.

use std::sync::LazyLock;

use fastrand::Rng;

use super::*;
use crate::codec::b16::Encoder;
use crate::store::chat_bit;
use crate::table::Table;

static ENCODER: LazyLock<Encoder> = LazyLock::new(|| Encoder::new(&Table::default()));

const NAMES: [&str; 12] = [
    "",
    "a",
    "ئايگۈل",
    "ئايگۈل 1",
    "ئايگۈل 20",
    "ئايشەم",
    "Erkin",
    "Erkin aka",
    "Erkinjan",
    "ياخشى كىتابلار توغرىسىدا",
    "ياخشى كىتابلار بىلەن \u{E002}",
    "ياخشى كىتابلار بىلەن 🌹",
];
const IDS: [&str; 12] = [
    "0",
    "-0",
    "07",
    "+7",
    "7",
    "-7",
    "",
    "x@example.org",
    "103",
    "9223372036854775807",
    "9223372036854775808",
    "-9223372036854775808",
];

/// Running numbers and messages, in which each field is there never, always or now and then.
fn random_rows(rng: &mut Rng) -> Vec<(u64, Message)> {
    let odds: [u8; 8] = std::array::from_fn(|_| [0, 0, 1, 4, 8, 8][rng.usize(..6)]);
    let (mut number, mut seconds) = (100, rng.i64(-60_000_000_000..200_000_000_000));
    let step = [1, 60][rng.usize(..2)];
    let row = |row: usize| {
        let [skips, dated, exact, numbered, named, sent, in_chat, extra] =
            odds.map(|odds| rng.u8(..8) < odds);
        number += 1 + if skips { rng.u64(..5000) } else { 0 };
        seconds += step * rng.i64(-100..5000);
        let nanoseconds = if exact { rng.u32(..1_000_000_000) } else { 0 };
        let mut pick = |from: &[&str]| from[rng.usize(..from.len())].to_owned();
        let mut message = Message::new("");
        message.date = dated.then(|| Timestamp::from_unix(seconds, nanoseconds).unwrap());
        message.id = named.then(|| pick(&IDS)).or(numbered.then(|| (row / 3 * 4).to_string()));
        message.sender = sent.then(|| pick(&NAMES));
        message.chat = in_chat.then(|| pick(&NAMES));
        for _ in 0..usize::from(extra) * 2 {
            let json = format!("{:?}", pick(&["", "سۇ"]));
            message = message.with_field(pick(&["Subject", "to", ""]), &json).unwrap();
        }
        (number, message)
    };
    (0..[1, 31, 32, 33, 200][odds.iter().sum::<u8>() as usize % 5]).map(row).collect()
}

fn packed(rows: &[(u64, Message)]) -> Packed {
    let mut builder = DetailsBuilder::default();
    rows.iter().for_each(|(number, message)| builder.push(*number, message));
    builder.finish(Some(&ENCODER))
}

fn read(first_number: u64, rows: usize, bytes: Vec<u8>) -> Details<'static> {
    static DECODER: LazyLock<Decoder> = LazyLock::new(|| Decoder::unprepared(&Table::default()));
    Details::new(first_number, rows as u32, bytes.into(), &DECODER)
}

#[test]
fn every_detail_comes_back_and_lies_within_the_bounds() {
    for seed in 0..600 {
        let rows = random_rows(&mut Rng::with_seed(seed));
        let Packed { bytes, bounds, chats } = packed(&rows);
        let details = read(rows[0].0, rows.len(), bytes);
        for (row, (number, message)) in (0..).zip(&rows) {
            assert_eq!(details.message(row, String::new()).as_ref(), Some(message), "{seed}");
            assert_eq!(details.number(row), *number);
            assert_eq!(details.row_numbered(*number), Some(row));
            assert_eq!(details.id_digest(row), Id::of(message.id()).digest());
            assert_eq!(details.seconds(row), message.date.map(Timestamp::unix_seconds));
            assert_eq!(details.subject(row), Some(message.subject()));
        }
        let messages = || rows.iter().map(|(_, message)| message);
        let seconds = || messages().filter_map(|message| Some(message.date?.unix_seconds()));
        let dates = seconds().min().zip(seconds().max()).map(|(least, most)| least..=most);
        assert_eq!((bounds.dates(), bounds.all_dated()), (dates, seconds().count() == rows.len()));

        assert_eq!(chats, messages().fold(0, |all, message| all | chat_bit(message.chat())));

        let shown = rows.iter().map(|(number, own)| own.clone().numbered(*number).id.unwrap());
        let shown: Vec<String> = shown.collect();
        for id in IDS.into_iter().chain(shown.iter().step_by(7).map(String::as_str)) {
            let (key, mut found) = (IdKey::new(id), Vec::new());
            details.rows_with_id(&key, |row| found.push(row)).unwrap();
            let wanted = (0..).zip(&shown).filter(|(_, own)| *own == id).map(|(row, _)| row);
            assert_eq!(found, Vec::from_iter(wanted), "{seed}: {id}");
            assert!(found.is_empty() || bounds.may_have_id(&key));
        }
    }
}

#[test]
fn a_long_name_takes_far_less_than_its_text() {
    for repeats in [3, 100] {
        let message = Message::new("").with_chat("ياخشى كىتابلار ".repeat(repeats));
        let bytes = packed(&[(1, message.clone())]).bytes;
        assert!(bytes.len() < 40 + message.size() / 3, "{}", bytes.len());
        assert_eq!(read(1, 1, bytes).message(0, String::new()), Some(message));
    }
}

#[test]
fn bare_lines_have_no_details() {
    let rows = Vec::from_iter((5..500).map(|number| (number, Message::new("a"))));
    let Packed { bytes, bounds, .. } = packed(&rows);
    assert!(bytes.is_empty());
    let may_have = ["4", "5", "499", "500", "a"].map(|id| bounds.may_have_id(&IdKey::new(id)));
    assert_eq!(may_have, [false, true, true, false, false]);
}

/// A checksum keeps such bytes out, unless someone has made it fit.
#[test]
fn senseless_bytes_are_read_without_a_panic() {
    let (mut rng, mut refusals) = (Rng::with_seed(1), 0);
    for _ in 0..3000 {
        let rows = random_rows(&mut rng);
        let mut bytes = packed(&rows).bytes;
        for _ in 0..rng.usize(1..6).min(bytes.len()) {
            let reach = if rng.bool() { bytes.len() } else { bytes.len().min(60) };
            bytes[rng.usize(..reach)] = rng.u8(..);
        }
        let count = rows.len() as u32;
        refusals += usize::from(format1::convert(1, count, &bytes).is_none());
        let details = read(u64::MAX, rows.len(), bytes);
        for key in ["7", "x@example.org"].map(IdKey::new) {
            details.rows_with_id(&key, |row| assert!(row < count));
        }
        refusals += (0..count).filter(|&row| details.message(row, String::new()).is_none()).count();
    }
    assert!(refusals > 5000, "{refusals}");
}
