//! What training text says about a language's stems and suffixes.
//!
//! A table has comments, a line for each suffix with its weight, an empty line, and a line for each
//! stem in the order of their bytes. The stems are searched where they lie, so that a process which
//! answers one query touches only a few pages of them.

use super::rules::WordClass;
use super::suffixes::Suffix;

/// What is known of a stem. A weight is about the number of its forms that were seen.
#[derive(Clone, Copy, Default)]
pub(super) struct StemEvidence {
    pub noun: f32,
    pub verb: f32,
    /// The words that look like its forms but are not, with spaces between them.
    pub look_alikes: &'static str,
}

impl StemEvidence {
    pub(super) fn weight(&self, class: WordClass) -> f32 {
        match class {
            WordClass::Noun => self.noun,
            WordClass::Verb => self.verb,
        }
    }
}

/// A run of whole lines of stems.
#[derive(Clone, Copy)]
pub(super) struct StemLines(&'static str);

impl StemLines {
    pub(super) fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    /// The start of the first line that `is_before` is false of. It is given the text from a line on.
    fn boundary(self, is_before: impl Fn(&[u8]) -> bool) -> usize {
        let text = self.0.as_bytes();
        let (mut low, mut high) = (0, text.len());
        while low < high {
            let middle = (low + high) / 2;
            let start = text[low..middle]
                .iter()
                .rposition(|&byte| byte == b'\n')
                .map_or(low, |at| low + at + 1);
            if is_before(&text[start..]) {
                low = text[middle..]
                    .iter()
                    .position(|&byte| byte == b'\n')
                    .map_or(high, |at| middle + at + 1);
            } else {
                high = start;
            }
        }
        low
    }

    fn from(self, key: &str) -> StemLines {
        StemLines(&self.0[self.boundary(|line| line.iter().lt(key.as_bytes()))..])
    }

    pub(super) fn beginning_with(self, prefix: &str) -> StemLines {
        let rest = self.from(prefix);
        if !rest.0.starts_with(prefix) {
            return StemLines("");
        }
        StemLines(&rest.0[..rest.boundary(|line| line.starts_with(prefix.as_bytes()))])
    }

    pub(super) fn find(self, stem: &str) -> Option<StemEvidence> {
        let rest = self.from(stem).0.strip_prefix(stem)?.strip_prefix('\t')?;
        let mut fields = rest.lines().next()?.split('\t');
        let mut weight =
            || fields.next().and_then(|field| field.parse::<u16>().ok()).map_or(0.0, f32::from);
        let (noun, verb) = (weight(), weight());
        Some(StemEvidence { noun, verb, look_alikes: fields.next().unwrap_or_default() })
    }
}

pub(super) struct Evidence {
    pub stems: StemLines,
    /// For each suffix, how likely it is to be the one that fills its slot.
    pub shares: Vec<f32>,
    /// The weight of all words together.
    pub total: f32,
}

impl Evidence {
    pub(super) fn new(table: &'static str, suffixes: &[Suffix]) -> Evidence {
        let (mut weights, mut next, mut start) = (vec![0.0; suffixes.len()], 0, 0);
        for line in table.split_inclusive('\n') {
            start += line.len();
            let mut fields = line.split_ascii_whitespace();
            let Some(slot) = fields.next() else { break };
            let mut field = || fields.next().unwrap_or_default();
            let suffix = Suffix { slot, notation: field(), next: field() };
            // The lines are in the order of the rules, unless those have changed since the count.
            let found = (next..suffixes.len()).chain(0..next).find(|&at| suffixes[at] == suffix);
            if let Some(at) = found {
                weights[at] = field().parse::<u32>().unwrap_or(0) as f32;
                next = at + 1;
            }
        }
        let starts =
            suffixes.iter().zip(&weights).filter(|(it, _)| matches!(it.slot, "Noun" | "Verb"));
        let total = starts.map(|(_, weight)| weight).sum::<f32>().max(1.0);
        Evidence { stems: StemLines(&table[start..]), shares: shares(suffixes, &weights), total }
    }
}

/// Each suffix's share of the weight of its slot, whose suffixes stand together. None is impossible.
pub(super) fn shares(suffixes: &[Suffix], weights: &[f32]) -> Vec<f32> {
    let mut shares = Vec::with_capacity(weights.len());
    for slot in suffixes.chunk_by(|a, b| a.slot == b.slot) {
        let weights = weights[shares.len()..][..slot.len()].iter().map(|weight| weight + 1.0);
        let total: f32 = weights.clone().sum();
        shares.extend(weights.map(|weight| weight / total));
    }
    shares
}

/// The weight of a stem of which nothing is known. Each letter makes it less likely, so that an
/// ending which can be a suffix tends to be taken for one. New verbs are rarer than new nouns.
pub(super) fn unseen_weight(stem: &str, class: WordClass) -> f32 {
    let of_class = match class {
        WordClass::Noun => 1000.0,
        WordClass::Verb => 30.0,
    };
    (of_class * 0.15_f32.powi(stem.chars().count().clamp(4, 30) as i32)).min(1.0)
}
