//! `export` as CSV and HTML, `--where`, and the zone of dates.

use std::fs;

use serde_json::json;

use crate::folder::{CHATS, Folder, records};

/// A folder whose archive `a` has a message for each text, with that as its other fields too.
fn archive_of(texts: &[&str]) -> Folder {
    let line = |text| json!({ "id": text, "text": text, "from": text, "chat": text }).to_string();
    let folder = Folder::new();
    folder.write("a.jsonl", texts.iter().map(line).collect::<Vec<_>>().join("\n"));
    folder.succeeds("index a a.jsonl");
    folder
}

fn rows(csv: &str) -> Vec<Vec<String>> {
    let rows = csv::Reader::from_reader(csv.as_bytes()).into_records();
    rows.map(|row| row.unwrap().iter().map(String::from).collect()).collect()
}

#[test]
fn csv_has_a_mark_a_header_and_times_in_the_zone() {
    let wanted = "\u{FEFF}id,date,chat,from,text\r\n\
        1,2024-03-01 06:00:00,ئائىلە,Aygül,سۇ بار\r\n\
        2,2024-03-02 06:30:00,work,Erkin,kitab bar\r\n\
        3,2022-12-31 20:30:00,ئائىلە,Erkin,بۇ كىتاب\r\n\
        4,,work,,CHAY\r\n\
        5,2024-03-31 20:30:00,ئائىلە,Aygül,\"كىتابنى\nئوقۇدۇم\"\r\n\
        6,,ئائىلە,,چاي يوق\r\n";
    assert_eq!(Folder::with_chats().succeeds("export a --as csv --tz -03:30").out, wanted);
}

#[test]
fn no_cell_can_run_as_a_formula() {
    let guarded = ["=1+1", "+1", "-2+3", "@SUM(A1)", " =1", "\t=1", "\r\n=1", "＝1", "\"=1\""];
    let unchanged = ["a=1", "a,=SUM(1)", "a\",=1", "list:\n- tea\n- nan", "ok ;-)", "'x"];
    let inner = ["a;=SUM(1);b", "a\n-cmd|x!A0"];
    let texts = [&guarded[..], &unchanged, &inner].concat();
    let wanted = guarded.map(|text| format!("'{text}")).into_iter();
    let wanted = wanted.chain(unchanged.map(String::from));
    let wanted = wanted.chain(["a;'=SUM(1);b", "a\n'-cmd|x!A0"].map(String::from));
    let rows = rows(&archive_of(&texts).succeeds("export a --as csv").out);
    assert_eq!(rows.iter().map(|row| row[4].clone()).collect::<Vec<_>>(), Vec::from_iter(wanted));
    for cell in rows.iter().flatten() {
        assert!(!cell.trim_start().starts_with(['=', '+', '-', '@', '＝']), "{cell:?}");
    }
}

#[test]
fn a_text_too_long_for_a_cell_goes_on_in_the_next_row() {
    let (folder, full) = (Folder::new(), "😀".repeat(16_383));
    folder.write("a.txt", format!("{full}=1+1\nend\n"));
    folder.succeeds("index a a.txt --table ug");
    let outcome = folder.succeeds("export a --as csv");
    let shown: Vec<_> = rows(&outcome.out).iter().map(|row| row[0].clone() + &row[4]).collect();
    assert!(shown == [&format!("1{full}"), "1'=1+1", "2end"]);
    assert!(outcome.notes.contains("1 message took several rows"), "{}", outcome.notes);
}

#[test]
fn html_reads_chat_by_chat_and_oldest_first() {
    let html = Folder::with_chats().succeeds("export a --as html --tz Asia/Urumqi").out;
    let mut rest = html.split_once("</nav>").unwrap().1;
    for part in [
        "<h2><bdi>ئائىلە",
        "<h3>2023-01-01",
        "Erkin</bdi> <time>06:00",
        "<p dir=\"rtl\">بۇ كىتاب",
        "<h3>2024-03-01",
        "Aygül</bdi> <time>15:30",
        "<h3>2024-04-01",
        "كىتابنى\nئوقۇدۇم",
        "چاي يوق",
        "<h2><bdi>work",
        "<p dir=\"ltr\">kitab bar",
        "CHAY",
        "</html>",
    ] {
        rest = rest.split_once(part).unwrap_or_else(|| panic!("{part} is not in {rest}")).1;
    }
    assert!(html.contains("6 messages. Time zone: Asia/Urumqi."));
}

