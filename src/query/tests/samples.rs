//! Random archives, with the messages that they hold.

use fastrand::Rng;

use super::expression::Expression;
use super::naive::{Row, rank};
use crate::archive::tests::{small_block_writer, tiny_writer};
use crate::{Archive, Language, Message, Table, Timestamp, WriteOptions};

const WORDS: &str = "كىتاب كىتابنى كىتابى كىتابخانا ﻛﯩﺘﺎﺏ كىتاپ kitab Kitabi китаб باش بېشى باشلىق كەل \
    كېلىدۇ سۇ بار نېمە نىمە İstanbul ISI ısı o‘zbek tiếng tieng ٢٠٢٤ 2024 a ab 北京 京 北 🌹 👍🏽 𝐚𝐛 𐐀𐐨 a-b 12:30 \
    C++ c c# 500يۈەن يۈەن 500 a5\u{20E3} a\u{200D}b 北\u{200D}京 a'b a\u{301} 5550142987 555-014-2987 \
    +905550142987 05550142987 555.01429870 2987";
const GAPS: [&str; 12] =
    [" ", " ", " ", " ", "، ", "\n", "-", "  ", "", "\u{A0}", " \u{E001} ", "\u{E002}"];
pub(super) const NAMES: [&str; 7] =
    ["Erkin", "ئەركىن", "erkin Memet", "Memet Erkin", "ئائىلە", "🙂", "..."];
/// The last seconds of 2023, of February 2024 and of 1969.
const MOMENTS: [i64; 3] = [1_704_067_199, 1_709_251_199, -1];

pub(super) fn word(rng: &mut Rng) -> &'static str {
    // A few words are common, so that rows of them are found.
    let words = if rng.bool() { WORDS } else { "كىتاب كىتابنى سۇ a 北 京" };
    rng.choice(Vec::from_iter(words.split(' '))).unwrap()
}

fn text(rng: &mut Rng, words: usize) -> String {
    (0..words).flat_map(|_| [word(rng), *rng.choice(&GAPS).unwrap()]).collect()
}

fn message(rng: &mut Rng) -> Message {
    let words = if rng.u8(..40) == 0 { rng.usize(40..300) } else { rng.usize(..7) };
    let mut message = Message::new(text(rng, words));
    [message.sender, message.chat] =
        [(); 2].map(|()| rng.choice(NAMES).filter(|_| rng.u8(..4) > 0).map(String::from));
    message.id = rng.choice(["7", "07", "-7", "x"]).filter(|_| rng.u8(..8) == 0).map(String::from);
    if rng.u8(..4) > 0 {
        let seconds =
            rng.choice(MOMENTS).unwrap() + rng.i64(-1..3) * rng.choice([1, 86_400]).unwrap();
        message.date = Some(Timestamp::from_unix(seconds, rng.u32(..2) * 999_999_999).unwrap());
    }
    if rng.u8(..6) == 0 {
        let subject = serde_json::Value::from(text(rng, 3)).to_string();
        message = message.with_field("subject", &subject).unwrap();
    }
    if rng.u8(..6) == 0 {
        let names = serde_json::json!([rng.choice(NAMES), rng.choice(NAMES)]);
        message = message.with_field("to", &names.to_string()).unwrap();
    }
    message
}

/// An archive of several segments, and all that its files hold.
pub(super) fn archive(rng: &mut Rng, language: Language) -> (Archive, Vec<Row>) {
    let archive = Archive::in_memory(language).unwrap().with_threads(rng.usize(1..3));
    let table = rng.bool().then(|| Table::for_language(language));
    let options = || WriteOptions { table: table.clone(), ..WriteOptions::default() };
    let mut rows = Vec::new();
    for _ in 0..2 {
        let mut writer = tiny_writer(&archive, options()).unwrap();
        for _ in 0..rng.usize(60..120) {
            let message = message(rng);
            rows.push(Row::new(writer.add(message.clone()).unwrap(), message, language));
        }
        writer.commit().unwrap();
    }
    for _ in 0..rng.usize(..3) {
        let doomed = Expression::leaf(rng);
        let hits = rank(&doomed, &[&rows]);
        hits.iter().for_each(|hit| rows[hit.place].is_deleted = true);
        let count = hits.len() as u64;
        let mut writer = tiny_writer(&archive, options()).unwrap();
        assert_eq!(writer.delete(&doomed.to_string().parse().unwrap()).unwrap(), count, "{doomed}");
        if rng.u8(..3) == 0 {
            writer.compact().unwrap();
            rows.retain(|row| !row.is_deleted);
        } else {
            writer.commit().unwrap();
        }
    }
    (archive, rows)
}

/// An archive of one segment that is large enough for every shortcut. Its chats lie one after
/// another, and each in order of time.
pub(super) fn large_archive(rng: &mut Rng, language: Language) -> (Archive, Vec<Row>) {
    let archive = Archive::in_memory(language).unwrap().with_threads(2);
    let mut writer = small_block_writer(&archive, WriteOptions::default(), 1 << 30).unwrap();
    let mut rows = Vec::new();
    let mut add = |message: Message| {
        rows.push(Row::new(writer.add(message.clone()).unwrap(), message, language));
    };
    for chat in NAMES {
        let mut seconds = MOMENTS[0] - 20 * 86_400;
        for _ in 0..400 {
            seconds += rng.i64(0..3) * 21_600;
            let message = message(rng).with_chat(chat);
            let date = Timestamp::from_unix(seconds, 0).ok().filter(|_| rng.u8(..50) > 0);
            add(Message { date, ..message });
        }
    }
    writer.commit().unwrap();
    (archive, rows)
}
