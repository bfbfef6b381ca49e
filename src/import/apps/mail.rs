//! Mail, and the folders in which mail programs keep it.

use super::{App, ExportLayout, Proof, Shape};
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
    bundles: &[
        // A Maildir.
        ExportLayout {
            marks: &["cur/*", "new/*"],
            proof: Proof::OwnContent,
            unread: &["tmp/*"],
            doubtful: &["dovecot*", "courier*", "courier*/**", "maildir*", "subscriptions", ".*/*"],
            ..ExportLayout::BARE
        },
        // Dovecot's files in a Maildir folder that has no mail.
        ExportLayout {
            marks: &["dovecot-uid*"],
            proof: Proof::Path,
            doubtful: &["*"],
            ..ExportLayout::BARE
        },
        // One of Thunderbird's accounts, and its whole profile.
        ExportLayout {
            marks: &["*.msf"],
            proof: Proof::Path,
            doubtful: &["*.dat", "*.json"],
            ..ExportLayout::BARE
        },
        ExportLayout {
            marks: &["Mail/*/*.msf", "ImapMail/*/*.msf"],
            proof: Proof::Path,
            doubtful: &["**"],
            ..ExportLayout::BARE
        },
        // Apple Mail's Export Mailbox.
        ExportLayout {
            marks: &["*.mbox/mbox"],
            unread: &["*.mbox/table_of_contents"],
            ..ExportLayout::BARE
        },
        // Google Takeout, whose folders are named in the account's language.
        ExportLayout {
            marks: &["Takeout/*/*.mbox"],
            doubtful: &["Takeout/**"],
            ..ExportLayout::BARE
        },
        ExportLayout {
            marks: &["*.mbox"],
            proof: Proof::OwnContent,
            doubtful: &["User Settings/**"],
            ..ExportLayout::BARE
        },
    ],
};

pub(super) static EMLX: App = App {
    format: Format::AppleMail,
    title: "mail from Apple Mail",
    recognises: |head| mail::recognises_emlx(head.text.as_bytes()),
    shape: Shape::Own(mail::read_emlx),
    bundles: &[
        ExportLayout {
            marks: &["Messages/*.emlx"],
            unread: &["Attachments/**"],
            ..ExportLayout::BARE
        },
        ExportLayout {
            marks: &["MailData/Envelope Index"],
            proof: Proof::Path,
            unread: &["MailData/**"],
            ..ExportLayout::BARE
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
