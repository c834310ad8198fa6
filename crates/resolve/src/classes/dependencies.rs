//! Records what the resolution of a file consults, so that the index knows which changes make its bindings stale.
//!
//! A memoised result keeps the look-ups that went into it. So each file that uses the result is recorded as
//! depending on all of them, though only the first file computed it.

use std::cell::{Cell, RefCell};
use std::hash::Hash;

use rustc_hash::FxHashMap;
use thermos_index::Term;
use thermos_syntax::with_stack;

use crate::arena::Arena;

/// In valid code few results depend on one that is still being computed. Past this many, they are kept anyway.
const MAX_PROVISIONAL: u32 = 10_000;
const RECENT_TERMS: usize = 4_096;
/// Up to this many terms of a result may have repeats among them. More are sorted, so that repeats cannot multiply.
const MAX_UNSORTED_TERMS: usize = 256;

/// A result that is computed once, with what was consulted for it.
pub(crate) struct Memo<'a, T> {
    value: Cell<Option<(T, &'a [Term])>>,
    /// While the value is being computed, the depth of that computation; otherwise zero.
    busy_at: Cell<u32>,
    /// The file whose record already has these terms.
    recorded_for: Cell<u32>,
}

impl<T> Default for Memo<'_, T> {
    fn default() -> Self {
        Self { value: Cell::new(None), busy_at: Cell::new(0), recorded_for: Cell::new(0) }
    }
}

pub(crate) type MemoTable<'a, K, T> = RefCell<FxHashMap<K, &'a Memo<'a, T>>>;

/// For each value of a term's low bits, the last term that had it.
struct RecentTerms {
    /// Each with the round in which it was seen.
    slots: Vec<(u32, Term)>,
    round: u32,
}

impl Default for RecentTerms {
    fn default() -> Self {
        Self { slots: vec![(0, Term(0)); RECENT_TERMS], round: 1 }
    }
}

impl RecentTerms {
    fn forget(&mut self) {
        self.round += 1;
    }

    /// It may say so of a term that it has seen, but never denies it of one that it has not.
    #[inline]
    fn is_new(&mut self, term: Term) -> bool {
        let seen = (self.round, term);
        std::mem::replace(&mut self.slots[term.0 as usize % RECENT_TERMS], seen) != seen
    }
}

pub(crate) struct Dependencies<'a> {
    arena: &'a Arena,
    /// Counts the files; zero while nothing is recorded.
    file: Cell<u32>,
    of_file: RefCell<Vec<Term>>,
    /// It keeps most repeats out of `of_file`; the index drops the rest.
    recent: RefCell<RecentTerms>,
    /// The same for one computation's terms.
    recent_of_memo: RefCell<RecentTerms>,
    /// The terms of the computations that are under way, outermost first.
    of_open_memos: RefCell<Vec<Term>>,
    /// How many computations are under way.
    depth: Cell<u32>,
    /// The depth of the outermost one that was asked for its own result.
    cycle_at: Cell<Option<u32>>,
    provisional_results: Cell<u32>,
}

impl<'a> Dependencies<'a> {
    pub(super) fn new(arena: &'a Arena) -> Self {
        Self {
            arena,
            file: Cell::new(0),
            of_file: RefCell::default(),
            recent: RefCell::default(),
            recent_of_memo: RefCell::default(),
            of_open_memos: RefCell::default(),
            depth: Cell::new(0),
            cycle_at: Cell::new(None),
            provisional_results: Cell::new(0),
        }
    }

    pub(crate) fn start_file(&self) {
        self.file.set(self.file.get() + 1);
        self.of_file.borrow_mut().clear();
        self.recent.borrow_mut().forget();
    }

    /// What has been consulted since [`Self::start_file`].
    pub(crate) fn finish_file(&self) -> Vec<Term> {
        self.of_file.take()
    }

    /// The same after a panic, which has left computations unfinished.
    pub(crate) fn abandon_file(&self) -> Vec<Term> {
        [self.of_file.take(), self.of_open_memos.take()].concat()
    }

    #[inline]
    pub(crate) fn consult(&self, terms: &[Term]) {
        if self.depth.get() > 0 {
            self.of_open_memos.borrow_mut().extend_from_slice(terms);
        } else if self.file.get() > 0 {
            let mut recent = self.recent.borrow_mut();
            for &term in terms {
                if recent.is_new(term) {
                    self.of_file.borrow_mut().push(term);
                }
            }
        }
    }

    /// The remembered value, or else that of `compute`. If `compute` asks for this same value, it gets `in_cycle`.
    #[inline]
    pub(crate) fn memo<T: Copy>(&self, memo: &Memo<'a, T>, in_cycle: T, compute: impl FnOnce() -> T) -> T {
        let Some((value, terms)) = memo.value.get() else { return self.compute(memo, in_cycle, compute) };
        let file = self.file.get();
        if self.depth.get() > 0 || memo.recorded_for.replace(file) != file {
            self.consult(terms);
        }
        value
    }

    /// As [`Self::memo`], for the memo of `key` in `table`.
    #[inline]
    pub(crate) fn memo_in<K: Hash + Eq, T: Copy>(
        &self,
        table: &MemoTable<'a, K, T>,
        key: K,
        in_cycle: T,
        compute: impl FnOnce() -> T,
    ) -> T {
        let memo = *table.borrow_mut().entry(key).or_insert_with(|| self.arena.alloc(Memo::default()));
        self.memo(memo, in_cycle, compute)
    }

    #[inline(never)]
    fn compute<T: Copy>(&self, memo: &Memo<'a, T>, in_cycle: T, compute: impl FnOnce() -> T) -> T {
        let busy_at = memo.busy_at.get();
        if busy_at > 0 {
            self.cycle_at.set(Some(busy_at.min(self.cycle_at.get().unwrap_or(busy_at))));
            return in_cycle;
        }
        let depth = self.depth.get() + 1;
        let first_term = self.of_open_memos.borrow().len();
        self.depth.set(depth);
        memo.busy_at.set(depth);
        let value = if depth.is_multiple_of(16) { with_stack(compute) } else { compute() };
        memo.busy_at.set(0);
        self.depth.set(depth - 1);
        let terms = self.take_terms_from(first_term);

        // Keeping a result that rests on an unfinished one would make answers depend on the order of the files.
        let is_provisional = self.cycle_at.get().is_some_and(|cycle_at| cycle_at < depth);
        if is_provisional && self.provisional_results.get() < MAX_PROVISIONAL {
            self.provisional_results.set(self.provisional_results.get() + 1);
        } else {
            memo.value.set(Some((value, terms)));
        }
        if !is_provisional {
            self.cycle_at.set(None);
        }
        self.consult(terms);
        value
    }

    /// The terms of the computation that has just ended, with few repeats.
    fn take_terms_from(&self, first: usize) -> &'a [Term] {
        let mut open = self.of_open_memos.borrow_mut();
        if open.len() - first > MAX_UNSORTED_TERMS {
            open[first..].sort_unstable();
        }
        let mut recent = self.recent_of_memo.borrow_mut();
        recent.forget();
        let mut end = first;
        for position in first..open.len() {
            if recent.is_new(open[position]) {
                open[end] = open[position];
                end += 1;
            }
        }
        let terms = self.arena.bump.alloc_slice_copy(&open[first..end]);
        open.truncate(first);
        terms
    }
}
