//! The element `value` of an annotation, whose name the language relies on.

use thermos_index::{Name, SymbolKind};
use thermos_resolve::Declaration;
use thermos_syntax::{Kind, ast};

use super::affected::Replacement;
use super::family::Family;
use super::{Affected, Attempt, Draft, refuse};
use crate::Navigator;

/// The annotation interface, if `member` is its element `value`.
pub(super) fn annotation_of_value(member: &Declaration) -> Option<Declaration> {
    let is_value = member.name() == "value" && member.declared().kind == SymbolKind::Method;
    member.owner().filter(|owner| is_value && owner.declared().kind == SymbolKind::Annotation)
}

/// A single-element annotation uses `value` without spelling it (JLS 9.7.3), and has to spell another name.
pub(super) fn spell_out_value(file: &mut Affected, family: &Family) {
    let mut insertions = Vec::new();
    for member in family.members.values() {
        let Some(interface) = annotation_of_value(&member.declaration) else { continue };
        for (offset, annotation) in mentions_in_annotations(file, &interface) {
            if let Some(first) = annotation.arguments().next()
                && annotation.ty().simple_name().span().start == offset
                && !matches!(first.kind(), Kind::Empty | Kind::Element)
            {
                insertions.push(Replacement::insertion(first.span().start, format!("{} = ", member.new_name)));
            }
        }
    }
    file.add_replacements(insertions);
}

impl Navigator<'_> {
    /// JLS 9.6.3.
    pub(super) fn check_containers(&self, draft: &Draft) -> Attempt<()> {
        for container in draft.members().iter().filter_map(|member| annotation_of_value(&member.declaration)) {
            for file in &draft.files {
                for (offset, annotation) in mentions_in_annotations(file, &container) {
                    if annotation.ty().simple_name().name() == Name::of("Repeatable") {
                        let name = container.name();
                        let place = self.describe_place(&file.document, offset);
                        return refuse(format!(
                            "`{name}` contains a repeatable annotation ({place}), so its element must be called `value`."
                        ));
                    }
                }
            }
        }
        Ok(())
    }
}

/// Where `class` is named in an annotation, each with the innermost such annotation.
fn mentions_in_annotations<'f>(file: &'f Affected, class: &Declaration) -> Vec<(u32, ast::Annotation<'f>)> {
    let mut found = Vec::new();
    for occurrence in &file.analysis.occurrences {
        let offset = occurrence.span.start;
        if occurrence.symbols().any(|symbol| symbol.key == class.key)
            && let Some(annotation) = file.document.text.tree().path_to(offset).filter_map(ast::Annotation::cast).last()
        {
            found.push((offset, annotation));
        }
    }
    found
}
