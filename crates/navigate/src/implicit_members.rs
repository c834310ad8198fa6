//! Selects a member that Lombok or the language supplies. Its place is that of another name, and of other members too.

use std::path::Path;

use thermos_index::{Role, SymbolKind};
use thermos_resolve::{Declaration, Subject};
use thermos_workspace::Result;

use crate::{Navigator, Position, Selection};

impl Navigator<'_> {
    /// Selects an [`Item`](crate::Item) again that is an implicit member, by the start of its location and its
    /// qualified name. The selection is empty if there is no longer such a member.
    pub fn implicit_member_at(&self, path: &Path, position: Position, qualified_name: &str) -> Result<Selection> {
        let mut selection = self.at(path, position)?;
        let written = std::mem::take(&mut selection.subjects);
        let (Some(document), Some(written)) = (&selection.document, written.first()) else { return Ok(selection) };
        let name = written.occurrence.span;
        let is_wanted = |subject: &Subject| {
            let Some(member) = subject.occurrence.target.declaration() else { return false };
            self.item_in(document, &member.outline, member.symbol).qualified_name() == qualified_name
        };
        let mut subjects = self.with_model_of(document, name, |model| model.implicit_subjects_at(name.start));
        subjects.retain(is_wanted);
        selection.subjects = subjects;
        Ok(selection)
    }

    /// The implicit constructor that the selected `new` calls, if its class has others. Otherwise the class stands for it.
    pub(crate) fn called_implicit_constructor(&self, selection: &Selection) -> Option<Declaration> {
        let (subject, class) = selection.symbols().next()?;
        let is_constructor = |member: &Declaration| member.declared().kind == SymbolKind::Constructor;
        if subject.occurrence.role != Some(Role::Call) || class.members().filter(is_constructor).count() < 2 {
            return None;
        }
        let name = subject.occurrence.span;
        let uses = self.with_model_of(selection.document.as_ref()?, name, |model| model.implicit_uses());
        uses.iter().filter(|it| it.span == name).find_map(|it| it.target.declaration()).cloned()
    }
}
