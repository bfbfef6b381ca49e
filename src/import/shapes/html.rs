//! The tags and the text of HTML, as html5gum's tokenizer finds them by the standard's rules.

use html5gum::emitters::callback::{CallbackEmitter, CallbackEvent};
use html5gum::{Span, State, Tokenizer};

/// The attributes that any reader asks for.
const ATTRIBUTES: [&str; 7] = ["class", "id", "data-id", "title", "href", "charset", "content"];

/// The elements whose content is neither markup nor shown.
const HIDDEN: [&str; 5] = ["script", "style", "title", "iframe", "noframes"];

/// The elements that begin and end a line.
const BLOCKS: [&str; 34] = [
    "address",
    "article",
    "aside",
    "blockquote",
    "br",
    "caption",
    "center",
    "dd",
    "div",
    "dl",
    "dt",
    "figcaption",
    "footer",
    "form",
    "h1",
    "h2",
    "h3",
    "h4",
    "h5",
    "h6",
    "header",
    "hr",
    "li",
    "main",
    "nav",
    "ol",
    "option",
    "p",
    "pre",
    "section",
    "table",
    "td",
    "th",
    "tr",
];

pub(in crate::import) enum Event<'e> {
    Open(&'e Tag),
    Close(&'e str),
    /// Text with its references resolved.
    Text(&'e str),
}

#[derive(Default)]
pub(in crate::import) struct Tag {
    name: String,
    /// The values of [`ATTRIBUTES`].
    values: [String; ATTRIBUTES.len()],
    is_empty: bool,
}

impl Tag {
    pub(in crate::import) fn name(&self) -> &str {
        &self.name
    }

    /// Whether it is written as `<name/>`.
    pub(in crate::import) fn is_empty(&self) -> bool {
        self.is_empty
    }

    pub(in crate::import) fn attribute(&self, name: &str) -> Option<&str> {
        let at = ATTRIBUTES.iter().position(|known| *known == name)?;
        Some(self.values[at].as_str()).filter(|value| !value.is_empty())
    }

    pub(in crate::import) fn has_class(&self, class: &str) -> bool {
        self.values[0].split_ascii_whitespace().any(|it| it == class)
    }
}

/// Calls `each` with the tags and the shown text of `markup`, in order.
pub(in crate::import) fn walk(markup: &str, mut each: impl FnMut(Event)) {
    let (mut tag, mut attribute, mut is_hidden) = (Tag::default(), None, false);
    let emitter = CallbackEmitter::new(|event: CallbackEvent<'_>, _: Span<()>| {
        match event {
            CallbackEvent::OpenStartTag { name } => {
                tag.name.replace_range(.., text(name));
                tag.values.iter_mut().for_each(String::clear);
            }
            CallbackEvent::AttributeName { name } => {
                attribute = ATTRIBUTES.iter().position(|known| known.as_bytes() == name);
            }
            CallbackEvent::AttributeValue { value } => {
                if let Some(at) = attribute.take() {
                    tag.values[at].replace_range(.., text(value));
                }
            }
            CallbackEvent::CloseStartTag { self_closing } => {
                tag.is_empty = self_closing;
                each(Event::Open(&tag));
                is_hidden = !self_closing && HIDDEN.contains(&tag.name());
                return is_hidden.then_some(if tag.name == "script" {
                    State::ScriptData
                } else {
                    State::RawText
                });
            }
            CallbackEvent::EndTag { name } => {
                is_hidden = false;
                each(Event::Close(text(name)));
            }
            CallbackEvent::String { value } if !is_hidden => each(Event::Text(text(value))),
            _ => {}
        }
        None
    });
    let mut tokenizer = Tokenizer::new_with_emitter(markup, emitter);
    while let Some(Ok(state)) = tokenizer.next() {
        tokenizer.set_state(state);
    }
}

/// The tokenizer cuts UTF-8 only between letters.
fn text(bytes: &[u8]) -> &str {
    simdutf8::basic::from_utf8(bytes).unwrap_or("\u{FFFD}")
}

/// Whether the element with this `name` begins and ends a line.
pub(in crate::import) fn is_block(name: &str) -> bool {
    BLOCKS.contains(&name)
}

/// The text that a page shows, with a line for each block and no empty ones.
pub(in crate::import) fn page_text(markup: &str) -> String {
    let (mut text, mut preformatted) = (String::new(), 0_usize);
    walk(markup, |event| match event {
        Event::Open(tag) if is_block(tag.name()) => {
            preformatted += usize::from(tag.name() == "pre");
            text.push('\n');
        }
        Event::Close(name) if is_block(name) => {
            preformatted = preformatted.saturating_sub(usize::from(name == "pre"));
            text.push('\n');
        }
        Event::Text(piece) if preformatted > 0 => text.push_str(piece),
        Event::Text(piece) => {
            for letter in piece.chars() {
                if !letter.is_ascii_whitespace() {
                    text.push(letter);
                } else if !text.ends_with(' ') {
                    text.push(' ');
                }
            }
        }
        Event::Open(_) | Event::Close(_) => {}
    });
    text.lines().map(str::trim).filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

/// The text of a message that has tags in it, with its own line breaks, and without what the
/// `hidden` element holds.
pub(in crate::import) fn inline_text(markup: &str, hidden: &str) -> String {
    let (mut text, mut is_hidden) = (String::new(), false);
    walk(markup, |event| match event {
        Event::Open(tag) if tag.name() == hidden => is_hidden = !tag.is_empty(),
        Event::Close(name) if name == hidden => is_hidden = false,
        Event::Open(tag) if tag.name() == "br" => text.push('\n'),
        Event::Close("p" | "quote" | "blockquote" | "li") => text.push('\n'),
        Event::Text(piece) if !is_hidden => text.push_str(piece),
        _ => {}
    });
    text.trim_end_matches('\n').to_owned()
}

/// The charset that a `meta` element near the start of `page` declares.
pub(in crate::import) fn declared_charset(page: &[u8]) -> Option<String> {
    let mut charset = None;
    walk(&String::from_utf8_lossy(&page[..page.len().min(4096)]), |event| {
        if let Event::Open(tag) = event
            && tag.name() == "meta"
            && charset.is_none()
        {
            let in_content = || {
                let content = tag.attribute("content")?.to_ascii_lowercase();
                Some(
                    content
                        .split_once("charset=")?
                        .1
                        .trim_matches(['"', '\'', ';', ' '])
                        .to_owned(),
                )
            };
            charset = tag.attribute("charset").map(str::to_owned).or_else(in_content);
        }
    });
    charset
}

/// The name of the first element, if `text` begins as HTML or XML does.
pub(in crate::import) fn root(text: &str) -> Option<&str> {
    let mut rest = text.trim_start();
    while let Some((_, after)) = [("<?", "?>"), ("<!--", "-->"), ("<!", ">")]
        .iter()
        .find_map(|(open, close)| rest.strip_prefix(open)?.split_once(close))
    {
        rest = after.trim_start();
    }
    rest.strip_prefix('<')?.split(|letter: char| !letter.is_ascii_alphanumeric()).next()
}
