//! The people in a mail's headers.

use mail_parser::Addr;

pub(super) struct Person {
    /// Their address, or else whatever the header calls them.
    pub(super) address: String,
    pub(super) name: Option<String>,
}

impl Person {
    pub(super) fn of(written: &Addr) -> Option<Person> {
        let name = written.name();
        if let Some(address) = written.address() {
            let address = unmasked(address).unwrap_or_else(|| address.to_owned());
            return Some(Person { address, name: name.map(str::to_owned) });
        }
        let text = name?;
        Some(
            Person::in_list_archive(text)
                .unwrap_or(Person { address: text.to_owned(), name: None }),
        )
    }

    /// The person in `ana at example.org (Ana Lee)`, which mail-parser takes for one name.
    fn in_list_archive(text: &str) -> Option<Person> {
        match text.strip_suffix(')').and_then(|open| open.split_once('(')) {
            Some((masked, name)) => {
                Some(Person { address: unmasked(masked)?, name: Some(name.trim().to_owned()) })
            }
            // Without a name beside it only a dot tells an address from "Ana at work".
            None if text.rsplit(' ').next()?.trim_end_matches('.').contains('.') => {
                Some(Person { address: unmasked(text)?, name: None })
            }
            None => None,
        }
    }
}

/// The address that a list's archive writes as `ana at example.org`, to hide it from spammers.
fn unmasked(text: &str) -> Option<String> {
    let mut words = text.split_ascii_whitespace();
    let user = words.next()?;
    let is_masked = words.next()?.eq_ignore_ascii_case("at") && !text.contains('@');
    let host = words.next()?;
    let is_host = host.chars().all(|it| it.is_alphanumeric() || matches!(it, '.' | '-' | '_'));
    (is_masked && is_host && words.next().is_none()).then(|| format!("{user}@{host}"))
}
