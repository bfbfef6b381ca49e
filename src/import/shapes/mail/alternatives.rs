//! Which version of a mail is its text? The plain one, unless it only points to the HTML.

use encoding_rs::Encoding;
use rustc_hash::FxHashSet;

use super::body::{BodyFormat, MailBody};

/// The most that a stub takes with its links, and the most letters that it has without them.
const MAX_STUB_BYTES: usize = 8 << 10;
const MAX_STUB_LETTERS: usize = 400;

/// A stub has one of these. Nearly every language writes "HTML" as it is.
const STUB_WORDS: [&str; 14] = [
    "html",
    "browser",
    "mail client",
    "mail program",
    "mail reader",
    "plain text",
    "text version",
    "web version",
    "online version",
    "navigateur",
    "navegador",
    "tarayıcı",
    "браузер",
    "浏览器",
];

/// The best of the `versions` in a `multipart/alternative`.
pub(super) fn choose(
    mut versions: Vec<Vec<MailBody>>,
    fallback: Option<&'static Encoding>,
) -> Vec<MailBody> {
    let is_html = |bodies: &Vec<MailBody>| bodies.iter().any(|it| it.layout == BodyFormat::Html);
    let plain = versions.iter().position(|bodies| !is_html(bodies));
    let html = versions.iter().position(is_html);
    let best = match (plain, html) {
        (Some(plain), Some(html)) if is_stub(&versions[plain], &versions[html], fallback) => html,
        (Some(only), _) | (None, Some(only)) => only,
        (None, None) => return Vec::new(),
    };
    versions.swap_remove(best)
}

/// Whether `plain` is short, speaks of HTML or a browser, and lacks most of what `html` says. A
/// short mail that is really about HTML has the same words in both.
fn is_stub(plain: &[MailBody], html: &[MailBody], fallback: Option<&'static Encoding>) -> bool {
    if plain.iter().map(MailBody::size).sum::<usize>() > MAX_STUB_BYTES {
        return false;
    }
    let lower_case = |bodies: &[MailBody]| {
        let texts: Vec<String> = bodies.iter().map(|body| body.text(fallback).text).collect();
        texts.join("\n").to_lowercase()
    };
    let plain = lower_case(plain);
    let is_link = |word: &str| word.contains("://") || word.contains(".html");
    let prose =
        plain.split_whitespace().filter(|word| !is_link(word)).collect::<Vec<_>>().join(" ");
    if prose.chars().count() > MAX_STUB_LETTERS || !STUB_WORDS.iter().any(|it| prose.contains(it)) {
        return false;
    }
    let known: FxHashSet<&str> = words(&plain).collect();
    let mut shared = 0;
    let mut missing = 0;
    for word in words(&lower_case(html)) {
        if known.contains(word) {
            shared += word.len();
        } else {
            missing += word.len();
        }
    }
    missing > shared
}

fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| !letter.is_alphanumeric())
}
