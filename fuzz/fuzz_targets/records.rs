//! JSON and tables: the user's own, and those of every app that exports one or the other.
#![no_main]

use boghum_fuzz::import::{import_holds, seed_with};

const SLACK: [&str; 1] = [
    r#"[{"type":"message","user":"U1","ts":"1710667800.000100","text":"<@U2> <http://a|b> &amp; <!here>"}]"#,
];

libfuzzer_sys::fuzz_target!(
    init: seed_with(&["json", "jsonl", "csv", "tsv"], "general/2024-03-17.json", &SLACK),
    |data: &[u8]| {
        import_holds(data);
    }
);
