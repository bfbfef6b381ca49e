//! Each app's layouts, with what a real export has besides plain messages.

use super::containers::zip;
use super::*;

/// A sample of one layout.
pub(super) struct Export {
    format: &'static str,
    pub(super) name: &'static str,
    pub(super) content: &'static str,
    /// Each message as `chat|sender|date|text`. The first says "one".
    wanted: &'static [&'static str],
}

const TELEGRAM_PAGE: &str = r##"<!DOCTYPE html>
<html><head><title>Exported Data</title></head><body>
<div class="page_header"><div class="content"><div class="text bold">
Dostlar
</div></div></div><div class="page_body chat_page"><div class="history">
<div class="message service" id="message-1"><div class="body details">1 March 2024</div></div>
<div class="message default clearfix" id="message7"><div class="body">
 <div class="pull_right date details" title="01.03.2024 17:30:00 UTC+08:00">17:30</div>
 <div class="from_name">
Ana <span class="details">via @gif</span>
 </div>
 <div class="text">
one
 </div>
</div></div>
<div class="message default clearfix joined" id="message8"><div class="body">
 <div class="pull_right date details" title="01.03.2024 09:31:00">09:31</div>
 <div class="forwarded body">
  <div class="from_name">Bek <span class="date details" title="01.01.2020 08:00:00">8:00</span></div>
  <div class="reply_to details">In reply to <a href="#go_to_message7">this message</a></div>
  <div class="text">a &lt;div class=&quot;message b<br><a href="https://example.org">c</a></div>
 </div>
</div></div>
<div class="message default clearfix" id="message9"><div class="body">
 <div class="pull_right date details" title="01.03.2024 09:32:00">09:32</div>
 <div class="from_name">Bek</div>
 <div class="media_poll"><div class="question bold">Tea?</div><div class="details">Poll</div>
  <div class="answer">- Yes <span class="details">2 votes</span></div></div>
</div></div>
</div></div></body></html>
"##;

const FACEBOOK: &str = r#"{"participants": [{"name": "Ana"}], "messages": [
{"sender_name": "Ayg\u00c3\u00bcl", "timestamp_ms": 1709285400000, "content": "one"},
{"sender_name": "Ana", "timestamp_ms": 1709285300000, "content": "Reacted \u00e2\u009d\u00a4 to your message "},
{"sender_name": "Ana", "timestamp_ms": 1709285200000, "photos": [{"uri": "a.jpg"}]},
{"sender_name": "Ana", "timestamp_ms": 1709285100000, "content": "caf\u00e9"}
], "title": "\u00c3\u0087ay", "thread_path": "inbox/cay_17"}
"#;

const SLACK: &str = r#"[
{"type": "message", "subtype": "channel_join", "user": "U1", "ts": "1709285300.0", "text": "<@U1> has joined"},
{"type": "message", "user": "U1", "ts": "1709285400.000000", "text": "one"},
{"type": "message", "user": "U2", "ts": "1709285460.000000", "text": "<@U1> a &amp; <https://example.org|b>"}
]
"#;

const GOOGLE_CHAT: &str = r#"{"messages": [
{"creator": {"name": "Ana"}, "created_date": "Friday, March 1, 2024 at 9:30:00\u202fAM UTC", "text": "one"},
{"creator": {"name": "Bek"}, "updated_date": "2024年3月1日星期五 UTC 09:31:00", "text": "b"},
{"creator": {"name": "Bek"}, "created_date": "пятница, 1 марта 2024 г. в 09:32:00 UTC", "text": "c"}
]}
"#;

