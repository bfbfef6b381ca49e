//! `grep` and `search`.

use std::io::Read;

use serde_json::json;

use crate::folder::{CHATS, Folder, records};

/// The ids that a command prints, with a star after each hit.
fn ids(folder: &Folder, args: &str) -> String {
    let shown = records(&folder.succeeds(&format!("{args} --json")).out).into_iter().map(|row| {
        format!("{}{}", row["id"].as_str().unwrap(), if row["match"].is_null() { "" } else { "*" })
    });
    shown.collect::<Vec<_>>().join(" ")
}

#[test]
fn flags_choose_the_messages() {
    let folder = Folder::with_chats();
    folder.write("patterns", "\u{FEFF}يوق\r\nbar\r\n");
    for (args, wanted) in [
        ("grep كىتاب a", "3* 5*"),
        ("grep -m 1 كىتاب a", "3*"),
        ("grep -w كىتاب a", "3*"),
        ("grep -i chay a", "4*"),
        ("grep -v -e ا -e -x a", "2* 4*"),
        ("grep -E ^k.+r$ a", "2*"),
        ("grep -f patterns -e سۇ a", "1* 2* 6*"),
        ("grep -C 1 بۇ a", "3* 1"),
        ("grep -C 1 كىتاب a", "3* 1 5* 6"),
        ("grep -C 1 -m 1 كىتاب a", "3* 1"),
        ("grep -C 9 -e سۇ -e CHAY -e يوق a", "3 1* 5 2 4* 6*"),
        ("search كىتاب a", "3* 2* 5*"),
        ("search كىتاب a --limit 1", "3*"),
        ("search كىتاب a --sort date", "5* 2* 3*"),
        ("search --limit 0 -j1 (-كىتاب) a", "1* 4* 6*"),
        ("search ئوقۇ a -C 1", "1 5* 6"),
    ] {
        assert_eq!(ids(&folder, args), wanted, "{args}");
    }
}

/// What `grep` prints for a chat that is in order, in which the hits are the texts with an `x`.
fn naive_groups(texts: &[String], before: usize, after: usize) -> Vec<Vec<&str>> {
    let is_shown = |&place: &usize| {
        let near = &texts[place.saturating_sub(after)..texts.len().min(place + before + 1)];
        near.iter().any(|text| text.contains('x'))
    };
    let shown = Vec::from_iter((0..texts.len()).filter(is_shown));
    let groups = shown.chunk_by(|one, next| one + 1 == *next);
    groups.map(|group| group.iter().map(|&place| &*texts[place]).collect()).collect()
}

#[test]
fn groups_are_whole_and_in_order_of_time_however_a_chat_was_imported() {
    let mut rng = fastrand::Rng::with_seed(4);
    let text = |place| format!("{place:02}{}", if rng.u8(..5) == 0 { "x" } else { "" });
    let texts = Vec::from_iter((0..60).map(text));
    let mut shuffled = Vec::from_iter(0..60);
    rng.shuffle(&mut shuffled);
    for order in [(0..60).rev().collect(), (25..60).chain(0..25).collect(), shuffled] {
        let record = |&place: &usize| {
            let date = format!("2024-03-01T09:{place:02}:00Z");
            format!("{}\n", json!({ "text": texts[place], "chat": "walks", "date": date }))
        };
        let folder = Folder::new();
        folder.write("chat.jsonl", String::from_iter(order.iter().map(record)));
        folder.succeeds("index a chat.jsonl");
        for (before, after) in [(1, 1), (0, 2), (3, 0), (2, 1), (99, 99)] {
            let out = folder.succeeds(&format!("grep -B {before} -A {after} x a")).out;
            let mut groups = Vec::from_iter(out.split("--\n").map(|it| Vec::from_iter(it.lines())));
            groups.sort();
            assert_eq!(groups, naive_groups(&texts, before, after), "{order:?} {before} {after}");
        }
    }
}

#[test]
fn a_hit_without_a_chat_id_keeps_its_neighbours_from_every_chat_of_its_name() {
    let folder = Folder::new();
    let records = [
        json!({ "id": "a", "text": "tea?", "chat": "Bek" }),
        json!({ "id": "b", "text": "tea!", "chat": "Bek", "chat_id": 1 }),
        json!({ "id": "c", "text": "other", "chat": "Bek", "chat_id": 2 }),
        json!({ "id": "d", "text": "same", "chat": "Bek", "chat_id": 1 }),
    ];
    folder.write("chats.jsonl", records.map(|record| format!("{record}\n")).concat());
    assert_eq!(ids(&folder, "grep -A 2 tea chats.jsonl"), "a* b* c d");
}

