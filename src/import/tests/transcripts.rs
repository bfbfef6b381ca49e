//! WhatsApp, LINE and IRC logs.

use super::*;

/// Each message as `chat|sender|date|text`.
#[track_caller]
fn rows(name: &str, content: &str) -> Vec<String> {
    rows_of(&read_as(name, content, &ImportOptions::default()).unwrap())
}

fn rows_of(found: &Found) -> Vec<String> {
    let row = |(message, date): (&Message, String)| {
        let chat = message.chat().unwrap_or_default();
        let sender = message.sender().unwrap_or_default();
        format!("{chat}|{sender}|{}|{}", date.trim_end_matches('Z'), message.text())
    };
    found.messages.iter().zip(found.dates()).map(row).collect()
}

#[test]
fn whatsapp_skips_the_notices_that_ios_puts_under_a_name() {
    let notices = [
        "mia k hat eine Nachricht fixiert.",
        "Du hast eine Nachricht fixiert.",
        "Diese Nachricht wurde von Admin \u{2068}Jo Berg\u{2069} gelöscht.",
        "mia k pinned a message",
        "Group call, \u{200E}12 invited",
        "Group video call. \u{200E}4 min",
        "Dit bericht is verwijderd.",
        "Spraakoproep. \u{200E}Geen antwoord",
        "mia k heeft Jo toegevoegd",
    ];
    for notice in notices {
        let found = read(format!(
            "[20.05.23, 10:00:00] Jo: hi\n[20.05.23, 10:01:00] mia k: \u{200E}{notice}\n"
        ));
        assert_eq!(found.texts(), ["hi"], "{notice}");
        assert_eq!(found.skips, [Skip::Notice], "{notice}");
    }
    for typed in ["Group call, 8 pm?", "Jo hat eine Nachricht fixiert."] {
        assert_eq!(read(format!("[20.05.23, 10:00:00] Jo: {typed}\n")).texts(), [typed]);
    }
}

#[test]
fn whatsapp_takes_out_the_mark_of_an_edit() {
    let cases = [
        ("20-05-2023 10:00 - Jo: tot zo <Dit bericht is bewerkt>", "tot zo"),
        ("[20.05.2023, 10:00:00] Jo: hej \u{200E}<Meddelandet har redigerats>", "hej"),
        ("[20.05.2023, 10:00:00] Jo: dear <your name here>", "dear <your name here>"),
    ];
    for (line, wanted) in cases {
        assert_eq!(read(line).texts(), [wanted]);
    }
}

#[test]
fn a_poll_has_one_text_whatever_its_votes() {
    for votes in ["0 votes", "1 vote", "12 votes"] {
        let android = format!(
            "20/05/2023, 10:00 - Jo: POLL:\nWhere (2 days)?\nOPTION: Hut (2 beds) ({votes})\n\
             OPTION: Tent ({votes})\n\n20/05/2023, 10:01 - Mia: ok\n"
        );
        let wanted = "POLL:\nWhere (2 days)?\nOPTION: Hut (2 beds)\nOPTION: Tent";
        assert_eq!(read(android).texts(), [wanted, "ok"]);
    }
    let ios = "[20.05.23, 10:00:00] Jo: \u{200E}KYSELY:\nMilloin?\n\u{200E}VALINTA: Nyt (\u{200E}2 ääntä)";
    assert_eq!(read(ios).texts(), ["\u{200E}KYSELY:\nMilloin?\n\u{200E}VALINTA: Nyt"]);
    let typed = "SCORES:\nTEAM: Red (3 points)\nTEAM: Blue (4 points)";
    assert_eq!(read(format!("20/05/2023, 10:00 - Jo: {typed}")).texts(), [typed]);
}

#[test]
fn a_decomposed_file_name_gives_the_same_chat() {
    let chat = "20/05/2023, 10:00 - Jo: hi";
    let name = "Cuo\u{323}\u{302}c tro\u{300} chuye\u{323}\u{302}n WhatsApp vo\u{31B}\u{301}i Ha\u{300}.txt";
    assert_eq!(rows(name, chat), ["Hà|Jo|2023-05-20T10:00:00|hi"]);
    let name = "WhatsApp Chat - Zoe\u{308}/_chat.txt";
    assert_eq!(rows(name, chat), ["Zoë|Jo|2023-05-20T10:00:00|hi"]);
}

#[test]
fn a_typed_line_that_begins_like_a_notice_stays_in_its_message() {
    let texts = [
        "plans\n5/22/23, 9:00 AM - Video call",
        "it was\n4/2/23, 9:00 AM - the first swim",
        "today\n5/20/23, 10:31 AM - lunch\n\n5/20/23, 10:15 AM - tea",
        "today:\n5/20/23, 10:10 AM - tea",
        "today\n5/20/23, 10:10 AM - tea\nwith milk",
    ];
    for text in texts {
        let chat = format!(
            "5/20/23, 10:00 AM - Jo: {text}\n5/20/23, 10:20 AM - Jo added Mia\n\
             5/20/23, 10:30 AM - Mia: ok\n"
        );
        for chat in [chat.replace('\n', "\r\n"), chat] {
            let found = read_as("WhatsApp Chat with Jo.txt", chat, &with(|_| ())).unwrap();
            assert_eq!(found.texts(), [text, "ok"]);
            assert_eq!(found.skips, [Skip::Notice]);
        }
    }
}

