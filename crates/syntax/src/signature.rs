//! What the details of an [`Outline`] mean in Java: signatures and imports, with names as they are written.

use thermos_index::{NameId, Outline, OutlineBuilder, SymbolId, varint};

use crate::{ImportKind, Primitive};

/// A type that nests more deeply is stored as [`TypeRef::Missing`].
pub const MAX_TYPE_DEPTH: u32 = 300;

/// A type before its names are looked up.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub enum TypeRef {
    #[default]
    Missing,
    Void,
    Primitive(Primitive),
    Array(Box<TypeRef>),
    /// With a missing bound, `?`.
    Wildcard {
        is_super: bool,
        bound: Box<TypeRef>,
    },
    /// A class or a type variable. With a `package`, the first part is a top-level class in it; without, it is looked
    /// up in scope.
    Named {
        package: Option<NameId>,
        parts: Vec<(NameId, Vec<TypeRef>)>,
    },
}

/// The signature of a class, a method or a field.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Signature {
    /// Each name with its bounds.
    pub type_parameters: Vec<(NameId, Vec<TypeRef>)>,
    /// A variable-arity parameter has its array type.
    pub parameters: Vec<TypeRef>,
    /// Known only for class files that have them.
    pub parameter_names: Vec<NameId>,
    /// A method's result, a field's type, or a class's superclass.
    pub result: TypeRef,
    /// A method's exceptions, or a class's interfaces.
    pub others: Vec<TypeRef>,
}

/// An import. For a module, the detail is a list of these: each exported package as [`ImportKind::OnDemand`], and
/// each module that it requires transitively as [`ImportKind::Module`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Import {
    pub kind: ImportKind,
    /// The dotted name, less the last identifier of an import that names one thing.
    pub qualifier: NameId,
    /// That identifier.
    pub name: Option<NameId>,
}

impl TypeRef {
    /// The class `name` of `package`, or with no package, whatever `name` means in scope.
    pub fn named(builder: &mut OutlineBuilder, package: Option<&str>, name: &str, arguments: Vec<Self>) -> Self {
        Self::Named {
            package: package.map(|package| builder.name(package)),
            parts: vec![(builder.name(name), arguments)],
        }
    }

    pub fn array(self, dimensions: u32) -> Self {
        (0..dimensions).fold(self, |element, _| Self::Array(Box::new(element)))
    }

    /// Feeds `sink` with the type's shape and names, which unlike its bytes do not depend on the outline around it.
    fn digest(&self, outline: &Outline, sink: &mut impl FnMut(u64)) {
        sink(self.tag().into());
        match self {
            Self::Array(inner) | Self::Wildcard { bound: inner, .. } => inner.digest(outline, sink),
            Self::Named { package, parts } => {
                package.iter().for_each(|package| sink(outline.name(*package).0));
                digest_named(parts, outline, sink);
            }
            _ => {}
        }
    }

    fn tag(&self) -> u8 {
        match self {
            Self::Primitive(primitive) => *primitive as u8,
            Self::Missing => 8,
            Self::Void => 9,
            Self::Array(_) => 10,
            Self::Wildcard { is_super, .. } => 11 + u8::from(*is_super),
            Self::Named { package: None, parts } if matches!(&parts[..], [(_, arguments)] if arguments.is_empty()) => {
                13
            }
            Self::Named { package, .. } => 14 + u8::from(package.is_some()),
        }
    }

    fn encode(&self, out: &mut Vec<u8>) {
        out.push(self.tag());
        match self {
            Self::Array(inner) | Self::Wildcard { bound: inner, .. } => inner.encode(out),
            Self::Named { parts, .. } if self.tag() == 13 => put_name(out, &parts[0].0),
            Self::Named { package, parts } => {
                package.iter().for_each(|package| put_name(out, package));
                put_named(out, parts);
            }
            _ => {}
        }
    }

    fn decode(bytes: &mut &[u8], depth: u32) -> Option<Self> {
        let depth = depth.checked_sub(1)?;
        Some(match *bytes.split_off_first()? {
            8 => Self::Missing,
            9 => Self::Void,
            10 => Self::Array(Box::new(Self::decode(bytes, depth)?)),
            tag @ (11 | 12) => Self::Wildcard { is_super: tag == 12, bound: Box::new(Self::decode(bytes, depth)?) },
            13 => Self::Named { package: None, parts: vec![(take_name(bytes)?, Vec::new())] },
            14 => Self::Named { package: None, parts: take_named(bytes, depth)? },
            15 => Self::Named { package: Some(take_name(bytes)?), parts: take_named(bytes, depth)? },
            tag => Self::Primitive(*Primitive::ALL.get(usize::from(tag))?),
        })
    }
}

