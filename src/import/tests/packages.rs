//! Whole accounts' exports: which of their files are read, and which apps are refused.
