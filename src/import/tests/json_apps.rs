//! Apps whose exports are lists of JSON records.
