//! What other programs export from iMessage, Signal, WeChat and QQ as text.

use super::*;

const GROUP_ID: &str = "Ab3_x-0123456789abcdefghijklmnopqrstuvwxyzQ";

/// Reads a file, which must give the same with CRLF and a byte-order mark.
#[track_caller]
fn file(name: &str, content: &str) -> Found {
    let options = ImportOptions::default();
    let found = read_as(name, content, &options).unwrap();
    let windows = format!("\u{FEFF}{}", content.replace('\n', "\r\n"));
    let again = read_as(name, windows, &options).unwrap();
    assert_eq!(rows(&again).join("\n").replace('\r', ""), rows(&found).join("\n"));
    assert_eq!(found.flaws, [""; 0]);
    found
}

/// Each message as `chat|sender|time|text`. All are of 2 May 2024.
fn rows(found: &Found) -> Vec<String> {
    let row = |(message, date): (&Message, String)| {
        let [chat, sender] = [message.chat(), message.sender()].map(Option::unwrap_or_default);
        let time = date.trim_start_matches("2024-05-02T").trim_end_matches(":00Z");
        format!("{chat}|{sender}|{time}|{}", message.text())
    };
    found.messages.iter().zip(found.dates()).map(row).collect()
}

/// What is kept of an iMessage from `Me` with this `body`, in which `DATE` stands for a date.
#[track_caller]
fn imessage(body: &str) -> Option<String> {
    let content = format!("DATE\nMe\n{body}\n\nDATE\nBek\nlast\n\n");
    let found = file("Bek.txt", &content.replace("DATE", "May 02, 2024  8:00:00 AM"));
    match found.texts()[..] {
        ["last"] => None,
        [text, "last"] => Some(text.replace("May 02, 2024  8:00:00 AM", "DATE")),
        ref texts => panic!("{texts:?}"),
    }
}

#[test]
fn each_part_of_an_imessage_has_its_own_edits_and_tapbacks() {
    for (body, wanted) in [
        (
            "DATE a\nEdited 1 second later: b\nattachments/1/1.png\nDATE c\nd\nEdited 2 minutes later: e\nEdited 1 second later: f\ng",
            "b\nf\ng",
        ),
        (
            "a\nTapbacks:\nLiked by Bek\n🎉 by Me\n\nLoved by everyone\n    b",
            "a\nLoved by everyone\n    b",
        ),
        ("a\nReactions:\nLiked by Bek\n\nDATE b\n\nc\nEdited 9 seconds later: d", "a\nd"),
        ("DATE a\nEdited 1 second later: b\n\nDATE a\nEdited 1 second later: b\n", "b"),
        ("a\nMe unsent this message part 1 minute after sending!", "a"),
    ] {
        assert_eq!(imessage(body).unwrap(), wanted, "{body}");
    }
}

#[test]
fn a_reply_under_an_imessage_is_no_part_of_it() {
    let reply = "    DATE\n    Bek\n    x";
    for (body, wanted) in [
        (format!("a\n{reply}\ny\n\nz\n"), "a"),
        (format!("a\n{reply}\n\ny\n\n{reply}\nz\n"), "a"),
        (format!("a\n{reply}\n\n    y\n    Tapbacks:\n    Liked by Me\n\n\nb"), "a\nb"),
        (format!("attachments/1/1.png\n{reply}\ny\n\nb\n\nc"), "b\n\nc"),
        (format!("a\n{reply}\n\nb\n{reply}\n"), "a\nb"),
        (format!("a\n{reply}\n\nb\nTapbacks:\nLiked by Bek\n"), "a\nb"),
    ] {
        assert_eq!(imessage(&body).unwrap(), wanted, "{body}");
    }
}

#[test]
fn what_imessage_exporter_writes_itself_is_skipped() {
    for body in [
        "FaceTime\nCall Ended",
        "Stopped sharing location!",
        "You deleted a message.\n\nUnable to format announcement!",
        "Unable to format app message: Wrong type",
        "/Volumes/Old disk/MobileSync/Backup/77/ab/ab12cd",
        r"C:\Users\Bek Ali\Apple\MobileSync\Backup\77\ab/ab12cd",
    ] {
        assert_eq!(imessage(body), None, "{body}");
    }
}

