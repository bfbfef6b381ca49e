//! Whole accounts' exports: which of their files are read, and which apps are refused.

use std::fs;

use super::containers::{gzip, tar, zip};
use super::*;
use crate::import::read_path;

type Files<'f> = [(&'f str, &'f str)];

/// What `files` give as a zip file, a compressed tar file and a folder.
fn in_each_container(files: &Files, options: &ImportOptions) -> [Result<Found>; 3] {
    let members = Vec::from_iter(files.iter().map(|(name, text)| (*name, text.as_bytes())));
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    let mut found = Found::default();
    [
        read_as("in.zip", zip(&members), options),
        read_as("in.tgz", gzip(&tar(&members)), options),
        read_path(folder.path(), options, &mut found).map(|()| found),
    ]
}

#[track_caller]
fn gives(files: &Files, options: &ImportOptions, wanted: &[&str]) {
    for found in in_each_container(files, options) {
        let found = found.unwrap();
        assert_eq!(found.json(), wanted);
        assert!(found.flaws.is_empty() && found.read_as_utc == 0, "{found:?}");
    }
}

const CHANNEL: &str = r#"[{"ID": 1213052841923456789, "Timestamp": "2024-03-01 09:30:00",
    "Contents": "one", "Attachments": ""},
    {"ID": 1213052841923456788, "Timestamp": "2024-03-01 09:29:00", "Contents": "",
    "Attachments": "https://example.org/a.png"}]"#;

const OLD_CHANNEL: &str = "ID,Timestamp,Contents,Attachments\n\
    683052841923456789,2020-03-01 09:30:00.250000+00:00,\"a,\nb\",\n";

const USER: &str = r#"{"id": "33", "username": "bek_7", "global_name": "Bek"}"#;