pub(super) const EXPORTS: [Export; 17] = [
    Export {
        format: "telegram",
        name: "messages.html",
        content: TELEGRAM_PAGE,
        wanted: &[
            "Dostlar|Ana|09:30|one",
            "Dostlar|Ana|09:31|a <div class=\"message b\nc",
            "Dostlar|Bek|09:32|Tea?\nYes",
        ],
    },
    Export {
        format: "instagram",
        name: "message_1.json",
        content: FACEBOOK,
        wanted: &["Çay|Aygül|09:30|one", "Çay|Ana|09:25|café"],
    },
    Export {
        format: "slack",
        name: "news/2024-03-01.json",
        content: SLACK,
        wanted: &["news|U1|09:30|one", "news|U2|09:31|@U1 a & b (https://example.org)"],
    },
    Export {
        format: "google-chat",
        name: "DM 1/messages.json",
        content: GOOGLE_CHAT,
        wanted: &["DM 1|Ana|09:30|one", "DM 1|Bek|09:31|b", "DM 1|Bek|09:32|c"],
    },
    Export {
        format: "discord",
        name: "a.json",
        content: r#"{"guild": {"id": "1"}, "channel": {"id": "2", "name": "news"}, "messages": [
{"id": "3", "type": "Default", "timestamp": "2024-03-01T12:30:00+03:00", "content": "one", "author": {"name": "ana", "nickname": "Ana"}},
{"id": "4", "type": "GuildMemberJoin", "timestamp": "2024-03-01T12:31:00+03:00", "content": "Joined the server."}
]}
"#,
        wanted: &["news|Ana|09:30|one"],
    },
    Export {
        format: "element",
        name: "a.json",
        content: r#"{"room_name": "Room", "messages": [
{"type": "m.room.member", "sender": "@a:b", "origin_server_ts": 1709285300000, "content": {}},
{"type": "m.room.message", "sender": "@a:b", "origin_server_ts": 1709285400000, "content": {"body": "one"}},
{"type": "m.room.message", "sender": "@c:b", "origin_server_ts": 1709285460000, "content": {"body": "> <@a:b> x\n\nb"}},
{"type": "m.room.message", "sender": "@c:b", "origin_server_ts": 1709285470000, "content": {"msgtype": "m.image", "body": "a.png"}}
]}
"#,
        wanted: &["Room|@a:b|09:30|one", "Room|@c:b|09:31|b"],
    },
    Export {
        format: "skype",
        name: "messages.json",
        content: r#"{"userId": "8:ana", "conversations": [{"id": "8:bek", "displayName": null, "MessageList": [
{"from": "8:ana", "displayName": null, "originalarrivaltime": "2024-03-01T09:30:00Z", "messagetype": "Text", "content": "one"},
{"from": "8:bek", "displayName": "Bek", "originalarrivaltime": "2024-03-01T09:29:00Z", "messagetype": "RichText", "content": "<b>a</b> &lt; <ss type=\"smile\">:)</ss>"},
{"from": "8:bek", "originalarrivaltime": "2024-03-01T09:28:00Z", "messagetype": "Event/Call", "content": "<partlist/>"}
]}]}
"#,
        wanted: &["bek|ana|09:30|one", "bek|Bek|09:29|a < :)"],
    },
    Export {
        format: "wechat",
        name: "a.json",
        content: r#"{"weflow": {}, "session": {"displayName": "Toy"}, "messages": [
{"createTime": 1709285400, "type": "文本消息", "content": "one", "senderDisplayName": "Ana"},
{"createTime": 1709285460, "type": "语音消息", "content": "[语音消息]", "senderDisplayName": "Ana"},
{"createTime": 1709285520, "type": "文本消息", "content": "[微笑]", "senderDisplayName": "Bek"}
]}
"#,
        wanted: &["Toy|Ana|09:30|one", "Toy|Bek|09:32|[微笑]"],
    },
    Export {
        format: "wechat",
        name: "Bek_utf8.csv",
        content: "localId,TalkerId,Type,SubType,IsSender,CreateTime,Status,StrContent,StrTime,Remark,NickName,Sender
1,2,1,0,0,1709285400,2,one,2024-03-01 17:30:00,,Ana,wxid_a
2,2,3,0,0,1709285460,2,<msg/>,2024-03-01 17:31:00,,Ana,wxid_a
",
        wanted: &["Bek|Ana|09:30|one"],
    },
    Export {
        format: "wechat",
        name: "Bek.txt",
        content: "2024-03-01 09:30:00 Ana\none\n\n2024-03-01 09:30:30 你撤回了一条消息\n\n\
            2024-03-01 09:31:00 Bek\na\n\nb\n引用:Ana:x\n\n2024-03-01 09:32:00 Ana\n[图片]\n\n",
        wanted: &["Bek|Ana|09:30|one", "Bek|Bek|09:31|a\n\nb"],
    },
    Export {
        format: "qq",
        name: "all.txt",
        content: "消息记录（此消息记录为文本格式，不支持重新导入）\n\n========\n消息分组:群\n========\n消息对象:Toy\n\
            ========\n\n2024-03-01 9:30:00 【a】【b】Ana(10001)\none\n\n2024-03-01 9:30:30 系统消息(10000)\nx\n\n\
            ========\n消息分组:好友\n========\n消息对象:Bek\n========\n\n2024-03-01 9:31:00 Bek<b@example.org>\n[图片]b\n",
        wanted: &["Toy|Ana|09:30|one", "Bek|Bek|09:31|[图片]b"],
    },
    Export {
        format: "line",
        name: "a.txt",
        content: "[LINE] Bekとのトーク履歴\n保存日時：2024/03/02 10:00\n\n2024/03/01(金)\n09:30\tAna\tone\n\
            09:31\t\tBek joined\n午後1:00\tBek Ali\t\"a\n\"\"b\"\"\"\n13:01\tAna\t[スタンプ]\n",
        wanted: &["Bek|Ana|09:30|one", "Bek|Bek Ali|13:00|a\n\"b\""],
    },
    Export {
        format: "line",
        name: "[LINE]Bek Ali.txt",
        content: "2024.03.01 Friday\n09:30 Ana one\n09:31 Bek Ali a b\n09:32 Ana Stickers\n",
        wanted: &["Bek Ali|Ana|09:30|one", "Bek Ali|Bek Ali|09:31|a b"],
    },
    Export {
        format: "signal",
        name: "a.txt",
        content: "Conversation: Bek (+15550101)\n\nFrom: You\nType: outgoing\nSent: Fri, 1 Mar 2024 17:30:00 +0800\n\none\n\n\
            Type: keychange\nSent: Fri, 1 Mar 2024 17:30:30 +0800\n\n\
            From: Bek (+15550101)\nType: incoming\nSent: Fri, 1 Mar 2024 17:31:00 +0800\n\n> From: You\n>\n> x\n\nFrom: here\n\n",
        wanted: &["Bek|You|09:30|one", "Bek|Bek|09:31|From: here"],
    },
    Export {
        format: "signal",
        name: "Bek.txt",
        content: "2024-03-01 09:30 You: one\n2024-03-01 09:31 Bek: [edited] a\nb\n",
        wanted: &["Bek|You|09:30|one", "Bek|Bek|09:31|a\nb"],
    },
    Export {
        format: "signal",
        name: "Bek/chat.md",
        content: "[2024-03-01 09:30:00] Me: one\n(- Bek: 👍 -)\n[2024-03-01 09:31:00] Bek: a ![1.jpg](./media/1.jpg)  \n",
        wanted: &["Bek|Me|09:30|one", "Bek|Bek|09:31|a"],
    },
    Export {
        format: "imessage",
        name: "Bek.txt",
        content: "Mar 01, 2024  9:30:00 AM (Read by them after 4 seconds)\nMe\none\nTapbacks:\nLoved by Bek\n\n\
            Mar 01, 2024  9:30:30 AM You renamed the conversation to Toy\n\n\
            Mar 01, 2024  1:00:00 PM\nBek\nattachments/1/2.jpg\na\n\nb\n\n",
        wanted: &["Bek|Me|09:30|one", "Bek|Bek|13:00|a\n\nb"],
    },
];