#[test]
fn what_only_resembles_imessage_exporter_s_lines_is_kept() {
    for body in [
        "FaceTime",
        "FaceTime\nCall Ended\nwas all it said",
        "Bek deleted a message.",
        "Reactions:\nmostly kind",
        "Wrote it on Monday\nEdited 2 days later: all of it",
        "Look in ~/Library/Messages/Attachments",
        "~/Library/Application Support/MobileSync/Backup/ is full",
        "It is due\nDATE",
        "It is due\n\nDATE or so\n\nI think",
    ] {
        assert_eq!(imessage(body).unwrap(), body);
    }
}

#[test]
fn sigtop_s_ids_are_no_part_of_a_name() {
    let hexadecimal = "c3a90f".repeat(6);
    for (written, name, id) in [
        (format!("Choir (altos) ({GROUP_ID})"), "Choir (altos)", Some(GROUP_ID)),
        (format!("Choir ({hexadecimal})"), "Choir", Some(hexadecimal.as_str())),
        ("Bek (work) (bek_a.07)".into(), "Bek (work)", Some("bek_a.07")),
        ("Bek (v2.1)".into(), "Bek (v2.1)", None),
        ("Bek (+ family)".into(), "Bek (+ family)", None),
    ] {
        let long = format!(
            "Conversation: {written}\n\nFrom: {written}\nType: incoming\n\
             Sent: Thu, 2 May 2024 08:00:00 +0000\n\na\n\n"
        );
        let found = file("a.txt", &long);
        assert_eq!(rows(&found), [format!("{name}|{name}|08:00|a")]);
        let quoted = id.map(|id| format!("\"{id}\""));
        assert_eq!(found.messages[0].field("from_id"), quoted.as_deref());

        let found = file(&format!("{written}.txt"), "2024-05-02 08:00 You: a\n");
        assert_eq!(rows(&found), [format!("{name}|You|08:00|a")]);
        assert_eq!(found.messages[0].field("chat_id"), quoted.as_deref());
    }
}

#[test]
fn each_of_sigtop_s_joined_chats_has_its_own_id() {
    let chat = |id| format!("Conversation: Bek ({id})\n\nFrom: You\nType: outgoing\n\na\n\n");
    let found = file("all.txt", &["bek.01", "group", "+15550177"].map(chat).concat());
    let ids = Vec::from_iter(found.messages.iter().map(|it| it.field("chat_id")));
    assert_eq!(ids, [Some("\"bek.01\""), None, Some("\"+15550177\"")]);
}

#[test]
fn sigtop_s_short_form_may_lack_times_and_one_s_own_lines() {
    let content = "unknown bek: a\n2024-05-02 08:00 Ana: [reply to [B] on unknown, edited] b\n\
        unknown error: 7\nunknown bek: [reply to Ana on unknown] c\nunknown Can: d\n\
        unknown Unknown: [keychange message]\n";
    let wanted =
        ["Choir|bek||a", "Choir|Ana|08:00|b\nunknown error: 7", "Choir|bek||c", "Choir|Can||d"];
    for name in [&format!("Choir ({GROUP_ID}).txt"), "Choir.txt"] {
        assert_eq!(rows(&file(name, content)), wanted);
    }
    let found = file("Ana (ana.11).txt", "2024-05-02 08:00 Ana: a\nunknown Caller: 3 times\n");
    assert_eq!(rows(&found), ["Ana|Ana|08:00|a\nunknown Caller: 3 times"]);
}

