//! Exports in JSON whose records refer to each other: Slack, Signal and WeFlow.

use super::containers::zip;
use super::*;

/// Each message as `chat|sender|text`.
fn rows(found: &Found) -> Vec<String> {
    let row = |it: &Message| {
        [it.chat().unwrap_or_default(), it.sender().unwrap_or_default(), it.text()].join("|")
    };
    found.messages.iter().map(row).collect()
}

/// Each message's field `name`, or an empty text.
fn field<'f>(found: &'f Found, name: &str) -> Vec<&'f str> {
    found.messages.iter().map(|it| it.field(name).unwrap_or_default().trim_matches('"')).collect()
}

fn read_named(name: &str, text: &str) -> Found {
    read_as(name, text, &ImportOptions::default()).unwrap()
}

fn read_zip(members: &[(&str, &str)]) -> Found {
    read(zip(&Vec::from_iter(members.iter().map(|(name, text)| (*name, text.as_bytes())))))
}

const SLACK_USERS: &str = r#"[{"id": "U7", "real_name": "Ana"}, {"id": "U8", "real_name": "Bek"}]"#;

/// Reads a day of Slack's with one message, which has these further `members`.
fn slack_post(members: &str) -> Found {
    let day = format!(r#"[{{"type": "message", "ts": "1709285400.000100", {members}}}]"#);
    read_zip(&[("tea/2024-03-01.json", &day), ("users.json", SLACK_USERS)])
}

#[test]
fn a_slack_link_keeps_its_address_unless_its_words_are_that() {
    for (text, wanted) in [
        ("<https://tea.example/menu|menu>", "menu (https://tea.example/menu)"),
        ("<https://tea.example/a|tea.example>", "tea.example (https://tea.example/a)"),
        ("<mailto:ana@tea.example|ana>", "ana (mailto:ana@tea.example)"),
        ("<http://tea.example|tea.example>", "tea.example"),
        ("<mailto:ana@tea.example|ana@tea.example>", "ana@tea.example"),
        ("<https://tea.example/?a&amp;b>", "https://tea.example/?a&b"),
    ] {
        assert_eq!(slack_post(&format!(r#""text": "{text}""#)).texts(), [wanted]);
    }
}

#[test]
fn a_slack_post_without_text_has_the_words_of_its_blocks() {
    let blocks = r#""blocks": [
        {"type": "header", "text": {"type": "plain_text", "text": "Rota"}},
        {"type": "divider"},
        {"type": "section", "fields": [{"type": "mrkdwn", "text": "<@U7> &amp; co"}]},
        {"type": "actions", "elements": [{"type": "button", "text": {"text": "OK"}}]},
        {"type": "rich_text", "elements": [{"type": "rich_text_list", "elements": [
            {"type": "rich_text_section", "elements": [{"type": "user", "user_id": "U8"},
                {"type": "text", "text": " "}, {"type": "text", "text": "<b>"},
                {"type": "emoji", "name": "tea"}]},
            {"type": "rich_text_section", "elements": [
                {"type": "link", "url": "https://tea.example/m", "text": "m"}]}]}]},
        {"type": "novel", "text": "last"}]"#;
    let wanted = "Rota\n@Ana & co\n@Bek <b>:tea:\nm (https://tea.example/m)\nlast";
    for (members, wanted) in [
        (format!(r#""text": "", {blocks}"#), wanted),
        (format!(r#""text": "This content can't be displayed.", {blocks}"#), wanted),
        (format!(r#""attachments": [{{"fallback": "[no preview available]", {blocks}}}]"#), wanted),
        (format!(r#""text": "typed", {blocks}"#), "typed"),
        (r#""subtype": "novel", "text": "kept""#.into(), "kept"),
    ] {
        assert_eq!(slack_post(&members).texts(), [wanted]);
    }
}

#[test]
fn a_comment_on_a_slack_file_is_from_its_writer() {
    let found = slack_post(
        r#""subtype": "file_comment", "text": "<@U8> commented on a file: nice",
        "comment": {"user": "U8", "comment": "nice"}"#,
    );
    assert_eq!(rows(&found), ["tea|Bek|nice"]);
    assert_eq!(field(&found, "from_id"), ["U8"]);
}

const SLACKDUMP: &str = r#"{"channel_id": "C07", "messages": [
{"user": "U7", "ts": "1709285400.1", "text": "one", "slackdump_thread_replies": [
  {"user": "U7", "ts": "1709285400.1", "thread_ts": "1709285400.1", "text": "one"},
  {"user": "U8", "ts": "1709285460.1", "thread_ts": "1709285400.1", "text": "to all"}]},
{"user": "U8", "ts": "1709285460.1", "subtype": "thread_broadcast", "text": "to all"},
{"ts": "1709285520.1", "subtype": "tombstone", "text": "Deleted", "slackdump_thread_replies": [
  {"user": "U7", "ts": "1709285580.1", "thread_ts": "1709285520.1", "text": "one"}]}
], "name": "tea"}
"#;

#[test]
fn slackdump_gives_each_reply_once() {
    let found = read(SLACKDUMP);
    assert_eq!(rows(&found), ["tea|U7|one", "tea|U8|to all", "tea|U7|one"]);
    assert_eq!(field(&found, "reply_to_message_id"), ["", "1709285400.1", "1709285520.1"]);
    assert_eq!(field(&found, "chat_id"), ["C07"; 3]);
    assert_eq!(read(SLACKDUMP.replace("\"tea\"", "\"\"")).messages[0].chat(), Some("C07"));
}

#[test]
fn the_files_beside_a_dump_are_no_messages() {
    let found = read_zip(&[
        ("C07.json", SLACKDUMP),
        ("C07/F09-list.txt", "attached"),
        ("C08.json", r#"{"channel_id": "C08", "name": "quiet", "messages": null}"#),
        ("data.json", r#"[{"text": "mine"}]"#),
        ("users.json", SLACK_USERS),
    ]);
    assert_eq!(rows(&found), ["tea|Ana|one", "tea|Bek|to all", "tea|Ana|one", "||mine"]);
}

const SIGNAL: &str = r#"{"version":"1","backupTimeMs":"1709290000000"}
{"account":{"givenName":"Ana","familyName":"Lee","profileKey":"c2VjcmV0"}}
{"recipient":{"id":"1","self":{}}}
{"recipient":{"id":"2","contact":{"e164":"15550100","systemGivenName":"Bek","profileGivenName":"B"}}}
{"recipient":{"id":"3","contact":{"aci":"AAECAwQFBgcICQoLDA0ODw==","profileGivenName":"Cem"}}}
{"recipient":{"id":"4","group":{"masterKey":"c2VjcmV0","snapshot":{"title":{"title":"Tea"}}}}}
{"chat":{"id":"1","recipientId":"4"}}
{"chat":{"id":"2","recipientId":"1"}}
{"chat":{"id":"3","recipientId":"2"}}
{"stickerPack":{"packId":"AA=="}}
{"chatItem":{"chatId":"1","authorId":"3","dateSent":"1709285400000","standardMessage":{"text":{"body":"one"}}}}
{"chatItem":{"chatId":"2","authorId":"1","dateSent":"1709285460000","standardMessage":{"text":{"body":"note"}}}}
{"chatItem":{"chatId":"3","authorId":"2","dateSent":"1709285520000","standardMessage":{"text":{"body":"hi"}}}}
"#;

/// Reads an export whose only message is in the group, and has these further `members`.
fn signal_item(members: &str) -> Found {
    let start = &SIGNAL[..SIGNAL.find("{\"chatItem").unwrap()];
    let ids = r#""chatId":"1","authorId":"2","dateSent":"1709285700000""#;
    read(format!("{start}{{\"chatItem\":{{{ids},{members}}}}}"))
}

#[test]
fn signal_messages_have_names_and_lasting_ids() {
    let found = read_zip(&[
        ("s/files/ab/ab12.txt", "attached"),
        ("s/main.jsonl", SIGNAL),
        ("s/metadata.json", r#"{"version": 1}"#),
    ]);
    assert_eq!(rows(&found), ["Tea|Cem|one", "Note to Self|Ana Lee|note", "Bek|Bek|hi"]);
    assert_eq!(field(&found, "from_id"), ["00010203-0405-0607-0809-0a0b0c0d0e0f", "", "+15550100"]);
    let chat_ids = field(&found, "chat_id");
    assert!(chat_ids[0].starts_with("group-") && chat_ids[1..] == ["", "+15550100"]);
    assert!(!found.json().concat().contains("c2VjcmV0"));
    assert!(found.flaws.is_empty() && found.skips.is_empty());
    let renumbered = SIGNAL.replace("\"3\"", "\"9\"").replace("\"2\"", "\"3\"");
    assert_eq!(read(format!("{SIGNAL}{renumbered}")).messages[3..], found.messages);
}

#[test]
fn each_kind_of_signal_message_gives_its_words() {
    for (members, wanted) in [
        (r#""directStoryReplyMessage":{"textReply":{"text":{"body":"wow"}}}"#, "wow"),
        (r#""poll":{"question":"Tea?","options":[{"option":"a"},{"option":"b"}]}"#, "Tea?\na\nb"),
        (r#""paymentNotification":{"note":"for tea"}"#, "for tea"),
        (r#""standardMessage":{"attachments":[{"pointer":{"caption":"a pot"}}]}"#, "a pot"),
        (r#""novelMessage":{"text":{"body":"new"}}"#, "new"),
        (
            r#""standardMessage":{"text":{"body":"\ufffc 🍵 \ufffc","bodyRanges":[
                {"length":1,"mentionAci":"AAECAwQFBgcICQoLDA0ODw=="},
                {"start":5,"length":1,"mentionAci":"AAECAwQFBgcICQoLDA0ODw=="}]}}"#,
            "@Cem 🍵 @Cem",
        ),
    ] {
        assert_eq!(signal_item(members).texts(), [wanted]);
    }
    assert_eq!(signal_item(r#""remoteDeletedMessage":{}"#).skips, [Skip::Notice]);
    assert_eq!(signal_item(r#""updateMessage":{"groupCall":{}}"#).skips, [Skip::Notice]);
    assert_eq!(signal_item(r#""stickerMessage":{"sticker":{}}"#).skips, [Skip::NoText]);
}

#[test]
fn an_edited_signal_reply_has_its_newest_text_and_its_first_time() {
    let found = signal_item(
        r#""revisions":[{"dateSent":"1709285640000","standardMessage":{"text":{"body":"old"}}}],
        "standardMessage":{"text":{"body":"new"},
            "quote":{"targetSentTimestamp":"1709285400000","text":{"body":"one"}}}"#,
    );
    assert_eq!(found.texts(), ["new"]);
    assert_eq!(found.dates(), ["2024-03-01T09:34:00Z"]);
    assert_eq!(field(&found, "reply_to_message_id"), [read(SIGNAL).messages[0].id().unwrap()]);
}

#[test]
fn what_is_missing_from_a_signal_message_is_reported() {
    let long = signal_item(r#""standardMessage":{"text":{"body":"start"},"longText":{}}"#);
    assert!(long.texts() == ["start"] && long.flaws[0].contains("only the start"));
    assert!(signal_item(r#""novel":{"saying":"hm"}"#).flaws[0].contains("\"novel\""));
    let stranger = read(SIGNAL.replace(r#""authorId":"3""#, r#""authorId":"8""#));
    assert!(rows(&stranger)[0] == "Tea||one" && stranger.flaws[0].contains("authorId"));
}

#[test]
fn names_past_their_limit_are_refused() {
    let name = "n".repeat(1 << 20);
    let mut export =
        format!(r#"{SIGNAL}{{"recipient":{{"id":"5","contact":{{"username":"{name}"}}}}}}"#);
    export.extend((10..80).map(|id| format!(r#"{{"chat":{{"id":"{id}","recipientId":"5"}}}}"#)));
    let error = stream("in", export.as_bytes(), &ImportOptions::default()).unwrap_err();
    assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("64 MiB"), "{error}");
}

/// An export of WeFlow's with one message, which has these further `members`.
fn weflow(members: &str) -> String {
    format!(r#"{{"weflow": {{}}, "messages": [{{"createTime": 1709285400, {members}}}]}}"#)
}

#[test]
fn weflow_senders_may_come_before_or_after_the_messages() {
    let senders = r#""senders": [{"senderID": 1, "wxid": "wxid_a", "displayName": "Ana"},
        {"senderID": 2, "wxid": "wxid_b"}]"#;
    let messages = r#""messages": [{"senderID": 2, "content": "one"}, {"content": "two"},
        {"senderID": 1, "content": "three"}, {"senderID": 3, "content": "four"}]"#;
    for (first, second) in [(senders, messages), (messages, senders)] {
        let start = r#""weflow": {}, "session": {"displayName": "Tea"}"#;
        let found = read(format!("{{{start}, {first}, {second}}}"));
        assert_eq!(rows(&found), ["Tea|wxid_b|one", "Tea||two", "Tea|Ana|three", "Tea||four"]);
        assert_eq!(field(&found, "from_id"), ["wxid_b", "", "wxid_a", ""]);
        assert_eq!(found.flaws.len(), 1);
    }
}

#[test]
fn weflow_keeps_only_what_was_said() {
    for (kind, content, wanted) in [
        ("引用消息", "yes[微笑][引用 Ana：[图片]]", Some("yes[微笑]")),
        ("引用消息", "yes[引用 Ana：no[引用 Bek：tea?]]", Some("yes")),
        ("引用消息", "yes[引用\u{A0}Ana：tea]", Some("yes")),
        ("引用消息", "yes[引用 Ana：sad :[]", Some("yes")),
        ("引用消息", "yes[引用 Ana：glad :]]", Some("yes")),
        ("引用消息", "a[引用 b：c] d[微笑]", Some("a[引用 b：c] d[微笑]")),
        ("文本消息", "typed[引用 Ana：tea]", Some("typed[引用 Ana：tea]")),
        ("语音消息", "[语音转文字] tea", Some("[语音转文字] tea")),
        ("语音消息", "../voices/voice_7.wav", None),
        ("语音消息", "[语音消息 - 转文字失败: x]", None),
        ("通话消息", "[视频通话] 已取消", None),
        ("其他消息", "media/Tea/file/txt/a b.txt", None),
        ("其他消息", "<msg><img/></msg>", None),
        ("新消息", "<3 tea", Some("<3 tea")),
        ("新消息", "[tea at six]", Some("[tea at six]")),
    ] {
        let found = read(weflow(&format!(r#""type": "{kind}", "content": "{content}""#)));
        assert_eq!(found.texts(), Vec::from_iter(wanted), "{content}");
    }
    let exact =
        r#""content": "a[引用 B：[引用 c]", "quotedSender": "B", "quotedContent": "[引用 c""#;
    assert_eq!(read(weflow(exact)).texts(), ["a"]);
}

const WEFLOW_TEXT: &str = "2024-03-01 09:30:00 'O'Neil'
one

2024-03-01 09:00:00 a pasted line

2024-03-01 09:31:00 '我'
[视频]12s

2024-03-01 09:32:00 '我'
[语音通话] 01:02

2024-03-01 09:33:00 '我'
media/voices/voice_3.wav

2024-03-01 09:34:00 '我'
two[引用 O'Neil：one
more]

";

#[test]
fn weflow_text_is_told_from_that_of_wechatmsg() {
    let found = read_named("群聊_Tea.txt", WEFLOW_TEXT);
    assert_eq!(rows(&found), ["Tea|O'Neil|one\n\n2024-03-01 09:00:00 a pasted line", "Tea|我|two"]);
    assert_eq!(found.skips, [Skip::NoText, Skip::Notice, Skip::NoText]);
    let other = "2024-03-01 09:30:00 'Ana'\none\n\n2024-03-01 09:31:00 Bek\ntwo\n";
    assert_eq!(rows(&read_named("Tea.txt", other)), ["Tea|'Ana'|one", "Tea|Bek|two"]);
}

#[test]
fn files_attached_in_weflow_are_no_messages() {
    let json = weflow(r#""content": "one""#);
    for (chat, content, attached) in [
        ("w/Tea.json", json.as_str(), "w/media/file/csv/a.csv"),
        ("w/Tea.txt", WEFLOW_TEXT, "w/media/Tea/file/txt/a.txt"),
        ("w/texts/Tea.json", json.as_str(), "w/file/txt/a.txt"),
    ] {
        let found = read_zip(&[(chat, content), (attached, "text\nattached")]);
        assert!(found.inputs.len() == 1 && found.passed_over.len() == 1, "{attached}");
    }
}

#[test]
fn damaged_exports_give_messages_or_an_error_that_names_the_file() {
    let mut rng = fastrand::Rng::with_seed(3);
    for _ in 0..1500 {
        let sample = rng.choice([SLACKDUMP, SIGNAL, WEFLOW_TEXT]).unwrap();
        let mut letters: Vec<char> = sample.chars().collect();
        let at = rng.usize(..letters.len());
        letters[at] = rng.choice("\"'[]{},:0\n引".chars().collect::<Vec<_>>()).unwrap();
        let text = String::from_iter(letters);
        if let Err(error) = stream("in", text.as_bytes(), &ImportOptions::default()) {
            assert!(error.to_string().starts_with("in:"), "{error}");
        }
    }
}