impl Found {
    /// The messages as [`Export::wanted`] has them. All are of 1 March 2024.
    fn rows(&self) -> Vec<String> {
        let row = |(message, date): (&Message, String)| {
            let [chat, sender] = [message.chat(), message.sender()].map(Option::unwrap_or_default);
            let time = date.trim_start_matches("2024-03-01T").trim_end_matches(":00Z");
            format!("{chat}|{sender}|{time}|{}", message.text())
        };
        self.messages.iter().zip(self.dates()).map(row).collect()
    }
}

#[test]
fn each_layout_is_recognised_or_named_however_it_was_saved() {
    for Export { format, name, content, wanted } in EXPORTS {
        let saved = [
            content.into(),
            format!("\u{FEFF}{content}").replace('\n', "\r\n").into_bytes(),
            content.trim_end().into(),
            utf16(content, u16::to_le_bytes),
        ];
        for (way, bytes) in saved.iter().enumerate() {
            for format in [Format::Auto, format.parse().unwrap()] {
                let found = read_as(name, bytes, &with(|it| it.format = format));
                assert_eq!(found.unwrap().rows(), wanted, "{name} as {format}, way {way}");
            }
        }
    }
}

#[test]
fn spaces_at_the_ends_of_lines_hide_no_heading() {
    let is_transcript =
        |export: &&Export| [".txt", ".md"].iter().any(|it| export.name.ends_with(it));
    for Export { name, content, wanted, .. } in EXPORTS.iter().filter(is_transcript) {
        let pad = |line: &str| format!("{line}{}\n", if line.is_empty() { "" } else { " " });
        let padded: String = content.lines().map(pad).collect();
        let rows = read_as(name, padded, &ImportOptions::default()).unwrap().rows();
        let rows = rows.iter().map(|row| row.replace(" \n", "\n").trim_end().to_owned());
        assert_eq!(Vec::from_iter(rows), *wanted, "{name}");
    }
}

