//! What follows the time in a line of an IRC log.

/// The signs of a rank in a channel, which change while the nick stays.
const RANKS: [char; 6] = ['@', '+', '%', '~', '&', '!'];

const MAX_NICK_BYTES: usize = 64;

/// What clients put before their own notices.
const NOTICE_SIGNS: [&str; 8] = ["-!-", "***", "-->", "<--", "---", "--", "===", "=!="];

/// How the notices of HexChat and mIRC begin, after their star.
const NOTICE_OPENINGS: &str = "Now talking |You are now |You have |You were |Topic for |Topic is |\
    Topic set by |Set by |Joins: |Parts: |Quits: |Disconnected|Connecting to |Connected|Looking up |\
    Attempting to rejoin |Rejoined channel |Retrieving #|Loaded log from |Channel #|Received a CTCP ";

/// How those notices go on after a nick.
const NOTICES_AFTER_A_NICK: &str = "has joined #|has left #|has quit (|is now known as |sets mode|\
    sets ban on |removes ban on |sets channel |removes channel |gives voice to |removes voice from |\
    gives channel |has kicked |was kicked by |has changed the topic to|changes topic to ";

pub(super) enum Event<'l> {
    /// `<ana> text`, or what she sent with `/notice`.
    Said { nick: &'l str, text: &'l str },
    /// `* ana waves`, which she sent with `/me`.
    Action { nick: &'l str, text: &'l str },
    /// A join, a change of nick or the like.
    Notice,
    /// A line in a form that is not known.
    Other,
}

impl<'l> Event<'l> {
    /// `rest` is all that follows the time.
    pub(super) fn parse(rest: &'l str) -> Event<'l> {
        let cells = rest.strip_prefix('\t').and_then(|cells| cells.split_once('\t'));
        let event = match cells {
            Some((prefix, text)) => Event::in_cells(prefix.trim(), text),
            None => Event::in_words(skip_formatting(rest.trim_start())),
        };
        event.unwrap_or(Event::Other)
    }

    /// WeeChat has a cell for the nick, or for a sign in its place.
    fn in_cells(prefix: &'l str, text: &'l str) -> Option<Event<'l>> {
        if prefix == "*" {
            return Event::action(text);
        }
        if prefix.contains(|letter: char| letter.is_alphanumeric() || "_^`|[]{}".contains(letter)) {
            return Some(Event::Said { nick: nick(prefix.trim_matches(['<', '>']))?, text });
        }
        let sent = text.strip_prefix("Notice(").and_then(|rest| {
            let (name, rest) = rest.split_once(')')?;
            Some(Event::Said { nick: nick(name)?, text: rest.split_once(": ")?.1 })
        });
        sent.or(Some(Event::Notice))
    }

    fn in_words(body: &'l str) -> Option<Event<'l>> {
        let (first, after) = body.split_once(char::is_whitespace).unwrap_or((body, ""));
        if NOTICE_SIGNS.contains(&first) {
            return Some(Event::Notice);
        }
        if first == "*" {
            return Event::action(after);
        }
        if let Some(inside) = body.strip_prefix('<') {
            let (name, text) = inside.split_once('>')?;
            let text = text.strip_prefix(char::is_whitespace).unwrap_or(text);
            return Some(Event::Said { nick: nick(name)?, text });
        }
        let name = first.strip_prefix('-')?.strip_suffix('-')?;
        Some(Event::Said { nick: nick(name)?, text: after })
    }

    fn action(words: &'l str) -> Option<Event<'l>> {
        let words = words.trim_start();
        let (name, text) = words.split_once(char::is_whitespace).unwrap_or((words, ""));
        Some(Event::Action { nick: nick(name)?, text })
    }
}

/// The nick alone in `@ana`, `ana:#tea` or `ana(~ana@example.org)`.
fn nick(written: &str) -> Option<&str> {
    let ranked = skip_formatting(written.trim());
    let name = skip_formatting(ranked.trim_start_matches(RANKS));
    let ends = [name.find(['(', '\u{3}', '\u{F}']), name.find(":#"), name.find("/#")];
    let name = &name[..ends.into_iter().flatten().min().unwrap_or(name.len())];
    let is_nick = (1..=MAX_NICK_BYTES).contains(&name.len()) && !name.contains(char::is_whitespace);
    is_nick.then_some(name)
}

/// Whether what looks like an action by `nick` is the client's own notice. The phrases alone count
/// only for a client that `stars_its_notices`, since people may type them too.
pub(super) fn is_notice(nick: &str, text: &str, stars_its_notices: bool) -> bool {
    let after_address = text.strip_prefix('(').and_then(|rest| rest.split_once(") "));
    let is_coming_or_going = after_address.is_some_and(|(address, rest)| {
        address.contains('@')
            && ["has joined", "has left", "has quit", "Quit"].iter().any(|it| rest.starts_with(it))
    });
    let is_phrase = || {
        let whole = format!("{nick} {text}");
        NOTICE_OPENINGS.split('|').any(|opening| whole.starts_with(opening))
            || NOTICES_AFTER_A_NICK.split('|').any(|opening| text.starts_with(opening))
    };
    is_coming_or_going || (stars_its_notices && is_phrase())
}

/// Whether a notice says that somebody came or went, in words that only IRC uses.
pub(super) fn is_join_or_leave(notice: &str) -> bool {
    const PHRASES: [&str; 9] = [
        " has joined #",
        " has left #",
        ") has quit",
        "] has quit",
        " is now known as ",
        "*** Joins: ",
        "*** Parts: ",
        "*** Quits: ",
        "Now talking ",
    ];
    PHRASES.iter().any(|phrase| notice.contains(phrase))
}

/// Bold, colour, reset, monospace, reverse, italic, strike and underline.
fn is_formatting(letter: char) -> bool {
    matches!(letter, '\u{2}' | '\u{3}' | '\u{F}' | '\u{11}' | '\u{16}' | '\u{1D}'..='\u{1F}')
}

/// `text` without the codes for formatting that it begins with.
pub(super) fn skip_formatting(mut text: &str) -> &str {
    fn after_number(text: &str) -> Option<&str> {
        let digits = text.bytes().take(2).take_while(u8::is_ascii_digit).count();
        (digits > 0).then(|| &text[digits..])
    }
    while let Some(rest) = text.strip_prefix(is_formatting) {
        // A colour may have a number, and after a comma a second one for the background.
        text = match after_number(rest) {
            Some(after) if text.starts_with('\u{3}') => {
                after.strip_prefix(',').and_then(after_number).unwrap_or(after)
            }
            _ => rest,
        };
    }
    text
}

/// Takes out the codes, since a colour's number would be joined to the word after it.
pub(super) fn remove_formatting(text: &mut String) {
    if !text.contains(is_formatting) {
        return;
    }
    let mut plain = String::with_capacity(text.len());
    let mut rest = text.as_str();
    while let Some(at) = rest.find(is_formatting) {
        plain.push_str(&rest[..at]);
        rest = skip_formatting(&rest[at..]);
    }
    plain.push_str(rest);
    *text = plain;
}
