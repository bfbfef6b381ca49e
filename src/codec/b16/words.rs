//! Where the encoder cuts a text into words.
//!
//! A word runs up to the next ASCII white space or control character, and takes all of those that
//! follow it. So "Hi,\n\n  all of you" is "Hi,\n\n  ", "all ", "of " and "you".

#[inline]
fn is_blank(byte: u8) -> bool {
    byte <= b' '
}

/// The length of the first word of `text`.
pub(super) fn first_word_length(text: &[u8]) -> usize {
    let last = text.windows(2).position(|pair| is_blank(pair[0]) && !is_blank(pair[1]));
    last.map_or(text.len(), |last| last + 1)
}

/// Whether `text` goes on past the end of a word.
pub(super) fn spans_words(text: &str) -> bool {
    first_word_length(text.as_bytes()) < text.len()
}

/// Words are looked for in this many bytes at a time.
const STRETCH: usize = 2048;
/// How far past a word's start a [`Stretch`] can always be read.
pub(super) const PADDING: usize = 64;

/// A copy of the beginning of a text, and where the words that lie wholly in it end.
pub(super) struct Stretch {
    padded: Box<[u8; STRETCH + PADDING]>,
    ends: Box<[u16; STRETCH / 2 + 16]>,
    words: usize,
}

impl Stretch {
    pub(super) fn new() -> Stretch {
        Stretch { padded: bytemuck::zeroed_box(), ends: bytemuck::zeroed_box(), words: 0 }
    }

    /// The copy, with [`PADDING`] bytes of anything after it.
    #[inline]
    pub(super) fn bytes(&self) -> &[u8] {
        &self.padded[..]
    }

    /// There are none if the first word is longer than a stretch.
    #[inline]
    pub(super) fn ends(&self) -> &[u16] {
        &self.ends[..self.words]
    }

    /// Moves to the beginning of `text`, which is not empty.
    pub(super) fn fill(&mut self, text: &[u8]) {
        let length = text.len().min(STRETCH);
        self.padded[..length].copy_from_slice(&text[..length]);
        // No word starts among blanks.
        self.padded[length..length + PADDING].fill(b' ');
        let mut count = 0;
        let mut follows_blank = 0;
        let groups = &self.padded.as_chunks::<64>().0[..length.div_ceil(64)];
        for (index, group) in groups.iter().enumerate() {
            let blanks = blanks_in(group);
            let mut starts = (blanks << 1 | follows_blank) & !blanks;
            follows_blank = blanks >> 63;
            // Writing twelve whether or not they exist spares a branch that cannot be predicted.
            loop {
                for end in &mut self.ends[count..count + 12] {
                    *end = (index * 64) as u16 + starts.trailing_zeros() as u16;
                    count += usize::from(starts != 0);
                    starts &= starts.wrapping_sub(1);
                }
                if starts == 0 {
                    break;
                }
            }
        }
        self.ends[count] = length as u16;
        self.words = count + usize::from(length == text.len());
    }
}

/// One bit for each byte that is blank.
#[inline]
fn blanks_in(bytes: &[u8; 64]) -> u64 {
    let flags = bytes.map(|byte| u8::from(is_blank(byte)));
    // The product gathers the lowest bit of each of eight bytes in its top byte.
    let gather =
        |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks::<8>().0.iter().rev().fold(0, |all, eight| all << 8 | gather(eight))
}
