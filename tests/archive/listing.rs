//! `list chats` and `list senders`.

use serde_json::json;

use crate::folder::{Folder, records};

#[test]
fn chats_come_largest_first_with_their_dates_in_the_zone() {
    let folder = Folder::with_chats();
    folder.feed("index a - --format jsonl", r#"{"text":"a","chat":"no\ndates"}"#);
    let table = "\
Messages             First              Last  Chat
       4  2023-01-01 06:00  2024-04-01 06:00  ئائىلە
       2  2024-03-02 16:00  2024-03-02 16:00  work
       1                 -                 -  no dates
";
    assert_eq!(folder.succeeds("list chats a --tz +06:00").out, table);
    let rows = records(&folder.succeeds("list chats a --tz +06:00 --json").out);
    let date = "2024-03-02T10:00:00Z";
    assert_eq!(rows[1], json!({"name": "work", "count": 2, "first": date, "last": date}));
    assert_eq!(rows[2], json!({"name": "no\ndates", "count": 1, "first": null, "last": null}));
}

#[test]
fn only_the_live_hits_of_the_query_are_counted() {
    let folder = Folder::with_chats();
    let senders = |flags: &str| {
        let rows = records(&folder.succeeds(&format!("list senders a --json{flags}")).out);
        json!(Vec::from_iter(rows.iter().map(|row| [&row["name"], &row["count"]])))
    };
    assert_eq!(senders(" --where kitab"), json!([["Erkin", 2], ["Aygül", 1]]));
    assert_eq!(senders(" --where date:2024-03-31"), json!([]));
    assert_eq!(senders(" --where date:2024-03-31 --tz -05:00"), json!([["Aygül", 1]]));
    folder.succeeds("delete a id:2 --yes");
    assert_eq!(senders(""), json!([["Aygül", 2], ["Erkin", 1]]));
    folder.fails("list imports a --where kitab", "--where is for");
    folder.fails("list chats a --where (", "never closed");
}