#[test]
fn discord_s_package_is_read_in_any_language_and_zone() {
    let wanted = [concat!(
        r#"{"id":"1213052841923456789","text":"one","from":"Bek","chat":"tea in Toy","#,
        r#""date":"2024-03-01T09:30:00Z","from_id":"33","chat_id":"812345678901234567"}"#
    )];
    for [account, activity, messages, tickets] in [
        ["account", "activity", "messages", "support_tickets"],
        ["Account", "Activity", "Messages", "Support_Tickets"],
        ["Konto", "Aktivität", "Nachrichten", "Anfragen"],
    ] {
        let files: &Files = &[
            ("README.txt", "Welcome"),
            (&format!("{account}/user.json"), USER),
            (&format!("{activity}/tns/events-2024-00000-of-00001.json"), r#"{"text": "no"}"#),
            (&format!("{tickets}/tickets.json"), r#"[{"body": "no"}]"#),
            (&format!("{messages}/index.json"), r#"{"812345678901234567": "tea in Toy"}"#),
            (&format!("{messages}/c1/messages.json"), "[]"),
            (&format!("{messages}/c812345678901234567/messages.json"), CHANNEL),
            (
                &format!("{messages}/c812345678901234567/channel.json"),
                r#"{"id": "812345678901234567", "name": "tea"}"#,
            ),
        ];
        gives(files, &with(|_| ()), &wanted);
        gives(files, &with(|it| it.timezone = Some("+08:00".into())), &wanted);
        gives(files, &with(|it| it.format = Format::Discord), &wanted);
    }
}

#[test]
fn an_older_discord_package_has_tables() {
    let files = [
        ("p/account/user.json", r#"{"id": "33", "username": "bek_7", "global_name": null}"#),
        ("p/messages/index.json", r#"{"55": null}"#),
        ("p/messages/55/channel.json", r#"{"id": "55", "name": "tea"}"#),
        ("p/messages/55/messages.csv", OLD_CHANNEL),
        ("p/messages/56/messages.csv", "ID,Timestamp,Contents,Attachments\n"),
    ];
    let wanted = concat!(
        r#"{"id":"683052841923456789","text":"a,\nb","from":"bek_7","chat":"tea","#,
        r#""date":"2020-03-01T09:30:00.25Z","from_id":"33","chat_id":"55"}"#
    );
    gives(&files, &with(|_| ()), &[wanted]);
}

#[test]
fn a_discord_channel_is_read_alone_and_leaves_other_files_alone() {
    let alone = read_as("c77/messages.json", CHANNEL, &with(|_| ())).unwrap();
    assert_eq!(alone.messages[0].field("chat_id"), Some("\"77\""));
    assert_eq!(alone.skips, [Skip::NoText]);
    assert_eq!(read(OLD_CHANNEL).messages[0].id(), Some("683052841923456789"));

    let files = [
        ("c77/messages.json", CHANNEL),
        ("mine/notes.json", r#"[{"text": "mine"}]"#),
        ("renamed/channel.json", r#"{"id": "55", "name": "tea"}"#),
        ("renamed/messages.csv", OLD_CHANNEL),
    ];
    for found in in_each_container(&files, &with(|_| ())) {
        let found = found.unwrap();
        assert_eq!(found.texts(), ["one", "mine", "a,\nb"]);
        let chats = Vec::from_iter(found.messages.iter().map(Message::chat));
        assert_eq!(chats, [Some("77"), None, Some("tea")]);
    }
}

#[test]
fn a_table_with_more_columns_than_discord_s_keeps_them() {
    let table = "ID,Timestamp,Contents,Attachments,Author\n1,2024-03-01 09:30,one,,Ana\n";
    let found = read_as("a.csv", table, &with(|it| it.text_field = Some("Contents".into())));
    assert_eq!(found.unwrap().messages[0].sender(), Some("Ana"));
}

#[test]
fn a_discord_table_is_known_below_a_title_and_with_empty_columns() {
    for saved in [
        format!("My messages\n\n{OLD_CHANNEL}"),
        OLD_CHANNEL.replace("Attachments", "Attachments,"),
        OLD_CHANNEL.replacen('\n', "\r", 1),
    ] {
        assert_eq!(read(saved).messages, read(OLD_CHANNEL).messages);
    }
}

#[test]
fn a_named_discord_chat_needs_no_header() {
    let chat = r#"{"messages": [{"content": "one", "timestamp": "2024-03-01T09:30:00Z"}]}"#;
    let found = read_as("a.json", chat, &with(|it| it.format = Format::Discord));
    assert_eq!(found.unwrap().texts(), ["one"]);
}

#[test]
fn what_a_spreadsheet_did_to_a_discord_channel_is_named() {
    refused("in", OLD_CHANNEL.replace("683052841923456789", "6.83053E+17"), &["in:2:", "rounded"]);
    refused("in", CHANNEL.replace("2024-03-01 09:30:00", "01/03/2024 09:30"), &["01/03/2024"]);
}

const SNAPCHAT: &str = r#"{"ana": [], "bek": [{"Content": "one", "Created": "2024-03-01 09:30:00 UTC",
    "From": "bek", "Media Type": "TEXT"}]}"#;

const KAKAOTALK: [&str; 7] = [
    "베크 님과 카카오톡 대화\r\n저장한 날짜 : 2024-03-02 10:00:00\r\n\r\n[베크] [오후 1:03] 하나\r\n",
    "\u{FEFF}모임 4 카카오톡 대화\n저장한 날짜 : 2024년 3월 2일 오전 10:00\n",
    "KakaoTalk Chats with Bek\nDate Saved : March 2, 2024, 10:00 AM\n\nMarch 1, 2024, 9:30 AM\n\
        March 1, 2024, 9:30 AM, Bek : one\nMarch 1, 2024, 9:31 AM, you : two\n",
    "Bek with KakaoTalk Chats\nDate Saved : 2024-03-02 10:00:00\n\n\
        --------------- Friday, March 1, 2024 ---------------\n[Bek] [9:30 AM] one\n",
    "Talk_2024.3.2 10:00-1.txt\nDate Saved : Mar 2, 2024 at 10:00\n\nFriday, March 1, 2024\n\
        Mar 1, 2024 at 19:12, Bek : one\nMar 1, 2024 at 19:13, Ana : two\n",
    "2024년 3월 1일 금요일\n2024. 3. 1. 오후 8:36, 베크 : 하나\n2024. 3. 1. 오후 8:37, 아나 : 둘\n",
    "2024년 3월 1일 금요일\n오후 8:36, 베크 : 하나\n오후 8:37, 아나 : 둘\n",
];

#[test]
fn a_chat_that_is_not_read_is_refused_by_its_app_s_name() {
    for chat in KAKAOTALK {
        refused("a.txt", chat, &["KakaoTalk"]);
        refused("a.txt", utf16(chat, u16::to_le_bytes), &["KakaoTalk"]);
    }
    refused("a.json", SNAPCHAT, &["Snapchat"]);
    refused("a.json", r#"{"Received Saved Chat History": []}"#, &["Snapchat"]);
    assert_eq!(
        read("KakaoTalk Chats with Bek were fun\n오후 8:36, 베크 : 하나\n").texts().len(),
        2
    );
}

/// The files of an export that is not read, by the name that its refusal has to give.
const NOT_READ: [(&str, &Files); 8] = [
    (
        "Twitter",
        &[
            ("Your archive.html", "<html>"),
            ("assets/fonts/LICENSE.txt", "no"),
            ("data/README.txt", "no"),
            ("data/direct-messages.js", "window.YTD.direct_messages.part0 = []"),
            ("data/tweets.js", "window.YTD.tweets.part0 = []"),
        ],
    ),
    ("Twitter", &[("tweet.js", "window.YTD.tweet.part0 = []")]),
    ("Snapchat", &[("json/account.json", r#"{"a": 1}"#), ("json/chat_history.json", SNAPCHAT)]),
    ("Snapchat", &[("html/chat_history/subpage_bek.html", "<html><title>Snapchat</title>")]),
    ("KakaoTalk", &[("a.txt", KAKAOTALK[0]), ("b.txt", KAKAOTALK[2])]),
    (
        "Facebook",
        &[
            ("ads/no-data.txt", "no"),
            ("messages/inbox/a_1/files/list.txt", "no"),
            ("messages/inbox/a_1/message_1.html", "<html><div>"),
            ("messages/inbox/b_2/message_1.html", "<html><div>"),
        ],
    ),
    ("Discord", &[("a.html", "<html><div class=\"chatlog__x\">"), ("a.html_Files/b.txt", "no")]),
    ("Hangouts", &[("Hangouts/A.txt", "no"), ("Hangouts/b.json", r#"{"conversation_state": []}"#)]),
];

#[test]
fn an_export_that_is_not_read_is_refused_once_and_as_a_whole() {
    for (app, files) in NOT_READ {
        let files = [files, &[("README.txt", "no")]].concat();
        for outcome in in_each_container(&files, &with(|_| ())) {
            let error = outcome.unwrap_err().describe(flag);
            assert!(error.contains(app) && error.contains("--skip-bad"), "{error}");
        }
        for found in in_each_container(&files, &with(|it| it.skip_bad = true)) {
            let found = found.unwrap();
            assert_eq!(found.texts(), [""; 0], "{app}");
            assert!(matches!(&found.unreadable[..], [one] if one.contains(app)), "{found:?}");
        }
    }
}

#[test]
fn the_files_beside_a_refused_export_are_read_only_on_request() {
    let chat = ("WhatsApp Chat with Ana.txt", "17/03/2024, 09:30 - Ana: chat");
    for (app, files) in NOT_READ {
        let files = [files, &[chat, ("notes.txt", "mine")]].concat();
        assert!(in_each_container(&files, &with(|_| ())).iter().all(Result::is_err), "{app}");
        for found in in_each_container(&files, &with(|it| it.skip_bad = true)) {
            assert_eq!(found.unwrap().texts(), ["chat", "mine"], "{app}");
        }
    }
}

#[test]
fn no_flag_makes_a_readme_the_messages_of_twitter_s_archive() {
    let by_field = with(|it| it.text_field = Some("tweet.full_text".into()));
    for options in [by_field, with(|it| it.format = Format::Lines)] {
        for outcome in in_each_container(NOT_READ[0].1, &options) {
            assert!(outcome.unwrap_err().to_string().contains("Twitter"));
        }
    }
}

#[test]
fn an_attachment_or_a_script_refuses_nothing() {
    let files = [
        ("app.js", "BEGIN:VMSG"),
        ("files/chat.txt", KAKAOTALK[0]),
        ("files/tweets.js", "window.YTD.tweets.part0 = []"),
        ("result.json", json::TELEGRAM),
    ];
    for found in in_each_container(&files, &with(|_| ())) {
        assert_eq!(found.unwrap().messages, read(json::TELEGRAM).messages);
    }
}

#[test]
fn telegram_s_pages_are_passed_over_beside_its_json() {
    let page =
        r#"<html><div class="message default" id="message1"><div class="text">page</div></div>"#;
    let files = [
        ("both/messages.html", page),
        ("both/messages2.html", page),
        ("both/result.json", json::TELEGRAM),
        ("pages/messages.html", page),
    ];
    let from_json = read(json::TELEGRAM);
    for found in in_each_container(&files, &with(|_| ())) {
        assert_eq!(found.unwrap().texts(), [from_json.texts(), vec!["page"]].concat());
    }
}