#[test]
fn a_mail_is_shown_in_its_thread() {
    let mail = |id: &str, day: u8, headers: &str| {
        format!(
            "From a@x.org Mon Apr  1 00:00:00 2024\nFrom: a@x.org\nMessage-ID: <{id}@x>\n\
             Date: {day} Apr 2024 10:00:00 +0000\n{headers}\n\nabout {id}\n\n"
        )
    };
    let mails = [
        mail("thanks", 5, "Subject: Another matter\nIn-Reply-To: <yes@x>"),
        mail("advert", 2, "Subject: Picnic"),
        mail("yes", 3, "Subject: Re: Picnic\nIn-Reply-To: <plan@x>"),
        mail("plan", 1, "Subject: Picnic"),
    ];
    let folder = Folder::new();
    folder.write("mail.mbox", mails.concat());
    folder.succeeds("index a mail.mbox");
    for command in ["grep", "search"] {
        assert_eq!(ids(&folder, &format!("{command} -C 5 yes a")), "plan@x yes@x* thanks@x");
        assert_eq!(ids(&folder, &format!("{command} -C 5 advert a")), "advert@x*");
    }
}

#[test]
fn the_exit_status_says_whether_there_was_a_hit() {
    let folder = Folder::with_chats();
    folder.write("empty", "");
    for (args, status, out) in [
        ("grep bar a", 0, "kitab bar\n"),
        ("grep -n bar a", 0, "2:2024-03-02 10:00 [work] Erkin: kitab bar\n"),
        ("grep -c كىتاب a", 0, "2\n"),
        ("grep -c -m 1 كىتاب a", 0, "1\n"),
        ("grep -q bar a", 0, ""),
        ("grep chay a", 1, ""),
        ("grep -c chay a", 1, "0\n"),
        ("grep -m 0 bar a", 1, ""),
        ("grep -f empty a", 1, ""),
        ("grep -c bar empty", 1, "0\n"),
        ("grep -c bar a empty", 0, "a:1\nempty:0\n"),
        ("grep bar a chats.jsonl", 0, "a:kitab bar\nchats.jsonl:kitab bar\n"),
        ("search -c kitab a", 0, "3\n"),
        ("search -c kitab a empty", 0, "a:3\nempty:0\n"),
        ("search ئوقۇ a", 0, "5:2024-04-01 00:00 [ئائىلە] Aygül: كىتابنى ئوقۇدۇم\n"),
        ("search nan a", 1, ""),
        ("search nan empty -C 2", 1, ""),
    ] {
        let outcome = folder.run(args);
        assert_eq!((outcome.status, &*outcome.out, &*outcome.notes), (status, out, ""), "{args}");
    }
}

#[test]
fn an_error_names_its_cause() {
    let folder = Folder::with_chats();
    folder.fails("grep bar", "name an archive");
    folder.fails("grep bar missing", "missing");
    folder.fails("grep -f missing a", "missing");
    folder.fails("grep -E ( a", "unclosed group");
    folder.fails("search kitab␣(bar a", "character 7");
    folder.fails("search date:2024-13 a", "date:2024-13");
    folder.fails("search kitab a missing", "missing");
    folder.fails("export chats.jsonl", "not an archive");
    folder.fails("stats missing", "no such archive");
    folder.fails("verify chats.jsonl", "neither an archive");
}

#[test]
fn a_hit_in_json_is_the_message_with_its_match() {
    let folder = Folder::with_chats();
    for args in ["search ئوقۇ a --json", "grep ئوقۇدۇم a --json"] {
        let mut hit = records(&folder.succeeds(args).out).remove(0);
        let found = hit.as_object_mut().unwrap().remove("match").unwrap();
        assert_eq!((&hit, &found["ranges"]), (&records(CHATS)[4], &json!([[15, 29]])));
        assert_eq!(found["score"].as_f64().unwrap() > 0.0, args.starts_with("search"));
    }
    let hits = records(&folder.succeeds("search chay a chats.jsonl --json --limit 2").out);
    assert_eq!([&hits[0]["match"]["path"], &hits[1]["match"]["path"]], ["a", "chats.jsonl"]);
    let explained = folder.succeeds("search kitab a -c --explain");
    assert!(explained.out == "3\n" && explained.notes.contains("كىتابنى"), "{explained:?}");
}

