//! Which format is a text in? What nothing recognises is lines, which loses nothing.

use std::path::Path;

use super::{Format, ImportOptions, csv, json, mail, whatsapp};

/// The format of the input that begins with `head`, or why it holds no messages.
pub(super) fn format(
    name: &str,
    head: &[u8],
    options: &ImportOptions,
) -> Result<Format, &'static str> {
    if mail::recognises(head) {
        return Ok(Format::Mbox);
    }
    let text = String::from_utf8_lossy(head);
    let ending = ending(name);
    if json::recognises(&text, matches!(ending.as_str(), "json" | "jsonl" | "ndjson")) {
        let is_telegram = options.text_field.is_none() && json::is_telegram(&text);
        return Ok(if is_telegram { Format::Telegram } else { Format::Jsonl });
    }
    if let Some(is_sms) = markup(&text, matches!(ending.as_str(), "xml" | "html" | "htm")) {
        let why = "this XML or HTML is not an SMS backup (Telegram has to export JSON); \
            to store its lines, add --format lines";
        return if is_sms { Ok(Format::Sms) } else { Err(why) };
    }
    if whatsapp::recognises(name, &text) {
        return Ok(Format::Whatsapp);
    }
    let is_table = matches!(ending.as_str(), "csv" | "tsv") || csv::recognises(head, options);
    Ok(if is_table { Format::Csv } else { Format::Lines })
}

/// The ending of a file's name in lower case, beneath those that compression adds.
fn ending(name: &str) -> String {
    let path = Path::new(name);
    let last = path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    match last.as_str() {
        "gz" | "zst" | "xz" => ending(&path.with_extension("").to_string_lossy()),
        _ => last,
    }
}

/// Whether a document of markup is an SMS backup; `None` if the text is no such document.
fn markup(text: &str, named_so: bool) -> Option<bool> {
    let start = text.trim_start();
    let mut rest = start;
    while let Some((_, after)) = [("<?", "?>"), ("<!--", "-->"), ("<!", ">")]
        .iter()
        .find_map(|(open, close)| rest.strip_prefix(open)?.split_once(close))
    {
        rest = after.trim_start();
    }
    let tag = rest.strip_prefix('<')?;
    let root = tag.split(|letter: char| !letter.is_ascii_alphanumeric()).next()?;
    if root == "smses" {
        return Some(true);
    }
    let begins =
        |with: &str| start.get(..with.len()).is_some_and(|it| it.eq_ignore_ascii_case(with));
    (named_so || begins("<?xml ") || begins("<!doctype html")).then_some(false)
}
