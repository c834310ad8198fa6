//! The unresolved names that are spelled like a target, less those that their place rules out.

use thermos_index::{FileKey, Index, Name, Outline, Role, SymbolKind, Usage};
use thermos_resolve::{Declaration, Origin, derived};
use thermos_syntax::{Flags, Import, ImportKind, Signature};
use thermos_workspace::Document;

use super::{Candidate, Wanted};
use crate::Navigator;
use crate::named::ends_with_names;

impl Navigator<'_> {
    /// A field is also used through its accessors.
    pub(super) fn spelled_like(&self, index: &Index, declaration: &Declaration, wanted: Wanted) -> Vec<Candidate> {
        let mut candidates = Vec::new();
        for symbol in std::iter::once(declaration.clone()).chain(declaration.accessors()) {
            for reference in index.references(derived::spelling(Name::of(symbol.name()))) {
                if let Role::Uncertain(uncertainty) = reference.role
                    && allows(uncertainty.usage, &symbol, wanted)
                    && self.has_access(reference.file, &symbol)
                {
                    candidates.push(Candidate { reference, reason: uncertainty.cause.into() });
                }
            }
        }
        candidates
    }

    /// Whether code in `file` may use `symbol`, as far as its own modifiers tell (JLS 6.6.1).
    fn has_access(&self, file: FileKey, symbol: &Declaration) -> bool {
        let flags = symbol.flags();
        // A record's component is private, and its accessor public.
        if symbol.is_component() || flags.intersects(Flags::PUBLIC | Flags::PROTECTED) {
            return true;
        }
        if symbol.origin == Origin::File(file) {
            return true;
        }
        let package = symbol.outline.name(Outline::SCOPE);
        let is_in_package =
            || self.snapshot.index().file(file).is_some_and(|it| it.outline().name(Outline::SCOPE) == package);
        !flags.contains(Flags::PRIVATE) && is_in_package()
    }

    /// Whether what is written before the name at `offset`, or in its import, lets it be the class of `declaration`.
    /// Nothing rules out a method or a field this way.
    pub(super) fn is_qualified_like(&self, declaration: &Declaration, document: &Document, offset: u32) -> bool {
        let class = match declaration.declared().kind {
            SymbolKind::Constructor => declaration.owner(),
            kind => kind.is_type().then(|| declaration.clone()),
        };
        let Some(class) = class else { return true };
        let container = class.outline.container(class.symbol);
        let text = document.text.as_str();
        if thermos_syntax::word_at(text, offset).of(text) != class.name() {
            return true;
        }
        if let Some(qualifier) = qualifier_before(&text[..offset as usize]) {
            return ends_with_names(&container, qualifier);
        }
        let outline = self.snapshot.outline(document);
        let mut imports = Import::all(outline.file_detail()).filter(|import| import.kind == ImportKind::Single);
        let import = imports.find(|import| import.name.is_some_and(|name| outline.text(name) == class.name()));
        import.is_none_or(|import| outline.text(import.qualifier) == container)
    }
}

/// The dotted name that `text` ends with, before a last dot.
fn qualifier_before(text: &str) -> Option<&str> {
    let text = text.strip_suffix('.')?;
    let rest = text.trim_end_matches(|c: char| c.is_alphanumeric() || matches!(c, '.' | '_' | '$'));
    let qualifier = &text[rest.len()..];
    (!qualifier.is_empty() && !qualifier.starts_with('.')).then_some(qualifier)
}

fn allows(usage: Usage, symbol: &Declaration, wanted: Wanted) -> bool {
    let kind = symbol.declared().kind;
    let is_method = kind == SymbolKind::Method || symbol.is_component();
    let is_named_type = kind.is_type() && wanted == Wanted::Uses;
    match usage {
        Usage::Anything => true,
        Usage::Type => is_named_type,
        Usage::Creation => kind.is_type() || kind == SymbolKind::Constructor,
        Usage::Variable => kind.is_field(),
        Usage::VariableOrType => kind.is_field() || is_named_type,
        Usage::Method => is_method,
        Usage::Call(count) => is_method && takes(symbol, count.into()),
    }
}

/// JLS 15.12.2.1.
fn takes(method: &Declaration, count: usize) -> bool {
    let parameters = parameter_count(method);
    count == parameters || (method.flags().contains(Flags::VARARGS) && count + 1 >= parameters)
}

pub(super) fn parameter_count(method: &Declaration) -> usize {
    Signature::of(&method.outline, method.symbol).parameters.len()
}