#[test]
fn every_kind_of_path_gives_the_same_lines() {
    let (folder, text) = (Folder::new(), "a\nبۇ كىتاب\n\nb\r\nc\nd\ne\nكىتابى\nf\nكىتاب\ng\nh");
    std::fs::create_dir(folder.path("texts")).unwrap();
    folder.write("texts/a.txt", text);
    folder.write("long.txt", format!("{text}\n").repeat(50));
    folder.succeeds("index a texts");
    folder.succeeds("compress texts/a.txt -o a.bgm");
    folder.succeeds("compress texts/a.txt -o a.raw --raw --lines --table ug-b12");
    folder.succeeds("train long.txt -o own.tsv");
    folder.succeeds("compress texts/a.txt -o own.bgm --table own.tsv");
    let wanted = "1-a\n2:بۇ كىتاب\n3-b\n--\n6-e\n7:كىتابى\n8-f\n9:كىتاب\n10-g\n";
    let first_two = "1-a\n2:بۇ كىتاب\n3-b\n4-c\n5-d\n6-e\n7:كىتابى\n8-f\n9-كىتاب\n";
    for path in ["a", "texts", "texts/a.txt", "a.bgm", "a.raw", "own.bgm --table own.tsv", "-"] {
        let out = |args: &str| folder.feed(&format!("{args} {path}"), text).out;
        assert_eq!(out("grep -n -C 1 كىتاب"), wanted, "{path}");
        assert_eq!(out("grep -n -C 2 -m 2 كىتاب"), first_two, "{path}");
        assert_eq!(out("grep -c -v كىتاب"), "8\n", "{path}");
        assert_eq!(out("search kitab --sort date"), "9:كىتاب\n7:كىتابى\n2:بۇ كىتاب\n", "{path}");
    }
}

#[test]
fn colour_marks_the_match_when_asked_for() {
    let folder = Folder::with_chats();
    assert_eq!(folder.succeeds("grep --color always tab a").out, "ki\x1b[1;31mtab\x1b[0m bar\n");
    let coloured = folder.succeeds("search --color always ئوقۇ a").out;
    assert!(coloured.ends_with("كىتابنى \x1b[1;31mئوقۇدۇم\x1b[0m\n"), "{coloured:?}");
}

#[test]
fn a_long_hit_is_shown_as_a_snippet() {
    let (folder, padding) = (Folder::new(), "سۇ ".repeat(300));
    folder.write("a.txt", format!("{padding}kitab {padding}."));
    let shown = folder.succeeds("search kitab a.txt").out;
    assert!(shown.starts_with("1:… سۇ") && shown.contains(" kitab ") && shown.ends_with("سۇ …\n"));
    assert!(shown.chars().count() < 250);
    assert_eq!(
        folder.succeeds("search kitab a.txt --full").out,
        format!("1:{padding}kitab {padding}.\n")
    );
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let folder = Folder::new();
    folder.write("a.txt", "بۇ كىتاب ياخشى\n".repeat(20_000));
    folder.succeeds("index a a.txt");
    folder.succeeds("compress a.txt -o a.bgm");
    for args in
        ["export a", "export a --salvage", "grep بۇ a", "grep بۇ a.bgm", "search بۇ a --limit 0"]
    {
        let mut child = folder.command(args).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{args}: {output:?}");
    }
}

#[test]
fn ripgreps_flags_take_messages_for_lines() {
    let folder = Folder::with_chats();
    for (args, wanted) in [
        ("grep -A 1 بۇ a", "3* 1"),
        ("grep -B 1 CHAY a", "2 4*"),
        ("grep -A 2 -m 1 كىتاب a", "3* 1 5*"),
        ("grep -x ئوقۇدۇم a", "5*"),
        ("grep -S chay a", "4*"),
        ("grep -o -l tab a", "2*"),
    ] {
        assert_eq!(ids(&folder, args), wanted, "{args}");
    }
    let matches = folder.succeeds("grep -o -n -e kit -e bar a").out;
    assert_eq!(
        matches,
        "2:2024-03-02 10:00 [work] Erkin: kit\n2:2024-03-02 10:00 [work] Erkin: bar\n"
    );
    assert_eq!(folder.succeeds("grep -o -E ى\\sئ a").out, "ى\nئ\n");
    assert_eq!(folder.feed("grep -l su -", "su\n").out, "<stdin>\n");
    let nothing = folder.run("grep -m 0 --files-without-match nan a");
    assert_eq!((nothing.status, &*nothing.out), (1, ""));
}

#[test]
fn a_likely_mistake_gets_a_hint() {
    let folder = Folder::with_chats();
    folder.fails("grep a kitab␣bar", "did you mean `boghum grep 'kitab bar' a`?");
    folder.fails("search chats.jsonl kitab", "did you mean `boghum search kitab chats.jsonl`?");
    folder.fails("delete from:Erkin a", "did you mean `boghum delete a from:Erkin`?");
    folder.write("names", "Erkin\r\n\r\nAygül\r\n");
    for (args, out, hint) in [
        ("grep -c -f names a", "6\n", "names: line 2 is empty, and so matches every message"),
        ("grep -c bar a missing a", "a:1\na:1\n", "missing"),
        ("grep -c bar a --format csv", "1\n", "--format has no effect on an archive"),
        ("search -c id:4 a --timezone +6", "1\n", "--tz sets the zone"),
        ("search -c id:4 a --lang tr", "1\n", "--lang has no effect on an archive"),
    ] {
        let outcome = folder.run(args);
        assert!(outcome.out == out && outcome.notes.contains(hint), "{args}: {outcome:?}");
    }
    assert_eq!(folder.succeeds("grep -c bar a chats.jsonl --format jsonl").notes, "");
}
