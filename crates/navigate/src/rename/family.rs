//! Everything that must change its name together, and the files that mention it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use thermos_index::{Outline, SymbolId, SymbolKey, SymbolKind};
use thermos_resolve::{Declaration, Occurrence, Origin, Target};
use thermos_syntax::{Flags, word_at};
use thermos_workspace::{Document, Text};

use super::{Affected, Attempt, Renamed, records, refuse};
use crate::Navigator;

/// What is renamed, with the methods that override it or that it overrides, and what is generated from any of them.
pub(super) struct Family {
    pub(super) old: String,
    pub(super) new: String,
    pub(super) members: FxHashMap<SymbolKey, Member>,
    locals: Vec<Local>,
}

pub(super) struct Member {
    declaration: Declaration,
    /// Not the family's own for a generated member, such as a getter.
    pub(super) new_name: String,
}

#[derive(PartialEq)]
struct Local {
    file: Origin,
    declared_at: u32,
}

impl Family {
    pub(super) fn new_name(&self, occurrence: &Occurrence, document: &Document) -> Option<&str> {
        if let Target::Local { offset, .. } = occurrence.target {
            let local = Local { file: document.origin, declared_at: offset };
            return self.locals.contains(&local).then_some(&self.new);
        }
        // `Type::new` is bound to the type, and an accessor to its field, without spelling it.
        let member = occurrence.symbols().find_map(|symbol| self.members.get(&symbol.key))?;
        let written = occurrence.span.of(document.text.as_str());
        (written == member.declaration.name() || written.contains('\\')).then_some(&member.new_name)
    }

    /// Whether what `generated` takes its name from is renamed too.
    fn has_source_of(&self, generated: &Declaration) -> bool {
        let is_source = |it: &Declaration| {
            it.origin == generated.origin
                && it.declared().offset == generated.declared().offset
                && !it.declared().implicit
        };
        !self.locals.is_empty() || self.members.values().any(|member| is_source(&member.declaration))
    }
}

impl Navigator<'_> {
    pub(super) fn family(&self, renamed: &Renamed, new: &str) -> Attempt<(Family, Vec<Affected>)> {
        let mut family =
            Family { old: renamed.name.clone(), new: new.into(), members: FxHashMap::default(), locals: Vec::new() };
        let mut files = vec![self.affected(renamed.document.clone())];
        let mut pending = match &renamed.target {
            Target::Symbol(declaration) => vec![Member { declaration: declaration.clone(), new_name: new.into() }],
            Target::Local { offset, .. } => {
                family.locals.push(Local { file: renamed.document.origin, declared_at: *offset });
                self.generated_from(renamed.document, *offset, new)?
            }
            Target::Unresolved => Vec::new(),
        };
        let mut generated = Vec::new();
        while let Some(member) = pending.pop().or_else(|| generated.pop()) {
            let Member { declaration, new_name } = &member;
            if family.members.contains_key(&declaration.key) {
                continue;
            }
            if !matches!(declaration.origin, Origin::File(_)) {
                let name = declaration.name();
                let owner = declaration.outline.container(declaration.symbol);
                return refuse(format!("`{name}` must keep the name that it has in {owner}, which is in a library."));
            }
            self.add_files(self.possible_users(declaration), &mut files)?;
            let mut namesakes = overridden_and_overriding(declaration, &files);
            namesakes.extend(records::component_and_accessor(declaration));
            for namesake in namesakes {
                pending.push(Member { declaration: namesake, new_name: new_name.clone() });
            }
            if let Some(file) = files.iter().find(|file| file.document.origin == declaration.origin) {
                if !declaration.declared().implicit {
                    generated.extend(self.generated_from(&file.document, declaration.declared().offset, new_name)?);
                }
                if declaration.is_component() {
                    for parameter in records::parameters_repeating(file.document.text.tree(), declaration) {
                        family.locals.push(Local { file: declaration.origin, declared_at: parameter });
                    }
                }
            }
            family.members.insert(declaration.key, member);
        }
        self.check_family(&family, &mut files)?;
        Ok((family, files))
    }

    fn check_family(&self, family: &Family, files: &mut Vec<Affected>) -> Attempt<()> {
        for Member { declaration, .. } in family.members.values() {
            if declaration.declared().implicit && !family.has_source_of(declaration) {
                let name = declaration.name();
                let owner = declaration.outline.container(declaration.symbol);
                return refuse(format!("`{name}` in {owner} is generated, and cannot take another name."));
            }
            self.check_unresolved_uses(declaration, files)?;
            self.check_single_element_annotations(declaration, files)?;
        }
        Ok(())
    }

    /// The implicit members whose names follow from the one declared at `offset`. It learns their new names from the
    /// outline of a copy in which that one is renamed.
    fn generated_from(&self, document: &Document, offset: u32, new: &str) -> Attempt<Vec<Member>> {
        let Some(file) = self.snapshot.file_of(document.origin) else { return Ok(Vec::new()) };
        let before = Arc::new(file.outline());
        let old_symbols = implicit_at(&before, offset);
        // A component's own accessor is found with the component; renaming that alone would make it anew.
        let components =
            before.symbols().iter().filter(|it| it.offset == offset && it.flags & Flags::COMPONENT.bits() != 0);
        if old_symbols.len() <= components.count() {
            return Ok(Vec::new());
        }
        let text = document.text.as_str();
        let copy = [&text[..offset as usize], new, &text[word_at(text, offset).end as usize..]].concat();
        let after = self.snapshot.outline_for(file, &Text::new(copy));
        let new_symbols = implicit_at(&after, offset);
        if old_symbols.len() != new_symbols.len() {
            return refuse("The new name would change which members Lombok generates.".into());
        }
        let mut members = Vec::new();
        for (old_symbol, new_symbol) in old_symbols.into_iter().zip(new_symbols) {
            let declaration = Declaration::new(document.origin, before.clone(), old_symbol);
            let new_name = after.text(after.symbol(new_symbol).name);
            if declaration.name() != new_name && declaration.declared().kind != SymbolKind::Constructor {
                members.push(Member { declaration, new_name: new_name.to_owned() });
            }
        }
        Ok(members)
    }
}

fn implicit_at(outline: &Outline, offset: u32) -> Vec<SymbolId> {
    outline.iter().filter(|(_, symbol)| symbol.implicit && symbol.offset == offset).map(|(id, _)| id).collect()
}

fn overridden_and_overriding(method: &Declaration, files: &[Affected]) -> Vec<Declaration> {
    let mut found = Vec::new();
    for pair in files.iter().flat_map(|file| &file.analysis.overrides) {
        if pair.upper.key == method.key {
            found.push(pair.lower.clone());
        }
        if pair.lower.key == method.key {
            found.push(pair.upper.clone());
        }
    }
    found
}
