//! The folder of each language.

use super::language::Language;
use super::profile::Profile;
use super::{kk, ky, tr, ug, und, uz, vi};

impl Language {
    pub(super) fn profile(self) -> &'static Profile {
        match self {
            Language::Uyghur => &ug::PROFILE,
            Language::Kazakh => &kk::PROFILE,
            Language::Kyrgyz => &ky::PROFILE,
            Language::Uzbek => &uz::PROFILE,
            Language::Turkish => &tr::PROFILE,
            Language::Vietnamese => &vi::PROFILE,
            Language::Undetermined => &und::PROFILE,
        }
    }
}
