//! Everything that must change its name together, and the files that mention it.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use thermos_index::{File, Name, Outline, Role, Symbol, SymbolId, SymbolKey, SymbolKind};
use thermos_resolve::{Declaration, Occurrence, Origin, Target};
use thermos_syntax::{Flags, Kind, Node, ast, word_at};
use thermos_workspace::{Document, Text, map_in_parallel};

use super::{Affected, Attempt, refuse};
use crate::Navigator;

pub(super) struct Family {
    pub(super) old: String,
    pub(super) new: String,
    /// Each symbol with its new name.
    pub(super) symbols: FxHashMap<SymbolKey, (Declaration, String)>,
    /// Each local by its file and the offset of its declaration.
    locals: Vec<(Origin, u32)>,
}

impl Family {
    pub(super) fn new_name(&self, occurrence: &Occurrence, document: &Document) -> Option<&str> {
        match occurrence.target {
            Target::Local { offset, .. } => self.locals.contains(&(document.origin, offset)).then_some(&self.new),
            _ => {
                // `Type::new` is bound to the type, and an accessor to its field, without spelling it.
                let (symbol, new) = occurrence.symbols().find_map(|symbol| self.symbols.get(&symbol.key))?;
                let written = occurrence.span.of(document.text.as_str());
                (written == symbol.name() || written.contains('\\')).then_some(new)
            }
        }
    }
}

impl<'s> Navigator<'s> {
    pub(super) fn family(
        &self,
        document: &Document,
        target: &Target,
        old: &str,
        new: &str,
    ) -> Attempt<(Family, Vec<Affected>)> {
        let mut family = Family { old: old.into(), new: new.into(), symbols: FxHashMap::default(), locals: Vec::new() };
        let mut files =
            vec![Affected { analysis: self.analyze(document), document: document.clone(), replacements: Vec::new() }];
        let mut pending = match target {
            Target::Symbol(declaration) => vec![(declaration.clone(), new.to_owned())],
            Target::Local { offset, .. } => {
                family.locals.push((document.origin, *offset));
                self.generated_from(document, *offset, new)?
            }
            Target::Unresolved => Vec::new(),
        };
        let mut generated = Vec::new();
        while let Some((member, name)) = pending.pop().or_else(|| generated.pop()) {
            if family.symbols.contains_key(&member.key) {
                continue;
            }
            if !matches!(member.origin, Origin::File(_)) {
                let owner = member.outline.container(member.symbol);
                return refuse(format!(
                    "`{}` must keep the name that it has in {owner}, which is in a library.",
                    member.name()
                ));
            }
            self.add_files(self.possible_users(&member), &mut files)?;
            for pair in files.iter().flat_map(|file| &file.analysis.overrides) {
                pending.extend((pair.upper.key == member.key).then(|| (pair.lower.clone(), name.clone())));
                pending.extend((pair.lower.key == member.key).then(|| (pair.upper.clone(), name.clone())));
            }
            if let Some(file) =
                files.iter().find(|it| it.document.origin == member.origin && !member.declared().implicit)
            {
                generated.extend(self.generated_from(&file.document, member.declared().offset, &name)?);
            }
            pending.extend(twins(&member, &name, &files, &mut family));
            family.symbols.insert(member.key, (member, name));
        }
        for (member, _) in family.symbols.values() {
            let is_source = |(it, _): &(Declaration, _)| {
                (it.origin, it.declared().offset, it.declared().implicit)
                    == (member.origin, member.declared().offset, false)
            };
            if member.declared().implicit && family.locals.is_empty() && !family.symbols.values().any(is_source) {
                let owner = member.outline.container(member.symbol);
                return refuse(format!("`{}` in {owner} is generated, and cannot take another name.", member.name()));
            }
            self.check_uses(member, &mut files)?;
        }
        Ok((family, files))
    }

    /// The implicit members whose names follow from the one declared at `offset`, each with the name it would get.
    fn generated_from(&self, document: &Document, offset: u32, new: &str) -> Attempt<Vec<(Declaration, String)>> {
        let Some(file) = self.snapshot.file_of(document.origin) else { return Ok(Vec::new()) };
        let (before, text) = (Arc::new(file.outline()), document.text.as_str());
        let is_there = |it: &Symbol| it.implicit && it.offset == offset;
        let is_component = |it: &Symbol| it.offset == offset && it.flags & Flags::COMPONENT.bits() != 0;
        // A record's own accessor is among its twins; renaming the component alone would make it anew.
        if before.symbols().iter().filter(|it| is_there(it)).count()
            <= before.symbols().iter().filter(|it| is_component(it)).count()
        {
            return Ok(Vec::new());
        }
        let renamed = [&text[..offset as usize], new, &text[word_at(text, offset).end as usize..]].concat();
        let after = self.snapshot.outline_for(file, &Text::new(renamed));
        let there =
            |outline: &Outline| outline.iter().filter(|(_, it)| is_there(it)).map(|(at, _)| at).collect::<Vec<_>>();
        let (old, new) = (there(&before), there(&after));
        if old.len() != new.len() {
            return refuse("The new name would change which members Lombok generates.".into());
        }
        let pair = |(old, new): (SymbolId, SymbolId)| {
            (Declaration::new(document.origin, before.clone(), old), after.text(after.symbol(new).name).to_owned())
        };
        Ok(old
            .into_iter()
            .zip(new)
            .map(pair)
            .filter(|(old, new)| old.name() != new && old.declared().kind != SymbolKind::Constructor)
            .collect())
    }

