//! The cheapest split of a text into a table's entries, found the plain way.

use rustc_hash::FxHashMap;

use super::{Code, Scheme, Table};

/// One step of a split.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SplitStep {
    Entry(Code),
    /// A character that goes out as itself.
    Literal(char),
}

/// A trie of a table's entries.
pub(crate) struct Splitter {
    children: FxHashMap<(u32, char), u32>,
    /// For each node, the entry that ends there. The root is node 0.
    codes: Vec<Option<Code>>,
}

impl Splitter {
    pub(crate) fn new(table: &Table) -> Splitter {
        Splitter::from_entries(table.entries())
    }

    pub(super) fn from_entries<'a>(entries: impl Iterator<Item = (Code, &'a str)>) -> Splitter {
        let mut trie = Splitter { children: FxHashMap::default(), codes: vec![None] };
        for (code, text) in entries {
            let mut node = 0;
            for c in text.chars() {
                node = *trie.children.entry((node, c)).or_insert_with(|| {
                    trie.codes.push(None);
                    trie.codes.len() as u32 - 1
                });
            }
            trie.codes[node as usize].get_or_insert(code);
        }
        trie
    }

    /// Each entry that `text` begins with, shortest first, as its length in bytes and its code.
    pub(crate) fn prefixes(&self, text: &str) -> impl Iterator<Item = (usize, Code)> {
        let nodes = text.char_indices().scan(0, |node, (at, c)| {
            *node = *self.children.get(&(*node, c))?;
            Some((at + c.len_utf8(), *node))
        });
        nodes.filter_map(|(end, node)| Some((end, self.codes[node as usize]?)))
    }

    /// The code of the entry that is exactly `text`.
    pub(crate) fn code(&self, text: &str) -> Option<Code> {
        self.prefixes(text).find(|&(length, _)| length == text.len()).map(|(_, code)| code)
    }

    /// Emits the split of `text` that takes the fewest B16 units. On a tie the longer entry leads.
    pub(crate) fn split(&self, text: &str, emit: impl FnMut(SplitStep)) {
        self.split_for(Scheme::B16, text, emit);
    }

    /// Emits the split of `text` that costs least in `scheme`.
    pub(crate) fn split_for(&self, scheme: Scheme, text: &str, mut emit: impl FnMut(SplitStep)) {
        /// The best split of the text from some byte on.
        #[derive(Clone, Copy)]
        struct BestSplit {
            cost: u32,
            first: SplitStep,
            first_length: u8,
        }

        let mut best = vec![
            BestSplit { cost: 0, first: SplitStep::Literal('\0'), first_length: 0 };
            text.len() + 1
        ];
        for (at, c) in text.char_indices().rev() {
            let cost = best[at + c.len_utf8()].cost + u32::from(scheme.literal_cost(c));
            best[at] =
                BestSplit { cost, first: SplitStep::Literal(c), first_length: c.len_utf8() as u8 };
            for (length, code) in self.prefixes(&text[at..]) {
                let cost = best[at + length].cost + 1;
                if cost <= best[at].cost {
                    best[at] = BestSplit {
                        cost,
                        first: SplitStep::Entry(code),
                        first_length: length as u8,
                    };
                }
            }
        }
        let mut at = 0;
        while at < text.len() {
            emit(best[at].first);
            at += usize::from(best[at].first_length);
        }
    }
}
