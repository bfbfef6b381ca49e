//! The readers, through a sink that collects what they find.
