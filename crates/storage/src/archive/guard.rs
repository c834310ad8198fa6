//! Survives the truncation of a mapped file. Reading a page past the new end raises SIGBUS; for a registered range
//! the handler maps zeros over that page and raises a flag, so the reader finishes and its result is discarded.

#[cfg(unix)]
pub(super) use unix::Guard;

/// Windows refuses to truncate a mapped file.
#[cfg(not(unix))]
pub(super) struct Guard;

#[cfg(not(unix))]
impl Guard {
    pub(super) fn new(_: &[u8]) -> Option<Self> {
        Some(Self)
    }

    pub(super) fn tripped(&self) -> bool {
        false
    }
}

#[cfg(unix)]
mod unix {
    use std::ffi::{c_int, c_void};
    use std::sync::OnceLock;
    use std::sync::atomic::Ordering::SeqCst;
    use std::sync::atomic::{AtomicBool, AtomicUsize};

    /// A signal handler may neither lock nor allocate, so the ranges live in a fixed table of atomics.
    static SLOTS: [Slot; 16384] =
        [const { Slot { start: AtomicUsize::new(0), end: AtomicUsize::new(0), tripped: AtomicBool::new(false) } }; _];
    static INSTALLED: OnceLock<Installed> = OnceLock::new();

    struct Slot {
        start: AtomicUsize,
        end: AtomicUsize,
        tripped: AtomicBool,
    }

    struct Installed {
        previous: libc::sigaction,
        page: usize,
    }

    pub(in crate::archive) struct Guard {
        slot: &'static Slot,
    }

    impl Guard {
        /// Registers a mapping until the guard is dropped. `None` if the table is full.
        pub(in crate::archive) fn new(mapping: &[u8]) -> Option<Self> {
            INSTALLED.get_or_init(install);
            let start = mapping.as_ptr() as usize;
            let slot = SLOTS.iter().find(|slot| slot.start.compare_exchange(0, start, SeqCst, SeqCst).is_ok())?;
            slot.tripped.store(false, SeqCst);
            slot.end.store(start + mapping.len(), SeqCst);
            Some(Self { slot })
        }

        pub(in crate::archive) fn tripped(&self) -> bool {
            self.slot.tripped.load(SeqCst)
        }
    }

    impl Drop for Guard {
        fn drop(&mut self) {
            self.slot.end.store(0, SeqCst);
            self.slot.start.store(0, SeqCst);
        }
    }

    fn install() -> Installed {
        // SAFETY: an all-zero `sigaction` is valid, and `on_bus_error` has the signature that SA_SIGINFO asks for.
        unsafe {
            let mut action: libc::sigaction = std::mem::zeroed();
            let mut previous: libc::sigaction = std::mem::zeroed();
            action.sa_sigaction = on_bus_error as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
            libc::sigaction(libc::SIGBUS, &action, &mut previous);
            Installed { previous, page: libc::sysconf(libc::_SC_PAGESIZE) as usize }
        }
    }

    extern "C" fn on_bus_error(_: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
        let Some(installed) = INSTALLED.get() else { return };
        // SAFETY: the kernel passes a valid `siginfo_t`. The page that is replaced lies in a registered mapping,
        // which the faulting thread is borrowing and so keeps alive. Both calls are plain system calls.
        unsafe {
            let address = (*info).si_addr() as usize;
            let holds = |slot: &&Slot| (slot.start.load(SeqCst).max(1)..slot.end.load(SeqCst)).contains(&address);
            if let Some(slot) = SLOTS.iter().find(holds) {
                slot.tripped.store(true, SeqCst);
                let page = (address - address % installed.page) as *mut c_void;
                let flags = libc::MAP_FIXED | libc::MAP_PRIVATE | libc::MAP_ANON;
                if libc::mmap(page, installed.page, libc::PROT_READ, flags, -1, 0) != libc::MAP_FAILED {
                    return;
                }
            }
            // Not ours: the instruction runs again and faults into the earlier handler.
            libc::sigaction(libc::SIGBUS, &installed.previous, std::ptr::null_mut());
        }
    }
}
