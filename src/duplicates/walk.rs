//! Going through the holdings beside the input, in either direction.

/// It looks this far ahead, past messages that the input no longer has.
const STRIDE: i64 = 4;
/// A step no longer than this is taken as a sign that the input is in the stored order.
const NEAR: u64 = 64;
/// It rests after this many messages in a row that it did not find.
const PATIENCE: u32 = 8;

/// Where the next message is likely to be, going by the last pair.
#[derive(Default)]
pub(super) struct Walk {
    last: u64,
    is_backwards: bool,
    /// How many more messages it guesses for, unless one is found.
    patience: u32,
}

impl Walk {
    /// Moves to a pair. Following a jump pays only if a search costs more than opening a block.
    #[inline]
    pub(super) fn step(&mut self, position: u64, follows_jumps: bool) {
        let is_near = position.abs_diff(self.last) <= NEAR;
        let patience = if is_near || follows_jumps { PATIENCE } else { 0 };
        *self = Walk { last: position, is_backwards: is_near && position < self.last, patience };
    }

    /// The positions to try for the next message, the likeliest first.
    #[inline]
    pub(super) fn guesses(&mut self) -> impl Iterator<Item = u64> + use<> {
        let (last, direction) = (self.last, if self.is_backwards { -1 } else { 1 });
        let count = if self.patience == 0 { 0 } else { STRIDE + 1 };
        self.patience = self.patience.saturating_sub(1);
        let steps = (1..count + 1).map(|step| if step > STRIDE { -1 } else { step });
        steps.filter_map(move |step| last.checked_add_signed(step * direction))
    }
}