#[test]
fn signal_export_s_calls_and_placeholders_are_skipped() {
    let record = |call| {
        format!(
            r#"{{"date": "2024-05-02T08:00:00", "sender": "Bek", "body": "Missed call  ", "quote": "", "sticker": null, "reactions": [], "call": {call}}}"#
        )
    };
    let found = file("Bek/data.json", &format!("{}\n{}\n", record(true), record(false)));
    assert_eq!(found.texts(), ["Missed call"]);
    assert_eq!(found.skips, [Skip::Notice]);

    let texts = [
        "(This message was deleted)",
        "Incoming voice call (accepted, 1m 2s)  ",
        "\n\n> x\n\n  (attachment not exported)  ",
        "a  (attachment not exported)  ",
        "b  \n(- Me: 👍 -)\n(( 🙂 ))(media not exported)  ",
        "it says (media not exported)  ",
    ];
    let markdown = texts.map(|text| format!("[2024-05-02 08:00:00] Bek: {text}\n\n")).concat();
    assert_eq!(file("Bek/chat.md", &markdown).texts(), ["a", "b", "it says (media not exported)"]);
}

#[test]
fn signalbackup_tools_text_is_read_without_reactions_and_votes() {
    let content = "[May 02, 2024 07:59:00] *** You created the group.\n\
        [May 02, 2024 08:00:00] *** <Bek> sent file \"a.jpg\"\n\
        [May 02, 2024 08:00:00] <Bek> a > b\n\nc (Ana (work): ❤️; Can: 👍🏽)\n\
        [May 02, 2024 08:01:00] <Ana <3> d (note: 好)\n\
        [May 02, 2024 08:02:00] <Bek> Poll: Tea?\nINDENT[2] Yes\nINDENT[0] No\n";
    let found = file("Choir (_id12).txt", &content.replace("INDENT", &" ".repeat(36)));
    assert_eq!(
        rows(&found),
        [
            "Choir|Bek|08:00|a > b\n\nc",
            "Choir|Ana <3|08:01|d (note: 好)",
            "Choir|Bek|08:02|Tea?\nYes\nNo"
        ]
    );
    assert_eq!(found.skips, [Skip::Notice, Skip::NoText]);
}

#[test]
fn wechatmsg_s_last_csv_is_read_by_its_types() {
    let content = "消息ID,类型,发送人,时间,内容,备注,昵称,更多信息\n\
        7,文本,Bek,2024-05-02 08:00:00,\"【图片】\n引用：Ana: typed\",B,b,more\n\
        8,表情包,Bek,2024-05-02 08:00:10,【表情包】 笑,B,b,more\n\
        9,语音,Bek,2024-05-02 08:00:20,【语音】 20240502_080020_9_0,B,b,more\n\
        10,拍一拍,Bek,2024-05-02 08:00:30,Bek 拍了拍我,B,b,more\n\
        0,引用消息,Ana,2024-05-02 08:01:00,\"a\n引用：Bek: x\ny\",A,a,more\n\
        12,未知类型,,2024-05-02 08:02:00,\"b\n\",A,a,more\n";
    let found = file("Choir.csv", content);
    assert_eq!(
        rows(&found),
        ["Choir|Bek|08:00|【图片】\n引用：Ana: typed", "Choir|Ana|08:01|a", "Choir|A|08:02|b"]
    );
    assert_eq!(
        Vec::from_iter(found.messages.iter().map(Message::id)),
        [Some("7"), None, Some("12")]
    );
    assert_eq!(found.skips, [Skip::NoText, Skip::NoText, Skip::Notice]);
}

#[test]
fn wechatmsg_s_last_text_has_notices_quotes_and_placeholders() {
    let content = "2024-05-02 07:00:00\n你邀请Bek加入了群聊\n\n2024-05-02 07:01:00\n以上是打招呼的内容\n\n\
        2024-05-02 08:00:00 Bek\n【通知】a\n引用：Ana: x\n\ny\n\n\
        2024-05-02 08:00:10 Bek\n【图片】（20240502_080010_1_0）\n\n\
        2024-05-02 08:00:20 Ana\n【文件】a b.pdf 0.20 MB file/a.pdf pdf 0f\n\n\
        2024-05-02 08:01:00 Ana\n【图片】（见上）\n\n\
        2024-05-02 08:02:00 Bek\nb\n引用：古人云\n\n2023-01-01 10:00:00\nc\n\n\
        2024-05-02 08:03:00 \nd";
    let wanted = [
        "Choir|Bek|08:00|【通知】a",
        "Choir|Ana|08:01|【图片】（见上）",
        "Choir|Bek|08:02|b\n引用：古人云\n\n2023-01-01 10:00:00\nc",
        "Choir||08:03|d",
    ];
    let found = file("Choir.txt", content);
    assert_eq!(rows(&found), wanted);
    assert_eq!(found.skips, [Skip::Notice, Skip::Notice, Skip::NoText, Skip::NoText]);
}