impl Signature {
    /// The signature of a symbol that is not a module.
    pub fn of(outline: &Outline, symbol: SymbolId) -> Self {
        let (bytes, depth) = (&mut outline.detail(symbol), 2 * MAX_TYPE_DEPTH);
        let mut decode = || {
            let (present, result) = (*bytes.split_off_first()?, TypeRef::decode(bytes, depth)?);
            let types = |bytes: &mut &[u8]| take_list(bytes, |bytes| TypeRef::decode(bytes, depth));
            Some(Self {
                result,
                type_parameters: if present & 1 != 0 { take_named(bytes, depth)? } else { Vec::new() },
                parameters: if present & 2 != 0 { types(bytes)? } else { Vec::new() },
                parameter_names: if present & 4 != 0 { take_list(bytes, take_name)? } else { Vec::new() },
                others: if present & 8 != 0 { types(bytes)? } else { Vec::new() },
            })
        };
        decode().unwrap_or_default()
    }

    /// Makes this the signature of the symbol that was pushed last.
    pub fn append_to(&self, builder: &mut OutlineBuilder) {
        let lens = [self.type_parameters.len(), self.parameters.len(), self.parameter_names.len(), self.others.len()];
        builder.append_detail(|out| {
            out.push(lens.iter().rev().fold(0, |present, len| present << 1 | u8::from(*len > 0)));
            self.result.encode(out);
            for (at, _) in lens.iter().enumerate().filter(|(_, len)| **len > 0) {
                match at {
                    0 => put_named(out, &self.type_parameters),
                    1 => put_list(out, &self.parameters, |out, ty| ty.encode(out)),
                    2 => put_list(out, &self.parameter_names, put_name),
                    _ => put_list(out, &self.others, |out, ty| ty.encode(out)),
                }
            }
        });
    }

    /// A digest that is the same in any outline.
    pub fn digest(&self, outline: &Outline) -> u64 {
        let mut digest = 0;
        let sink = &mut |value| digest = thermos_index::mix(digest, value);
        digest_named(&self.type_parameters, outline, sink);
        for types in [&self.parameters[..], std::slice::from_ref(&self.result), &self.others] {
            sink(types.len() as u64);
            types.iter().for_each(|ty| ty.digest(outline, sink));
        }
        digest
    }
}

impl Import {
    const KINDS: [ImportKind; 5] =
        [ImportKind::Single, ImportKind::OnDemand, ImportKind::Static, ImportKind::StaticOnDemand, ImportKind::Module];

    /// The imports in a file's or a module's detail.
    pub fn all(mut detail: &[u8]) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || {
            let kind = *Self::KINDS.get(usize::from(*detail.split_off_first()?))?;
            let (qualifier, name) = (take_name(&mut detail)?, varint::take_u32(&mut detail)?.checked_sub(1));
            Some(Self { kind, qualifier, name: name.map(NameId) })
        })
    }

    /// Adds an import of the dotted name `path` to the current detail.
    pub fn append(builder: &mut OutlineBuilder, kind: ImportKind, path: &str) {
        let (qualifier, name) = match kind {
            ImportKind::Single | ImportKind::Static => {
                path.rsplit_once('.').map_or(("", Some(path)), |(q, n)| (q, Some(n)))
            }
            _ => (path, None),
        };
        let (qualifier, name) = (builder.name(qualifier), name.map_or(0, |name| builder.name(name).0 + 1));
        builder.append_detail(|out| {
            out.push(kind as u8);
            put_name(out, &qualifier);
            varint::put(out, name.into());
        });
    }
}

fn digest_named(list: &[(NameId, Vec<TypeRef>)], outline: &Outline, sink: &mut impl FnMut(u64)) {
    sink(list.len() as u64);
    for (name, types) in list {
        sink(outline.name(*name).0 ^ types.len() as u64);
        types.iter().for_each(|ty| ty.digest(outline, sink));
    }
}

fn put_name(out: &mut Vec<u8>, name: &NameId) {
    varint::put(out, name.0.into());
}

fn take_name(bytes: &mut &[u8]) -> Option<NameId> {
    varint::take_u32(bytes).map(NameId)
}

fn put_list<T>(out: &mut Vec<u8>, items: &[T], put: impl Fn(&mut Vec<u8>, &T)) {
    varint::put(out, items.len() as u64);
    items.iter().for_each(|item| put(out, item));
}

fn take_list<T>(bytes: &mut &[u8], take: impl Fn(&mut &[u8]) -> Option<T>) -> Option<Vec<T>> {
    (0..varint::take(bytes)?).map(|_| take(bytes)).collect()
}

fn put_named(out: &mut Vec<u8>, list: &[(NameId, Vec<TypeRef>)]) {
    put_list(out, list, |out, (name, types)| {
        put_name(out, name);
        put_list(out, types, |out, ty| ty.encode(out));
    });
}

fn take_named(bytes: &mut &[u8], depth: u32) -> Option<Vec<(NameId, Vec<TypeRef>)>> {
    take_list(bytes, |bytes| Some((take_name(bytes)?, take_list(bytes, |bytes| TypeRef::decode(bytes, depth))?)))
}
