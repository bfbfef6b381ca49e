//! How a row of Android's store of SMS and MMS becomes a message.
//!
//! Both backup apps copy that store. Their readers share this, so that an SMS is the same message
//! whichever app saved it.

use crate::import::bytes::undo_latin1;
use crate::import::shapes::described::push_line;
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::{html, raw_json};
use crate::import::wildcard;
use crate::message::Message;

/// A backup does not name the phone's owner.
const OWNER: &str = "me";

/// What stands between the numbers in a group's address.
pub(crate) const BETWEEN_NUMBERS: &str = "~";

/// The values of `m_type` for reports that an MMS was delivered or read.
pub(crate) const REPORTS: [&str; 3] = ["134", "135", "136"];

/// What a row says besides its text and its date.
pub(crate) struct Envelope<'e> {
    /// The other person's number, or the numbers of a group.
    pub(crate) address: Option<&'e str>,
    pub(crate) contact_name: Option<&'e str>,
    /// An SMS's `type` or an MMS's `msg_box`.
    pub(crate) folder: Option<&'e str>,
    /// The number that an MMS came from.
    pub(crate) from: Option<&'e str>,
    pub(crate) sms_subject: Option<&'e str>,
    pub(crate) mms_subject: Option<&'e str>,
}

/// Whether a folder holds the owner's messages: sent, drafts, outbox, failed or queued.
pub(crate) fn is_outgoing(folder: Option<&str>) -> bool {
    matches!(folder, Some("2" | "3" | "4" | "5" | "6"))
}

impl Envelope<'_> {
    pub(crate) fn message(&self, text: String) -> Message {
        // Android keeps each byte of an MMS's subject as a letter of its own.
        let subject = self.sms_subject.map(Into::into).or(self.mms_subject.map(undo_latin1));
        let subject = subject.as_deref().filter(|subject| *subject != "NoSubject");
        let chat = self.contact_name.or(self.address);
        let sender = if is_outgoing(self.folder) {
            Some(OWNER)
        } else if self.address.is_some_and(|address| address.contains(BETWEEN_NUMBERS)) {
            // A group's names are not listed in the order of its numbers.
            self.from
        } else {
            chat.or(self.from)
        };
        let fields = [
            ("address", self.address.map(raw_json::quote)),
            ("subject", subject.map(raw_json::quote)),
            ("draft", (self.folder == Some("3")).then(|| "true".to_owned())),
        ];
        Message {
            sender: sender.map(str::to_owned),
            chat: chat.map(str::to_owned),
            fields: fields
                .into_iter()
                .filter_map(|(name, json)| Some((name.to_owned(), json?)))
                .collect(),
            ..Message::new(text)
        }
    }
}

/// The text of an SMS, or of the parts of an MMS so far.
pub(crate) struct Body {
    plain: String,
    /// The text of parts of other types, which counts only if there is no plain text.
    other: String,
}

pub(crate) fn is_plain(content_type: &str) -> bool {
    content_type.to_ascii_lowercase().starts_with("text/plain")
}

impl Body {
    pub(crate) fn new(plain: String) -> Body {
        Body { plain, other: String::new() }
    }

    pub(crate) fn add_part(&mut self, content_type: &str, text: &str) {
        /// An MMS's layout, and attachments.
        const WITHOUT_WORDS: [&str; 6] =
            ["*/smil*", "*vcard*", "*calendar*", "audio/*", "image/*", "video/*"];
        if is_plain(content_type) {
            if !self.plain.is_empty() {
                self.plain.push('\n');
            }
            self.plain.push_str(text);
        } else if wildcard::matches("text/html*", content_type) {
            push_line(&mut self.other, &html::page_text(text));
        } else if !wildcard::matches_any(&WITHOUT_WORDS, content_type) {
            push_line(&mut self.other, text);
        }
    }

    pub(crate) fn size(&self) -> usize {
        self.plain.len() + self.other.len()
    }

    pub(crate) fn into_text(self) -> String {
        if is_blank(&self.plain) && !self.other.is_empty() { self.other } else { self.plain }
    }
}
