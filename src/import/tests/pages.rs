//! Exports as web pages: Telegram and VK.

use encoding_rs::WINDOWS_1251;

use super::containers::zip;
use super::*;

/// A page of Telegram's whose messages have these bodies, and ids from 1.
fn telegram(bodies: &[&str]) -> String {
    let mut page =
        "<html><body><div class=\"page_body chat_page\"><div class=\"history\">\n".to_owned();
    for (id, body) in (1..).zip(bodies) {
        page += &format!("<div class=\"message default\" id=\"message{id}\">{body}</div>\n");
    }
    page + "</div></div></body></html>\n"
}

/// The JSON of this field in each message, or nothing.
fn field<'f>(found: &'f Found, name: &str) -> Vec<&'f str> {
    let json_in = |message: &'f Message| message.fields().find(|(its, _)| *its == name);
    found.messages.iter().map(|it| json_in(it).map_or("", |(_, json)| json)).collect()
}

#[test]
fn a_named_zone_overrides_the_offset_that_telegram_prints() {
    let dated = |day: &str| {
        format!(
            r#"<div class="date" title="{day}.2023 08:00:00 UTC-05:00"></div>
            <div class="from_name">Bek</div><div class="text">a</div>"#
        )
    };
    let page = telegram(&[&dated("02.02"), &dated("03.08")]);
    let named = read_as("in", &page, &with(|it| it.timezone = Some("America/New_York".into())));
    let named = named.unwrap();
    assert_eq!(named.dates(), ["2023-02-02T13:00:00Z", "2023-08-03T12:00:00Z"]);
    assert!(named.flaws.is_empty());

    let found =
        read(zip(&[("messages.html", page.as_bytes()), ("messages2.html", page.as_bytes())]));
    assert_eq!(found.dates()[1], "2023-08-03T13:00:00Z");
    assert!(matches!(&found.flaws[..], [one] if one.contains("--timezone")), "{:?}", found.flaws);
}

