//! The encoding of the references to one target, sorted by row and offset. Each is:
//!
//! 1. A varint: how many rows on from the previous reference it is.
//! 2. A varint: its offset, counted from the previous reference if that is in the same row; below it the role's tag.
//! 3. Eight bytes with the other symbol's key, if the role has one; or two with the cause and the usage of an
//!    uncertain one.

use super::{Role, Uncertainty};
use crate::segment::Row;
use crate::{SymbolKey, varint};

const TAG_BITS: u32 = 4;
const TAG_MASK: u64 = (1 << TAG_BITS) - 1;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StoredReference {
    pub(crate) row: Row,
    pub(crate) offset: u32,
    pub(crate) role: Role,
}

/// The place of the previous reference in a list that is being written or read.
#[derive(Default)]
pub(super) struct Cursor {
    row: u32,
    offset: u32,
}

impl Cursor {
    #[inline]
    pub(super) fn write(&mut self, list: &mut Vec<u8>, reference: StoredReference) {
        let row_delta = reference.row.0 - self.row;
        let base = if row_delta == 0 { self.offset } else { 0 };
        let (tag, other) = reference.role.encode();
        varint::put(list, row_delta.into());
        varint::put(list, u64::from(reference.offset - base) << TAG_BITS | tag);
        if let Some(other) = other {
            list.extend_from_slice(&other.0.to_le_bytes());
        } else if let Role::Uncertain(uncertainty) = reference.role {
            list.extend_from_slice(&uncertainty.to_bytes());
        }
        self.row = reference.row.0;
        self.offset = reference.offset;
    }

    /// Takes a reference off the front of `list`. `None` if it is malformed.
    #[inline]
    pub(super) fn read(&mut self, list: &mut &[u8]) -> Option<StoredReference> {
        let row_delta = varint::take_u32(list)?;
        let offset_and_tag = varint::take(list)?;
        let base = if row_delta == 0 { self.offset } else { 0 };
        self.row = self.row.checked_add(row_delta)?;
        self.offset = base.wrapping_add((offset_and_tag >> TAG_BITS) as u32);
        let role = Role::decode(offset_and_tag & TAG_MASK, list)?;
        Some(StoredReference { row: Row(self.row), offset: self.offset, role })
    }
}

impl Role {
    /// The tag, and the other symbol of a role that has one.
    fn encode(self) -> (u64, Option<SymbolKey>) {
        match self {
            Self::Use => (0, None),
            Self::Write => (1, None),
            Self::Call => (2, None),
            Self::Doc => (3, None),
            Self::Unresolved => (4, None),
            Self::Subtype(other) => (5, Some(other)),
            Self::OverriddenBy(other) => (6, Some(other)),
            Self::InheritedBelow(other) => (7, Some(other)),
            Self::InheritedAbove(other) => (8, Some(other)),
            Self::CallOn(other) => (9, Some(other)),
            Self::ExactCall => (10, None),
            Self::Function => (11, None),
            Self::Uncertain(_) => (12, None),
        }
    }

    fn decode(tag: u64, list: &mut &[u8]) -> Option<Self> {
        let mut other = || {
            let bytes = list.split_off(..8)?.try_into().ok()?;
            Some(SymbolKey(u64::from_le_bytes(bytes)))
        };
        Some(match tag {
            0 => Self::Use,
            1 => Self::Write,
            2 => Self::Call,
            3 => Self::Doc,
            4 => Self::Unresolved,
            5 => Self::Subtype(other()?),
            6 => Self::OverriddenBy(other()?),
            7 => Self::InheritedBelow(other()?),
            8 => Self::InheritedAbove(other()?),
            9 => Self::CallOn(other()?),
            10 => Self::ExactCall,
            11 => Self::Function,
            12 => Self::Uncertain(Uncertainty::from_bytes(list.split_off(..2)?.try_into().ok()?)?),
            _ => return None,
        })
    }
}
