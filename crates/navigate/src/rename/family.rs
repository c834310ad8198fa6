//! Everything that must change its name together, and the files that mention it.

use rustc_hash::FxHashMap;
use thermos_index::SymbolKey;
use thermos_resolve::{Declaration, Occurrence, Origin, Target};
use thermos_workspace::Document;

use super::lombok::{Source, is_named_in_a_string};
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
    pub(super) declaration: Declaration,
    /// Not the family's own for a generated member, such as a getter.
    pub(super) new_name: String,
}

struct Local {
    file: Origin,
    declared_at: u32,
    new_name: String,
}

/// The members that are still to be added to a family.
#[derive(Default)]
struct Pending {
    members: Vec<Member>,
    /// These wait for the others, so that each finds what it is derived from in the family.
    derived: Vec<Member>,
}

impl Family {
    pub(super) fn new_name(&self, occurrence: &Occurrence, document: &Document) -> Option<&str> {
        if let Target::Local { offset, .. } = occurrence.target {
            return self.local(document.origin, offset).map(|local| local.new_name.as_str());
        }
        // `Type::new` is bound to the type, and an accessor to its field, without spelling it.
        let member = occurrence.symbols().find_map(|symbol| self.members.get(&symbol.key))?;
        let written = occurrence.span.of(document.text.as_str());
        (written == member.declaration.name() || written.contains('\\')).then_some(&member.new_name)
    }

    fn local(&self, file: Origin, offset: u32) -> Option<&Local> {
        self.locals.iter().find(|local| local.file == file && local.declared_at == offset)
    }

    /// Whether it has the declaration that is written at `offset`.
    fn renames(&self, file: Origin, offset: u32) -> bool {
        let is_there =
            |it: &Declaration| it.origin == file && it.declared().offset == offset && !it.declared().implicit;
        self.local(file, offset).is_some() || self.members.values().any(|member| is_there(&member.declaration))
    }
}

impl Navigator<'_> {
    pub(super) fn family(&self, renamed: &Renamed, new: &str) -> Attempt<(Family, Vec<Affected>)> {
        let mut family =
            Family { old: renamed.name.clone(), new: new.into(), members: FxHashMap::default(), locals: Vec::new() };
        let mut files = vec![self.affected(renamed.document.clone())];
        let mut pending = Pending::default();
        self.add_target(&renamed.target, new, &files[0], &mut family, &mut pending)?;
        while let Some(member) = pending.members.pop().or_else(|| pending.derived.pop()) {
            let Member { declaration, new_name } = &member;
            if family.members.contains_key(&declaration.key) {
                continue;
            }
            if !matches!(declaration.origin, Origin::File(_)) {
                let name = declaration.name();
                let owner = declaration.outline.container(declaration.symbol);
                return refuse(format!("`{name}` must keep the name that it has in {owner}, which is in a library."));
            }
            self.add_files(self.concerned_files(declaration), &mut files)?;
            let mut namesakes = overridden_and_overriding(declaration, &files);
            namesakes.extend(records::component_and_accessor(declaration));
            namesakes.extend(self.twins(declaration));
            for namesake in namesakes {
                pending.members.push(Member { declaration: namesake, new_name: new_name.clone() });
            }
            if let Some(file) = files.iter().find(|file| file.document.origin == declaration.origin) {
                self.add_neighbours(&member, file, &mut family, &mut pending)?;
            }
            family.members.insert(declaration.key, member);
        }
        self.check_family(&family, &files)?;
        Ok((family, files))
    }

    /// `file` declares `target` if that is a local.
    fn add_target(
        &self,
        target: &Target,
        new: &str,
        file: &Affected,
        family: &mut Family,
        pending: &mut Pending,
    ) -> Attempt<()> {
        match target {
            Target::Symbol(symbol) => {
                pending.members.push(Member { declaration: symbol.clone(), new_name: new.into() })
            }
            Target::Local { offset, .. } => self.add_local(*offset, new, file, family, pending)?,
            Target::Unresolved => {}
        }
        Ok(())
    }

    fn add_local(
        &self,
        offset: u32,
        new: &str,
        file: &Affected,
        family: &mut Family,
        pending: &mut Pending,
    ) -> Attempt<()> {
        family.locals.push(Local { file: file.document.origin, declared_at: offset, new_name: new.into() });
        pending.derived.extend(self.derived_from(file, offset, new)?);
        Ok(())
    }

    /// Adds what changes its name with `member` in `file`, which declares it.
    fn add_neighbours(
        &self,
        member: &Member,
        file: &Affected,
        family: &mut Family,
        pending: &mut Pending,
    ) -> Attempt<()> {
        let Member { declaration, new_name } = member;
        if !declaration.declared().implicit {
            pending.derived.extend(self.derived_from(file, declaration.declared().offset, new_name)?);
        }
        let sources = self.sources_of(file, member, |offset| family.renames(declaration.origin, offset))?;
        for Source { target, new_name } in sources {
            self.add_target(&target, &new_name, file, family, pending)?;
        }
        if declaration.is_component() {
            for parameter in records::parameters_repeating(file.document.text.tree(), declaration) {
                self.add_local(parameter, new_name, file, family, pending)?;
            }
        }
        Ok(())
    }

    fn check_family(&self, family: &Family, files: &[Affected]) -> Attempt<()> {
        for Member { declaration, .. } in family.members.values() {
            let is_spelled = |file: &Affected| is_named_in_a_string(declaration, file);
            if declaration.declared().implicit
                && !family.renames(declaration.origin, declaration.declared().offset)
                && !files.iter().any(is_spelled)
            {
                let name = declaration.name();
                let owner = declaration.outline.container(declaration.symbol);
                return refuse(format!("`{name}` in {owner} is generated, and cannot take another name."));
            }
        }
        Ok(())
    }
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
