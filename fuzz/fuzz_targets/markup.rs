//! Telegram's web pages, and backups of SMS.
#![no_main]

use boghum_fuzz::import::{import_holds, seed_with};

const PAGE: [&str; 1] = [
    r##"<div class="message default" id="message1"><div class="from_name">A via @b</div>
<div class="date" title="17.03.2024 17:30:00"></div><div class="forwarded body"><div class="from_name">C
<span class="date details">d</span></div><div class="reply_to"><a href="#go_to_message7">e</a></div>
<div class="question">f</div><div class="answer">- g</div><div class="text"><a href="http://h">i</a><br>&#1587;</div>
<div class="signature">j</div></div></div></html>"##,
];

libfuzzer_sys::fuzz_target!(init: seed_with(&["html", "xml"], "messages2.html", &PAGE), |data: &[u8]| {
    import_holds(data);
});
