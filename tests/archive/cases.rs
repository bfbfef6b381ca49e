//! The rows of `cases/`: some messages, a command, and its hits, which are model-labelled.

use serde_json::{Value, json};

use crate::folder::{Folder, records};

fn check(cases: &str) {
    for case in records(cases) {
        let line = |(message, id): (&Value, u32)| {
            let mut row =
                if message.is_object() { message.clone() } else { json!({"text": message}) };
            row.as_object_mut().unwrap().entry("id").or_insert(id.to_string().into());
            format!("{row}\n")
        };
        let (folder, list) = (Folder::new(), |key: &str| case[key].as_array().unwrap());
        folder.write("m.jsonl", list("messages").iter().zip(1..).map(line).collect::<String>());
        let language = case["lang"].as_str().unwrap();
        folder.succeeds(&format!("index a m.jsonl --lang {language}"));

        let args = list("args").iter().map(|arg| arg.as_str().unwrap().replace(' ', "␣"));
        let args: Vec<String> = args.collect();
        for path in ["a", "m.jsonl"] {
            let (command, rest) = (&args[0], args[1..].join(" "));
            let outcome = folder.run(&format!("{command} --json --lang {language} {rest} {path}"));
            let id = |hit: &Value| hit["id"].as_str().unwrap().parse().unwrap();
            let mut hits: Vec<u64> = records(&outcome.out).iter().map(id).collect();
            hits.sort_unstable();
            assert_eq!(json!(hits), case["hits"], "{case}: {outcome:?}");
            assert_eq!(outcome.status, i32::from(hits.is_empty()), "{case}: {outcome:?}");
        }
    }
}

#[test]
fn each_grep_case_gives_its_hits() {
    check(include_str!("cases/grep.jsonl"));
}

#[test]
fn each_search_case_gives_its_hits() {
    check(include_str!("cases/search.jsonl"));
}

#[test]
fn each_case_of_word_forms_and_spellings_gives_its_hits() {
    check(include_str!("cases/words.jsonl"));
}
