//! Refuses a rename that could leave a use of the old name behind.

use thermos_index::{Role, SymbolKind};
use thermos_resolve::{Declaration, Occurrence};
use thermos_syntax::{Kind, Node, Tree, ast};

use super::{Affected, Attempt, refuse};
use crate::Navigator;

impl Navigator<'_> {
    pub(super) fn check_unresolved_uses(&self, member: &Declaration, files: &[Affected]) -> Attempt<()> {
        for file in files {
            for occurrence in &file.analysis.occurrences {
                if may_be_unresolved_use(occurrence, member, file.document.text.tree()) {
                    let name = member.name();
                    let place = self.describe_place(&file.document, occurrence.span.start);
                    return refuse(format!("`{name}` at {place} cannot be resolved, and may be a use of it."));
                }
            }
        }
        Ok(())
    }

    /// A single-element annotation uses the element `value` without spelling it (JLS 9.7.3).
    pub(super) fn check_single_element_annotations(
        &self,
        member: &Declaration,
        files: &mut Vec<Affected>,
    ) -> Attempt<()> {
        let Some(owner) = member.owner() else { return Ok(()) };
        if member.name() != "value" || owner.declared().kind != SymbolKind::Annotation {
            return Ok(());
        }
        self.add_files(self.possible_users(&owner), files)?;
        for file in files.iter() {
            for occurrence in &file.analysis.occurrences {
                let offset = occurrence.span.start;
                if occurrence.symbols().any(|symbol| symbol.key == owner.key)
                    && names_single_element_annotation(file.document.text.tree(), offset)
                {
                    let place = self.describe_place(&file.document, offset);
                    return refuse(format!("The annotation at {place} relies on the name `value`."));
                }
            }
        }
        Ok(())
    }
}

/// Whether it has no certain target, is spelled like `member`, and stands where `member` could.
fn may_be_unresolved_use(occurrence: &Occurrence, member: &Declaration, tree: &Tree) -> bool {
    let is_method = member.declared().kind == SymbolKind::Method;
    let is_uncertain = occurrence.role == Some(Role::Unresolved) || (occurrence.is_guess && is_method);
    if !is_uncertain || occurrence.span.of(tree.text()) != member.name() {
        return false;
    }
    let parent = tree.path_to(occurrence.span.start).filter(|node| node.kind() != Kind::Name).last();
    match parent.map(Node::kind) {
        Some(Kind::Import(_)) => true,
        Some(Kind::Element | Kind::MethodReference) => is_method,
        _ => {
            let is_called = tree.text()[occurrence.span.end as usize..].trim_start().starts_with('(');
            is_called == is_method || member.declared().kind.is_type()
        }
    }
}

fn names_single_element_annotation(tree: &Tree, offset: u32) -> bool {
    tree.path_to(offset).filter_map(ast::Annotation::cast).any(|annotation| {
        let Some(first) = annotation.arguments().next() else { return false };
        annotation.ty().span().touches(offset) && !matches!(first.kind(), Kind::Empty | Kind::Element)
    })
}
