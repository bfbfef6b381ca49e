//! JSON and tables: the user's own, and those of every app that exports one or the other.
#![no_main]

use boghum_fuzz::import::{import_holds, seed_with};

/// Slack, and the apps whose samples are zip files.
const SEEDS: [&str; 3] = [
    r#"[{"type":"message","user":"U1","ts":"1710667800.000100","text":"<@U2> <http://a|b> &amp; <!here>"}]"#,
    r#"{"thread_id":"1","address":"+1","date":"1710667800000","type":"1","body":"a","__display_name":"A"}
{"thread_id":"1","date":"1710667860","msg_box":"1","m_type":"132","__sender_address":{"address":"+1"},"__recipient_addresses":[{"address":"+2"},{"address":"+3"}],"__parts":[{"ct":"text/plain","text":"b"}]}"#,
    r#"[{"ID":1213052841923456789,"Timestamp":"2024-03-01 09:30:00","Contents":"a","Attachments":""}]"#,
];

libfuzzer_sys::fuzz_target!(
    init: seed_with(&["json", "jsonl", "ndjson", "csv", "tsv"], "general/2024-03-17.json", &SEEDS),
    |data: &[u8]| {
        import_holds(data);
    }
);
