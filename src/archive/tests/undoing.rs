//! The record of imports, and taking one back.

use super::*;
use crate::error::ErrorKind;

/// Each listed import's number and count.
fn listed(archive: &Archive) -> Vec<(u64, u64)> {
    archive.imports().unwrap().iter().map(|import| (import.number, import.count)).collect()
}

fn texts(archive: &Archive) -> Vec<String> {
    export(archive).unwrap().into_iter().map(|message| message.text).collect()
}

#[test]
fn an_undo_takes_exactly_its_own_messages_through_merges_and_compactions() {
    let mut undone = 0;
    for seed in 0..12 {
        let (mut rng, archive) =
            (Rng::with_seed(seed), Archive::in_memory(Language::Uyghur).unwrap());
        // Each message that should be there, with the number of its import or 0.
        let (mut model, mut imports, mut numbers) = (Vec::<(u64, Message)>::new(), 0, 1..);
        for round in 0..25 {
            let mut input = messages(round, [1, 4, 90][rng.usize(..3)]);
            input.iter_mut().for_each(|message| message.text += &format!(" {round}"));
            match rng.u8(..8) {
                0 => drop(compact(&archive).unwrap()),
                1 => {
                    delete(&archive, "from:erkin").unwrap();
                    model.retain(|(_, message)| message.sender().is_none());
                }
                2 => {
                    let mut writer = tiny_writer(&archive, options()).unwrap();
                    writer.add(input[0].clone()).unwrap();
                    writer.commit().unwrap();
                    model.push((0, input[0].clone().numbered(numbers.next().unwrap())));
                }
                3 | 4 => {
                    let Some((number, count)) = rng.choice(listed(&archive)) else { continue };
                    assert_eq!(undo(&archive, number).unwrap().deleted, count);
                    model.retain(|(import, _)| *import != number);
                    undone += 1;
                }
                _ => {
                    import(&archive, &input).unwrap();
                    imports += 1;
                    let numbered = input.into_iter().zip(&mut numbers);
                    model.extend(
                        numbered.map(|(message, number)| (imports, message.numbered(number))),
                    );
                }
            }
            let mut counts = BTreeMap::new();
            model.iter().for_each(|(import, _)| *counts.entry(*import).or_default() += 1);
            counts.remove(&0);
            assert_eq!(listed(&archive), Vec::from_iter(counts), "seed {seed}");
            let wanted = model.iter().map(|(_, message)| message);
            assert!(export(&archive).unwrap().iter().eq(wanted), "seed {seed}");
        }
    }
    assert!(undone > 40, "{undone}");
}

#[test]
fn a_growing_file_brings_back_just_the_lines_of_its_undone_imports() {
    let log = Vec::from_iter((0..99).map(|line| Message::new(format!("{line:02}"))));
    for seed in 0..30 {
        let (mut rng, archive) =
            (Rng::with_seed(seed), Archive::in_memory(Language::Uyghur).unwrap());
        let mut length = 1;
        for _ in 0..10 {
            length += rng.usize(..4);
            import(&archive, &log[..length]).unwrap();
            let mut held = texts(&archive);
            held.sort();
            assert!(held.iter().eq(log[..length].iter().map(|line| &line.text)), "seed {seed}");
            for (number, _) in listed(&archive) {
                if rng.u8(..4) == 0 {
                    undo(&archive, number).unwrap();
                }
            }
            if rng.u8(..4) == 0 {
                compact(&archive).unwrap();
            }
        }
    }
}

#[test]
fn lines_that_were_kept_twice_are_known_until_both_imports_are_undone() {
    let lines = ["a", "b"].map(Message::new);
    for [first, second] in [[1, 2], [2, 1]] {
        let archive = Archive::in_memory(Language::Uyghur).unwrap();
        for _ in 0..2 {
            let options = WriteOptions { keep_duplicates: true, ..options() };
            let mut writer = archive.writer_with(options).unwrap();
            offer(&mut writer, &lines).unwrap();
            writer.commit().unwrap();
        }
        undo(&archive, first).unwrap();
        assert_eq!(import(&archive, &lines).unwrap().added, 0);
        undo(&archive, second).unwrap();
        assert_eq!(import(&archive, &lines).unwrap().added, 2);
    }
}

#[test]
fn one_writer_replaces_an_import() {
    let (archive, input) = (Archive::in_memory(Language::Uyghur).unwrap(), messages(1, 40));
    import(&archive, &input).unwrap();
    let mut writer = archive.writer().unwrap();
    assert_eq!(writer.undo(1).unwrap(), 40);
    for missing in [0, 1, 2] {
        assert_eq!(writer.undo(missing).unwrap_err().kind(), ErrorKind::Input);
    }
    offer(&mut writer, &input).unwrap();
    writer.compact().unwrap();
    assert_eq!(listed(&archive), [(2, 40)]);
    assert_eq!(import(&archive, &input).unwrap().added, 0);
    assert_eq!(listed(&archive), [(2, 40)]);
}

#[test]
fn the_record_of_an_import_goes_when_its_last_message_is_erased() {
    let (folder, archive) = new_archive();
    let lines = ["a", "b"].map(Message::new);
    import(&archive, &lines).unwrap();
    let records = || {
        let paths = files(folder.path()).into_keys();
        paths
            .filter(|path| path.extension().is_some_and(|it| it == "imports" || it == "inputs"))
            .count()
    };
    for (line, left) in [("a", 2), ("b", 0)] {
        delete(&archive, line).unwrap();
        assert_eq!(import(&archive, &lines).unwrap().added, 0);
        compact(&archive).unwrap();
        assert_eq!(records(), left);
    }
    assert_eq!(import(&archive, &lines).unwrap().added, 2);
    assert_eq!(listed(&archive), [(2, 2)]);
}

#[test]
fn a_lost_record_of_imports_is_named_and_a_compaction_starts_a_new_one() {
    let (folder, archive) = used_archive();
    fs::write(file_of(folder.path(), "imports"), "").unwrap();
    let errors = [archive.imports().err(), undo(&archive, 1).err(), import(&archive, &[]).err()];
    for error in errors.map(|error| error.unwrap().to_string()) {
        assert!(error.contains(".imports") && error.contains("`compact`"), "{error}");
    }
    compact(&archive).unwrap();
    import(&archive, &messages(2, 3)).unwrap();
    assert_eq!(listed(&archive), [(2, 3)]);
}
