//! How does text become codes and back?

pub(crate) mod b16;
