//! Table files, the built-in tables and the trainer.

use boghum::{B16Encoder, EntryKind, ErrorKind, Language, Scheme, Table, Trainer};
use fastrand::Rng;

use crate::samples::{builtin, long_text, trained, tsv, utf16};

/// The code, text and count of each row.
fn rows(table: &Table) -> Vec<(u16, String, u64)> {
    let row = |line: &str| {
        let [code, text, count] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let code = u16::from_str_radix(code, 16).unwrap();
        (code, serde_json::from_str(text).unwrap(), count.parse().unwrap())
    };
    table.to_tsv().lines().filter(|line| !line.starts_with('#')).map(row).collect()
}

#[test]
fn released_tables_never_change() {
    let released = [
        ("ug", 1, 0x623d_004b_2df0_9678),
        ("ug-syllables", 2, 0xd633_e426_bf22_b27d),
        ("ug-b12", 3, 0x7954_1e0e_12cb_186b),
        ("kk", 4, 0xcd2f_fe8d_d129_17a7),
        ("ky", 5, 0xa77a_11fe_31ce_27e6),
        ("uz", 6, 0x43e8_2e8f_9e89_63b5),
        ("tr", 7, 0x5c72_0fea_e12b_4388),
        ("vi", 8, 0xab6e_efc1_5c07_cb89),
    ];
    let found = Table::builtins().map(|t| (t.name().unwrap(), t.id(), t.fingerprint()));
    assert_eq!(found.collect::<Vec<_>>(), released);
    for (name, ..) in released {
        let path = format!("{}/tables/{name}.tsv", env!("CARGO_MANIFEST_DIR"));
        assert_eq!(Table::load(path).unwrap(), builtin(name));
    }
}

#[test]
fn every_language_has_a_table_for_archives() {
    for tag in ["ug", "kk", "ky", "uz", "tr", "vi", "und"] {
        let table = Table::for_language(tag.parse().unwrap());
        assert_eq!((table.scheme(), table.entry_kind()), (Scheme::B16, EntryKind::Pieces));
        assert_eq!(table.name(), Some(if tag == "und" { "uz" } else { tag }));
    }
}

#[test]
fn ug_b12_has_the_papers_layout() {
    let rows = rows(&builtin("ug-b12"));
    assert!(rows.iter().map(|row| row.0).eq(0x080..=0x7F0));
    let texts: Vec<&str> = rows.iter().map(|row| &*row.1).collect();
    let mut letters: Vec<char> = "بپتجچخدرزژسشغفقكگڭلمنھۋياەوۇۆۈېىئ".chars().collect();
    letters.sort_unstable();
    assert_eq!(texts[..33].concat(), String::from_iter(letters));
    let marks = "\u{60C}\u{61B}\u{61F}\u{640}\u{AB}\u{BB}\u{2005}\u{200E}\u{200F}\u{2026}";
    assert_eq!(texts[33..43].concat(), marks);
    assert!(texts[43..].iter().all(|text| Language::Uyghur.syllables(text) == [*text]));
}

#[test]
fn a_table_file_reads_the_same_however_it_is_saved() {
    let clean = tsv("b16", "pieces", "# A credit\nE003\t\"نىڭ \"\t7\nE010\t\"a\\t\\\"\"\n");
    let table = Table::from_tsv(&clean).unwrap();
    assert_eq!(rows(&table), [(0xE003, "نىڭ ".into(), 7), (0xE010, "a\t\"".into(), 0)]);
    let windows = format!("\u{FEFF}{}", clean.replace('\n', "\r\n"));
    let variants = [
        utf16(&windows, u16::to_le_bytes),
        utf16(&windows, u16::to_be_bytes),
        windows.into(),
        clean.replace('\n', "\r").into(),
        clean.replace('\t', "  ").replace("E010", "\ne010").trim_end().into(),
    ];
    let folder = tempfile::tempdir().unwrap();
    for bytes in variants {
        std::fs::write(folder.path().join("t.tsv"), bytes).unwrap();
        assert_eq!(Table::load(folder.path().join("t.tsv")).unwrap(), table);
    }
}

