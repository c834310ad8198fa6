//! What the details of an [`Outline`] mean in Java: signatures and imports, with names as they are written.

use std::fmt::Write;

use thermos_index::{NameId, Outline, OutlineBuilder, SymbolKind, varint};

use crate::{Flags, ImportKind, Primitive};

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

    /// The type as Java source. Packages that only a class file supplied are shown if `qualified`.
    pub fn display(&self, outline: &Outline, qualified: bool) -> String {
        match self {
            Self::Missing => "?".into(),
            Self::Void => "void".into(),
            Self::Primitive(primitive) => primitive.keyword().into(),
            Self::Array(element) => element.display(outline, qualified) + "[]",
            Self::Wildcard { bound, .. } if **bound == Self::Missing => "?".into(),
            Self::Wildcard { is_super, bound } => {
                format!("? {} {}", if *is_super { "super" } else { "extends" }, bound.display(outline, qualified))
            }
            Self::Named { package, parts } => {
                let mut text = package.filter(|_| qualified).map_or("", |package| outline.text(package)).to_owned();
                for (name, arguments) in parts {
                    _ = write!(text, "{}{}", if text.is_empty() { "" } else { "." }, outline.text(*name));
                    if !arguments.is_empty() {
                        _ = write!(text, "<{}>", Self::display_all(arguments, ", ", outline, qualified));
                    }
                }
                text
            }
        }
    }

    pub(crate) fn display_all(types: &[Self], separator: &str, outline: &Outline, qualified: bool) -> String {
        types.iter().map(|ty| ty.display(outline, qualified)).collect::<Vec<_>>().join(separator)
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
    pub fn of(outline: &Outline, symbol: u32) -> Self {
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

    /// `(int, String...)`, with the parameters' names if they are given.
    pub fn display_parameters(&self, outline: &Outline, flags: Flags, names: &[String], qualified: bool) -> String {
        let shown = self.parameters.iter().enumerate().map(|(at, ty)| {
            let ty = match ty {
                TypeRef::Array(element) if flags.contains(Flags::VARARGS) && at + 1 == self.parameters.len() => {
                    element.display(outline, qualified) + "..."
                }
                _ => ty.display(outline, qualified),
            };
            names.get(at).map_or(ty.clone(), |name| format!("{ty} {name}"))
        });
        format!("({})", shown.collect::<Vec<_>>().join(", "))
    }

    /// The declaration of `symbol` up to its body, as Java source. Parameters without a name are called `argN`.
    pub fn display_declaration(outline: &Outline, symbol: u32, qualified: bool) -> String {
        let (declared, signature) = (&outline.symbols()[symbol as usize], Self::of(outline, symbol));
        let (name, mut flags) = (outline.text(declared.name), Flags::from_bits_retain(declared.flags));
        let clause = |keyword: &str, types: &[TypeRef], separator: &str| match types {
            [] | [TypeRef::Missing] => String::new(),
            _ => format!(" {keyword} {}", TypeRef::display_all(types, separator, outline, qualified)),
        };
        let variable =
            |(name, bounds): &(NameId, Vec<_>)| outline.text(*name).to_owned() + &clause("extends", bounds, " & ");
        let variables = signature.type_parameters.iter().map(variable).collect::<Vec<_>>().join(", ");
        let variables = if variables.is_empty() { variables } else { format!("<{variables}>") };
        let result = signature.result.display(outline, qualified);
        let (keyword, implied) = match declared.kind {
            SymbolKind::Module => return format!("module {name}"),
            SymbolKind::Field | SymbolKind::EnumConstant => return format!("{}{result} {name}", flags.keywords()),
            SymbolKind::Method | SymbolKind::Constructor => {
                let known = |at| signature.parameter_names.get(at).map(|name| outline.text(*name).to_owned());
                let names: Vec<_> =
                    (0..signature.parameters.len()).map(|at| known(at).unwrap_or(format!("arg{at}"))).collect();
                let parameters = signature.display_parameters(outline, flags, &names, qualified);
                let result = if declared.kind == SymbolKind::Method { result } else { String::new() };
                let head = [variables, result, name.into()].into_iter().filter(|part| !part.is_empty());
                let (head, throws) = (head.collect::<Vec<_>>().join(" "), clause("throws", &signature.others, ", "));
                return format!("{}{head}{parameters}{throws}", flags.keywords());
            }
            SymbolKind::Class => ("class", Flags::empty()),
            SymbolKind::Interface => ("interface", Flags::ABSTRACT | Flags::STATIC),
            SymbolKind::Annotation => ("@interface", Flags::ABSTRACT | Flags::STATIC),
            SymbolKind::Enum => ("enum", Flags::ABSTRACT | Flags::FINAL | Flags::STATIC),
            SymbolKind::Record => ("record", Flags::FINAL | Flags::STATIC),
        };
        flags -= implied;
        let is_component = |(_, each): &(u32, &thermos_index::Symbol)| {
            each.parent == Some(symbol) && Flags::from_bits_retain(each.flags).contains(Flags::COMPONENT)
        };
        let components = (0..).zip(outline.symbols()).filter(is_component).map(|(at, component)| {
            format!("{} {}", Self::of(outline, at).result.display(outline, qualified), outline.text(component.name))
        });
        let supertypes = match declared.kind {
            SymbolKind::Record => format!("({})", components.collect::<Vec<_>>().join(", ")),
            _ => clause("extends", std::slice::from_ref(&signature.result), ""),
        };
        let inherits = if declared.kind == SymbolKind::Interface { "extends" } else { "implements" };
        format!(
            "{}{keyword} {name}{variables}{supertypes}{}",
            flags.keywords(),
            clause(inherits, &signature.others, ", ")
        )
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