#[test]
fn no_break_spaces_hide_no_heading() {
    for (name, heading) in
        [("Bek/chat.md", "[2024-03-01 09:31:00] Bek: "), ("Bek.txt", "2024-03-01 09:31 You: ")]
    {
        let content = format!("{heading}one\n{}two\n", heading.replace(' ', "\u{A0}"));
        let found = read_as(name, content, &ImportOptions::default()).unwrap();
        assert_eq!(found.texts(), ["one", "two"], "{name}");
    }
}

#[test]
fn no_break_spaces_hide_no_chat_s_name() {
    let day = "\n\n2024/03/01(Fri)\n09:30\tAna\tone\n";
    for (name, content) in [
        ("a.txt", format!("[LINE]\u{A0}Chat\u{A0}history\u{A0}with\u{A0}Bek{day}")),
        ("a.txt", format!("Chat\u{A0}history\u{A0}with\u{A0}Bek{day}")),
        ("WhatsApp\u{A0}Chat with\u{202F}Bek.txt", "2024-03-01, 09:30 - Ana: one\n".into()),
    ] {
        let found = read_as(name, content, &ImportOptions::default()).unwrap();
        assert_eq!(found.rows(), ["Bek|Ana|09:30|one"], "{name}");
    }
}

#[test]
fn an_endless_message_is_refused_by_every_reader() {
    // The apps in JSON share one scanner, whose limit is too far off to reach for each of them.
    for export in EXPORTS.iter().filter(|export| !export.name.ends_with(".json")) {
        let (start, _) = export.content.split_once("one").unwrap();
        let endless = start.as_bytes().chain(io::repeat(b'x'));
        let error =
            stream(export.name, endless, &with(|it| it.format = export.format.parse().unwrap()));
        let error = error.unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains("64 MiB"),
            "{error}"
        );
    }
}

#[test]
fn an_endless_list_in_a_message_is_refused_by_every_app_in_json() {
    for export in EXPORTS.iter().filter(|export| export.name.ends_with(".json")) {
        let (start, rest) = export.content.split_once("\"one\"").unwrap();
        let list = format!("{start}\"one\", \"list\": [{}", "\"an item\", ".repeat(1_600_000));
        let mut options = with(|it| it.format = export.format.parse().unwrap());
        let endless = list.as_bytes().chain(io::repeat(b' '));
        let error = stream(export.name, endless, &options).unwrap_err();
        assert!(
            error.kind() == ErrorKind::Limit && error.to_string().contains("16 MiB"),
            "{error}"
        );

        options.skip_bad = true;
        let found = stream(export.name, format!("{list}0]{rest}").as_bytes(), &options).unwrap();
        assert_eq!(found.texts().len(), export.wanted.len() - 1, "{}", export.format);
    }
}

