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
                let mut text = String::new();
                if let (Some(package), Some((top_level, _))) = (package, parts.first())
                    && qualified(*package, *top_level)
                {
                    text.push_str(outline.text(*package));
                }
                for (name, arguments) in parts {
                    if !text.is_empty() {
                        text.push('.');
                    }
                    text.push_str(outline.text(*name));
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
        let mut shown = Vec::new();
        for (at, ty) in self.parameters.iter().enumerate() {
            let is_varargs = flags.contains(Flags::VARARGS) && at + 1 == self.parameters.len();
            let mut text = match ty {
                TypeRef::Array(element) if is_varargs => element.display(outline, qualified) + "...",
                _ => ty.display(outline, qualified),
            };
            if let Some(name) = names.get(at) {
                text.push(' ');
                text.push_str(name);
            }
            shown.push(text);
        }
        format!("({})", shown.join(", "))
    }

    /// The declaration of `symbol` up to its body, as Java source. Parameters without a name are called `argN`.
    pub fn display_declaration(outline: &Outline, symbol: SymbolId, qualified: Qualify) -> String {
        let declared = outline.symbol(symbol);
        let header = Header {
            outline,
            qualified,
            symbol,
            kind: declared.kind,
            name: outline.text(declared.name),
            flags: Flags::from_bits_retain(declared.flags),
            signature: Self::of(outline, symbol),
        };
        match declared.kind {
            SymbolKind::Module => format!("module {}", header.name),
            SymbolKind::Field | SymbolKind::EnumConstant => header.field(),
            SymbolKind::Method | SymbolKind::Constructor => header.method(),
            SymbolKind::Class => header.class("class", Flags::empty()),
            SymbolKind::Interface => header.class("interface", Flags::ABSTRACT | Flags::STATIC),
            SymbolKind::Annotation => header.class("@interface", Flags::ABSTRACT | Flags::STATIC),
            SymbolKind::Enum => header.class("enum", Flags::ABSTRACT | Flags::FINAL | Flags::STATIC),
            SymbolKind::Record => header.class("record", Flags::FINAL | Flags::STATIC),
        }
    }
}

/// A declaration up to its body.
struct Header<'a> {
    outline: &'a Outline,
    qualified: Qualify<'a>,
    symbol: SymbolId,
    kind: SymbolKind,
    name: &'a str,
    flags: Flags,
    signature: Signature,
}

impl Header<'_> {
    fn field(&self) -> String {
        format!("{}{} {}", self.flags.keywords(), self.ty(&self.signature.result), self.name)
    }

    fn method(&self) -> String {
        let mut words = vec![self.type_parameters()];
        if self.kind == SymbolKind::Method {
            words.push(self.ty(&self.signature.result));
        }
        words.push(self.name.into());
        words.retain(|word| !word.is_empty());
        let parameter_name = |at: usize| match self.signature.parameter_names.get(at) {
            Some(name) => self.outline.text(*name).to_owned(),
            None => format!("arg{at}"),
        };
        let names: Vec<_> = (0..self.signature.parameters.len()).map(parameter_name).collect();
        let parameters = self.signature.display_parameters(self.outline, self.flags, &names, self.qualified);
        let throws = self.clause("throws", &self.signature.others, ", ");
        format!("{}{}{parameters}{throws}", self.flags.keywords(), words.join(" "))
    }

    /// The modifiers that `keyword` implies are left out.
    fn class(&self, keyword: &str, implied: Flags) -> String {
        let modifiers = (self.flags - implied).keywords();
        let mut text = format!("{modifiers}{keyword} {}{}", self.name, self.type_parameters());
        if self.kind == SymbolKind::Record {
            text += &self.components();
        } else {
            text += &self.clause("extends", std::slice::from_ref(&self.signature.result), "");
        }
        let inherits = if self.kind == SymbolKind::Interface { "extends" } else { "implements" };
        text + &self.clause(inherits, &self.signature.others, ", ")
    }

    fn components(&self) -> String {
        let mut components = Vec::new();
        for (id, member) in self.outline.iter() {
            if member.parent == Some(self.symbol) && Flags::from_bits_retain(member.flags).contains(Flags::COMPONENT) {
                let ty = self.ty(&Signature::of(self.outline, id).result);
                components.push(format!("{ty} {}", self.outline.text(member.name)));
            }
        }
        format!("({})", components.join(", "))
    }

    fn type_parameters(&self) -> String {
        let mut parameters = Vec::new();
        for (name, bounds) in &self.signature.type_parameters {
            parameters.push(self.outline.text(*name).to_owned() + &self.clause("extends", bounds, " & "));
        }
        let parameters = parameters.join(", ");
        if parameters.is_empty() { parameters } else { format!("<{parameters}>") }
    }

    /// With a space before it; empty if there are no `types`.
    fn clause(&self, keyword: &str, types: &[TypeRef], separator: &str) -> String {
        match types {
            [] | [TypeRef::Missing] => String::new(),
            _ => format!(" {keyword} {}", TypeRef::display_all(types, separator, self.outline, self.qualified)),
        }
    }

    fn ty(&self, ty: &TypeRef) -> String {
        ty.display(self.outline, self.qualified)
    }
}