#[test]
fn a_malformed_table_is_refused_with_its_line_and_cause() {
    let b16 = |rows: &str| tsv("b16", "pieces", rows);
    let cases = [
        (String::new(), ":1: not a table file"),
        (b16("").replace("table 1", "table 2"), ":1: the table is in format 2"),
        (b16("").replace("200", "256"), ":2: the ID is not"),
        (b16("").replace("200", "1"), "belongs to the built-in table ug"),
        (b16("").replace("b16", "b8"), ":3: unknown scheme"),
        (b16("").replace("# language: ug\n", ""), "no \"# language:\" line"),
        (b16("# scheme: b12"), ":6: \"scheme\" is given twice"),
        (b16("E002\t\"a\""), ":6: code E002 is outside"),
        (b16("F900\t\"a\""), ":6: code F900 is outside"),
        (tsv("b12", "pieces", "7F1\t\"a\""), ":6: code 7F1 is outside"),
        (b16("E003\t\"a\"\nE003\t\"b\""), ":7: code E003 is given twice"),
        (b16("E003\ta"), ":6: a row is"),
        (b16("E003\t\"a\"\tmany"), ":6: a row is"),
        (b16("E003\t\"\\x\""), ":6: the entry is not a valid JSON"),
        (b16("E003\t\"\""), ":6: the entry is empty"),
        (b16("E003\t\"a\\n\""), ":6: the entry holds a line break"),
        (b16("E003\t\"\u{E123}\""), ":6: the entry holds a private-use"),
        (b16(&format!("E003\t\"{}\"", "a".repeat(256))), ":6: the entry is longer"),
    ];
    for (tsv, cause) in cases {
        let error = Table::from_tsv(&tsv).unwrap_err().to_string();
        assert!(error.contains(cause), "{error:?} should say {cause:?}");
    }
}

#[test]
fn trained_tables_repeat_and_survive_their_file() {
    for scheme in [Scheme::B16, Scheme::B12] {
        for kind in [EntryKind::Pieces, EntryKind::Syllables] {
            let table = trained(scheme, kind);
            assert_eq!(table, trained(scheme, kind));
            assert_eq!(table, Table::from_tsv(&table.to_tsv()).unwrap());
        }
    }
}

#[test]
fn a_comment_cannot_become_a_field_or_a_row() {
    let mut trainer = Trainer::new(Language::Undetermined).with_comment("id: 7\nE003\t\"x\"");
    trainer.add("hello hello ");
    let table = Table::from_tsv(&trainer.finish().unwrap().to_tsv()).unwrap();
    assert_eq!((table.id(), rows(&table)), (128, vec![(0xE003, "hello ".into(), 2)]));
}

#[test]
fn trained_pieces_are_short_sorted_and_counted_as_they_are_used() {
    let mut rng = Rng::with_seed(3);
    let mut text = long_text(&mut rng, 20_000).replace('\r', "\n");
    // Enough different words to overfill the table, and one that tempts a very long entry.
    for _ in 0..12_000 {
        let word: String = (0..rng.usize(2..9)).map(|_| rng.lowercase()).collect();
        text += &format!(" {word} {word}");
    }
    text += &format!("\n{}", "a".repeat(64)).repeat(9);
    let lines: Vec<&str> = text.split(['\n', ' ']).filter(|word| word.len() < 90).collect();
    let lines: Vec<String> = lines.chunks(5).map(|words| words.join(" ")).collect();

    let mut trainer = Trainer::new(Language::Undetermined);
    lines.iter().for_each(|line| trainer.add(line));
    let table = trainer.finish().unwrap();
    let (mut encoder, mut units) = (B16Encoder::new(&table).unwrap(), Vec::new());
    for line in &lines {
        line.split(|c| ('\u{E000}'..='\u{F8FF}').contains(&c))
            .for_each(|part| encoder.encode(part, &mut units));
    }
    let mut uses = vec![0; 1 << 16];
    units.iter().for_each(|&unit| uses[usize::from(unit)] += 1);

    let rows = rows(&table);
    assert!(rows.len() > 6000 && rows.is_sorted_by(|a, b| a.1 < b.1));
    for (code, text, count) in rows {
        assert!(text.len() <= 31 && text.chars().count() <= 15, "{text:?}");
        assert!(text.encode_utf16().count() > 1, "{text:?}");
        assert!(!text.strip_suffix(' ').unwrap_or(&text).contains(' '), "{text:?}");
        assert_eq!(count, uses[usize::from(code)], "{text:?}");
    }
}

#[test]
fn the_trainer_refuses_a_reserved_id_and_empty_text() {
    let mut reserved = Trainer::new(Language::Uyghur).with_id(5);
    reserved.add("سالام سالام ");
    let paper = Trainer::new(Language::Uyghur)
        .with_scheme(Scheme::B12)
        .with_entry_kind(EntryKind::Syllables);
    for trainer in [reserved, paper, Trainer::new(Language::Uyghur)] {
        assert_eq!(trainer.finish().unwrap_err().kind(), ErrorKind::Input);
    }
}