#[test]
fn a_formatted_text_of_countless_pieces_is_refused() {
    let pieces = r#"{"a":1},"#.repeat(60_000);
    let export = format!(r#"{{"type":"personal_chat","messages":[{{"text":[{pieces}"one"]}}]}}"#);
    assert_eq!(refused("result.json", export, &["100000 values"]), ErrorKind::Limit);
}

#[test]
fn a_message_past_the_limit_costs_only_itself() {
    let huge = |line_end: &str| ("x".repeat(1 << 20) + line_end).repeat(65);
    let skipping = with(|it| it.skip_bad = true);
    for (export, text) in [(&EXPORTS[2], huge(" ")), (&EXPORTS[10], huge("\n"))] {
        let content = export.content.replacen("one", &text, 1);
        let found = stream(export.name, content.as_bytes(), &skipping).unwrap();
        assert_eq!(found.rows(), export.wanted[1..]);
        assert!(found.unreadable[0].contains("64 MiB"), "{:?}", found.unreadable);
    }
}

#[test]
fn deep_nesting_is_refused_in_every_app() {
    for export in EXPORTS {
        let deep = match export.name.rsplit('.').next() {
            Some("json") => export.content.replacen("\"one\"", &"[".repeat(200_000), 1),
            Some("html") => export.content.replacen("one", &"<span>".repeat(200_000), 1),
            _ => continue,
        };
        let error = stream(
            export.name,
            deep.as_bytes(),
            &with(|it| it.format = export.format.parse().unwrap()),
        );
        let error = error.unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains("128"), "{error}");
    }
}

fn read_zip(members: &[(&str, &str)]) -> Found {
    read(zip(&Vec::from_iter(members.iter().map(|(name, text)| (*name, text.as_bytes())))))
}

