//! Chats as text: WhatsApp, WeChat, QQ, LINE, Signal, iMessage and IRC.
#![no_main]

use boghum_fuzz::import::{import_holds, seed_with};

const SEEDS: [&str; 7] = [
    "13/02/2024, 09:30 - Messages are end-to-end encrypted.\n\
     13/02/2024, 09:31 - Aygül: سالام\nياخشىمۇ\n14/02/2024, 21:05 - Erkin: <Media omitted>\n",
    "[2/13/24, 9:30:05\u{202F}PM] Aygül: \u{200E}image omitted\r\n\
     \u{200E}[2/14/24, 12:00:00 AM] +86 130 0000: a: b\r\n",
    "١٣\u{200F}/٢\u{200F}/٢٠٢٤، ٩:٣٠ م - ئەركىن: بۇ كىتاب\n١٤/٢/٢٠٢٤، ٩:٣١ ص - ئەركىن: ھە\n",
    "\u{FEFF}13.02.24, 09.30 - Ali: hallo\n01.03.24 um 10:00 - Ali: 1.2.24, 9:00 - x\n",
    "2024/2/13 下午9:30 - 李: 北京\n2024-02-14 09:30 a. m. - 李: 好\n",
    "**** BEGIN LOGGING AT Sun Mar 17 09:00:00 2024\nMar 17 09:30:00 <ana>\t\u{3}04tea\n\
     Mar 17 09:31:00 *\tbek (b@c) has joined #tea\n",
    "Session Start: Sun Mar 17 09:00:00 2024\nSession Ident: #tea\n[23:59] <@ana> a\n[00:01] * bek b\n",
];

libfuzzer_sys::fuzz_target!(init: seed_with(&["txt", "md", "log", "weechatlog"], "WhatsApp Chat with A.txt", &SEEDS), |data: &[u8]| {
    import_holds(data);
});
