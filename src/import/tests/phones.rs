//! WhatsApp, and SMS Backup & Restore.

use super::*;

pub(super) const ANDROID: &str =
    "6/30/23, 7:02\u{202F}PM - Messages and calls are end-to-end encrypted.
7/1/23, 7:03\u{202F}PM - Aygül: سالام: one

[17.03.24, 21:22:39] Erkin: pasted
7/1/23, 7:04\u{202F}PM - Erkin changed the subject to \"Plan: May\"
7/1/23, 7:05\u{202F}PM - Erkin: <Media omitted>
7/1/23, 7:05\u{202F}PM - Erkin: IMG-20230701-WA0001.jpg (file attached)
7/2/23, 12:05\u{202F}AM - \u{202A}+1 555 0100\u{202C}: <3 - you>
";

pub(super) const IOS: &str =
    "[01.03.24, 21:22:39] Family: \u{200E}Messages and calls are end-to-end encrypted.
\u{200E}[01.03.24, 21:23:00] Aygül: \u{200E}image omitted
\u{200E}[01.03.24, 21:23:01] Aygül: \u{200E}<attached: 00000012-PHOTO.jpg>
[02.03.24, 08:00:01] Erkin Memet: \u{200E}رەھمەت
[18.03.24, 08:00:02] Erkin Memet: \u{200E}Location: https://example.org
";

pub(super) const BACKUP: &str = r#"<?xml version='1.0' encoding='UTF-8' standalone='yes' ?>
<!-- It's made by the app <b> -->
<smses count="5">
<sms address="+1" date="1709285400000" type="1" subject="null" read="0" contact_name="Aygül"
  body='&#55357;&#56832;&#10;a &amp; data="b" >' />
<sms address="+2" date="1709285401000" type="2" body="sent" contact_name="(Unknown)" />
<sms address="+2" date="1709285402000" type="1" body="null" />
<mms date="1709285460" msg_box="1" address="+1~+2" contact_name="Aygül, Erkin"><parts>
<part ct="application/smil" text="&lt;smil/&gt;" /><part ct="image/png" text="null" data="AAAA
BBBB" /><part ct="text/plain" text="one" /><part ct="text/plain" text="null" data="dHdv" /></parts>
<addrs><addr address="+1" type="151" /><addr address="+2" type="137" /></addrs></mms>
</smses>
"#;

#[test]
fn whatsapp_keeps_what_people_wrote() {
    let android = read(ANDROID);
    let wanted = [
        r#"{"text":"سالام: one\n\n[17.03.24, 21:22:39] Erkin: pasted","from":"Aygül","date":"2023-07-01T19:03:00Z"}"#,
        r#"{"text":"<3 - you>","from":"+1 555 0100","date":"2023-07-02T00:05:00Z"}"#,
    ];
    assert_eq!(android.json(), wanted);
    assert_eq!(android.skips, [Skip::Notice, Skip::Notice, Skip::NoText, Skip::NoText]);
    let ios = read(IOS);
    assert_eq!(ios.texts(), ["\u{200E}رەھمەت", "\u{200E}Location: https://example.org"]);
    assert_eq!(ios.dates(), ["2024-03-02T08:00:01Z", "2024-03-18T08:00:02Z"]);
    assert_eq!(ios.skips, [Skip::Notice, Skip::NoText, Skip::NoText]);
}