#[test]
fn a_notice_that_is_known_or_in_order_joins_no_message() {
    let chat = "20/05/2023, 10:00 - Jo: a\n20/05/2023, 10:05 - Mia lämnade\n\
        20/05/2023, 10:06 - Jo: b\n01/01/2023, 08:00 - Mia left\n\
        20/05/2023, 10:07 - Jo: c\n21/05/2023, 10:00 - Bo lämnade\n";
    let found = read_as("WhatsApp Chat with Jo.txt", chat, &with(|_| ())).unwrap();
    assert_eq!(found.texts(), ["a", "b", "c"]);
}

#[test]
fn line_is_read_in_thai() {
    for day in ["อ. 02/05/2566", "อ. 2/5/66", "วันอังคารที่ 02/05/2566", "2023/05/02 อังคาร"]
    {
        let chat = format!(
            "[LINE] ประวัติการแชทใน บ้าน\nบันทึกเมื่อ 03/05/2566 10:00\n\n{day}\n\
             08:00\tนก\t[รูป]\n08:01\tนก\tกินข้าว\n"
        );
        assert_eq!(rows("in", &chat), ["บ้าน|นก|2023-05-02T08:01:00|กินข้าว"], "{day}");
    }
}

#[test]
fn a_weekday_that_looks_like_a_month_still_opens_a_day() {
    let chat = "lun., 15/05/2023\n08:00\tJo\ta\n\nmar., 16/05/2023\n08:00\tJo\tb\n";
    assert_eq!(rows("in", chat), ["|Jo|2023-05-15T08:00:00|a", "|Jo|2023-05-16T08:00:00|b"]);
}

#[test]
fn a_named_reader_refuses_a_file_without_any_heading() {
    for format in [Format::Line, Format::Whatsapp, Format::Irc, Format::Qq, Format::Imessage] {
        for text in ["milk\neggs\n", "消息\n"] {
            let error = read_as("in", text, &with(|it| it.format = format)).unwrap_err();
            assert!(error.describe(flag).contains("such as lines"), "{format}: {error}");
        }
    }
    let empty_chat = "[LINE] Chat history with Jo\nSaved on: 5/20/2023, 10:00\n";
    let found = read_as("in", empty_chat, &with(|it| it.format = Format::Line)).unwrap();
    assert!(found.messages.is_empty());
}

const IRSSI: &str = "--- Log opened Sat Dec 30 23:50:00 2023
23:51 -!- jo [~jo@example.org] has joined #tea
23:52 <@jo> mia: see <b> and -!- too
23:53:07 <+mia> \u{3}04,01red\u{F} 12
23:54  * jo has left #tea for coffee
23:55 -bot:#tea- build 7 passed
23:56 [msg(mia)] psst
--- Day changed Sun Dec 31 2023
00:01 < [mia]>  indented
--- Log closed Sun Dec 31 00:02:00 2023
--- Log opened Di Jan 02 23:58:00 2024
00:03 < jo> late
";

#[test]
fn irssi_is_read_across_days() {
    let wanted = [
        "#tea|jo|2023-12-30T23:52:00|mia: see <b> and -!- too",
        "#tea|mia|2023-12-30T23:53:07|red 12",
        "#tea|jo|2023-12-30T23:54:00|has left #tea for coffee",
        "#tea|bot|2023-12-30T23:55:00|build 7 passed",
        "#tea||2023-12-30T23:56:00|[msg(mia)] psst",
        "#tea|[mia]|2023-12-31T00:01:00| indented",
        "#tea|jo|2024-01-03T00:03:00|late",
    ];
    assert_eq!(rows("irclogs/net/#tea.log", IRSSI), wanted);
    assert_eq!(rows("#tea.log.1", &IRSSI.replace('\n', "\r\n")), wanted);
    refused("in", IRSSI.replace("Sun Dec 31 2023", "Sun Xyz 31 2023"), &["in:8:", "day"]);
}

#[test]
fn weechat_is_known_by_its_name_or_its_notices() {
    let log = "2023-05-20 10:00:00\t-->\tjo (~jo@example.org) has joined #tea
2023-05-20 10:00:01\t--\tMode #tea [+o jo] by ChanServ
2023-05-20 10:00:02\t@jo\ta\tb
2023-05-20 10:00:03\t *\tmia waves
2023-05-20 10:00:04\t--\tNotice(bot) -> #tea: built: 7
2023-05-20 10:00:05\t<--\tjo (~jo@example.org) has quit (Ping timeout)
";
    let wanted = [
        "#tea.pot|jo|2023-05-20T10:00:02|a\tb",
        "#tea.pot|mia|2023-05-20T10:00:03|waves",
        "#tea.pot|bot|2023-05-20T10:00:04|built: 7",
    ];
    assert_eq!(rows("irc.net.#tea.pot.weechatlog", log), wanted);
    assert_eq!(read(log).skips, [Skip::Notice; 3]);
    let query = "2023-05-20 10:00:02\tjo\thi\n";
    assert_eq!(rows("irc.net.jo.WEECHATLOG", query), ["jo|jo|2023-05-20T10:00:02|hi"]);
}

