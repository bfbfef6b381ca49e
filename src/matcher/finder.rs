//! Finding each match in plain text, as a regular expression does.

use std::ops::Range;
use std::sync::OnceLock;

use regex_automata::meta;
use regex_automata::nfa::thompson::WhichCaptures;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, Look};

use super::PatternOptions;
use super::needles::spellings;

/// Any of the branches, held to whole lines or words if the options say so.
pub(super) fn any_of(branches: Vec<Hir>, options: &PatternOptions) -> Hir {
    let [start, end] = if options.whole_line {
        [Look::StartLF, Look::EndLF]
    } else if options.whole_word {
        [Look::WordStartHalfUnicode, Look::WordEndHalfUnicode]
    } else {
        return Hir::alternation(branches);
    };
    Hir::concat(vec![Hir::look(start), Hir::alternation(branches), Hir::look(end)])
}

/// The expression that matches any of these plain strings.
pub(super) fn any_string(texts: &[String], options: &PatternOptions) -> Hir {
    let in_any_case = |c| {
        let cases = spellings(c, true).into_iter().map(|case| ClassUnicodeRange::new(case, case));
        Hir::class(Class::Unicode(ClassUnicode::new(cases)))
    };
    let branch = |text: &String| match options.ignore_case {
        true => Hir::concat(text.chars().map(in_any_case).collect()),
        false => Hir::literal(text.as_bytes()),
    };
    any_of(texts.iter().map(branch).collect(), options)
}

/// It is compiled on first use, since most greps never ask where a match is.
#[derive(Default)]
pub(super) struct RangeFinder(OnceLock<Option<meta::Regex>>);

impl RangeFinder {
    /// The matches of `expression`, which has to be the same at each call. As in ripgrep, an empty
    /// match may lie between the bytes of a character.
    pub(super) fn ranges(&self, text: &str, expression: impl FnOnce() -> Hir) -> Vec<Range<usize>> {
        let regex = self.0.get_or_init(|| {
            let config = meta::Config::new().which_captures(WhichCaptures::Implicit);
            let config = config.nfa_size_limit(None).utf8_empty(false);
            meta::Builder::new().configure(config).build_from_hir(&expression()).ok()
        });
        regex.iter().flat_map(|regex| regex.find_iter(text)).map(|found| found.range()).collect()
    }
}
