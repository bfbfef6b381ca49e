//! `boghum._native`: the library's public API, in the plainest terms that Python can call.
//!
//! The names, defaults and documentation that users see are in the Python modules beside it, and
//! `_native.pyi` has the types of all that is here. An `archive` gives a `writer` and what is
//! `found` by a `request`; `codec` is for a column of one's own; and `files` has what building shards
//! needs. Rows cross one by one as a `hit`, or many at once as `columns`. Work is `interruptible`,
//! and a `failure` becomes one of the package's exceptions.

mod archive;
mod codec;
mod columns;
mod failure;
mod files;
mod found;
mod hit;
mod interruptible;
mod request;
mod rows;
mod writer;

/// Messages are made on one thread and freed on another, which glibc's allocator does slowly.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::archive::{Archive, language, shards};
    #[pymodule_export]
    use crate::codec::{Matcher, Table, Trainer};
    #[pymodule_export]
    use crate::files::{FileLock, recognise, scan};
    #[pymodule_export]
    use crate::found::{Grep, Search, merge_statistics};
    #[pymodule_export]
    use crate::hit::LazyAttribute;
    #[pymodule_export]
    use crate::request::check_query;
    #[pymodule_export]
    use crate::rows::hash_rows;
    #[pymodule_export]
    use crate::writer::Writer;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const SOURCE_HASH: &str = env!("SOURCE_HASH");
}