#[test]
fn whatsapp_is_read_in_many_locales() {
    let openings = [
        "17/03/2024, 21:30 - ",
        "17.03.24, 21:30 – ",
        "17/03/24 21.30 - ",
        "17-03-2024 21:30 - ",
        "17.3.2024 klo 21.30 - ",
        "17/03/2024 à 21:30 - ",
        "17/3/2024, 9:30 p.\u{A0}m. - ",
        "2024-03-17, 9:30 p.m. - ",
        "17.03.2024 ÖS 9:30 - ",
        "2024/3/17 晚上9:30 - ",
        "2024. 3. 17. 오후 9:30 - ",
        "17.03.24, 9:30 abends - ",
        "21:30, 17/03/2024 - ",
        "\u{200F}١٧\u{200F}/٣\u{200F}/٢٠٢٤، ٩:٣٠ م - ",
        "17/03/2024, 9:30 چ.ك - ",
        "१७/३/२४, ९:३० pm - ",
        "[3/17/24, 9:30:00\u{202F}PM] ",
        "[2024/3/17 下午9:30:00] ",
        "[2024-03-17 21:30:00] ",
        "[17/03/2024, 21:30] ",
        "[17.03.24 г., 21:30:00] ",
        "3/17/24, 9:30:00 PM: ",
        "Mar 17, 2024, 9:30 PM - ",
        "17. 03. 24 21:30 - ",
    ];
    for opening in openings {
        let wanted = r#"{"text":"b\nc","from":"A","date":"2024-03-17T21:30:00Z"}"#;
        assert_eq!(read(format!("{opening}A: b\nc\n")).json(), [wanted], "{opening}");
    }
}

#[test]
fn a_dated_line_that_somebody_typed_is_not_a_notice() {
    let found =
        read("13/02/2024, 10:00 - A: plans\n14/02/2024 10:00 - dentist\n13/02/2024, 10:01 - B: ok");
    assert_eq!(found.texts(), ["plans\n14/02/2024 10:00 - dentist", "ok"]);
}

#[test]
fn whatsapp_refuses_dates_that_it_would_misread() {
    refused("in", "01/02/2024, 10:00 - A: b", &["in:1:", "--date-order"]);
    refused("in", "24/03/17 10:00 - A: b\n24/04/01 10:00 - A: c", &["in:2:", "--date-order ymd"]);
    refused("in", "17/03/24, 9:00 am - A: b\n17/03/24, 9:00 zz - A: c", &["in:2:", "24-hour"]);
}

#[test]
fn whatsapp_takes_the_chat_from_the_name_of_the_export() {
    for name in [
        "x/WhatsApp Chat with Ana (2).txt",
        "WhatsApp Chat - Ana.zip/_chat.txt",
        "Ana ile WhatsApp Sohbeti.txt",
    ] {
        assert_eq!(read_as(name, IOS, &with(|_| ())).unwrap().messages[0].chat(), Some("Ana"));
    }
}

#[test]
fn a_backup_gives_the_same_messages_once_they_are_read() {
    let found = read(BACKUP);
    let wanted = [
        r#"{"text":"😀\na & data=\"b\" >","from":"Aygül","chat":"Aygül","date":"2024-03-01T09:30:00Z","address":"+1"}"#,
        r#"{"text":"sent","from":"me","chat":"+2","date":"2024-03-01T09:30:01Z","address":"+2"}"#,
        r#"{"text":"one\ntwo","from":"+2","chat":"Aygül, Erkin","date":"2024-03-01T09:31:00Z","address":"+1~+2"}"#,
    ];
    assert_eq!(found.json(), wanted);
    assert_eq!(read(BACKUP.replace("read=\"0\"", "read=\"1\"")).messages, found.messages);
    let declared = BACKUP.replace("UTF-8", "ISO-8859-9");
    assert_eq!(read(encoding_rs::WINDOWS_1254.encode(&declared).0).messages, found.messages);
    refused("in", encoding_rs::WINDOWS_1254.encode(BACKUP).0, &["in:4:", "--encoding"]);
    refused("in", BACKUP.replace("</smses>\n", ""), &["in:12:", "cut short"]);
    refused("in", format!("<smses>{}", "<a>".repeat(200_000)), &["nested"]);
}

#[test]
fn an_attachment_larger_than_any_message_streams_past() {
    for (sample, mark) in [(BACKUP, "AAAA"), (mail::MAILBOX, "iVBOR")] {
        let (before, after) = sample.split_once(mark).unwrap();
        let huge = before.as_bytes().chain(io::repeat(b'A').take(70 << 20)).chain(after.as_bytes());
        assert_eq!(stream("in", huge, &with(|_| ())).unwrap().messages, read(sample).messages);
    }
}
