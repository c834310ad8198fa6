//! Gives a simple name that a rename would capture a qualifier: `this.`, `Outer.this.`, its class or its package.

use std::collections::BTreeMap;

use thermos_index::{Role, SymbolKind};
use thermos_resolve::{Declaration, NameUse};
use thermos_syntax::ast::{self, View};
use thermos_syntax::{Flags, Tree, UNNAMED};

use super::Draft;
use super::affected::Replacement;
use crate::Navigator;

/// The annotations that are known not to apply to types.
const FOR_DECLARATIONS_ONLY: [&str; 4] = ["Override", "Deprecated", "SuppressWarnings", "SafeVarargs"];

/// By the position of the file in the draft.
pub(super) struct Repairs(Vec<FileRepairs>);

struct FileRepairs {
    unrepaired: Vec<Replacement>,
    /// By the old offset of the name.
    qualifiers: BTreeMap<u32, String>,
}

impl Repairs {
    pub(super) fn new(draft: &Draft) -> Self {
        let files = draft.files.iter();
        Self(files.map(|it| FileRepairs { unrepaired: it.replacements.clone(), qualifiers: BTreeMap::new() }).collect())
    }

    /// Gives each of the names at `offsets` the next qualifier that it could have. Returns whether any had one left.
    pub(super) fn try_next(&mut self, navigator: &Navigator, draft: &mut Draft, file: usize, offsets: &[u32]) -> bool {
        let repairs = &mut self.0[file];
        let mut for_methods = Vec::new();
        let mut for_others = Vec::new();
        navigator.with_model(&draft.files[file].document, |model| {
            for name in model.names().filter(|name| name.is_simple() && offsets.contains(&name.span().start)) {
                let offset = name.span().start;
                let candidates = qualifiers(name, model.tree(), draft);
                let tried = candidates.iter().position(|it| Some(it) == repairs.qualifiers.get(&offset));
                let Some(next) = candidates.into_iter().nth(tried.map_or(0, |tried| tried + 1)) else { continue };
                let target = name.occurrence().target;
                let is_method = target.declaration().is_some_and(|it| it.declared().kind == SymbolKind::Method);
                let list = if is_method { &mut for_methods } else { &mut for_others };
                list.push((offset, next));
            }
        });
        // A call may have changed only because its argument has.
        let next = if for_others.is_empty() { for_methods } else { for_others };
        if next.is_empty() {
            return false;
        }
        repairs.qualifiers.extend(next);
        let file = &mut draft.files[file];
        file.replacements.clone_from(&repairs.unrepaired);
        let qualifiers = repairs.qualifiers.iter();
        file.add_replacements(qualifiers.map(|(offset, text)| Replacement::insertion(*offset, format!("{text}."))));
        true
    }

    pub(super) fn undo(self, draft: &mut Draft) {
        for (file, repairs) in draft.files.iter_mut().zip(self.0) {
            file.replacements = repairs.unrepaired;
        }
    }
}

/// What may stand before the name without changing anything but its look-up, the shortest first.
fn qualifiers(name: NameUse, tree: &Tree, draft: &Draft) -> Vec<String> {
    let occurrence = name.occurrence();
    // After `new`, the target is a constructor.
    let Some(declaration) = occurrence.symbols().find(|it| it.declared().kind != SymbolKind::Constructor) else {
        return Vec::new();
    };
    let flags = declaration.flags();
    let is_type = declaration.declared().kind.is_type();
    if is_type && may_have_type_annotation(tree, occurrence.span.start) {
        return Vec::new();
    }
    if declaration.is_top_level() {
        let package = draft.package_afterwards(declaration);
        return if package.is_empty() { Vec::new() } else { vec![package.to_owned()] };
    }
    let holder = name.holder();
    if flags.contains(Flags::STATIC) {
        // A blank final is assigned by its simple name (JLS 16).
        if flags.contains(Flags::FINAL) && occurrence.role == Some(Role::Write) {
            return Vec::new();
        }
        // Its own class may not be accessible, and the one that inherits it may inherit another of the name.
        let classes = holder.map(|holder| holder.class).into_iter().chain(declaration.owner());
        let mut names = Vec::new();
        for name in classes.flat_map(|class| names_of(&class, draft)) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        return names;
    }
    // `Outer.Inner` could be a raw type (JLS 4.8), and `this.LIMIT` is no constant expression (15.29).
    if is_type || flags.contains(Flags::CONSTANT) {
        return Vec::new();
    }
    match holder {
        Some(holder) if holder.is_innermost => vec!["this".into()],
        Some(holder) => names_of(&holder.class, draft).into_iter().map(|class| class + ".this").collect(),
        None => Vec::new(),
    }
}

fn names_of(class: &Declaration, draft: &Draft) -> Vec<String> {
    if class.name() == UNNAMED || class.declared().implicit {
        return Vec::new();
    }
    let mut names = vec![draft.name_afterwards(class).to_owned()];
    names.extend(draft.canonical_name_afterwards(class));
    names.dedup();
    names
}

/// Such an annotation must stand between the qualifier and the name (JLS 9.7.4).
fn may_have_type_annotation(tree: &Tree, offset: u32) -> bool {
    let may_be_of_type = |it: ast::Annotation| !FOR_DECLARATIONS_ONLY.contains(&&*it.ty().simple_name().text());
    tree.path_to(offset).any(|node| {
        let (ty, modifiers) = match node.view() {
            View::Annotated(annotated) => return annotated.ty().span().start == offset,
            View::Variables(variables) => (Some(variables.ty()), variables.modifiers()),
            View::Parameter(parameter) => (parameter.ty(), parameter.modifiers()),
            View::Method(method) => (method.result(), method.modifiers()),
            _ => return false,
        };
        ty.is_some_and(|ty| ty.span().start == offset) && modifiers.annotations().any(may_be_of_type)
    })
}
