//! The languages and their tags.

use std::fmt;
use std::str::FromStr;

use crate::error::{Error, ErrorKind};

/// The language of a table or an archive. It decides syllables, folding and word forms.
///
/// It is parsed from and shown as its tag: `ug`, `kk`, `ky`, `uz`, `tr`, `vi` or `und`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Language {
    /// Uyghur, in Arabic, Latin or Cyrillic script.
    #[default]
    Uyghur,
    /// Kazakh.
    Kazakh,
    /// Kyrgyz.
    Kyrgyz,
    /// Uzbek.
    Uzbek,
    /// Turkish.
    Turkish,
    /// Vietnamese.
    Vietnamese,
    /// Any other language, or a mix.
    Undetermined,
}

impl Language {
    pub(crate) const ALL: [Language; 7] = [
        Language::Uyghur,
        Language::Kazakh,
        Language::Kyrgyz,
        Language::Uzbek,
        Language::Turkish,
        Language::Vietnamese,
        Language::Undetermined,
    ];

    pub(crate) fn tag(self) -> &'static str {
        match self {
            Language::Uyghur => "ug",
            Language::Kazakh => "kk",
            Language::Kyrgyz => "ky",
            Language::Uzbek => "uz",
            Language::Turkish => "tr",
            Language::Vietnamese => "vi",
            Language::Undetermined => "und",
        }
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.tag())
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(tag: &str) -> Result<Language, Error> {
        let known = Language::ALL.into_iter().find(|known| known.tag().eq_ignore_ascii_case(tag));
        known.ok_or_else(|| {
            let tags = Language::ALL.map(Language::tag).join(", ");
            Error::new(ErrorKind::Input, format!("unknown language {tag:?}: use one of {tags}"))
        })
    }
}
