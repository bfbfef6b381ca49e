//! Mailboxes, single mails and Apple Mail's files.
#![no_main]

use boghum_fuzz::import::{import_holds, seed_with};

const SEEDS: [&str; 3] = [
    "From a@example.org Fri Mar  1 09:30:00 2024\nFrom: A <a@example.org>\nMessage-ID: <1@a>\n\
     Date: Fri, 1 Mar 2024 09:30:00 +0600\nSubject: =?utf-8?B?2LPYp9mE2KfZhQ==?=\n\n\
     سالام\n>From here\nFrom there\n\n\
     From b@example.org Sat Mar  2 09:30:00 2024\nContent-Length: 5\nSubject: b\n\nbody\n",
    "From - Fri Mar  1 09:30:00 2024\r\nFrom: a@example.org\r\nMIME-Version: 1.0\r\n\
     Content-Type: multipart/mixed; boundary=\"x\"\r\n\r\n--x\r\n\
     Content-Type: multipart/alternative; boundary=y\r\n\r\n--y\r\n\
     Content-Type: text/plain; charset=windows-1251; format=flowed\r\n\
     Content-Transfer-Encoding: quoted-printable\r\n\r\n=EA=E8=\r\n=F2 \r\nb\r\n--y--\r\n--x\r\n\
     Content-Type: image/png\r\nContent-Disposition: attachment; filename=a.png\r\n\
     Content-Transfer-Encoding: base64\r\n\r\naGk=\r\n--x\r\n\
     Content-Type: message/rfc822\r\n\r\nSubject: in\r\n\r\ninner\r\n--x--\r\n",
    "From: a@example.org\nTo: b@example.org\nContent-Type: text/html; charset=utf-8\n\n\
     <html><style>p{}</style><!-- c --><p>a &amp; b&#1587;<br>1 < 2</p></html>\n",
];

libfuzzer_sys::fuzz_target!(init: seed_with(&["eml", "emlx", "mbox"], "a.mbox", &SEEDS), |data: &[u8]| {
    import_holds(data);
});
