//! The words of a segment as they were written, laid out for the matcher.
//!
//! A pattern made only of letters can occur only inside a word. So scanning this list, which is a
//! small fraction of the text, tells exactly which terms' postings hold its hits.

use tantivy::postings::TermInfo;

use crate::codec::b16::END;

/// Each term's spelling in units, closed by ESD, in the order of the terms.
pub(super) const SPELLINGS: &str = "spellings";
/// Each term's number of messages and bytes of postings, as two varints.
pub(super) const SIZES: &str = "sizes";
/// For every [`STRIDE`]th term, where its sizes and its postings start.
pub(super) const STARTS: &str = "starts";
const STRIDE: usize = 32;

#[derive(Default)]
pub(super) struct SpellingsBuilder {
    pub(super) spellings: Vec<u16>,
    pub(super) sizes: Vec<u8>,
    pub(super) starts: Vec<[u32; 2]>,
    terms: usize,
}

impl SpellingsBuilder {
    /// Adds the next term's spelling, given as big-endian units.
    pub(super) fn push_spelling(&mut self, bytes: &[u8]) {
        self.spellings.extend(bytes.as_chunks().0.iter().map(|&unit| u16::from_be_bytes(unit)));
        self.spellings.push(END);
    }

    /// Notes where the next term's postings are. Tantivy's dictionary knows, but only by key.
    pub(super) fn push_postings(&mut self, info: &TermInfo) -> postcard::Result<()> {
        if self.terms.is_multiple_of(STRIDE) {
            self.starts.push([self.sizes.len() as u32, info.postings_range.start as u32]);
        }
        self.terms += 1;
        postcard::to_io(&(info.doc_freq, info.postings_range.len() as u32), &mut self.sizes)
            .map(drop)
    }
}

/// Where the postings of the term at `place` are.
pub(super) fn postings_of(place: usize, starts: &[u8], sizes: &[u8]) -> Option<TermInfo> {
    let [at, start]: [u32; 2] = bytemuck::cast(*starts.as_chunks::<8>().0.get(place / STRIDE)?);
    let (mut sizes, mut start) = (sizes.get(at as usize..)?, start as usize);
    let mut next = || {
        let (doc_freq, length): (u32, u32);
        ((doc_freq, length), sizes) = postcard::take_from_bytes(sizes).ok()?;
        start += length as usize;
        Some(TermInfo {
            doc_freq,
            postings_range: start - length as usize..start,
            positions_range: 0..0,
        })
    };
    (0..place % STRIDE).try_for_each(|_| next().map(drop))?;
    next()
}
