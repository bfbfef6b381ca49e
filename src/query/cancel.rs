//! Stopping a search from another thread.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, ErrorKind, Result};

/// A switch that stops searches, given to [`Archive::with_cancel`](crate::Archive::with_cancel).
/// Its clones are the same switch.
///
/// ```
/// use boghum::{Archive, Cancel, ErrorKind, Language, Query};
///
/// let cancel = Cancel::new();
/// let archive = Archive::in_memory(Language::Uyghur)?.with_cancel(&cancel);
/// cancel.cancel();
/// assert_eq!(archive.search(&Query::words("kitab")).unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), boghum::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(Arc<AtomicBool>);

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Cancel {
        Cancel::default()
    }

    /// Makes the searches under way, and all later ones, fail with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancel::cancel`] has been called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }

    pub(crate) fn check(&self) -> Result<()> {
        match self.is_cancelled() {
            true => Err(Error::new(ErrorKind::Cancelled, "the search was cancelled")),
            false => Ok(()),
        }
    }
}
