//! Signatures as Java source.

use std::fmt::Write;

use thermos_index::{NameId, Outline, SymbolId, SymbolKind};

use crate::{Flags, Signature, TypeRef};

/// Given the package and the top-level class that a class file names, says whether to show the package.
pub type Qualify<'a> = &'a dyn Fn(NameId, NameId) -> bool;

impl TypeRef {
    pub fn display(&self, outline: &Outline, qualified: Qualify) -> String {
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
                let mut text = package
                    .filter(|package| parts.first().is_some_and(|(name, _)| qualified(*package, *name)))
                    .map_or("", |package| outline.text(package))
                    .to_owned();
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

    fn display_all(types: &[Self], separator: &str, outline: &Outline, qualified: Qualify) -> String {
        types.iter().map(|ty| ty.display(outline, qualified)).collect::<Vec<_>>().join(separator)
    }
}

impl Signature {
    /// `(int, String...)`, with the parameters' names if they are given.
    pub fn display_parameters(&self, outline: &Outline, flags: Flags, names: &[String], qualified: Qualify) -> String {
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
    pub fn display_declaration(outline: &Outline, symbol: SymbolId, qualified: Qualify) -> String {
        let (declared, signature) = (outline.symbol(symbol), Self::of(outline, symbol));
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
        let is_component = |(_, each): &(SymbolId, &thermos_index::Symbol)| {
            each.parent == Some(symbol) && Flags::from_bits_retain(each.flags).contains(Flags::COMPONENT)
        };
        let components = outline.iter().filter(is_component).map(|(at, component)| {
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
