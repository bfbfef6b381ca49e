//! Apps whose exports are lists of JSON records.

use serde_json::{Value, json};

use super::containers::zip;
use super::*;

const DATE: &str = "2024-03-01T09:30:00Z";
const MILLISECONDS: u64 = 1_709_285_400_000;

fn read_zip(members: &[(&str, &str)]) -> Found {
    read(zip(&Vec::from_iter(members.iter().map(|(name, text)| (*name, text.as_bytes())))))
}

fn json_lines(records: &[Value]) -> String {
    records.iter().map(|record| format!("{record}\n")).collect()
}

fn skype(messages: &[(&str, &str)]) -> Found {
    let list = Vec::from_iter(messages.iter().map(|(kind, content)| {
        json!({"from": "8:bek", "originalarrivaltime": DATE, "messagetype": kind, "content": content})
    }));
    read(json!({"conversations": [{"id": "8:bek", "MessageList": list}]}).to_string())
}

#[test]
fn what_was_typed_in_teams_is_kept_without_the_quote_that_it_answers() {
    let reply = r#"<blockquote itemscope itemtype="http://schema.skype.com/Reply"><b>Ana</b>
        <blockquote>older</blockquote><p>old</p></blockquote>
        <p>Yes <emoji id="smile" alt="🙂"></emoji></p><blockquote>a &lt; b</blockquote>"#;
    let found = skype(&[
        ("RichText/Html", reply),
        ("RichText/Html", "<div>one</div><div>two</div>"),
        ("RichText/Html", r#"<blockquote itemtype="http://schema.skype.com/Reply">open"#),
        ("RichText/Html", r#"<p><img alt="image" src="a.png"></p>"#),
    ]);
    assert_eq!(found.texts(), ["Yes 🙂\na < b", "one\ntwo", "open"]);
    assert_eq!(found.skips, [Skip::NoText]);
}

#[test]
fn skype_leaves_out_only_the_types_that_it_knows() {
    let found = skype(&[
        ("RichText/Letter", "<b>one</b>"),
        ("Note/Plain", "1 <2"),
        ("RichText/Media_Video", "<URIObject>To view this video, go to</URIObject>"),
        ("ThreadActivity/AddMember", "<addmember><target>8:ana</target></addmember>"),
    ]);
    assert_eq!(found.texts(), ["one", "1 <2"]);
    assert_eq!(found.skips, [Skip::NoText, Skip::Notice]);
}

fn discord(messages: Value) -> Found {
    read(json!({"guild": {"id": "1"}, "channel": {"name": "a"}, "messages": messages}).to_string())
}

#[test]
fn discord_s_notices_are_known_by_their_numbers() {
    let types = [json!("0"), json!("9"), json!(17), json!("19"), json!("23"), json!("46")];
    let found =
        discord(types.iter().map(|it| json!({"type": it, "content": it.to_string()})).collect());
    assert_eq!(found.texts(), ["\"0\"", "\"19\"", "\"23\""]);
    assert_eq!(found.skips, [Skip::Notice; 3]);
}

#[test]
fn a_discord_message_has_the_words_of_any_part_of_any_embed() {
    let fields = json!([{"name": "Disk", "value": "full"}, 7, {"name": "", "value": "again"}]);
    let found = discord(json!([
        {"content": "", "embeds": [{"fields": fields, "footer": {"text": "monitor"}}]},
        {"content": "", "embeds": [{"image": {"url": "a.png"}}, {"title": "second"}]},
        {"content": "", "forwardedMessage": {"embeds": [{"description": "passed on"}]}},
        {"content": "typed", "embeds": [{"fields": fields}]},
        {"content": "", "embeds": [{"image": {"url": "a.png"}}]},
    ]));
    assert_eq!(found.texts(), ["Disk\nfull\nagain\nmonitor", "second", "passed on", "typed"]);
    assert_eq!(found.skips, [Skip::NoText]);
}

#[test]
fn facebook_s_stock_phrases_begin_with_the_sender_s_name() {
    let garbled = |text: &str| text.bytes().map(char::from).collect::<String>();
    let cases = [
        ("ئايگۈل", "ئايگۈل sent an attachment.", Some(Skip::NoText)),
        ("élise roy", "élise sent an attachment.", Some(Skip::NoText)),
        ("Ana", "You sent an attachment.", Some(Skip::NoText)),
        ("иван", "иван reacted ❤ to your message", Some(Skip::Notice)),
        ("Ana", "ana.lee reacted ❤ to your message ", Some(Skip::Notice)),
        ("Ana", "Bek sent an attachment.", None),
        ("Anabel", "Ana sent an attachment.", None),
        ("Ana", "Bek reacted ❤ to your message", None),
        ("Ana", "Reacted badly to your message", None),
    ];
    for (sender, content, skip) in cases {
        let message = json!({
            "sender_name": garbled(sender), "timestamp_ms": MILLISECONDS, "content": garbled(content)
        });
        let found = read(json!({"messages": [message]}).to_string());
        assert_eq!(found.skips, Vec::from_iter(skip), "{content}");
        assert_eq!(found.texts(), Vec::from_iter(skip.is_none().then_some(content)));
    }
}

#[test]
fn a_google_chat_may_begin_with_deleted_messages_or_have_no_others() {
    let deleted = json!({"message_state": "DELETED", "deleted_date": DATE});
    let typed = json!({"creator": {"name": "Ana"}, "created_date": DATE, "text": "one"});
    let found = read(json!({"messages": [deleted, deleted, typed]}).to_string());
    assert_eq!(found.json(), [format!(r#"{{"text":"one","from":"Ana","date":"{DATE}"}}"#)]);
    assert_eq!(read(json!({"messages": [deleted]}).to_string()).skips, [Skip::Notice]);
}

#[test]
fn element_keeps_events_of_any_type_that_have_words() {
    let event = |kind: &str, content: Value| json!({"type": kind, "origin_server_ts": MILLISECONDS, "content": content});
    let events = [
        event("org.example.note", json!({"body": "one"})),
        event("m.poll.start", json!({"m.text": [{"body": "Tea?"}]})),
        event("m.room.tombstone", json!({"body": "This room has been replaced"})),
        event("org.example.ping", json!({"count": 1})),
    ];
    let found = read(json!({"messages": events}).to_string());
    assert_eq!(found.texts(), ["one", "Tea?"]);
    assert_eq!(found.skips, [Skip::Notice; 2]);
}

#[test]
fn words_in_a_record_of_an_unknown_kind_are_kept_and_reported() {
    let card = json!({"title": "one", "id": "x", "rows": [{"text": "two \"2\""}]});
    let exports = [
        json!({"type": "personal_chat", "messages": [{"type": "story", "date": DATE, "card": card}]}),
        json!({"guild": {"id": "1"}, "channel": {"name": "a"}, "messages": [
            {"type": "99", "content": "", "card": card}]}),
        json!({"messages": [{"type": "a.b", "origin_server_ts": MILLISECONDS, "content": card}]}),
        json!({"messages": [
            {"type": "Plan", "sender_name": "Ana", "timestamp_ms": MILLISECONDS, "plan": card}]}),
        json!({"conversations": [{"MessageList": [
            {"messagetype": "Card/New", "content": null, "properties": card}]}]}),
        json!({"messages": [
            {"creator": {"name": "Ana"}, "created_date": DATE, "body": "one\ntwo \"2\""}]}),
    ];
    for export in exports {
        let found = read(export.to_string());
        let mut lines = Vec::from_iter(found.texts().into_iter().flat_map(str::lines));
        lines.sort_unstable();
        assert_eq!(lines, ["one", "two \"2\""], "{export}");
        assert!(found.skips.is_empty() && found.flaws[0].contains("unknown kind"), "{export}");
    }
}

#[test]
fn a_telegram_block_of_an_unknown_type_keeps_its_text() {
    let rich = json!({"blocks": [{"type": "tabs", "pages": [{"text": "one"}]}]});
    let messages = json!([{"type": "message", "text": "", "rich_message": rich}]);
    let found = read(json!({"type": "personal_chat", "messages": messages}).to_string());
    assert_eq!(found.texts(), ["one"]);
}

#[test]
fn sms_elements_and_mms_parts_of_unknown_types_keep_their_text() {
    let found = read(
        r#"<smses><rcs address="+1" body="one"/>
        <mms><part ct="text/html" text="&lt;p&gt;two"/><part ct="application/smil" text="no"/></mms>
        <mms><part ct="text/x-note" text="no"/><part ct="text/plain" text="three"/></mms>
        <mms><part ct="text/plain" data="//79"/></mms></smses>"#,
    );
    assert_eq!(found.texts(), ["one", "two", "three"]);
    assert!(found.flaws[0].contains("not UTF-8"));
}

const SMS_LINES: &str = r#"{"_id":"1","thread_id":"4","address":"+1","date":"1709285400000","type":"1","body":"one","__display_name":"Ana"}
{"_id":"2","thread_id":"5","address":"+2","date":"1709285401000","type":"3","body":"two"}
{"date":"1709285402","msg_box":"2","__sender_address":{"address":"insert-address-token"},"__recipient_addresses":[{"address":"+1","__display_name":"Ana"}],"__parts":[{"ct":"application/smil","text":"<smil/>"},{"ct":"text/plain","text":"a"},{"ct":"text/plain","text":"b"}]}
{"date":"1709285403","msg_box":"1","sub":"Ã§ay","__sender_address":{"address":"+1","__display_name":"Ana"},"__recipient_addresses":[{"address":"+9"}],"__parts":[{"ct":"image/png","_data":"/PART_1"}]}
{"date":"1709285404","msg_box":"1","__sender_address":{"address":"+2"},"__recipient_addresses":[{"address":"insert-address-token"},{"address":"+1","__display_name":"Ana"}],"__parts":[{"ct":"text/plain","text":"all"}]}
{"date":"1709285405","msg_box":"1","m_type":"134"}
{"date":"1709285406","msg_box":"1","__parts":[{"ct":"image/png"}]}
"#;

#[test]
fn both_sms_apps_give_the_same_messages() {
    let backup = read(
        r#"<smses><sms address="+1" date="1709285400000" type="1" body="one" contact_name="Ana"/>
        <sms address="+2" date="1709285401000" type="3" body="two" contact_name="(Unknown)"/>
        <mms address="+1" date="1709285402000" msg_box="2" contact_name="Ana">
          <part ct="text/plain" text="a"/><part ct="text/plain" text="b"/></mms>
        <mms address="+1" date="1709285403000" msg_box="1" sub="Ã§ay" contact_name="Ana"/>
        <mms address="+1~+2" date="1709285404000" msg_box="1" contact_name="Ana, +2">
          <part ct="text/plain" text="all"/><addr address="+2" type="137"/></mms></smses>"#,
    );
    assert_eq!(backup.texts(), ["one", "two", "a\nb", "", "all"]);
    let zipped = read_zip(&[("messages.ndjson", SMS_LINES), ("data/PART_1", "an attachment")]);
    assert_eq!(zipped.messages, backup.messages);
    assert_eq!(zipped.skips, [Skip::Notice, Skip::NoText]);
    assert_eq!(read(SMS_LINES).messages, backup.messages);
    let version_1 = format!("[{}]", SMS_LINES.trim().replace('\n', ",").replace("\"__", "\""));
    assert_eq!(read(version_1).messages, backup.messages);
    let only_mms = SMS_LINES.lines().skip(2).collect::<Vec<_>>().join("\n");
    assert_eq!(read(only_mms).messages, backup.messages[2..]);
}

#[test]
fn an_mms_with_countless_recipients_is_refused() {
    let recipients = Vec::from_iter((0..10_001).map(|number| json!({"address": number})));
    let mms = json!({"date": "1709285402", "msg_box": "2", "__recipient_addresses": recipients});
    let lines = format!("{SMS_LINES}{mms}");
    assert_eq!(refused("in", lines, &["recipients", "10000"]), ErrorKind::Limit);
}

fn qq_message(text: &str, elements: Value) -> Value {
    json!({
        "id": "7", "timestamp": MILLISECONDS, "type": "text", "recalled": false, "system": false,
        "sender": {"uid": "u_a", "uin": "10001", "name": "Ana"},
        "content": {"text": text, "elements": elements},
    })
}

fn qq(messages: &[Value]) -> Found {
    read(json!({"chatInfo": {"name": "Toy", "peerUid": "88"}, "messages": messages}).to_string())
}

#[test]
fn qq_s_placeholders_are_taken_out_unless_somebody_typed_them() {
    let image = json!({"type": "image"});
    let inner = json!([{"content": {"text": "first"}}, {"content": {"text": "second"}}]);
    let found = qq(&[
        qq_message("look[图片:a[1].jpg]here [图片]", json!([image])),
        qq_message("[图片]", json!([{"type": "text"}])),
        qq_message(
            "[回复消息]yes",
            json!([{"type": "reply", "data": {"referencedMessageId": "5"}}]),
        ),
        qq_message("[Markdown消息]", json!([{"type": "markdown", "data": {"content": "# a"}}])),
        qq_message("[JSON消息]", json!([{"type": "json", "data": {"title": "b", "url": "c"}}])),
        qq_message(
            "[转发消息: 2条]\n  fi…",
            json!([{"type": "forward", "data": {"messages": inner}}]),
        ),
        qq_message("[图片:a.jpg][图片:b.jpg]", json!([image, image])),
        qq_message("[猫]", json!([{"type": "market_face", "data": {"name": "猫"}}])),
    ]);
    assert_eq!(
        found.texts(),
        ["look here [图片]", "[图片]", "yes", "# a", "b\nc", "first\nsecond"]
    );
    assert_eq!(found.messages[2].field("reply_to_message_id"), Some("\"5\""));
    assert_eq!(found.skips, [Skip::NoText; 2]);
}

#[test]
fn a_flag_makes_a_qq_message_a_notice_only_if_nobody_typed_it() {
    let flagged = |flag: &str, text: &str, elements: Value| {
        let mut message = qq_message(text, elements);
        message[flag] = true.into();
        message
    };
    let found = qq(&[
        flagged("system", "Ana joined", json!([{"type": "system"}])),
        flagged("system", "one", json!([{"type": "text"}, {"type": "system"}])),
        flagged("recalled", "Ana 撤回了一条消息", json!([])),
        flagged("recalled", "two", json!([{"type": "text"}])),
    ]);
    assert_eq!(found.texts(), ["one", "two"]);
    assert_eq!(found.skips, [Skip::Notice; 2]);
}

#[test]
fn a_qq_chat_is_the_same_in_one_file_in_chunks_and_from_version_4() {
    let messages = [qq_message("one", json!([]))];
    let whole = qq(&messages);
    let message = &whole.messages[0];
    assert_eq!((message.chat(), message.sender()), (Some("Toy"), Some("Ana")));
    assert_eq!(message.field("from_id"), Some("\"10001\""));
    assert_eq!(message.field("chat_id"), Some("\"88\""));
    assert_eq!(whole.dates(), [DATE]);

    let manifest = r#"{"metadata": {"name": "QQChatExporter"},
        "chatInfo": {"name": "Toy", "peerUid": "88"}, "chunked": {}}"#;
    let chunked = read_zip(&[
        ("toy/avatars.json", r#"{"10001": "AAAA"}"#),
        ("toy/chunks/c000001.jsonl", &json_lines(&messages)),
        ("toy/manifest.json", manifest),
        ("toy/resources/files/list.txt", "an attachment"),
    ]);
    assert_eq!(chunked.messages, whole.messages);

    let version_4 = qq(&[json!({
        "messageId": "7", "timestamp": DATE, "sender": {"uin": "10001", "name": "Ana"},
        "content": {"text": "[回复 Bek: a]]\none", "reply": {"senderName": "Bek", "content": "a]"}},
    })]);
    assert_eq!(version_4.messages, whole.messages);
}
