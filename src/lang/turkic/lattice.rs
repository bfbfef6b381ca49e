//! All the ways to read a typed word as letters.

use super::alphabet::Alphabet;
use super::rules::pairs;

/// A longer word, in characters, is not read as letters.
pub(super) const LONGEST: usize = 64;

/// A place in the word. Before its character `n` it is `2 * n`, and one more between two letters that
/// this character stands for.
pub(super) type LatticeNode = u8;

/// How well a letter fits the characters that it is read from.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Fit {
    Standard,
    /// By the loose spelling with this number.
    Loose(u8),
    Slip,
}

/// A letter that may be read at a node.
#[derive(Clone, Copy)]
pub(super) struct Link {
    pub letter: char,
    pub to: LatticeNode,
    pub fit: Fit,
}

pub(super) struct Lattice {
    links: Vec<Link>,
    /// For each node, where its links begin.
    firsts: Vec<u16>,
    pub start: LatticeNode,
    pub end: LatticeNode,
    /// The likeliest standard reading.
    pub plain: Vec<Link>,
}

impl Lattice {
    /// The readings in every spelling. It is `None` for a word that is too long, or has no letters.
    pub(super) fn loose(alphabet: &Alphabet, word: &str) -> Option<Lattice> {
        Lattice::new(alphabet, word, false)
    }

    /// The same for the standard spellings alone.
    pub(super) fn standard(alphabet: &Alphabet, word: &str) -> Option<Lattice> {
        Lattice::new(alphabet, word, true)
    }

    fn new(alphabet: &Alphabet, word: &str, is_strict: bool) -> Option<Lattice> {
        let chars: Vec<char> = word.chars().take(LONGEST + 1).collect();
        if chars.len() > LONGEST || chars.iter().all(|&c| alphabet.is_mute(c)) {
            return None;
        }
        let node = |at: usize| {
            2 * (at + chars[at..].iter().take_while(|&&c| alphabet.is_mute(c)).count())
                as LatticeNode
        };
        let slips = pairs(alphabet.writing.slips, '=').filter(|_| !is_strict);
        let slips: Vec<_> =
            slips.flat_map(|(right, written)| right.chars().zip(written.chars())).collect();
        let (mut links, mut firsts, mut halves) = (Vec::new(), Vec::new(), Vec::new());
        for (at, &c) in chars.iter().enumerate() {
            firsts.push(links.len() as u16);
            let (signs, next) = (alphabet.signs(c), chars.get(at + 1).copied());
            if Alphabet::are_foreign(signs) {
                links.push(Link { letter: c, to: node(at + 1), fit: Fit::Standard });
            }
            // An apostrophe that makes a letter, as in Uzbek o', is not mute.
            let is_half = next.is_some_and(|next| {
                alphabet.is_mute(next) && signs.iter().any(|sign| sign.second == Some(next))
            });
            for sign in signs.iter().filter(|sign| !(is_strict && sign.is_loose)) {
                let to = match sign.second {
                    None if !is_half => node(at + 1),
                    Some(second) if Some(second) == next => node(at + 2),
                    _ => continue,
                };
                let fit = if sign.is_loose { Fit::Loose(sign.spelling) } else { Fit::Standard };
                let Some(further) = sign.further else {
                    links.push(Link { letter: sign.letter, to, fit });
                    let mistaken = slips
                        .iter()
                        .filter(|&&(_, written)| written == sign.letter && !sign.is_loose);
                    links.extend(mistaken.map(|&(letter, _)| Link { letter, to, fit: Fit::Slip }));
                    continue;
                };
                links.push(Link { letter: sign.letter, to: 2 * at as LatticeNode + 1, fit });
                halves.push(Link { letter: further, to, fit });
            }
            firsts.push(links.len() as u16);
            links.append(&mut halves);
        }
        firsts.extend([links.len() as u16; 2]);

        let (mut plain, mut before) = (Vec::new(), 0);
        alphabet.read(word, |letter, done| {
            let to = if done == before { 2 * done as LatticeNode + 1 } else { node(done) };
            plain.extend((letter != '\'').then_some(Link { letter, to, fit: Fit::Standard }));
            before = done;
        });
        Some(Lattice { links, firsts, start: node(0), end: node(chars.len()), plain })
    }

    #[inline]
    pub(super) fn links(&self, node: LatticeNode) -> &[Link] {
        let node = usize::from(node);
        &self.links[usize::from(self.firsts[node])..usize::from(self.firsts[node + 1])]
    }

    /// The node that the standard reading of `letters` leads to from the start, if there is one.
    pub(super) fn after(&self, letters: &str) -> Option<LatticeNode> {
        letters.chars().try_fold(self.start, |node, letter| {
            let mut links = self.links(node).iter();
            links
                .find(|link| link.letter == letter && link.fit == Fit::Standard)
                .map(|link| link.to)
        })
    }
}
