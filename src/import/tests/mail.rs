//! Mailboxes.

use super::*;

pub(super) const MAILBOX: &str = "From 1@xxx Fri Mar 01 09:30:00 +0000 2024
From: =?utf-8?Q?Ayg=C3=BCl?= <aygul@example.org>
To: a@example.org,
 B <b@example.org>
Subject: =?utf-8?B?2LPYp9mE2KfZhQ==?=
Message-ID: <1@example.org>
Date: Fri, 1 Mar 2024 17:30:00 +0800
Status: O

 ياخشى

From my side all is well.
Note: really.
>From here too.
>>From a quote.

From erkin@example.org Sat Mar  2 10:00:00 2024
From: erkin@example.org
Content-Type: multipart/mixed;
 boundary=\"b\"

This is a MIME message.
--b
Content-Type: multipart/alternative; boundary=b2

--b2
Content-Type: text/html

<p>html</p>
--b2
Content-Type: text/plain; charset=windows-1251
Content-Transfer-Encoding: Quoted-Printable

=CF=F0=E8=
=E2=E5=F2 1 = 1
--b2--
--b
Content-Type: image/png; name=a.png
Content-Transfer-Encoding: base64

iVBOR
--b
Content-Type: message/rfc822

Subject: inner
Content-Transfer-Encoding: base64

Zm9yd2FyZGVk
--b--
From - Sun Mar 03 10:00:00 2024
Date: 2024-03-03 11:00
Content-Type: text/html; charset=utf-8

<style>p {}</style><div>a &amp; <b>b</b></div><div>c<br class=x>d</div><td>e</td><td>f < g</td>

From 
Subject: only this

From MAILER-DAEMON Sun Mar 03 10:00:00 2024
To: nobody@example.org

";

#[test]
fn a_mailbox_gives_each_mail_its_text() {
    let found = read(MAILBOX);
    let wanted = [
        concat!(
            r#"{"id":"1@example.org","text":"ياخشى\n\nFrom my side all is well.\nNote: really.\nFrom here too.\n>From a quote.","#,
            r#""from":"aygul@example.org","date":"2024-03-01T09:30:00Z","subject":"سالام","from_name":"Aygül","to":"a@example.org, b@example.org"}"#
        ),
        r#"{"text":"Привет 1 = 1\n\nforwarded","from":"erkin@example.org","date":"2024-03-02T10:00:00Z","attachments":["a.png"]}"#,
        r#"{"text":"a & b\nc\nd\ne\nf < g","date":"2024-03-03T11:00:00Z"}"#,
        r#"{"text":"","subject":"only this"}"#,
    ];
    assert_eq!(found.json(), wanted);
    assert_eq!(found.skips, [Skip::NoText]);
    let later = MAILBOX.replace("Status: O", "Status: RO\nX-Gmail-Labels: Opened");
    assert_eq!(read(later).messages, found.messages);
}

#[test]
fn each_mail_has_its_own_encoding() {
    let mail = |headers: &str, body: &[u8]| {
        [format!("From a@b Sat Mar  2 10:00:00 2024\n{headers}\n\n").as_bytes(), body, b"\n\n"]
            .concat()
    };
    let mut mailbox = mail("Content-Type: text/plain; charset=koi8-r", b"\xCD\xC9\xD2");
    mailbox.extend(mail("Content-Type: text/plain; charset=us-ascii", "мир".as_bytes()));
    assert_eq!(read(&mailbox).texts(), ["мир"; 2]);
    mailbox.extend(mail("To: a", b"\xEC\xE8\xF0"));
    let flaws = read(&mailbox).flaws;
    assert!(matches!(&flaws[..], [one] if one.starts_with("in:11:") && one.contains("--encoding")));
    let found = read_as("in", &mailbox, &with(|it| it.encoding = Some("cp1251".into()))).unwrap();
    assert_eq!(found.texts(), ["мир"; 3]);
}

#[test]
fn a_single_mail_is_read_without_unescaping() {
    let found = read(
        "From: a@example.org\nMessage-ID: <1>\n\n>From b\n\nFrom a@b Sat Mar  2 10:00:00 2024\nTo: c\n",
    );
    assert_eq!(found.texts(), [">From b\n\nFrom a@b Sat Mar  2 10:00:00 2024\nTo: c"]);
}

