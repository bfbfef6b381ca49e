//! What a reader tells about an input, which decides when two messages are the same.

use std::borrow::Cow;

pub(crate) type Reread = fn(&str) -> Cow<'_, str>;

/// Where an input comes from.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Provenance {
    /// Lines, JSON or a table of the user's own, in which any field may tell two messages apart.
    Plain,
    /// An app's export, in which names and other fields change from one export to the next.
    App {
        /// Turns a text as an earlier version of the reader stored it into what the reader gives
        /// today, for instance by taking off a placeholder. It leaves any other text as it is, and
        /// gives nothing for a message that is passed over today.
        reread: Reread,
    },
}

#[cfg(test)]
impl Provenance {
    /// The export of an app whose texts have always been read as they are today.
    pub(crate) const APP: Provenance = Provenance::App { reread: |text| Cow::Borrowed(text) };
}