#[test]
fn hexchat_and_mirc_tell_actions_from_notices() {
    let hexchat = "**** BEGIN LOGGING AT Sun Dec 31 23:00:00 2023

Dec 31 23:00:00 *\tNow talking on #tea
Dec 31 23:01:00 *\tjo (~jo@example.org) has joined
Dec 31 23:59:00 <jo>\tsoon
Jan 01 00:00:10 *\tmia cheers
Jan 01 00:01:00 *\tjo has quit (Ping timeout)
**** ENDING LOGGING AT Mon Jan  1 00:02:00 2024
";
    let mirc = "
Session Start: Sun Dec 31 23:00:00 2023
Session Ident: #tea
\u{3}03[23:00] * Now talking in #tea
\u{3}01[23:59] <@jo> soon
Session Time: Mon Jan 01 00:00:00 2024
[00:00:10] * mia cheers
[00:01] * jo sets mode: +v mia
";
    let wanted = ["#tea|jo|2023-12-31T23:59:00|soon", "#tea|mia|2024-01-01T00:00:10|cheers"];
    assert_eq!(rows("net/#tea.log", hexchat), wanted);
    assert_eq!(rows("#tea.net.log", mirc), wanted);
}

#[test]
fn a_log_takes_its_day_from_its_path_or_warns() {
    let log = "[10:00:00] *** Joins: jo (~jo@example.org)\n[10:00:05] <jo> hi\n";
    for name in ["net/#tea/2023-05-20.log", "me_net_#tea_20230520.log", "2023/05/20/#tea.txt"] {
        assert_eq!(rows(name, log), ["#tea|jo|2023-05-20T10:00:05|hi"], "{name}");
    }
    let found = read_as("#tea.log", log, &with(|it| it.format = Format::Irc)).unwrap();
    assert_eq!(rows_of(&found), ["#tea|jo||hi"]);
    assert!(found.flaws[0].starts_with("#tea.log:2:"), "{:?}", found.flaws);
}

#[test]
fn logs_tables_and_diaries_are_not_taken_for_irc() {
    let files = [
        ("app.log", "2023-05-20 10:00:00\tINFO\tstarted\n2023-05-20 10:00:01\tWARN\tslow\n"),
        ("calls.txt", "2023-05-20 10:00:00\t-->\tGET /\n2023-05-20 10:00:01\t<--\t200\n"),
        ("app-20230520.log", "[10:00:00] <main> started\n[10:00:01] <pool-1> ready\n"),
        ("2023-05-20.log", "[10:00:00] <info> started\n[10:00:01] <error> stopped\n"),
        ("2023-05-20.txt", "09:00 * woke up\n10:00 -- tea\n11:00 walked\n"),
        ("run.log", "--- Log opened Sat May 20 10:00:00 2023\n10:00 started\n10:01 stopped\n"),
        ("gym.txt", "Session Start: Sat May 20 10:00:00 2023\n10:00 * ran\n10:30 * swam\n"),
    ];
    for (name, text) in files {
        let found = read_as(name, text, &ImportOptions::default()).unwrap();
        assert_eq!(found.texts(), text.lines().collect::<Vec<_>>(), "{name}");
    }
}

#[test]
fn a_damaged_irc_log_gives_messages_or_an_error_with_its_place() {
    let mut rng = fastrand::Rng::with_seed(3);
    let signs: Vec<char> = "<>[]*-:(\t \n09\u{3}é語\u{A0}".chars().collect();
    for _ in 0..500 {
        let mut letters: Vec<char> = IRSSI.chars().collect();
        for _ in 0..rng.usize(1..20) {
            let at = rng.usize(..letters.len());
            letters[at] = signs[rng.usize(..signs.len())];
        }
        let log = String::from_iter(letters);
        if let Err(error) = stream("in", log.as_bytes(), &with(|it| it.format = Format::Irc)) {
            assert!(error.to_string().starts_with("in:"), "{error}");
        }
    }
}

#[test]
fn a_log_that_is_pasted_into_a_chat_stays_one_message() {
    let chat = format!("20/05/2023, 10:00 - Jo: look\n{IRSSI}20/05/2023, 10:01 - Mia: ha\n");
    let found = read_as("WhatsApp Chat with Jo.txt", chat, &with(|_| ())).unwrap();
    assert_eq!(found.texts(), [format!("look\n{}", IRSSI.trim_end()).as_str(), "ha"]);
}
