//! The kinds of text that are measured, each with its language and its targets.

use std::path::Path;

use boghum::Language;
use clap::ValueEnum;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Source {
    /// The posts of an Uyghur forum
    Forum,
    /// English IRC logs
    Irc,
    /// An English mailing list
    Mail,
    /// Gitter rooms, mostly in English
    Gitter,
    /// Reviews in Kazakh
    Kazakh,
    /// Reviews in Chinese
    Chinese,
    /// Uyghur chats, such as synthetic ones
    Chats,
}

/// The targets that differ between the three main sources. The others have no targets for speed.
pub struct Targets {
    /// How many times as fast as ripgrep `grep -c` must be for a word.
    pub grep_word: f64,
    /// The most that the archive may take, as a share of the text.
    pub size: f64,
}

impl Source {
    /// `irc.jsonl` is `Irc`, and a file with an unknown stem is `Chats`.
    pub fn of_file(path: &Path) -> Source {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        Source::from_str(&stem, true).unwrap_or(Source::Chats)
    }

    pub fn language_tag(self) -> &'static str {
        match self {
            Source::Forum | Source::Chats => "ug",
            Source::Kazakh => "kk",
            Source::Irc | Source::Mail | Source::Gitter | Source::Chinese => "und",
        }
    }

    pub fn language(self) -> Language {
        self.language_tag().parse().expect("boghum knows these tags")
    }

    pub fn is_english(self) -> bool {
        matches!(self, Source::Irc | Source::Mail | Source::Gitter)
    }

    pub fn targets(self) -> Option<Targets> {
        match self {
            Source::Forum => Some(Targets { grep_word: 3.0, size: 0.45 }),
            Source::Irc => Some(Targets { grep_word: 8.0, size: 0.98 }),
            Source::Mail => Some(Targets { grep_word: 3.0, size: 0.80 }),
            Source::Gitter | Source::Kazakh | Source::Chinese | Source::Chats => None,
        }
    }
}
