//! What the details of an [`Outline`] mean in Java: signatures and imports, with names as they are written.

use thermos_index::{NameId, Outline, OutlineBuilder, SymbolId, varint};

use crate::{ImportKind, Primitive};

/// A type that nests more deeply is stored as [`TypeRef::Missing`].
pub const MAX_TYPE_DEPTH: u32 = 300;

/// The first byte of a stored type. Lower values are the primitives, in the order of [`Primitive::ALL`].
mod tag {
    pub(super) const MISSING: u8 = 8;
    pub(super) const VOID: u8 = 9;
    pub(super) const ARRAY: u8 = 10;
    pub(super) const EXTENDS_WILDCARD: u8 = 11;
    pub(super) const SUPER_WILDCARD: u8 = 12;
    /// One identifier without type arguments, the commonest case.
    pub(super) const SIMPLE_NAME: u8 = 13;
    pub(super) const NAME_IN_SCOPE: u8 = 14;
    pub(super) const NAME_IN_PACKAGE: u8 = 15;
}

bitflags::bitflags! {
    /// The first byte of a stored signature: which lists follow its result, in this order.
    #[derive(Clone, Copy)]
    struct Lists: u8 {
        const TYPE_PARAMETERS = 1;
        const PARAMETERS = 1 << 1;
        const PARAMETER_NAMES = 1 << 2;
        const OTHERS = 1 << 3;
    }
}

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
                if let Some(package) = package {
                    sink(outline.name(*package).0);
                }
                digest_named(parts, outline, sink);
            }
            _ => {}
        }
    }

    fn tag(&self) -> u8 {
        match self {
            Self::Primitive(primitive) => *primitive as u8,
            Self::Missing => tag::MISSING,
            Self::Void => tag::VOID,
            Self::Array(_) => tag::ARRAY,
            Self::Wildcard { is_super: false, .. } => tag::EXTENDS_WILDCARD,
            Self::Wildcard { is_super: true, .. } => tag::SUPER_WILDCARD,
            Self::Named { package: Some(_), .. } => tag::NAME_IN_PACKAGE,
            Self::Named { package: None, parts } => match &parts[..] {
                [(_, arguments)] if arguments.is_empty() => tag::SIMPLE_NAME,
                _ => tag::NAME_IN_SCOPE,
            },
        }
    }

    fn encode(&self, out: &mut Vec<u8>) {
        out.push(self.tag());
        match self {
            Self::Array(inner) | Self::Wildcard { bound: inner, .. } => inner.encode(out),
            Self::Named { parts, .. } if self.tag() == tag::SIMPLE_NAME => {
                let (name, _) = &parts[0];
                put_name(out, name);
            }
            Self::Named { package, parts } => {
                if let Some(package) = package {
                    put_name(out, package);
                }
                put_named(out, parts);
            }
            _ => {}
        }
    }

    fn decode(bytes: &mut &[u8], depth: u32) -> Option<Self> {
        let depth = depth.checked_sub(1)?;
        Some(match *bytes.split_off_first()? {
            tag::MISSING => Self::Missing,
            tag::VOID => Self::Void,
            tag::ARRAY => Self::Array(Box::new(Self::decode(bytes, depth)?)),
            tag::EXTENDS_WILDCARD => Self::Wildcard { is_super: false, bound: Box::new(Self::decode(bytes, depth)?) },
            tag::SUPER_WILDCARD => Self::Wildcard { is_super: true, bound: Box::new(Self::decode(bytes, depth)?) },
            tag::SIMPLE_NAME => Self::Named { package: None, parts: vec![(take_name(bytes)?, Vec::new())] },
            tag::NAME_IN_SCOPE => Self::Named { package: None, parts: take_named(bytes, depth)? },
            tag::NAME_IN_PACKAGE => Self::Named { package: Some(take_name(bytes)?), parts: take_named(bytes, depth)? },
            primitive => Self::Primitive(*Primitive::ALL.get(usize::from(primitive))?),
        })
    }
}

impl Signature {
    /// The signature of a symbol that is not a module.
    pub fn of(outline: &Outline, symbol: SymbolId) -> Self {
        Self::decode(&mut outline.detail(symbol)).unwrap_or_default()
    }

    pub(crate) fn of_field(ty: TypeRef) -> Self {
        Self { result: ty, ..Self::default() }
    }

    /// Makes this the signature of the symbol that was pushed last.
    pub fn append_to(&self, builder: &mut OutlineBuilder) {
        builder.append_detail(|out| self.encode(out));
    }

