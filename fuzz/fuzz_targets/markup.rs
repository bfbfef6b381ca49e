//! The web pages of Telegram and VK, and backups of SMS.
#![no_main]

use boghum_fuzz::import::{import_holds, seed_with};

const PAGES: [&str; 2] = [
    r##"<div class="message default" id="message1"><div class="from_name">A via @b</div>
<div class="date" title="17.03.2024 17:30:00"></div><div class="forwarded body"><div class="from_name">C
<span class="date details">d</span></div><div class="reply_to"><a href="#go_to_message7">e</a></div>
<div class="question">f</div><div class="answer">- g</div><div class="text"><a href="http://h">i</a><br>&#1587;</div>
<div class="signature">j</div></div></div></html>"##,
    r#"<html><meta charset="windows-1251"><div class="ui_crumb">A</div><div class="message" data-id="1">
<div class="message__header"><a href="https://vk.com/id1">B</a>, 17 мар 2024 в 9:30:00
<span class="message-edited">c</span></div><div>d<br><a href="http://e">f</a><div class="kludges">
<div class="attachment">g</div></div></div></div></html>"#,
];

libfuzzer_sys::fuzz_target!(init: seed_with(&["html", "xml"], "messages2.html", &PAGES), |data: &[u8]| {
    import_holds(data);
});
