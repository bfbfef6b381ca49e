//! What the targets for importing share.
//!
//! An input is a byte that chooses the options, a line with the file's name, and the file. The
//! first inputs are the samples of the import tests, so they reach every app's description.

use std::fs;
use std::path::{Path, PathBuf};

use boghum::{Archive, ErrorKind, ImportOptions, Language, Preview};

use crate::{export, seed, writer};

/// The folder of the import tests' samples.
pub fn samples() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/import/cases")
}

/// Every file in `folder` and beneath it.
pub fn files_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths.flat_map(|path| if path.is_dir() { files_in(&path) } else { vec![path] }).collect()
}

/// Seeds the corpus with the samples that have these `endings`, and with `more` files called `name`.
pub fn seed_with(endings: &[&str], name: &str, more: &[impl AsRef<[u8]>]) {
    let input = |name: &str, file: &[u8]| [b"\0", name.as_bytes(), b"\n", file].concat();
    let has_ending = |path: &PathBuf| {
        path.extension().is_some_and(|it| endings.iter().any(|ending| it == *ending))
    };
    let sampled = files_in(&samples())
        .into_iter()
        .filter(has_ending)
        .map(|path| input(path.file_name().unwrap().to_str().unwrap(), &fs::read(&path).unwrap()));
    seed(sampled.chain(more.iter().map(|file| input(name, file.as_ref()))));
}

fn options(choice: u8) -> ImportOptions {
    const FORMATS: [&str; 19] = [
        "csv",
        "discord",
        "element",
        "facebook",
        "google-chat",
        "imessage",
        "irc",
        "jsonl",
        "line",
        "mbox",
        "qq",
        "signal",
        "skype",
        "slack",
        "sms",
        "telegram",
        "vk",
        "wechat",
        "whatsapp",
    ];
    let mut options = ImportOptions::default();
    options.skip_bad = choice & 1 != 0;
    options.date_order = (choice & 2 != 0).then(|| "dmy".parse().unwrap());
    match (choice >> 2 & 3, usize::from(choice >> 4)) {
        (1, at) => options.format = FORMATS[at].parse().unwrap(),
        (2, at) => {
            options.text_field = Some(["2", "content.body", "0.a", "text"][at % 4].into());
            options.date_field = (at >= 8).then(|| "1".into());
        }
        (3, at) if 16 + at < FORMATS.len() => options.format = FORMATS[16 + at].parse().unwrap(),
        (3, _) => options.encoding = Some("gb18030".into()),
        _ => {}
    }
    options
}

/// Checks that an input is refused by name, or else is stored once and survives an export.
pub fn import_holds(data: &[u8]) {
    let Some((&choice, rest)) = data.split_first() else { return };
    let Some(end) = rest.iter().take(100).position(|&byte| byte == b'\n') else { return };
    let name = format!("input/{}", String::from_utf8_lossy(&rest[..end]));
    let (input, options) = (&rest[end + 1..], options(choice));
    let mut preview = Preview::default();
    if let Err(error) = preview.read_from(&name, input, &options) {
        assert!(error.to_string().contains("input"), "{error}");
        assert!(!options.skip_bad, "--skip-bad did not pass over this: {error}");
        assert_ne!(error.kind(), ErrorKind::Locked);
        return;
    }
    // Storing costs far more than parsing, so only some inputs go on.
    if input.len() % 32 != 0 {
        return;
    }
    let new_archive = || Archive::in_memory(Language::Uyghur).unwrap().with_threads(1);
    let archive = new_archive();
    let [first, second] = [(); 2].map(|()| {
        let mut writer = writer(&archive);
        writer.import_from(&name, input, &options).unwrap();
        writer.commit().unwrap()
    });
    assert_eq!(first.added + first.duplicates, preview.summary().added);
    assert_eq!((second.added, second.duplicates), (0, preview.summary().added));

    let (stored, mut lines) = (export(&archive).unwrap(), Vec::new());
    for message in &stored {
        message.write_json(&mut lines).unwrap();
        lines.push(b'\n');
    }
    let copy = new_archive();
    let mut third = writer(&copy);
    third.import_from("export", &lines[..], &ImportOptions::default()).unwrap();
    third.commit().unwrap();
    assert_eq!(export(&copy).unwrap(), stored);
}