    fn encode(&self, out: &mut Vec<u8>) {
        let mut lists = Lists::empty();
        lists.set(Lists::TYPE_PARAMETERS, !self.type_parameters.is_empty());
        lists.set(Lists::PARAMETERS, !self.parameters.is_empty());
        lists.set(Lists::PARAMETER_NAMES, !self.parameter_names.is_empty());
        lists.set(Lists::OTHERS, !self.others.is_empty());
        out.push(lists.bits());
        self.result.encode(out);
        if lists.contains(Lists::TYPE_PARAMETERS) {
            put_named(out, &self.type_parameters);
        }
        if lists.contains(Lists::PARAMETERS) {
            put_types(out, &self.parameters);
        }
        if lists.contains(Lists::PARAMETER_NAMES) {
            put_list(out, &self.parameter_names, put_name);
        }
        if lists.contains(Lists::OTHERS) {
            put_types(out, &self.others);
        }
    }

    fn decode(bytes: &mut &[u8]) -> Option<Self> {
        // Brackets after a name, and Lombok, add levels to a type that was within the limit as written.
        let depth = 2 * MAX_TYPE_DEPTH;
        let lists = Lists::from_bits_retain(*bytes.split_off_first()?);
        let mut signature = Self { result: TypeRef::decode(bytes, depth)?, ..Self::default() };
        if lists.contains(Lists::TYPE_PARAMETERS) {
            signature.type_parameters = take_named(bytes, depth)?;
        }
        if lists.contains(Lists::PARAMETERS) {
            signature.parameters = take_types(bytes, depth)?;
        }
        if lists.contains(Lists::PARAMETER_NAMES) {
            signature.parameter_names = take_list(bytes, take_name)?;
        }
        if lists.contains(Lists::OTHERS) {
            signature.others = take_types(bytes, depth)?;
        }
        Some(signature)
    }

    /// A digest that is the same in any outline.
    pub fn digest(&self, outline: &Outline) -> u64 {
        let mut digest = 0;
        let sink = &mut |value| digest = thermos_index::mix(digest, value);
        digest_named(&self.type_parameters, outline, sink);
        for types in [&self.parameters[..], std::slice::from_ref(&self.result), &self.others] {
            sink(types.len() as u64);
            for ty in types {
                ty.digest(outline, sink);
            }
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
            let qualifier = take_name(&mut detail)?;
            let name = varint::take_u32(&mut detail)?.checked_sub(1);
            Some(Self { kind, qualifier, name: name.map(NameId) })
        })
    }

    /// Adds an import of the dotted name `path` to the current detail.
    pub fn append(builder: &mut OutlineBuilder, kind: ImportKind, path: &str) {
        let (qualifier, name) = match kind {
            ImportKind::Single | ImportKind::Static => match path.rsplit_once('.') {
                Some((qualifier, name)) => (qualifier, Some(name)),
                None => ("", Some(path)),
            },
            _ => (path, None),
        };
        let qualifier = builder.name(qualifier);
        // Zero stands for no name.
        let name = name.map_or(0, |name| builder.name(name).0 + 1);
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
        for ty in types {
            ty.digest(outline, sink);
        }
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
    for item in items {
        put(out, item);
    }
}

fn take_list<T>(bytes: &mut &[u8], take: impl Fn(&mut &[u8]) -> Option<T>) -> Option<Vec<T>> {
    let count = varint::take(bytes)? as usize;
    // A damaged count must not make a huge allocation.
    let mut list = Vec::with_capacity(count.min(bytes.len()));
    for _ in 0..count {
        list.push(take(bytes)?);
    }
    Some(list)
}

fn put_types(out: &mut Vec<u8>, types: &[TypeRef]) {
    put_list(out, types, |out, ty| ty.encode(out));
}

fn take_types(bytes: &mut &[u8], depth: u32) -> Option<Vec<TypeRef>> {
    take_list(bytes, |bytes| TypeRef::decode(bytes, depth))
}

fn put_named(out: &mut Vec<u8>, list: &[(NameId, Vec<TypeRef>)]) {
    put_list(out, list, |out, (name, types)| {
        put_name(out, name);
        put_types(out, types);
    });
}

fn take_named(bytes: &mut &[u8], depth: u32) -> Option<Vec<(NameId, Vec<TypeRef>)>> {
    take_list(bytes, |bytes| Some((take_name(bytes)?, take_types(bytes, depth)?)))
}
