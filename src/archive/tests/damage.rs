//! Damaged, lost and foreign files.

use std::fmt::Debug;

use super::*;
use crate::error::ErrorKind;
use crate::matcher::Pattern;
use crate::query::{Hit, Order, Query};
use crate::store::{Cursor, FORMAT_VERSION, File, Kind, record};

/// What each way of reading gives, on an archive opened afresh.
fn answers(folder: &Path) -> Vec<Result<String>> {
    fn shown(hits: impl Iterator<Item = Result<Hit>>) -> Result<String> {
        hits.map(|hit| hit.map(|hit| format!("{:?}", (hit.message(), hit.score())))).collect()
    }
    fn debug(value: impl Debug) -> String {
        format!("{value:?}")
    }
    let archive = match Archive::open(folder) {
        Ok(archive) => archive.with_threads(1),
        Err(error) => return vec![Err(error)],
    };
    let grep = || archive.grep(&Pattern::literal("ىتابن")?);
    let search = |query: &str, order| shown(archive.search(&query.parse()?)?.hits(order, ..)?);
    vec![
        export(&archive).map(debug),
        grep().and_then(|grep| shown(grep.hits())),
        grep().and_then(|grep| grep.count()).map(debug),
        grep().and_then(|grep| {
            let mut lines = Vec::new();
            grep.write_texts(&mut lines).map(|_| debug(lines))
        }),
        search("kitab -from:erkin", Order::Relevance),
        search("\"بۇ ياخشى\" OR (*ار* date:2024-01..2024-02)", Order::Date),
        search("chat:=work OR id:70 OR 12-30 OR 1230123", Order::Oldest),
        archive
            .search(&Query::any("سۇ چاي"))
            .and_then(|found| shown(found.hits(Order::Relevance, ..3)?)),
        archive
            .search(&Query::everything())
            .and_then(|all| Ok(debug((all.chats()?, all.senders()?, all.days()?)))),
        archive.conversation(70, 9, 9).map(debug),
        archive.messages_with_id("70").map(debug),
        archive.imports().map(debug),
    ]
}

fn right_answers(folder: &Path) -> Vec<String> {
    answers(folder).into_iter().map(Result::unwrap).collect()
}

/// The messages that are rescued, and the losses in words.
fn salvage(folder: &Path) -> (Vec<Message>, String) {
    let mut rescued = Vec::new();
    let losses = Archive::salvage(folder, |message| {
        rescued.push(message);
        Ok(())
    });
    (rescued, losses.unwrap().iter().map(|loss| format!("{loss}\n")).collect())
}

/// The blocks of the segment at `path`: where each starts, and its messages.
fn blocks(archive: &Archive, path: &Path) -> Vec<(usize, Vec<Message>)> {
    let shard = archive.shard().unwrap();
    let path_of = |number| archive.folder.path_of(File::Numbered(Kind::Segment, number));
    let segment = shard.store.segments.iter().find(|own| path_of(own.entry.file) == path).unwrap();
    let address = |block| segment.block(block).unwrap().unchecked_units().as_ptr() as usize;
    let read = |ordinal| Cursor::new(segment).message(ordinal).unwrap();
    let messages = |block| {
        segment.ordinals(block).map(read).map(|it| it.message.numbered(it.number)).collect()
    };
    (0..segment.block_count()).map(|block| (address(block) - address(0), messages(block))).collect()
}

#[test]
fn a_thousand_flips_and_cuts_give_the_right_answer_or_name_the_file() {
    let (source, original) = used_archive();
    let (temporary, _) = copy(source.path());
    let (folder, mut rng) = (temporary.path(), Rng::with_seed(5));
    let (right, stored) = (right_answers(folder), export(&original).unwrap());
    let all: Vec<Message> =
        messages(1, 150).into_iter().zip(1..).map(|(m, n)| m.numbered(n)).collect();
    let (files, mut outcomes) = (Vec::from_iter(files(folder)), [0; 2]);
    for round in 0..1000 {
        let (name, whole) = rng.choice(&files).unwrap();
        let (mut bytes, at, is_cut) = (whole.clone(), rng.usize(..whole.len()), rng.u8(..4) == 0);
        if is_cut {
            bytes.truncate(at);
        } else {
            bytes[at] ^= 1 << rng.u8(..8);
        }
        fs::write(folder.join(name), bytes).unwrap();
        let case = format!("round {round}: {name:?} at {at} of {}, cut: {is_cut}", whole.len());
        let names_file = |words: &str| words.contains(name.file_name().unwrap().to_str().unwrap());

        for (answer, right) in answers(folder).into_iter().zip(&right) {
            outcomes[usize::from(answer.is_ok())] += 1;
            match answer {
                Ok(answer) => assert_eq!(&answer, right, "{case}"),
                Err(error) => assert!(
                    error.kind() == ErrorKind::Damaged && names_file(&error.to_string()),
                    "{case}: {error}"
                ),
            }
        }
        let faults = faults(folder);
        assert!(faults.iter().any(|fault| names_file(fault)), "{case}: {faults:?}");

        let (rescued, losses) = salvage(folder);
        assert!(rescued == stored || names_file(&losses), "{case}: {losses}");
        let lacks_both_copies = is_cut && at < whole.len() / 2;
        let wanted = match name.extension().unwrap().to_str().unwrap() {
            "manifest" if lacks_both_copies => all.clone(),
            "table" if lacks_both_copies => Vec::new(),
            "segment" => {
                let blocks = blocks(&original, &source.path().join(name));
                let hit = blocks.partition_point(|(start, _)| *start <= at) - 1;
                let lost = &blocks[hit..if is_cut { blocks.len() } else { hit + 1 }];
                let is_kept =
                    |message: &Message| !lost.iter().any(|(_, own)| own.contains(message));
                // After the last block comes the directory, whose loss costs nothing.
                let is_spared = hit + 1 == blocks.len() && rescued == stored;
                stored.iter().filter(|message| is_spared || is_kept(message)).cloned().collect()
            }
            _ => stored.clone(),
        };
        assert!(rescued == wanted, "{case}: {} of {}; {losses}", rescued.len(), wanted.len());
        fs::write(folder.join(name), whole).unwrap();
    }
    assert!(outcomes.iter().all(|&count| count > 500), "{outcomes:?}");
}

