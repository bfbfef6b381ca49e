//! What an import skips, against a model that compares whole messages.

use super::*;

#[derive(Default)]
struct Model {
    /// The messages by running number, as they were added.
    stored: BTreeMap<u64, Message>,
    numbers: u64,
    /// Each input, and the write that added it.
    inputs: Vec<(Vec<Message>, usize)>,
    /// The running numbers that had been given before each write.
    writes: Vec<u64>,
}

impl Model {
    /// Gives the number of messages added.
    fn import(&mut self, input: &[Message], keep_duplicates: bool) -> u64 {
        let beginnings = self.inputs.iter().map(|(it, _)| it).filter(|it| input.starts_with(it));
        let known = beginnings.map(Vec::len).max().unwrap_or(0);
        let (mut unclaimed, before) = (self.stored.clone(), self.numbers);
        for (place, message) in input.iter().enumerate() {
            let is_held = if message.id.is_some() || message.date.is_some() {
                let is_equal = |(&number, own): (&u64, &Message)| {
                    (own == message || own.clone().numbered(number) == *message).then_some(number)
                };
                let equal = unclaimed.iter().find_map(is_equal);
                equal.and_then(|number| unclaimed.remove(&number)).is_some()
            } else {
                place < known
            };
            if keep_duplicates || !is_held {
                self.numbers += 1;
                self.stored.insert(self.numbers, message.clone());
            }
        }
        if keep_duplicates || known < input.len() {
            self.inputs.push((input.to_vec(), self.writes.len() - 1));
        }
        self.numbers - before
    }

    /// Forgets the inputs of the writes that have no message left.
    fn compact(&mut self) {
        self.inputs.retain(|&(_, write)| {
            let last = self.writes.get(write + 1).map_or(self.numbers, |&last| last);
            self.stored.keys().any(|&number| self.writes[write] < number && number <= last)
        });
    }

    fn export(&self) -> Vec<Message> {
        self.stored.iter().map(|(&number, message)| message.clone().numbered(number)).collect()
    }
}

/// One of so few messages that equal ones, and ones that differ in a single field, are common.
fn message(rng: &mut Rng, plainness: u8) -> Message {
    let mut message = Message::new(*rng.choice(&["سۇ", "چاي", "نان"]).unwrap());
    if rng.u8(..4) >= plainness {
        let [id, date] = *rng.choice(&[[true, false], [false, true], [true, true]]).unwrap();
        message.id = id.then(|| rng.choice(["70000", "070000", "x"]).unwrap().into());
        message.date = date.then(|| Timestamp::from_unix(rng.i64(-1..1), rng.u32(..2)).unwrap());
    }
    match rng.u8(..12) {
        0 => message.with_sender("a"),
        1 => message.with_chat("a"),
        2 => message.with_field("a", "1").unwrap(),
        _ => message,
    }
}

#[test]
fn imports_add_what_the_model_adds() {
    let mut totals = Summary::default();
    for seed in 0..40 {
        let (mut rng, mut model) = (Rng::with_seed(seed), Model::default());
        let archive = Archive::in_memory(Language::Uyghur).unwrap().with_threads(rng.usize(1..3));
        let mut sources: Vec<Vec<Message>> = vec![Vec::new()];
        let mut exports = vec![Vec::new()];
        for _ in 0..12 {
            exports.push(model.export());
            let keep_duplicates = rng.u8(..10) == 0;
            let mut writer =
                tiny_writer(&archive, WriteOptions { keep_duplicates, ..options() }).unwrap();
            let (mut wanted, held) = (Summary::default(), model.numbers);
            model.writes.push(held);
            for _ in 0..rng.usize(1..4) {
                if rng.u8(..6) == 0 {
                    let (word, count) = (message(&mut rng, 4).text, model.stored.len());
                    writer.delete(&word.parse().unwrap()).unwrap();
                    model.stored.retain(|&number, own| number > held || own.text != word);
                    wanted.deleted += (count - model.stored.len()) as u64;
                }
                let is_export = rng.u8(..6) == 0;
                let mut input =
                    rng.choice(if is_export { &exports } else { &sources }).unwrap().clone();
                match rng.u8(..6) {
                    0 => input.truncate(rng.usize(..=input.len())),
                    1 => drop(input.drain(..rng.usize(..=input.len()))),
                    2 => rng.shuffle(&mut input),
                    _ => {}
                }
                if !is_export {
                    let plainness = rng.u8(..=4);
                    input.extend(
                        (0..rng.usize(..3) * rng.usize(..12)).map(|_| message(&mut rng, plainness)),
                    );
                    sources.push(input.clone());
                }
                offer(&mut writer, &input).unwrap();
                let added = model.import(&input, keep_duplicates);
                wanted.added += added;
                wanted.duplicates += input.len() as u64 - added;
            }
            let summary = if rng.u8(..6) == 0 {
                model.compact();
                writer.compact()
            } else {
                writer.commit()
            };
            assert_eq!(summary.unwrap(), wanted, "seed {seed}");
            assert_eq!(export(&archive).unwrap(), model.export(), "seed {seed}");
            totals.added += wanted.added;
            totals.duplicates += wanted.duplicates;
        }
    }
    assert!(totals.added.min(totals.duplicates) > 2000, "{totals:?}");
}