#[test]
fn only_addresses_that_someone_put_behind_words_are_links() {
    for (address, words, is_kept) in [
        ("https://example.org/tea", "tea", true),
        ("example.org", "the site", true),
        ("tg://resolve?domain=bek", "bek", true),
        ("mailto:bek@example.org", "write", true),
        ("https://example.org/bek", "@bek", true),
        ("https://example.org", "https://example.org", false),
        ("https://example.org", "example.org", false),
        ("mailto:bek@example.org", "bek@example.org", false),
        ("tel:+15550100", "+15550100", false),
        ("https://t.me/bek", "@bek", false),
        ("../../stickers/a.webp", "🙂", false),
        ("stickers/a.webp", "🙂", false),
        ("", "#tea", false),
    ] {
        let found = read(telegram(&[&format!(
            r#"<div class="text"><a href="{address}">{words}</a></div>"#
        )]));
        let wanted = if is_kept { format!("[\"{address}\"]") } else { String::new() };
        assert_eq!(field(&found, "links"), [wanted], "{address}");
    }
    let links = r#"<a href="a.org">b</a>"#.repeat(20_001);
    let page = telegram(&[&format!(r#"<div class="text">{links}</div>"#)]);
    assert_eq!(refused("in", page, &["20000"]), ErrorKind::Limit);
}

#[test]
fn each_block_of_a_rich_message_is_a_line() {
    let rich = r#"<div class="text rich_message">
     <ul>
      <li>
green <strong>tea</strong>
      </li><li>bread</li>
     </ul><table><tr><td>1</td><td>2</td></tr></table>
     <details><summary>More</summary>inside</details>
     <figure><div class="media_wrap"><div class="title">Photo</div></div>
      <figcaption>A pot<cite>Bek</cite></figcaption></figure><pre><code>if a:<br>  b</code></pre></div>"#;
    let plain = r#"<div class="text">run <pre>ls</pre> now</div>"#;
    assert_eq!(
        read(telegram(&[rich, plain])).texts(),
        ["green tea\nbread\n1\n2\nMore\ninside\nA pot\nBek\nif a:\n  b", "run ls now"]
    );
}

#[test]
fn a_run_of_forwards_keeps_its_origin_and_its_bot() {
    let found = read(telegram(&[
        r#"<div class="from_name">Bek</div><div class="forwarded body">
           <div class="from_name">Dina via @pic<span class="date details"> 1.1.2020</span></div></div>"#,
        r#"<div class="forwarded body"><div class="text">a</div></div>"#,
        r#"<div class="from_name">Bek via @gif</div><div class="text">b</div>"#,
        r#"<div class="text">c</div>"#,
        r#"<div class="from_name">Omar</div><div class="text">d</div>"#,
    ]));
    assert_eq!(field(&found, "forwarded_from"), ["\"Dina\"", "", "", ""]);
    assert_eq!(field(&found, "via_bot"), ["\"@pic\"", "\"@gif\"", "\"@gif\"", ""]);
}

#[test]
fn ids_from_before_a_supergroup_are_negative() {
    let reply = r#"<div class="reply_to"><a href="messages2.html#go_to_message-999999001">this</a></div>
        <div class="text">a</div>"#;
    let service = r#"<div class="message service" id="message-3">1 May</div>
        <div class="message service" id="message-999999002">Bek joined</div></body>"#;
    let found = read(telegram(&[reply]).replace("</body>", service));
    assert_eq!(field(&found, "reply_to_message_id"), ["-999999001"]);
    assert_eq!(found.skips, [Skip::Notice]);
}

#[test]
fn a_button_may_say_anything() {
    for label in ["<<", "<Prev", "<!-- a", "<script>", "</div>", "<div>", "<a b=\"", "</table>"] {
        let body = format!(
            r#"<div class="text">a</div><table class="bot_buttons_table"><tbody><tr><td>
            <div>{label}</div></td></tr></tbody>
            </table><div class="signature">Bek</div>"#
        );
        let found = read(telegram(&[&body, &body]));
        assert_eq!(field(&found, "author"), ["\"Bek\""; 2], "{label}");
    }
}

#[test]
fn a_message_whose_tag_was_rewritten_is_not_lost_in_silence() {
    let page = telegram(&[r#"<div class="text">a</div>"#; 2]);
    let page = page.replace(r#""message default" id="message2""#, r#""default message""#);
    refused("in", page, &["as it was exported"]);
}

const VK: &str = r#"<!DOCTYPE html>
<html><head><meta charset="windows-1251"><title>VK</title></head><body>
<a class="ui_crumb" href="../index-messages.html">Сообщения</a><div class="ui_crumb_sep"></div>
<div class="ui_crumb" >Чай, книги</div>
<div class="item"><div class='item__main'><div class="message" data-id="44">
  <div class="message__header">Вы, 3 мая 2021 в 0:05:09<span class='message-edited' title='4 мая 2021 в 1:00:00'> (ред.)</span></div>
  <div>Да &#128578;<br>&lt;иду&gt;<div class="kludges"></div></div>
</div></div></div>
<div class="item"><div class='item__main'><div class="message" data-id="43">
  <div class="message__header"><a href="https://vk.com/club7">Чай, книги</a>, at 7:15:40 pm on 2 May 2021 (edited)</div>
  <div>Look<div class="kludges"><div class="attachment"><div class="attachment__description">Photo</div>
  <a class='attachment__link' href='https://example.org/a.jpg'>https://example.org/a.jpg</a></div></div></div>
</div></div></div>
<div class="item"><div class='item__main'><div class="message" data-id="42">
  <div class="message__header">Вы, 1 мая 2021 в 10:00:00</div>
  <div><div class="kludges"><div class="attachment"><div class="attachment__description">Стикер</div></div></div></div>
</div></div></div>
<div class="item"><div class='item__main'><div class="message" data-id="41">
  <div class="message__header">Вы, 1 мая 2021 в 9:00:00</div>
  <div><div class="kludges"><a class="im_srv_lnk" href="https://vk.com/id5">Бек</a> вышел из чата</div></div>
</div></div></div>
<div class="pagination"><a href="messages50.html"><div class="pg_in">2</div></a></div>
</body></html>
"#;

#[test]
fn vks_archive_is_read_in_the_encoding_that_it_declares() {
    let side_page = WINDOWS_1251.encode(r#"<html><div class="ui_crumb">Сообщения</div></html>"#).0;
    let found = read(zip(&[
        ("index.html", &side_page),
        ("messages/-7/messages0.html", &WINDOWS_1251.encode(VK).0),
        ("messages/index-messages.html", &side_page),
    ]));
    let wanted = [
        r#"{"id":"44","text":"Да 🙂\n<иду>","from":"Вы","chat":"Чай, книги","date":"2021-05-03T00:05:09Z","chat_id":"-7"}"#,
        r#"{"id":"43","text":"Look","from":"Чай, книги","chat":"Чай, книги","date":"2021-05-02T19:15:40Z","from_id":"club7","chat_id":"-7"}"#,
    ];
    assert_eq!(found.json(), wanted);
    assert_eq!(found.skips, [Skip::NoText, Skip::Notice]);
    assert_eq!(found.passed_over.len(), 2);
    assert!(found.flaws.is_empty());
}

#[test]
fn a_page_of_vks_reads_the_same_however_it_was_saved() {
    let original = WINDOWS_1251.encode(VK).0;
    let wanted = read(&original).messages;
    assert_eq!(wanted.len(), 2);
    for saved in [VK.into(), VK.replace('\n', "\r\n").into_bytes(), utf16(VK, u16::to_le_bytes)] {
        assert_eq!(read(saved).messages, wanted);
    }
    let named = read_as("in", &original, &with(|it| it.encoding = Some("cp1251".into())));
    assert_eq!(named.unwrap().messages, wanted);
    refused("in", VK.split("Look").next().unwrap(), &["cut short"]);
}

#[test]
fn vks_months_are_read_in_both_languages() {
    let russian = "янв фев мар апр мая июн июл авг сен окт ноя дек".split(' ');
    let english = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(' ');
    for (number, (russian, english)) in (1..).zip(russian.zip(english)) {
        let page = VK
            .replace("мая", russian)
            .replace("7:15:40 pm on 2 May", &format!("12:15:40 am on 2 {english}"));
        let wanted =
            [format!("2021-{number:02}-03T00:05:09Z"), format!("2021-{number:02}-02T00:15:40Z")];
        assert_eq!(read(page).dates(), wanted);
    }
}

#[test]
fn damaged_pages_give_messages_or_an_error_that_names_the_file() {
    let mut rng = fastrand::Rng::with_seed(3);
    let original = WINDOWS_1251.encode(VK).0;
    for _ in 0..300 {
        let mut bytes = original.to_vec();
        let at = rng.usize(..bytes.len());
        bytes.drain(at..bytes.len().min(at + rng.usize(..40)));
        bytes.insert(at, *rng.choice(b"<>\"',(\xD0").unwrap());
        let format = rng.choice([Format::Vk, Format::Telegram]).unwrap();
        if let Err(error) = stream("in", &bytes[..], &with(|it| it.format = format)) {
            assert!(error.to_string().starts_with("in:"), "{error}");
        }
    }
}