    /// Refuses if something that is spelled like `member` could be a use of it that the rename would miss.
    fn check_uses(&self, member: &Declaration, files: &mut Vec<Affected>) -> Attempt<()> {
        let is_method = member.declared().kind == SymbolKind::Method;
        for file in files.iter() {
            let (text, tree) = (file.document.text.as_str(), file.document.text.tree());
            let could_be_it = |it: &&Occurrence| {
                let parent =
                    || tree.path_to(it.span.start).filter(|node| node.kind() != Kind::Name).last().map(Node::kind);
                let is_doubtful = it.role == Some(Role::Unresolved) || (it.is_guess && is_method);
                is_doubtful
                    && it.span.of(text) == member.name()
                    && match parent() {
                        Some(Kind::Import(_)) => true,
                        Some(Kind::Element | Kind::MethodReference) => is_method,
                        _ => {
                            is_method == text[it.span.end as usize..].trim_start().starts_with('(')
                                || member.declared().kind.is_type()
                        }
                    }
            };
            if let Some(doubtful) = file.analysis.occurrences.iter().find(could_be_it) {
                let place = self.describe_place(&file.document, doubtful.span.start);
                return refuse(format!("`{}` at {place} cannot be resolved, and may be a use of it.", member.name()));
            }
        }
        let annotation =
            member.owner().filter(|owner| member.name() == "value" && owner.declared().kind == SymbolKind::Annotation);
        let Some(annotation) = annotation else { return Ok(()) };
        self.add_files(self.possible_users(&annotation), files)?;
        for file in files.iter() {
            let uses =
                file.analysis.occurrences.iter().filter(|it| it.symbols().any(|symbol| symbol.key == annotation.key));
            let leaves_it_out = |node: Node, offset| {
                node.kind() == Kind::Annotation
                    && node.child(0).span().touches(offset)
                    && !matches!(node.child(1).kind(), Kind::Empty | Kind::Element)
            };
            if let Some(at) = uses
                .map(|it| it.span.start)
                .find(|at| file.document.text.tree().path_to(*at).any(|node| leaves_it_out(node, *at)))
            {
                return refuse(format!(
                    "The annotation at {} relies on the name `value`.",
                    self.describe_place(&file.document, at)
                ));
            }
        }
        Ok(())
    }

    pub(super) fn add_files(&self, mut wanted: Vec<File<'s>>, files: &mut Vec<Affected>) -> Attempt<()> {
        let mut known: rustc_hash::FxHashSet<_> = files.iter().map(|file| file.document.origin).collect();
        wanted.retain(|file| known.insert(Origin::File(file.key())));
        wanted.sort_by_key(|file| file.path());
        files.extend(map_in_parallel(&wanted, |file| {
            let document = self.snapshot.document(*file)?;
            Ok(Affected { analysis: self.analyze(&document), document, replacements: Vec::new() })
        })?);
        Ok(())
    }

    pub(super) fn describe_place(&self, document: &Document, offset: u32) -> String {
        let path = document.path.strip_prefix(self.snapshot.root()).unwrap_or(&document.path);
        format!("{}:{}", path.display(), self.lines(document).position(offset).line + 1)
    }
}

/// Where the canonical constructor's parameter for the component `name` is declared: at the component if the
/// constructor is compact.
pub(super) fn canonical_parameters(record: Node, name: Name) -> Vec<u32> {
    let Some(record) = ast::Class::cast(record) else { return Vec::new() };
    let parameters = record.canonical_constructors().flat_map(ast::Method::parameters).chain(record.components());
    let names = parameters.map(ast::Parameter::name);
    names.filter(|declared| declared.name() == name).map(|declared| declared.span().start).collect()
}

/// A record component and its accessor. Adds the canonical constructor's parameter to `family`.
fn twins(member: &Declaration, name: &str, files: &[Affected], family: &mut Family) -> Vec<(Declaration, String)> {
    let Some(owner) = member.owner() else { return Vec::new() };
    let is_accessor = |it: &Declaration| {
        it.declared().kind == SymbolKind::Method && crate::item::parameters(&it.outline, it.symbol) == "()"
    };
    let mut twins: Vec<_> =
        owner.members().filter(|it| it.name() == member.name() && (it.is_component() || is_accessor(it))).collect();
    if !(twins.iter().any(Declaration::is_component) && twins.iter().any(|twin| twin.key == member.key)) {
        twins.clear();
    }
    let file = files.iter().find(|file| file.document.origin == member.origin).filter(|_| member.is_component());
    let record = file.and_then(|file| {
        file.document
            .text
            .tree()
            .path_to(member.declared().offset)
            .filter(|it| matches!(it.kind(), Kind::Class(_)))
            .last()
    });
    let parameters = record.into_iter().flat_map(|record| canonical_parameters(record, Name::of(member.name())));
    family.locals.extend(parameters.map(|offset| (member.origin, offset)));
    twins.into_iter().map(|twin| (twin, name.to_owned())).collect()
}
