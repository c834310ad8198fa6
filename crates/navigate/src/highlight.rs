//! The occurrences of one symbol in one file.

use thermos_index::Role;
use thermos_resolve::{LocalKind, Occurrence, Target};
use thermos_syntax::{Kind, Tree};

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
        let is_selected = |it: &Occurrence| {
            let alias = it.alias.clone().map(Target::Symbol);
            let mut selected = selection.subjects.iter().map(|subject| &subject.occurrence.target);
            selected.any(|target| it.target.is(target) || alias.as_ref().is_some_and(|alias| alias.is(target)))
        };
        let (mut lines, mut occurrences) = (self.lines(document), self.analyze(document).occurrences);
        occurrences.retain(is_selected);
        occurrences.dedup_by_key(|occurrence| occurrence.span);
        let highlight = |it: &Occurrence| Highlight {
            range: Range::of(&mut lines, it.span),
            access: access(it, document.text.tree()),
        };
        occurrences.iter().map(highlight).collect()
    }
}

fn access(occurrence: &Occurrence, tree: &Tree) -> Access {
    let is_variable = match &occurrence.target {
        Target::Symbol(symbol) => symbol.declared().kind.is_field(),
        Target::Local { kind, .. } => matches!(kind, LocalKind::Variable | LocalKind::Parameter),
        Target::Unresolved => false,
    };
    let lacks_value = || {
        let mut around = tree.path_to(occurrence.span.start);
        around.any(|it| {
            it.kind() == Kind::Declarator && it.span().start == occurrence.span.start && !it.child(1).is_present()
        })
    };
    match occurrence.role {
        _ if !is_variable => Access::Mention,
        Some(Role::Doc) => Access::Mention,
        None if lacks_value() => Access::Mention,
        None | Some(Role::Write) => Access::Write,
        Some(_) => Access::Read,
    }
}