#[test]
fn a_diary_under_times_is_no_chat_of_notices() {
    let diary =
        "2024-05-01 08:00:00\n下雨\n\n2024-05-02 08:00:00\n晴\n\n2024-05-03 08:00:00 Monday\n雪\n";
    assert_eq!(file("diary.txt", diary).inputs, ["lines of text"]);
}

const QQ_EXPORTER: &str = "[QQChatExporter V5 / https://example.org]\n[本软件是免费的]\n\n\
    ==========\n   QQ聊天记录导出文件\n==========\n\n聊天名称: 合唱团\n聊天类型: 群聊\n参与人数: 3\n\
    导出时间: 2024-05-03 10:00:00\n消息总数: 4\n时间范围: 2024-05-02 08:00:00 - 2024-05-02 08:03:00\n\n\n\
    [团长] Bek:\n时间: 2024-05-02 08:00:00\n内容: a\n\n通知:\n时间: 明天\n内容: 排练\n\n==========\nb\n\n\n\
    Ana:\n时间: 2024-05-02 08:01:00\n内容: [图片:1.jpg]\n资源: 1 个文件\n  - image: 1.jpg\n\n\n\
    系统消息:\n时间: 2024-05-02 08:02:00\n内容: Can加入了群聊\n\n\n\
    Ana:\n时间: 2024-05-02 08:03:00\n内容: [回复消息]@Bek[图片:[2].jpg]c\n提及: Bek\n回复: 05-02 08:00 Bek - a\n\nb\n\n\
    ===============================================\n              导出完成\n\
    ===============================================\n总计导出 4 条消息\n导出时间: 2024-05-03 10:00:00";

#[test]
fn qq_chat_exporter_s_text_is_read_between_its_header_and_footer() {
    let wanted = [
        "合唱团|Bek|08:00|a\n\n通知:\n时间: 明天\n内容: 排练\n\n==========\nb",
        "合唱团|Ana|08:03|@Bek c",
    ];
    let found = file("group_1.txt", QQ_EXPORTER);
    assert_eq!(rows(&found), wanted);
    assert_eq!(found.skips, [Skip::NoText, Skip::Notice]);

    let without_quote = QQ_EXPORTER.replace("\n提及: Bek\n回复: 05-02 08:00 Bek - a\n\nb", "");
    assert_eq!(rows(&file("group_1.txt", &without_quote)), wanted);

    let blocks = QQ_EXPORTER.split("\n\n\n").enumerate();
    let numbered: String = blocks
        .map(|(at, block)| if at == 0 { block.into() } else { format!("\n\n\n[{at}]\n{block}") })
        .collect();
    assert_eq!(rows(&file("group_1.txt", &numbered)), wanted);
}

#[test]
fn qq_chat_exporter_s_text_without_dates_is_refused() {
    refused("group_1.txt", QQ_EXPORTER.replace("时间: 2024-05-02 ", "时间: "), &["full times"]);
}

#[test]
fn a_wechat_row_of_an_unknown_type_is_kept_if_it_has_words() {
    let found = read(
        "Type,IsSender,CreateTime,StrContent,Remark\n\
         77,0,1710667800,see you at six,Ana\n\
         77,0,1710667860,<msg><x/></msg>,Ana\n\
         3,0,1710667920,a.jpg,Ana\n",
    );
    assert_eq!(found.texts(), ["see you at six"]);
    assert_eq!(found.skips, [Skip::NoText, Skip::NoText]);
}
