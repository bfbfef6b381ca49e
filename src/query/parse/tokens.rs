//! Telling the syntax of a query from text that only looks like it.

use super::fault::Fault;
use super::marks::is_direction_mark;
use crate::index::NameField;

#[derive(Debug, PartialEq)]
pub(super) enum Token {
    Open,
    Close,
    Or,
    And,
    Not,
    Field(QueryField),
    Bare(String),
    Quoted(String),
    /// Quoted text with a `~` after it.
    LooselyQuoted(String),
}

#[derive(Clone, Debug, PartialEq)]
pub(super) enum QueryField {
    Name { field: NameField, is_whole: bool },
    Other { name: String, is_whole: bool },
    Id,
    Date,
}

impl QueryField {
    /// The field that `chars` begin with, and its length.
    fn starting(chars: &[char]) -> Option<(QueryField, usize)> {
        const OTHER: &str = "field.";
        let ends = |c: &char| *c == ':' || c.is_whitespace() || closers(*c).is_some();
        let colon = chars.iter().position(ends).filter(|&at| chars[at] == ':')?;
        let is_whole = chars.get(colon + 1) == Some(&'=');
        let label = String::from_iter(&chars[..colon]);
        let field = match label.to_ascii_lowercase().as_str() {
            "id" => return Some((QueryField::Id, colon + 1)),
            "date" => return Some((QueryField::Date, colon + 1)),
            "from" => QueryField::Name { field: NameField::Sender, is_whole },
            "chat" => QueryField::Name { field: NameField::Chat, is_whole },
            // A host name with a port or a path is a link.
            lower if lower.starts_with(OTHER) && lower != OTHER && !lower.contains('/') => {
                QueryField::Other { name: label[OTHER.len()..].into(), is_whole }
            }
            _ => return None,
        };
        Some((field, colon + 1 + usize::from(is_whole)))
    }

    pub(super) fn missing_value(&self) -> &'static str {
        match self {
            QueryField::Name { field: NameField::Sender, .. } => "from: needs a name",
            QueryField::Name { field: NameField::Chat, .. } => "chat: needs a name",
            QueryField::Other { .. } => "this field needs a value",
            QueryField::Id => "id: needs an id",
            QueryField::Date => "date: needs a date",
        }
    }
}

pub(super) struct PlacedToken {
    /// An offset in the query, in bytes.
    pub(super) at: usize,
    pub(super) token: Token,
}

pub(super) fn tokens(source: &str) -> Result<Vec<PlacedToken>, Fault> {
    let (offsets, chars): (Vec<usize>, Vec<char>) =
        source.char_indices().filter(|&(_, c)| !is_direction_mark(c)).unzip();
    let mut tokens = Vec::new();
    let (mut index, mut depth) = (0, 0_usize);
    while let Some(&first) = chars.get(index) {
        let (at, rest) = (offsets[index], &chars[index..]);
        let is_value = matches!(tokens.last(), Some(PlacedToken { token: Token::Field(_), .. }));
        let (token, length) = match rest {
            _ if first.is_whitespace() => {
                index += 1;
                continue;
            }
            ['(' | '（', ..] => {
                depth += 1;
                (Token::Open, 1)
            }
            [')' | '）', ..] => {
                depth = depth.saturating_sub(1);
                (Token::Close, 1)
            }
            // A dash alone is punctuation, and two begin an option such as --help.
            ['-', next, ..] if !is_value && !next.is_whitespace() && !matches!(next, '-' | ')') => {
                (Token::Not, 1)
            }
            _ if closers(first).is_some() => {
                let (text, end) = quoted(source, at, first)?;
                let next = offsets.partition_point(|&offset| offset < end);
                let refuse = |cause| Err(Fault::new(offsets[next], cause));
                match chars[next..] {
                    ['*', ..] | ['~', '*', ..] => {
                        return refuse("* goes with a word, not with quotes");
                    }
                    ['~', after, ..] if after.is_numeric() => {
                        return refuse("a number after ~ goes with a word, not with quotes");
                    }
                    ['~', ..] => (Token::LooselyQuoted(text), next + 1 - index),
                    _ => (Token::Quoted(text), next - index),
                }
            }
            _ => match QueryField::starting(rest).filter(|_| !is_value) {
                Some((field, length)) => (Token::Field(field), length),
                None => {
                    let length = bare_length(rest, depth > 0);
                    let text = String::from_iter(&rest[..length]);
                    let token = match text.as_str() {
                        _ if is_value => Token::Bare(text),
                        "OR" => Token::Or,
                        "AND" => Token::And,
                        "NOT" => Token::Not,
                        _ => Token::Bare(text),
                    };
                    (token, length)
                }
            },
        };
        tokens.push(PlacedToken { at, token });
        index += length;
    }
    Ok(tokens)
}

