//! The occurrences of one symbol in one file.

use thermos_index::Role;
use thermos_resolve::{LocalKind, Occurrence, Target};
use thermos_syntax::{Tree, ast};

use crate::{Navigator, Range, Selection};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    /// Not a variable, or one that is only declared or documented here.
    Mention,
    Read,
    Write,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Highlight {
    pub range: Range,
    pub access: Access,
}

impl Navigator<'_> {
    pub fn highlights(&self, selection: &Selection) -> Vec<Highlight> {
        let Some(document) = &selection.document else { return Vec::new() };
        let mut occurrences = self.occurrences(document);
        occurrences.retain(|occurrence| is_selected(occurrence, selection));
        occurrences.dedup_by_key(|occurrence| occurrence.span);
        let mut lines = self.lines(document);
        let mut highlights = Vec::new();
        for occurrence in &occurrences {
            let range = Range::of(&mut lines, occurrence.span);
            highlights.push(Highlight { range, access: access(occurrence, document.text.tree()) });
        }
        highlights
    }
}

fn is_selected(occurrence: &Occurrence, selection: &Selection) -> bool {
    let alias = occurrence.alias.clone().map(Target::Symbol);
    let mut selected = selection.subjects.iter().map(|subject| &subject.occurrence.target);
    selected.any(|target| occurrence.target.is(target) || alias.as_ref().is_some_and(|alias| alias.is(target)))
}

fn is_declared_without_initializer(tree: &Tree, offset: u32) -> bool {
    let mut declarators = tree.path_to(offset).filter_map(ast::Declarator::cast);
    let Some(declarator) = declarators.find(|it| it.node().span().start == offset) else { return false };
    declarator.initializer().is_none_or(|initializer| !initializer.is_present())
}

fn access(occurrence: &Occurrence, tree: &Tree) -> Access {
    let is_variable = match &occurrence.target {
        Target::Symbol(symbol) => symbol.declared().kind.is_field(),
        Target::Local { kind, .. } => matches!(kind, LocalKind::Variable | LocalKind::Parameter),
        Target::Unresolved => false,
    };
    match occurrence.role {
        _ if !is_variable => Access::Mention,
        Some(Role::Doc) => Access::Mention,
        None if is_declared_without_initializer(tree, occurrence.span.start) => Access::Mention,
        None | Some(Role::Write) => Access::Write,
        Some(_) => Access::Read,
    }
}