#[test]
fn an_export_is_seen_whole_with_its_side_files() {
    let found = read_zip(&[
        ("meta/ads/interests.json", r#"{"topics": ["tea"]}"#),
        ("meta/your_facebook_activity/messages/inbox/cay_17/files/list.txt", "tea"),
        ("meta/your_facebook_activity/messages/inbox/cay_17/message_1.json", FACEBOOK),
        ("notes.txt", "mine"),
        ("slack/integration_logs.json", r#"[{"change_type": "added"}]"#),
        ("slack/news/2024-03-01.json", SLACK),
        ("slack/news/2024-03-02.json", "[]"),
        ("slack/users.json", r#"[{"id": "U1", "real_name": "Ana"}]"#),
        ("Takeout/Google Chat/Groups/Space 1/group_info.json", r#"{"name": "Toy"}"#),
        ("Takeout/Google Chat/Groups/Space 1/messages.json", GOOGLE_CHAT),
        ("Takeout/Google Chat/Users/User 1/user_info.json", r#"{"user": {}}"#),
    ]);
    let wanted = [
        "Toy|Ana|09:30|one",
        "Toy|Bek|09:31|b",
        "Toy|Bek|09:32|c",
        "Çay|Aygül|09:30|one",
        "Çay|Ana|09:25|café",
        "|||mine",
        "news|Ana|09:30|one",
        "news|U2|09:31|@Ana a & b (https://example.org)",
    ];
    assert_eq!((found.rows(), found.passed_over.len()), (wanted.map(String::from).to_vec(), 6));
}

#[test]
fn telegram_pages_are_read_by_number_and_pass_their_sender_on() {
    let page = |text: &str| {
        let message = r#"<div class="message default joined" id="message1"><div class="text">"#;
        format!("<html><body>{message}{text}</div></div></body></html>")
    };
    let found = read_zip(&[
        ("files/notes.txt", "no"),
        ("messages.html", TELEGRAM_PAGE),
        ("messages10.html", &page("ten")),
        ("messages2.html", &page("two")),
    ]);
    assert_eq!(found.rows()[3..], ["|Bek||two", "|Bek||ten"]);
}

#[test]
fn whatsapp_attachments_are_known_in_any_language() {
    let marks = [
        "\u{200E}<00000012-list.txt eklendi>",
        "\u{200E}<прикреплено: 00000012-list.txt>",
        "<Anhang: list.txt>",
        "list.txt (қосымша файл)",
        "list.txt (fayl biriktirildi)",
    ];
    for mark in marks {
        let chat = format!("[17.03.24, 09:30:00] A: {mark}\n[17.03.24, 09:31:00] B: <b c.d>\n");
        let file = if mark.contains("000") { "00000012-list.txt" } else { "list.txt" };
        let found = read_zip(&[("WhatsApp Chat with A.txt", &chat), (file, "no")]);
        assert_eq!(found.texts(), ["<b c.d>"], "{mark}");
    }
}

#[test]
fn a_whatsapp_chat_is_never_stored_as_lines() {
    refused(
        "WhatsApp Chat with Ana.txt",
        "17/03/2024; 9:30 - Ana: a",
        &["WhatsApp", "--format lines"],
    );
    let fenced = "```\n01/03/2024, 09:30 - Ana: a\n```\nb\n```\n";
    let found = read_as(
        "WhatsApp Chat with Ana.TXT",
        fenced,
        &with(|it| it.date_order = "dmy".parse().ok()),
    );
    assert_eq!(found.unwrap().rows(), ["Ana|Ana|09:30|a\n```\nb"]);
}

#[test]
fn a_row_is_kept_unless_its_type_is_surely_not_text() {
    let table = "type,issender,createtime,strcontent\n1.0,0,1709285400,a\nn/a,0,1709285400,b\n3,0,1709285400,c";
    assert_eq!(read(table).texts(), ["a", "b"]);
}

#[test]
fn a_reply_keeps_the_id_of_what_it_answers() {
    let answered = |name, content: String| {
        let found = read_as(name, content, &with(|_| ())).unwrap().messages;
        Vec::from_iter(
            found.iter().map(|it| it.field("reply_to_message_id").unwrap_or("-").to_owned()),
        )
    };
    let thread = SLACK.replace("\"ts\"", "\"thread_ts\": \"1709285400.000000\", \"ts\"");
    assert_eq!(answered("a/2024-03-01.json", thread), ["-", "\"1709285400.000000\""]);
    let relation = r#""m.relates_to": {"m.in_reply_to": {"event_id": "$1"}}, "body": ">"#;
    assert_eq!(
        answered("in", EXPORTS[5].content.replace(r#""body": ">"#, relation)),
        ["-", "\"$1\""]
    );
}

#[test]
fn a_folder_called_new_is_no_maildir() {
    let found = read_zip(&[("new/2024.txt", "Note: tea\nBring: bread"), ("new/b", "To: do")]);
    assert_eq!(found.texts(), ["Note: tea", "Bring: bread", "To: do"]);
}

#[test]
fn what_only_looks_like_a_chat_or_mail_is_refused_with_its_looks() {
    let turns = "2024-03-01 09:30 | Ana | a\n2024-03-01 09:31 | Bek | b\n".replace(" | a", ": a");
    let texts = [
        (turns.replace(" | b", ": b").repeat(3), "a chat"),
        ("Saved:\n\nFrom: a@example.org\nTo: b@example.org\nSubject: c\n\nd".into(), "a mail"),
        ("Ana, [17.03.2024 09:30]\na\n\nBek Ali, [17.03.2024 09:31]\nb\n\n".repeat(2), "a chat"),
        ("17/03/2024, 09:30:00 - Ana: a\n17/03/2024, 09:31:00 - Bek joined\n17/03/2024, 09:32:00 - Bek: b".into(), "chat"),
("<html><div class=\"chatlog__message\">".into(), "Discord"),
    ];
    for (text, looks) in texts {
        refused("in", &text, &["looks like", looks, "--format lines"]);
        let lines = read_as("in", &text, &with(|it| it.format = Format::Lines)).unwrap();
        assert!(lines.messages.len() + lines.skips.len() == text.lines().count());
    }
}