#[test]
fn broken_parts_lose_no_text_and_no_later_mail() {
    let start = "From a@b Sat Mar  2 10:00:00 2024\nContent-Type: multipart/mixed; boundary=b\n\n";
    let mailbox = format!(
        "{start}no boundary\n\n{start}--b\n\nnever closed\n\n{start}--b\nno headers\n--b--\n"
    );
    assert_eq!(read(mailbox).texts(), ["no boundary", "never closed", "no headers"]);
    let deep = format!("From a@b\n{}", "Content-Type: message/rfc822\n\n".repeat(200_000));
    assert_eq!(refused("in", deep, &["nested"]), ErrorKind::Limit);
}

#[test]
fn a_date_may_have_comments_anywhere() {
    for date in [
        "(sent) Fri, 1 Mar 2024 17:30:00 +0800",
        "Fri, 1 (the (very) first) Mar 2024 17:30:00 +0800 (CST)",
        "Fri, 1 Mar 2024(a \\) b)17(h):30:00\n (late)\t+0800",
        "Fri, 1 Mar 2024 17:30:00 (+0100) +0800 (never closed",
    ] {
        let found = read(format!("From: a@example.org\nMessage-ID: <1>\nDate: {date}\n\nb\n"));
        assert_eq!(found.dates(), ["2024-03-01T09:30:00Z"], "{date}");
        assert!(found.flaws.is_empty(), "{date}");
    }
}

#[test]
fn a_plain_part_that_only_points_to_the_html_gives_way() {
    let text_of = |plain: &str, html: &str| {
        let found = read(format!(
            "From: a@example.org\nContent-Type: multipart/alternative; boundary=b\n\n\
             --b\n\n{plain}\n--b\nContent-Type: text/html\n\n<p>{html}</p>\n--b--\n"
        ));
        found.texts().concat()
    };
    let body = "Your seat is 14C, and boarding begins at nine.";
    for stub in [
        "This is an HTML message.",
        "Ваша почтовая программа не показывает HTML-письма",
        "View this in your browser: https://example.org/v?id=1",
    ] {
        assert_eq!(text_of(stub, body), body);
        assert_eq!(text_of(stub, "<img src=a.png>"), stub);
    }
    assert_eq!(
        text_of("Is the *HTML* ready?", "Is the <b>HTML</b> ready?"),
        "Is the *HTML* ready?"
    );
    assert_eq!(text_of("See a.html for it", body), "See a.html for it");
}

#[test]
fn a_list_archive_gives_addresses_and_names() {
    let json_of = |headers: &str| {
        read(format!("From bek at example.org  Sat Mar  2 10:00:00 2024\n{headers}\n\na\n")).json()
    };
    let wanted = |fields: &str| [format!(r#"{{"text":"a",{fields}}}"#)];
    let date = r#""date":"2024-03-02T10:00:00Z""#;
    for (from, name) in [
        ("bek at example.org (Bek Omar)", "Bek Omar"),
        ("bek at example.org (Omar, Bek (work))", "Omar, Bek (work)"),
        ("bek at example.org (=?utf-8?Q?B=C3=A9k?=)", "Bék"),
        ("Bek <bek at example.org>", "Bek"),
    ] {
        let fields = format!(r#""from":"bek@example.org",{date},"from_name":"{name}""#);
        assert_eq!(json_of(&format!("From: {from}")), wanted(&fields));
    }
    assert_eq!(
        json_of("From: Bek at work\nTo: a at x.org (A), b at y.org\nCc: C <c at z.org>"),
        wanted(&format!(r#""from":"Bek at work",{date},"to":"a@x.org, b@y.org","cc":"c@z.org""#))
    );
    let single =
        read("From: bek at example.org (Bek)\nDate: 2 Mar 2024 10:00 +0000\nSubject: s\n\na");
    assert_eq!(single.messages[0].sender(), Some("bek@example.org"));
}

#[test]
fn references_name_the_answered_mail_where_nothing_else_does() {
    for (headers, answered) in [
        ("References: <1@x>\n <2@x>", "2@x"),
        ("References: <1@x> <9@x>", "1@x"),
        ("In-Reply-To:\nReferences: <1@x>", "1@x"),
        ("In-Reply-To: <3@x>\nReferences: <1@x> <2@x>", "3@x"),
    ] {
        let found = read(format!("From: a@x\nMessage-ID: <9@x>\n{headers}\n\nb\n"));
        let wanted =
            format!(r#"{{"id":"9@x","text":"b","from":"a@x","in_reply_to":"{answered}"}}"#);
        assert_eq!(found.json(), [wanted]);
    }
}