/// Whether `text` has a scheme or a host name with a path, so that nothing in it is syntax.
pub(super) fn is_link(text: &str) -> bool {
    let Some((start, path)) = text.split_once('/') else { return false };
    let is_name = start.chars().all(|c| c.is_alphanumeric() || matches!(c, '.' | '-' | ':' | '+'));
    is_name
        && (start.contains('.') || start.len() > 1 && start.ends_with(':') && path.starts_with('/'))
}

/// The marks that close a quote.
struct Closers {
    usual: &'static str,
    /// These do if none of the usual ones follows.
    other: &'static str,
}

/// The closers of a quote that `c` opens, if it does. Right-to-left text has its marks either way
/// round, and phones mix curly ones with straight.
fn closers(c: char) -> Option<Closers> {
    let (usual, other) = match c {
        '"' => ("\"", "“”"),
        '“' | '”' | '„' => ("“”\"", ""),
        '«' | '»' => ("«»", ""),
        '＂' => ("＂", ""),
        '「' => ("」", ""),
        _ => return None,
    };
    Some(Closers { usual, other })
}

/// The text of the quote that `opener` opens at `at`, and the offset after its closing mark.
fn quoted(source: &str, at: usize, opener: char) -> Result<(String, usize), Fault> {
    let start = at + opener.len_utf8();
    let until = |marks: &str| {
        let mut text = String::new();
        let mut chars = source[start..].char_indices().peekable();
        while let Some((offset, c)) = chars.next() {
            if marks.contains(c) {
                return Some((text, start + offset + c.len_utf8()));
            }
            let escaped =
                chars.next_if(|&(_, next)| c == '\\' && (next == c || marks.contains(next)));
            text.push(escaped.map_or(c, |(_, next)| next));
        }
        None
    };
    let found = closers(opener).and_then(|marks| until(marks.usual).or_else(|| until(marks.other)));
    found.ok_or_else(|| Fault::new(at, "this quote is never closed"))
}

/// The length of the bare term that starts `chars`. A bracket is part of it when it is paired
/// within the term as in f(x), ends a smiley, or stands in a link and closes no group.
fn bare_length(chars: &[char], in_group: bool) -> usize {
    let ends = |c: &char| c.is_whitespace() || closers(*c).is_some();
    let chars = &chars[..chars.iter().position(ends).unwrap_or(chars.len())];
    if let ['O', 'R', '(', ..] = chars {
        return 2;
    }
    if let ['A', 'N', 'D', '(', ..] | ['N', 'O', 'T', '(', ..] = chars {
        return 3;
    }
    let (mut open, mut in_smiley, mut link) = (Vec::new(), false, None);
    for (index, &c) in chars.iter().enumerate() {
        let before = &chars[..index];
        in_smiley = match c {
            '(' | ')' if !open.is_empty() => false,
            '(' | ')' if in_smiley => !in_group && before.last() == Some(&c),
            '(' | ')' => matches!(before, [.., ':' | ';'] | [.., ':' | ';', '-' | '\''] | ['=']),
            _ => false,
        };
        match c {
            '/' if link.is_none() => {
                link = Some(is_link(&String::from_iter(chars.iter().take(index + 2))));
            }
            _ if in_smiley => {}
            '(' | '（' => open.push(index),
            ')' | '）' if open.pop().is_none() && (in_group || link != Some(true)) => {
                return index;
            }
            _ => {}
        }
    }
    open.first().copied().filter(|_| link != Some(true)).unwrap_or(chars.len())
}
