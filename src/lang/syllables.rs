//! Splitting text into syllables.