#[test]
fn a_segment_without_its_directory_is_salvaged_whole() {
    let (folder, archive) = used_archive();
    let (stored, path) = (export(&archive).unwrap(), file_of(folder.path(), "segment"));
    drop(archive);
    let bytes = fs::read(&path).unwrap();
    fs::write(&path, &bytes[..bytes.len() - 1]).unwrap();
    assert_eq!(salvage(folder.path()), (stored, String::new()));
}

#[test]
fn verify_names_every_file_with_a_fault() {
    let (folder, _) = used_archive();
    let segments: Vec<PathBuf> = files(folder.path())
        .into_keys()
        .filter(|path| path.to_str().unwrap().ends_with("segment"))
        .collect();
    fs::write(folder.path().join(&segments[0]), "").unwrap();
    fs::remove_file(folder.path().join(&segments[1])).unwrap();
    flip(&folder.path().join(&segments[2]), 50);
    flip(&folder.path().join("boghum.manifest"), 3);
    assert_eq!(faults(folder.path()).len(), 4, "{:?}", faults(folder.path()));
}

fn flip(path: &Path, at: usize) {
    let mut bytes = fs::read(path).unwrap();
    bytes[at] ^= 1;
    fs::write(path, bytes).unwrap();
}

#[test]
fn a_lost_index_is_rebuilt_by_readers_in_memory_and_by_the_next_writer_on_disk() {
    let (folder, _) = used_archive();
    let right = right_answers(folder.path());
    fs::remove_dir_all(folder.path().join("index")).unwrap();
    assert_eq!(right_answers(folder.path()), right);
    assert!(!folder.path().join("index").exists());
    assert!(faults(folder.path())[0].contains("`compact` rebuilds it"));

    let archive = Archive::open(&folder).unwrap();
    assert_eq!(import(&archive, &[]).unwrap(), Summary::default());
    assert_whole(folder.path());
    assert_eq!(right_answers(folder.path()), right);
}

/// Makes an index file say that an early tantivy wrote its postings, with every checksum right.
fn claim_another_tantivy_format(path: &Path) {
    use crate::store::checksum;
    use memchr::memmem;

    let old = fs::read(path).unwrap();
    let key = br#""index_format_version":"#;
    let digit = memmem::find(&old, key).unwrap() + key.len();
    let mut new = old.clone();
    new[digit] = b'1';

    // The file ends with a trailer, its length and its checksum. The changed page is the stretch
    // whose checksum the trailer holds, and it ends soon after tantivy's footer.
    let end = old.len() - 4;
    let trailer = end - 4 - u32::from_le_bytes(*old[..end].last_chunk().unwrap()) as usize;
    let starts = (0..=digit).rev().filter(|start| start % 8 == 0).take(512);
    let mut pages = starts.flat_map(|start| (digit..digit + 64).map(move |end| start..end + 1));
    let (page, place) = pages
        .find_map(|page| {
            let sum = checksum(&[&old[page.clone()]]).to_le_bytes();
            Some((page, trailer + memmem::find(&old[trailer..], &sum)?))
        })
        .unwrap();
    let sum = checksum(&[&new[page]]);
    new[place..place + 4].copy_from_slice(&sum.to_le_bytes());
    let sum = checksum(&[&new[trailer..end]]);
    new[end..].copy_from_slice(&sum.to_le_bytes());
    fs::write(path, new).unwrap();
}

#[test]
fn an_index_of_another_tantivy_format_is_out_of_date_and_not_damaged() {
    let (folder, archive) = new_archive();
    import(&archive, &messages(1, 150)).unwrap();
    drop(archive);
    let right = right_answers(folder.path());
    claim_another_tantivy_format(&file_of(folder.path(), "index"));
    assert_eq!(faults(folder.path()), [""; 0]);
    assert_eq!(right_answers(folder.path()), right);

    let archive = Archive::open(&folder).unwrap();
    assert!(archive.has_outdated_index().unwrap() && !archive.has_usable_index().unwrap());
    import(&archive, &[]).unwrap();
    assert!(archive.has_usable_index().unwrap());
}