#[test]
fn the_order_of_fields_makes_no_new_message() {
    let archive = Archive::in_memory(Language::Uyghur).unwrap();
    let with = |names: [&str; 2]| {
        let message = Message::new("سۇ").with_id("1");
        [names.iter().fold(message, |message, name| message.with_field(*name, "0").unwrap())]
    };
    let added = [["a", "b"], ["b", "a"], ["a", "c"]]
        .map(|names| import(&archive, &with(names)).unwrap().added);
    assert_eq!(added, [1, 0, 1]);
}

#[test]
fn inputs_too_large_to_remember_in_memory_are_still_recognised() {
    let (_folder, archive) = new_archive();
    let dated = |second| Message::new("a").with_date(Timestamp::from_unix(second, 0).unwrap());
    let export: Vec<Message> = (0..50_010).map(dated).collect();
    let lines: Vec<Message> =
        (0..50).map(|line| Message::new(format!("{line}{}", " ".repeat(100_000)))).collect();
    let forked = [&lines[..49], &[Message::new("b")]].concat();
    let mut writer = archive.writer_with(options()).unwrap();
    for input in [&export[..50_005], &export[49_000..], &lines, &lines, &forked] {
        offer(&mut writer, input).unwrap();
    }
    let summary = writer.commit().unwrap();
    assert_eq!((summary.added, summary.duplicates), (50_010 + 100, 1005 + 50));
    assert_eq!(archive.stats().unwrap().segments, 1);
    assert_no_leftovers(&archive);
}

#[test]
fn a_long_run_of_equal_deleted_messages_comes_back() {
    let archive = Archive::in_memory(Language::Uyghur).unwrap();
    let input = vec![Message::new("a").with_id("1"); 20_000];
    for deleted in [0, 20_000] {
        assert_eq!(delete(&archive, "a").unwrap().deleted, deleted);
        let mut writer = archive.writer_with(options()).unwrap();
        offer(&mut writer, &input).unwrap();
        assert_eq!(writer.commit().unwrap().added, 20_000);
    }
}

#[test]
fn importing_again_brings_back_the_messages_of_a_damaged_block() {
    let (folder, archive) = new_archive();
    let input = [Message::new("سۇ").with_id("1")];
    import(&archive, &input).unwrap();
    drop(archive);
    let path = file_of(folder.path(), "segment");
    let mut bytes = fs::read(&path).unwrap();
    bytes[40] ^= 1;
    fs::write(path, bytes).unwrap();
    let archive = Archive::open(&folder).unwrap();
    assert_eq!([(); 2].map(|()| import(&archive, &input).unwrap().added), [1, 0]);
}

#[test]
fn two_chats_of_one_name_stay_apart_in_a_conversation() {
    let archive = Archive::in_memory(Language::Uyghur).unwrap();
    let message = |id| Message::new("سۇ").with_chat("Erkin").with_field("chat_id", id).unwrap();
    let unmarked = Message::new("سۇ").with_chat("Erkin");
    import(&archive, &[unmarked, message("1"), message("2"), message("1")]).unwrap();
    let numbers = archive.conversation(2, 9, 9).unwrap().into_iter().map(|(number, _)| number);
    assert_eq!(Vec::from_iter(numbers), [1, 2, 4]);
}
