//! An outline as bytes: its names, the numbers of each symbol as varints, then all the details.
//!
//! The caller says how a name is written, as a segment interns its names and a lone outline spells them out.

use super::{NameId, Outline, Symbol, SymbolId, SymbolKind};
use crate::{Name, varint};

impl Outline {
    /// A form that stands alone, for [`Outline::from_bytes`].
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.encode(&mut bytes, |out, _, text| {
            varint::put(out, text.len() as u64);
            out.extend_from_slice(text.as_bytes());
        });
        bytes
    }

    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        Self::decode(bytes, |bytes| {
            let len = varint::take(bytes)? as usize;
            std::str::from_utf8(bytes.split_off(..len)?).ok()
        })
    }

    pub(crate) fn encode(&self, out: &mut Vec<u8>, mut put_name: impl FnMut(&mut Vec<u8>, Name, &str)) {
        varint::put(out, self.names.len() as u64);
        for id in (0..self.names.len() as u32).map(NameId) {
            put_name(out, self.name(id), self.text(id));
        }
        let mut put = |value: u32| varint::put(out, value.into());
        put(self.symbols.len() as u32);
        put(self.file_detail().len() as u32);
        let mut previous_offset = 0u32;
        for (at, symbol) in self.iter() {
            put(symbol.name.0);
            put((symbol.kind as u32) << 1 | u32::from(symbol.implicit));
            put(symbol.flags);
            put(symbol.parent.map_or(0, |parent| parent.0 + 1));
            put(symbol.offset.wrapping_sub(previous_offset));
            put(symbol.offset.wrapping_sub(symbol.span.start));
            put(symbol.span.end.wrapping_sub(symbol.offset));
            put(self.detail(at).len() as u32);
            previous_offset = symbol.offset;
        }
        out.extend_from_slice(&self.details);
    }

    pub(crate) fn decode<'a>(
        mut bytes: &'a [u8],
        mut take_name: impl FnMut(&mut &'a [u8]) -> Option<&'a str>,
    ) -> Option<Self> {
        let mut outline = Self::default();
        let name_count = varint::take(&mut bytes)? as usize;
        // A damaged count must not make a huge allocation.
        let name_capacity = name_count.min(bytes.len());
        outline.names.reserve(name_capacity);
        outline.text.reserve(name_capacity * 16);
        for _ in 0..name_count {
            let text = take_name(&mut bytes)?;
            outline.push_name(Name::of(text), text);
        }

        let symbol_count = varint::take_u32(&mut bytes)?;
        let symbol_capacity = (symbol_count as usize).min(bytes.len());
        outline.symbols.reserve(symbol_capacity);
        outline.detail_ends.reserve(symbol_capacity + 1);
        let mut detail_end = varint::take_u32(&mut bytes)?;
        outline.detail_ends.push(detail_end);
        let mut previous_offset = 0;
        for at in 0..symbol_count {
            let symbol = decode_symbol(&mut bytes, previous_offset)?;
            if symbol.parent.is_some_and(|parent| parent >= SymbolId(at)) {
                return None;
            }
            previous_offset = symbol.offset;
            outline.symbols.push(symbol);
            let detail_len = varint::take_u32(&mut bytes)?;
            detail_end = detail_end.checked_add(detail_len)?;
            outline.detail_ends.push(detail_end);
        }

        if bytes.len() != detail_end as usize {
            return None;
        }
        outline.details = bytes.to_vec();
        Some(outline)
    }
}

#[inline]
fn decode_symbol(bytes: &mut &[u8], previous_offset: u32) -> Option<Symbol> {
    let mut take = || varint::take_u32(bytes);
    let name = NameId(take()?);
    let kind_and_implicit = take()?;
    let kind = SymbolKind::from_byte((kind_and_implicit >> 1) as u8)?;
    let implicit = kind_and_implicit & 1 == 1;
    let flags = take()?;
    let parent = take()?.checked_sub(1).map(SymbolId);
    let offset = previous_offset.wrapping_add(take()?);
    let start = offset.wrapping_sub(take()?);
    let end = offset.wrapping_add(take()?);
    Some(Symbol { name, kind, implicit, flags, parent, offset, span: start..end })
}