#[test]
fn text_stays_text_in_html() {
    let folder = archive_of(&["<script>x</script>", "\"><img src=x> &lt; <!--"]);
    fs::rename(folder.path("a"), folder.path("&amp")).unwrap();
    let html = folder.succeeds("export &amp --as html").out;
    assert!(!html.contains("<script") && !html.contains("<img") && !html.contains("<!--"));
    // As a chat twice, as a sender, and as a text.
    assert_eq!(html.matches("&quot;&gt;&lt;img src=x&gt; &amp;lt; &lt;!--").count(), 4);
    assert!(html.contains("<title>&amp;amp</title>"));
}

#[test]
fn a_file_takes_its_kind_from_its_name_and_is_replaced_only_by_force() {
    let folder = Folder::with_chats();
    let read = |name| fs::read_to_string(folder.path(name)).unwrap();
    for (name, kind) in [("out.CSV", "csv"), ("out.html", "html"), ("out", "jsonl")] {
        assert!(folder.succeeds(&format!("export a -o {name}")).notes.contains("6 messages"));
        assert_eq!(read(name), folder.succeeds(&format!("export a --as {kind}")).out);
    }
    folder.fails("export a -o out.html", "--force");
    folder.fails("export missing -o new.csv", "missing");
    folder.fails("export missing --salvage -o out.html --force", "missing");
    folder.succeeds("export a -o out.html --as jsonl --force --tz +6");
    assert_eq!(records(&read("out.html")), records(CHATS));
}

#[test]
fn times_are_shown_in_the_zone_of_the_flag_or_the_variable() {
    let folder = Folder::with_chats();
    for (args, variable, wanted) in [
        ("grep -n bar a", "", "2024-03-02 10:00 "),
        ("grep -n bar a", "-11", "2024-03-01 23:00 "),
        ("search bar a", "Asia/Urumqi", "2024-03-02 16:00 "),
        ("search bar a --tz UTC", "nowhere", "2024-03-02 10:00 "),
        ("--tz +05:45 search bar a", "", "2024-03-02 15:45 "),
        ("search bar a --tz +1 --tz local", "", "2024-03-02 19:00 "),
        ("search bar a --json", "+6", "2024-03-02T10:00:00Z"),
        ("stats a", "nowhere", "Messages"),
    ] {
        let mut command = folder.command(args);
        let output = command.env("BOGHUM_TZ", variable).env("TZ", "JST-9").output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(wanted), "{args}: {output:?}");
    }
    folder.fails("grep bar a --tz nowhere", "--tz: the time zone \"nowhere\" is unknown");
}

#[test]
fn where_keeps_grep_and_export_to_the_hits_of_a_query() {
    let folder = Folder::new();
    let word = |n: usize| if n % 700 < 2 { "shoxla" } else { "kitab" };
    let sender = |n: usize| if n.is_multiple_of(7) || n > 19_000 { "Erkin" } else { "Aygül" };
    let text = |n: usize| format!("{} bar bu yerde {}", word(n), n % 10);
    let line = |n| format!("{}\n", json!({ "id": n, "text": text(n), "from": sender(n) }));
    for part in [0..15_000, 15_000..20_000] {
        folder.write("a.jsonl", String::from_iter(part.map(line)));
        folder.succeeds("index a a.jsonl --table ug");
    }
    folder.succeeds("delete a id:700 --yes");
    let erkins: Vec<usize> = (0..20_000).filter(|&n| sender(n) == "Erkin" && n != 700).collect();
    let exported = records(&folder.succeeds("export a --where from:Erkin").out);
    let ids = exported.iter().map(|row| row["id"].as_str().unwrap().parse::<usize>().unwrap());
    assert!(ids.eq(erkins.iter().copied()));
    for string in ["oxl", "shoxla b", "kitab", "e 3", ""] {
        let hits = erkins.iter().map(|&n| text(n) + "\n").filter(|text| text.contains(string));
        let args = format!("grep {} a --where -from:Aygül", string.replace(' ', "␣"));
        assert!(folder.succeeds(&args).out == String::from_iter(hits.clone()), "{string}");
        assert_eq!(folder.succeeds(&format!("{args} -c")).out, format!("{}\n", hits.count()));
    }
    folder.fails("export a --where (x -o out.csv", "--where: ");
}

#[test]
fn a_date_in_a_query_is_a_day_of_the_zone() {
    let folder = Folder::with_chats();
    let day = "date:2022-12-31 --tz -5";
    assert_eq!(folder.succeeds(&format!("grep ب a --where {day}")).out, "بۇ كىتاب\n");
    assert_eq!(folder.succeeds(&format!("search -c {day} a")).out, "1\n");
    assert_eq!(folder.run("search -c date:2022-12-31 a").out, "0\n");
    assert!(folder.succeeds(&format!("delete a {day} --yes")).notes.contains("1 message"));
}
