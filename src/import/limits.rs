//! The bounds that every reader keeps, so that no input can use up the stack or the memory.

/// The deepest that JSON values, XML elements and MIME parts may nest.
pub(super) const MAX_NESTING: usize = 128;

/// The most fields or columns that one record may have.
pub(super) const MAX_FIELDS: usize = 20_000;
