//! Mail, and the folders in which mail programs keep it.

use super::{App, Bundle, Proof, Shape, unchanged};
use crate::import::Format;
use crate::import::shapes::mail;
use crate::import::source::Source;

pub(super) static MAILBOX: App = App {
    format: Format::Mbox,
    title: "mail",
    recognises: |head| {
        let is_named = head.is_named || has_name_of_mail(&head.source);
        mail::recognises(head.text.as_bytes())
            || (is_named && mail::may_begin(head.text.as_bytes()))
    },
    shape: Shape::Own(mail::read),
    reread: unchanged,
    bundles: &[
        // A Maildir.
        Bundle {
            marks: &["cur/*", "new/*"],
            proof: Proof::OwnContent,
            unread: &["tmp/*"],
            doubtful: &["dovecot*", "courier*", "courier*/**", "maildir*", "subscriptions", ".*/*"],
            ..Bundle::BARE
        },
        // Dovecot's files in a Maildir folder that has no mail.
        Bundle { marks: &["dovecot-uid*"], proof: Proof::Path, doubtful: &["*"], ..Bundle::BARE },
        // One of Thunderbird's accounts, and its whole profile.
        Bundle {
            marks: &["*.msf"],
            proof: Proof::Path,
            doubtful: &["*.dat", "*.json"],
            ..Bundle::BARE
        },
        Bundle {
            marks: &["Mail/*/*.msf", "ImapMail/*/*.msf"],
            proof: Proof::Path,
            doubtful: &["**"],
            ..Bundle::BARE
        },
        // Apple Mail's Export Mailbox.
        Bundle { marks: &["*.mbox/mbox"], unread: &["*.mbox/table_of_contents"], ..Bundle::BARE },
        // Google Takeout, whose folders are named in the account's language.
        Bundle { marks: &["Takeout/*/*.mbox"], doubtful: &["Takeout/**"], ..Bundle::BARE },
        Bundle {
            marks: &["*.mbox"],
            proof: Proof::OwnContent,
            doubtful: &["User Settings/**"],
            ..Bundle::BARE
        },
    ],
};

pub(super) static EMLX: App = App {
    format: Format::AppleMail,
    title: "mail from Apple Mail",
    recognises: |head| mail::recognises_emlx(head.text.as_bytes()),
    shape: Shape::Own(mail::read_emlx),
    reread: unchanged,
    bundles: &[
        Bundle { marks: &["Messages/*.emlx"], unread: &["Attachments/**"], ..Bundle::BARE },
        Bundle {
            marks: &["MailData/Envelope Index"],
            proof: Proof::Path,
            unread: &["MailData/**"],
            ..Bundle::BARE
        },
    ],
};

/// A Maildir names each mail after the time of its delivery. Any other folder may be called `new`.
fn has_name_of_mail(source: &Source) -> bool {
    match source.ending().as_str() {
        "eml" | "mbox" => true,
        "csv" | "log" | "md" | "tsv" | "txt" => false,
        _ => {
            matches!(source.folder(), Some("cur" | "new"))
                && source.file().starts_with(|it: char| it.is_ascii_digit())
        }
    }
}
