//! What a person at a terminal is told after a search.

use boghum::{Archive, Query, Search};

use crate::terminal::counted;

/// Fields of other programs, each with what goes before and after its value here.
const OTHER_FIELDS: [(&[&str], &str, &str); 7] = [
    (&["sender", "author", "by", "user"], "from:", ""),
    (&["in", "group", "channel"], "chat:", ""),
    (&["after", "since"], "date:", ".."),
    (&["before", "until"], "date:..", ""),
    (&["on", "during", "year"], "date:", ""),
    (&["to"], "field.to:", ""),
    (&["subject"], "field.subject:", ""),
];
const NEAR_WORDS: usize = 3;

/// Says how many hits there are besides those that were `shown`, or what to try if there is none.
/// `text` is the query as it was typed.
pub fn after_search(
    search: &Search,
    shown: u64,
    text: &str,
    is_any: bool,
    archives: &[Archive],
) -> boghum::Result<Vec<String>> {
    match search.count() {
        0 => {}
        all if all > shown => {
            let (shown, all) = (indicatif::HumanCount(shown), counted(all, "hit"));
            return Ok(vec![format!("{shown} of {all}; --limit 0 shows them all.")]);
        }
        _ => return Ok(Vec::new()),
    }
    let mut lines = vec!["No hits.".to_owned()];
    let fields =
        Vec::from_iter(text.split_whitespace().filter(|_| !is_any).filter_map(right_field));
    if !fields.is_empty() {
        return Ok([lines, fields].concat());
    }
    for same in search.suggestions(NEAR_WORDS)?.chunk_by(|a, b| a.typed == b.typed) {
        let words =
            same.iter().map(|it| format!("{} ({})", it.word, counted(it.messages, "message")));
        let words = Vec::from_iter(words).join(", ");
        lines.push(format!("{} is in no message. Near it: {words}.", same[0].typed));
    }
    // With a field or an operator, --any would find something else than was meant.
    let is_plain =
        |term: &str| !term.contains([':', '*']) && !term.starts_with('-') && term != "NOT";
    if !is_any && text.split_whitespace().count() > 1 && text.split_whitespace().all(is_plain) {
        let any = Archive::search_all(archives, &Query::any(text))?.count();
        lines.extend(
            (any > 0).then(|| {
                format!("--any finds {} with some of the words.", counted(any, "message"))
            }),
        );
    }
    Ok(lines)
}

/// Advice for a term that has another program's field.
fn right_field(term: &str) -> Option<String> {
    let (name, value) = term.trim_start_matches(['-', '(']).split_once(':')?;
    let (_, before, after) =
        OTHER_FIELDS.iter().find(|(names, ..)| names.contains(&&*name.to_lowercase()))?;
    let value = value.trim_end_matches(')');
    Some(format!("{name}: is no field, and was read as a word. Try {before}{value}{after}"))
}
