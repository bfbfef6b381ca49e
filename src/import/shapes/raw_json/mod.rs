//! JSON as text, which every shape uses, since a message's other fields are kept as JSON.
//!
//! `extent` finds where a value ends without parsing it. `value` looks into one, writes one, and
//! mends what programs write that is not JSON. `flat` does both quickly for the simplest records.

mod extent;
mod flat;
mod value;

pub(in crate::import) use extent::{Extent, ExtentFault};
pub(in crate::import) use flat::FlatReader;
pub(in crate::import) use value::{
    Members, count_values, items, mend, mend_bare_values, minify, name_inside, quote, scalar,
};
