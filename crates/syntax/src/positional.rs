//! Children by their number, for the code that does not use [`crate::ast`] yet.

use crate::ast::List;
use crate::{Flags, Node};

impl<'t> Node<'t> {
    pub fn dotted(self, skip: usize) -> String {
        self.rest(skip).dotted()
    }

    pub fn flags(self) -> Flags {
        Flags::from_bits_retain(self.extra())
    }

    pub fn dimensions(self) -> u32 {
        self.extra()
    }

    #[inline]
    pub fn rest(self, skip: usize) -> List<'t, Node<'t>> {
        self.children_from(skip)
    }

    #[inline]
    pub fn parts<const N: usize>(self) -> [Node<'t>; N] {
        std::array::from_fn(|at| self.child(at))
    }
}
