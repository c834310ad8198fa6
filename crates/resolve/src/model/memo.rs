//! Remembers results together with what was consulted to get them, so that each file that uses a result is recorded
//! as depending on all of that.

use std::cell::{Cell, RefCell};
use std::hash::Hash;

use thermos_index::Term;

use crate::{Memos, Resolver};

/// In valid code few results depend on one that is still being computed. Past this many, they are kept anyway.
const MAX_PROVISIONAL: u32 = 10_000;
const RECENT_TERMS: usize = 4_096;

pub(crate) struct Memo<'a, T> {
    value: Cell<Option<(T, &'a [Term])>>,
    /// While the value is being computed, how many computations were open, counting this one.
    busy_at: Cell<u32>,
    /// The file whose record already has these terms.
    recorded_for: Cell<u32>,
}

impl<T> Default for Memo<'_, T> {
    fn default() -> Self {
        Self { value: Cell::new(None), busy_at: Cell::new(0), recorded_for: Cell::new(0) }
    }
}

#[derive(Default)]
pub(crate) struct Recorder {
    /// Counts the files; zero while nothing is recorded.
    file: Cell<u32>,
    terms: RefCell<Vec<Term>>,
    /// By its low bits, the last term that was recorded. It keeps most repeats out; the index drops the rest.
    recent: RefCell<Vec<Option<Term>>>,
    /// The terms of the open computations, outermost first.
    open: RefCell<Vec<Term>>,
    depth: Cell<u32>,
    /// The outermost open computation that was asked for its own result.
    cycle_at: Cell<Option<u32>>,
    provisional: Cell<u32>,
}

impl Recorder {
    pub(crate) fn start_file(&self) {
        self.file.set(self.file.get() + 1);
        self.terms.borrow_mut().clear();
        *self.recent.borrow_mut() = vec![None; RECENT_TERMS];
    }

    pub(crate) fn terms(&self) -> Vec<Term> {
        self.terms.take()
    }
}

impl<'a> Resolver<'a> {
    #[inline]
    pub(crate) fn consult(&self, terms: &[Term]) {
        if self.recorder.depth.get() > 0 {
            self.recorder.open.borrow_mut().extend_from_slice(terms);
        } else if self.recorder.file.get() > 0 {
            let mut recent = self.recorder.recent.borrow_mut();
            for &term in terms {
                if recent[term.0 as usize % RECENT_TERMS].replace(term) != Some(term) {
                    self.recorder.terms.borrow_mut().push(term);
                }
            }
        }
    }

    /// The remembered value, or else that of `compute`. If `compute` asks for this same value, it gets `cyclic`.
    #[inline]
    pub(crate) fn memo<T: Copy>(&self, memo: &Memo<'a, T>, cyclic: T, compute: impl FnOnce() -> T) -> T {
        let Some((value, terms)) = memo.value.get() else { return self.compute(memo, cyclic, compute) };
        let file = self.recorder.file.get();
        if self.recorder.depth.get() > 0 || memo.recorded_for.replace(file) != file {
            self.consult(terms);
        }
        value
    }

    #[inline]
    pub(crate) fn memo_in<K: Hash + Eq, T: Copy>(
        &self,
        memos: &Memos<'a, K, T>,
        key: K,
        cyclic: T,
        compute: impl FnOnce() -> T,
    ) -> T {
        let memo = *memos.borrow_mut().entry(key).or_insert_with(|| self.alloc(Memo::default()));
        self.memo(memo, cyclic, compute)
    }

    #[inline(never)]
    fn compute<T: Copy>(&self, memo: &Memo<'a, T>, cyclic: T, compute: impl FnOnce() -> T) -> T {
        let recorder = &self.recorder;
        if let busy_at @ 1.. = memo.busy_at.get() {
            recorder.cycle_at.set(Some(recorder.cycle_at.get().map_or(busy_at, |at| at.min(busy_at))));
            return cyclic;
        }
        let (depth, start) = (recorder.depth.get() + 1, recorder.open.borrow().len());
        recorder.depth.set(depth);
        memo.busy_at.set(depth);
        let value = if depth % 16 == 0 { thermos_syntax::with_stack(compute) } else { compute() };
        memo.busy_at.set(0);
        recorder.depth.set(depth - 1);
        let terms = self.close(start);
        // A result that rests on an unfinished one would make answers depend on the order of the files.
        let is_provisional = recorder.cycle_at.get().is_some_and(|at| at < depth);
        if is_provisional && recorder.provisional.get() < MAX_PROVISIONAL {
            recorder.provisional.set(recorder.provisional.get() + 1);
        } else {
            memo.value.set(Some((value, terms)));
        }
        if !is_provisional {
            recorder.cycle_at.set(None);
        }
        self.consult(terms);
        value
    }

    fn close(&self, start: usize) -> &'a [Term] {
        let mut open = self.recorder.open.borrow_mut();
        open[start..].sort_unstable();
        let terms = self.alloc_all(open[start..].chunk_by(PartialEq::eq).map(|run| run[0]));
        open.truncate(start);
        terms
    }
}
