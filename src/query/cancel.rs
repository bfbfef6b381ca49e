//! Stopping a search from another thread.

use std::fmt;
use std::panic::AssertUnwindSafe;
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
#[derive(Clone, Default)]
pub struct Cancel(Arc<Switch>);

#[derive(Default)]
struct Switch {
    is_on: AtomicBool,
    /// The wrapper lets a `Cancel`, and so an `Archive`, be used inside `catch_unwind`.
    condition: Option<AssertUnwindSafe<Box<dyn Fn() -> bool + Send + Sync>>>,
}

impl Cancel {
    /// A switch that is off.
    pub fn new() -> Cancel {
        Cancel::default()
    }

    /// A switch that is off, and that also stops a search or a grep while `condition` holds. This
    /// needs no other thread.
    ///
    /// A search calls `condition` often and on any of its threads, so it should be quick. It does not
    /// turn the switch on: once it is false again, searches work.
    ///
    /// ```
    /// use std::time::{Duration, Instant};
    ///
    /// let deadline = Instant::now() + Duration::from_secs(2);
    /// let cancel = boghum::Cancel::when(move || Instant::now() > deadline);
    /// ```
    pub fn when(condition: impl Fn() -> bool + Send + Sync + 'static) -> Cancel {
        let condition = Some(AssertUnwindSafe(Box::new(condition) as Box<_>));
        Cancel(Arc::new(Switch { is_on: AtomicBool::new(false), condition }))
    }

    /// Makes the searches under way, and all later ones, fail with [`ErrorKind::Cancelled`].
    pub fn cancel(&self) {
        self.0.is_on.store(true, Ordering::Relaxed);
    }

    /// Whether [`Cancel::cancel`] has been called.
    #[inline]
    pub fn is_cancelled(&self) -> bool {
        self.0.is_on.load(Ordering::Relaxed)
    }

    /// Only this asks the condition, so every loop that may take long must call it now and then.
    pub(crate) fn check(&self) -> Result<()> {
        if self.is_cancelled() { Err(cancelled()) } else { self.check_condition() }
    }

    /// The same for a grep, which goes on when the switch is on.
    pub(crate) fn check_condition(&self) -> Result<()> {
        let holds = self.0.condition.as_ref().is_some_and(|holds| holds.0());
        if holds { Err(cancelled()) } else { Ok(()) }
    }
}

fn cancelled() -> Error {
    Error::new(ErrorKind::Cancelled, "the search was cancelled")
}

impl fmt::Debug for Cancel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Cancel").field(&self.is_cancelled()).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Archive, Language, Message, Pattern, Query};

    #[test]
    fn a_condition_stops_a_search_only_while_it_holds() {
        let archive = Archive::in_memory(Language::Uyghur).unwrap();
        let mut writer = archive.writer().unwrap();
        writer.add(Message::new("kitab")).unwrap();
        writer.commit().unwrap();

        let holds = Arc::new(AtomicBool::new(false));
        let asked = Arc::clone(&holds);
        let cancel = Cancel::when(move || asked.load(Ordering::Relaxed));
        let archive = archive.with_cancel(&cancel);
        let search = archive.search(&Query::words("kitab")).unwrap();
        let grep = archive.grep(&Pattern::literal("tab").unwrap()).unwrap();
        holds.store(true, Ordering::Relaxed);
        assert_eq!(grep.count().unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(grep.hits().next().unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
        assert_eq!(search.top(1).unwrap_err().kind(), ErrorKind::Cancelled);
        holds.store(false, Ordering::Relaxed);
        assert_eq!(search.top(1).unwrap().len(), 1);
        assert_eq!(grep.count().unwrap(), 1);
    }
}