#[test]
fn compaction_mends_all_that_has_a_second_source() {
    let (folder, archive) = used_archive();
    let stored = export(&archive).unwrap();
    drop(archive);
    for extension in ["manifest", "table", "inputs", "imports", "index"] {
        flip(&file_of(folder.path(), extension), 20);
    }
    assert_eq!(faults(folder.path()).len(), 5);
    let archive = Archive::open(&folder).unwrap();
    compact(&archive).unwrap();
    assert_whole(folder.path());
    assert_eq!(export(&archive).unwrap(), stored);

    let (folder, archive) = new_archive();
    flip(&file_of(folder.path(), "manifest"), 20);
    compact(&archive).unwrap();
    assert_whole(folder.path());
}

#[test]
fn a_lost_record_of_inputs_stops_imports_until_a_compaction() {
    let (folder, archive) = used_archive();
    fs::remove_file(file_of(folder.path(), "inputs")).unwrap();
    let error = import(&archive, &messages(2, 3)).unwrap_err().to_string();
    assert!(error.contains(".inputs") && error.contains("`compact`"), "{error}");
    compact(&archive).unwrap();
    assert_eq!(import(&archive, &messages(2, 3)).unwrap().added, 3);
}

#[test]
fn a_damaged_block_stops_a_compaction_but_not_an_import() {
    let (folder, archive) = new_archive();
    for seed in 0..3 {
        import(&archive, &messages(seed, 4)).unwrap();
    }
    drop(archive);
    flip(&file_of(folder.path(), "segment"), 44);
    let (archive, before) = (Archive::open(&folder).unwrap(), files(folder.path()));
    assert_eq!(compact(&archive).unwrap_err().kind(), ErrorKind::Damaged);
    assert_eq!(files(folder.path()), before);
    assert_eq!(import(&archive, &messages(3, 4)).unwrap().added, 4);
    assert_no_leftovers(&archive);
    assert_eq!(salvage(folder.path()).0.len(), 12);
}

#[test]
fn without_a_manifest_nothing_is_written_and_all_is_salvaged_once() {
    let (folder, archive) = new_archive();
    import(&archive, &messages(1, 150)).unwrap();
    let (stored, old) = (export(&archive).unwrap(), files(folder.path()));
    compact(&archive).unwrap();
    // As after a compaction that was killed before it had tidied up.
    old.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    fs::remove_file(folder.path().join("boghum.manifest")).unwrap();
    let before = files(folder.path());

    let error = Archive::open(&folder).unwrap_err().to_string();
    assert!(error.contains("boghum.manifest") && error.contains("Archive::salvage"), "{error}");
    assert!(archive.writer().is_err() && Archive::create(&folder, Language::Uyghur).is_err());
    assert_eq!(files(folder.path()), before);
    assert_eq!(salvage(folder.path()).0, stored);
}

#[test]
fn the_table_of_another_archive_is_refused() {
    let (folder, _) = used_archive();
    let (other, archive) = new_archive();
    let mut writer = archive.writer().unwrap();
    writer.add(Message::new("سۇ")).unwrap();
    writer.commit().unwrap();
    fs::copy(file_of(other.path(), "table"), file_of(folder.path(), "table")).unwrap();
    assert!(Archive::open(&folder).unwrap_err().to_string().contains("another archive"));
    assert_eq!(salvage(folder.path()).0, []);
}

#[test]
fn a_built_in_table_stands_in_for_its_lost_file() {
    let (folder, archive) = new_archive();
    let mut writer = archive.writer().unwrap();
    offer(&mut writer, &messages(1, 100)).unwrap();
    writer.commit().unwrap();
    let right = right_answers(folder.path());
    fs::remove_file(file_of(folder.path(), "table")).unwrap();
    assert_eq!(right_answers(folder.path()), right);
    assert_eq!(faults(folder.path()).len(), 1);
    Archive::open(&folder).unwrap().writer().unwrap().compact().unwrap();
    assert_whole(folder.path());
}

#[test]
fn a_newer_format_is_refused_by_name_and_left_alone() {
    let (folder, archive) = used_archive();
    let newer = record(&((*b"boghumAR", FORMAT_VERSION + 1), "anything"));
    fs::write(folder.path().join("boghum.manifest"), newer).unwrap();
    let before = files(folder.path());
    for error in [
        Archive::open(&folder).unwrap_err(),
        archive.writer().unwrap_err(),
        Archive::verify(&folder).remove(0),
        Archive::salvage(&folder, |_| Ok(())).unwrap_err(),
    ] {
        assert_eq!(error.kind(), ErrorKind::Version);
        assert!(error.to_string().contains(&format!("format version {}", FORMAT_VERSION + 1)));
    }
    assert_eq!(files(folder.path()), before);
}
