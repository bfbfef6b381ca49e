//! The index's fields.

use tantivy::schema::{IndexRecordOption, Schema, TextFieldIndexing, TextOptions};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Field {
    /// Each folded word and a space, as big-endian B16 units, with its frequency in each message.
    /// A word that is written in several ways is a term for each, told apart by a [`variant`] suffix.
    Text,
    /// Each whole name in UTF-8. Names are few, so a query reads them all and folds them itself.
    Sender,
    Chat,
}

impl Field {
    pub(super) const ALL: [Field; 3] = [Field::Text, Field::Sender, Field::Chat];

    pub(super) fn id(self) -> tantivy::schema::Field {
        tantivy::schema::Field::from_field_id(self as u32)
    }

    pub(super) fn record(self) -> IndexRecordOption {
        if self == Field::Text { IndexRecordOption::WithFreqs } else { IndexRecordOption::Basic }
    }
}

/// Two SDBs in a row, which no word holds.
const VARIANT: [u8; 4] = [0xE0, 0x00, 0xE0, 0x00];

/// What follows a word in the key of its second and later spellings.
pub(super) fn variant(number: u32) -> impl Iterator<Item = u8> {
    VARIANT.into_iter().chain(number.to_be_bytes()).filter(move |_| number > 0)
}

pub(super) fn without_variant(key: &[u8]) -> &[u8] {
    let word = key.len().checked_sub(8).map(|length| key.split_at(length));
    word.filter(|(_, suffix)| suffix.starts_with(&VARIANT)).map_or(key, |(word, _)| word)
}

pub(super) fn schema() -> Schema {
    let mut schema = Schema::builder();
    for (field, name) in Field::ALL.into_iter().zip(["text", "from", "chat"]) {
        let indexing =
            TextFieldIndexing::default().set_tokenizer("raw").set_index_option(field.record());
        let indexing = indexing.set_fieldnorms(field == Field::Text);
        schema.add_text_field(name, TextOptions::default().set_indexing_options(indexing));
    }
    schema.build()
}
