//! Spares each request a look at every file that an environment was made from.

use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};

use parking_lot::Mutex;

use crate::watcher::Tripwire;

#[derive(Default)]
pub(super) struct Guard {
    tripwire: Mutex<Option<Tripwire>>,
    /// Finding that no tripwire can be set costs as much as setting one, so it is found once.
    is_impossible: AtomicBool,
}

impl Guard {
    /// Whether the paths are known not to have changed.
    pub(super) fn holds(&self) -> bool {
        self.tripwire.lock().as_mut().is_some_and(|tripwire| !tripwire.is_tripped())
    }

    /// Sets a tripwire on `paths`, unless one still holds. `has_changed` is asked once it is in place, because an
    /// earlier change does not trip it.
    pub(super) fn renew<P>(&self, paths: impl FnOnce() -> P, has_changed: impl FnOnce() -> bool)
    where
        P: IntoIterator<Item = (PathBuf, bool)>,
    {
        if self.is_impossible.load(Ordering::Relaxed) || self.holds() {
            return;
        }
        let tripwire = Tripwire::set(paths());
        if tripwire.is_none() {
            tracing::debug!("the build's files and libraries cannot be watched, so each request checks their stamps");
            self.is_impossible.store(true, Ordering::Relaxed);
        }
        let tripwire = tripwire.filter(|_| !has_changed());
        // The old one is closed outside the lock: that takes milliseconds, for which no request should wait.
        let _old = std::mem::replace(&mut *self.tripwire.lock(), tripwire);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tripwire_that_cannot_be_set_is_tried_once() {
        let guard = Guard::default();
        let mut tries = 0;
        for _ in 0..3 {
            let paths = || {
                tries += 1;
                [(PathBuf::from("a relative path cannot be watched"), true)]
            };
            guard.renew(paths, || false);
        }
        assert_eq!(tries, 1);
        assert!(!guard.holds());
    }

    #[cfg(target_os = "linux")]
    #[test]
    fn a_change_before_the_tripwire_does_not_rule_out_the_next() {
        let folder = tempfile::tempdir().unwrap();
        let paths = || [(folder.path().join("pom.xml"), true)];
        let guard = Guard::default();
        guard.renew(paths, || true);
        assert!(!guard.holds());
        guard.renew(paths, || false);
        assert!(guard.holds());
    }
}
