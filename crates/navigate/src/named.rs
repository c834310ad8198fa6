//! Selects a declaration by its name: `HashMap`, `java.util.Map`, `Map#put`, `Map#put(K,V)`.

use std::sync::Arc;

use thermos_index::{File, Name, Outline, SymbolKind, letters};
use thermos_resolve::{Declaration, LibraryId, Origin};
use thermos_syntax::{Flags, Signature, TypeRef};
use thermos_workspace::Result;

use crate::{Item, Navigator, Selection};

pub enum Named {
    One(Selection),
    Ambiguous(Vec<Item>),
    /// With the names that may have been meant.
    Unknown(Vec<String>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Scope {
    Workspace,
    Libraries,
}

impl<'s> Navigator<'s> {
    /// The workspace's own declarations come before those of libraries.
    pub fn named(&self, text: &str) -> Result<Named> {
        let (path, parameters) = match text.split_once('(') {
            Some((path, rest)) => (path, Some(rest.trim_end_matches(')'))),
            None => (text, None),
        };
        let path = path.trim().replace("::", "#");
        let mut found = self.declarations(&path, parameters, Scope::Workspace);
        if found.is_empty() {
            found = self.declarations(&path, parameters, Scope::Libraries);
        }
        if found.len() > 1 && matches!(found[0].origin, Origin::Library(_)) {
            self.keep_those_in_use(&mut found)?;
        }
        match &found[..] {
            [] if self.files_below(&path).next().is_some() => Ok(Named::One(Selection::of_package(path))),
            [] => Ok(Named::Unknown(self.suggestions(&path))),
            [only] => {
                let subject = self.snapshot.resolve_from(only.origin, |resolver| resolver.subject_of(only));
                Ok(Named::One(Selection { subjects: subject.into_iter().collect(), ..Selection::default() }))
            }
            several => {
                let nowhere = Selection::default();
                let mut items = Vec::new();
                for declaration in several {
                    items.extend(self.item(declaration, &nowhere)?);
                }
                items.sort_by(|a, b| a.location.cmp(&b.location));
                Ok(Named::Ambiguous(items))
            }
        }
    }

    fn declarations(&self, path: &str, parameters: Option<&str>, scope: Scope) -> Vec<Declaration> {
        let is_member = path.contains('#') || parameters.is_some();
        let mut found = if is_member { Vec::new() } else { self.spelled(path, SymbolKind::is_type, scope) };
        if found.is_empty() {
            found = self.members(path, scope);
        }
        if let Some(parameters) = parameters {
            found.retain(|method| has_parameters(method, parameters));
        }
        found.sort_by_key(|declaration| declaration.key);
        found.dedup_by_key(|declaration| declaration.key);
        found
    }

    /// The members that `path` names. Without a class, only the workspace's are looked for.
    fn members(&self, path: &str, scope: Scope) -> Vec<Declaration> {
        if let Some((class, name)) = path.rsplit_once(['#', '.'])
            && !class.is_empty()
        {
            let classes = self.spelled(class, SymbolKind::is_type, scope);
            let declared: Vec<_> = classes.iter().flat_map(|class| members_named(class, name)).collect();
            if !declared.is_empty() {
                return declared;
            }
            return classes.iter().flat_map(|class| self.inherited(class, name)).collect();
        }
        match scope {
            Scope::Workspace => self.spelled(path.trim_start_matches('#'), |kind| !kind.is_type(), scope),
            Scope::Libraries => Vec::new(),
        }
    }

    /// The symbols whose qualified name is `path`, or else ends with it.
    pub(crate) fn spelled(&self, path: &str, is_wanted: fn(SymbolKind) -> bool, scope: Scope) -> Vec<Declaration> {
        let (qualifier, name) = path.rsplit_once('.').unwrap_or(("", path));
        let container = |declaration: &Declaration| declaration.outline.container(declaration.symbol);
        if !qualifier.is_empty() {
            let mut exact = declared_in(self.files_with_top_level(qualifier, name, scope), name, is_wanted);
            exact.retain(|declaration| container(declaration) == qualifier);
            if !exact.is_empty() {
                return exact;
            }
        }
        let mut found = declared_in(self.files_with_symbol(name, is_wanted, scope), name, is_wanted);
        if !qualifier.is_empty() {
            found.retain(|declaration| ends_with_names(&container(declaration), qualifier));
        }
        found
    }

    /// The files that may declare the top-level class `name` in `package`.
    fn files_with_top_level(&self, package: &str, name: &str, scope: Scope) -> Vec<(Origin, File<'s>)> {
        let package = Name::of(package);
        let term = Outline::top_level_term(package, Name::of(name));
        if scope == Scope::Workspace {
            return self.snapshot.index().declaring(term).map(|file| (Origin::File(file.key()), file)).collect();
        }
        let mut files = Vec::new();
        for (id, library) in (0..).map(LibraryId).zip(self.snapshot.libraries()) {
            if let Some(facts) = library.facts_for(package)
                && let Some(file) = facts.declaring(term).next()
            {
                files.push((Origin::Library(id), file));
            }
        }
        files
    }

    /// The files that declare something called `name`, at any depth.
    fn files_with_symbol(
        &self,
        name: &str,
        is_wanted: fn(SymbolKind) -> bool,
        scope: Scope,
    ) -> Vec<(Origin, File<'s>)> {
        let required = letters(name.as_bytes());
        let score = |other: &[u8]| u32::from(other == name.as_bytes());
        let mut files = Vec::new();
        match scope {
            Scope::Workspace => {
                for found in self.snapshot.index().search(required, score) {
                    if is_wanted(found.kind) && found.is_ordinary() {
                        files.push((Origin::File(found.file.key()), found.file));
                    }
                }
            }
            Scope::Libraries => {
                for (id, library) in (0..).map(LibraryId).zip(self.snapshot.libraries()) {
                    let Some(facts) = library.facts() else { continue };
                    for found in facts.search(required, score) {
                        if is_wanted(found.kind) {
                            files.push((Origin::Library(id), found.file));
                        }
                    }
                }
            }
        }
        files.dedup_by_key(|(origin, file)| (*origin, file.key()));
        files
    }

    /// The members of the nearest supertype that has any called `name`.
    fn inherited(&self, class: &Declaration, name: &str) -> Vec<Declaration> {
        self.snapshot.resolve_from(class.origin, |resolver| {
            let mut classes = vec![class.clone()];
            let mut searched = 0;
            while let Some(next) = classes.get(searched) {
                let members = members_named(next, name);
                if !members.is_empty() {
                    return members;
                }
                let supertypes = resolver.subject_of(next).map(|subject| subject.above).unwrap_or_default();
                for supertype in supertypes {
                    if classes.iter().all(|known| known.key != supertype.key) {
                        classes.push(supertype);
                    }
                }
                searched += 1;
            }
            Vec::new()
        })
    }

    /// Of several library classes with one name, keeps those that the workspace uses, if it uses any.
    fn keep_those_in_use(&self, found: &mut Vec<Declaration>) -> Result<()> {
        let class_of = |it: &Declaration| if it.declared().kind.is_type() { Some(it.clone()) } else { it.owner() };
        let classes: Vec<_> = found.iter().filter_map(class_of).collect();
        let index = self.snapshot.bind(|| classes.iter().flat_map(|class| self.mentioning(class.name())).collect())?;
        let is_used = |it: &Declaration| class_of(it).is_some_and(|class| index.references(class.key).next().is_some());
        if found.iter().any(is_used) {
            found.retain(is_used);
        }
        Ok(())
    }
}

/// The written declarations called `name` in `files`, less the private ones of libraries.
fn declared_in(files: Vec<(Origin, File)>, name: &str, is_wanted: fn(SymbolKind) -> bool) -> Vec<Declaration> {
    let mut found = Vec::new();
    for (origin, file) in files {
        let outline = Arc::new(file.outline());
        for (id, symbol) in outline.iter() {
            let is_private = Flags::from_bits_retain(symbol.flags).contains(Flags::PRIVATE);
            let is_hidden = symbol.implicit || (is_private && matches!(origin, Origin::Library(_)));
            if is_wanted(symbol.kind) && outline.text(symbol.name) == name && !is_hidden {
                found.push(Declaration::new(origin, outline.clone(), id));
            }
        }
    }
    found
}

/// `java.util.Map` ends with `util.Map`, but not with `til.Map`.
pub(crate) fn ends_with_names(qualified: &str, names: &str) -> bool {
    qualified.strip_suffix(names).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
}

/// A record component stands for its implicit accessor.
fn members_named(class: &Declaration, name: &str) -> Vec<Declaration> {
    let name = if matches!(name, "new" | "<init>") { class.name() } else { name };
    let mut members: Vec<_> = class.members().filter(|member| member.name() == name).collect();
    if members.iter().any(Declaration::is_component) {
        members.retain(|member| !member.declared().implicit);
    }
    members
}

/// Whether the parameters are those `written`, by their simple names and without type arguments.
fn has_parameters(method: &Declaration, written: &str) -> bool {
    let parameters = Signature::of(&method.outline, method.symbol).parameters;
    if method.is_component() && parameters.is_empty() {
        return true;
    }
    let written = without_type_arguments(written).replace("...", "[]").replace(" [", "[");
    let written_types = written.split(',').filter_map(|parameter| {
        let ty = parameter.split_whitespace().next()?;
        ty.rsplit('.').next()
    });
    let declared_types = parameters.iter().map(|ty| simple_name(ty, &method.outline));
    method.declared().kind.is_callable() && declared_types.eq(written_types)
}

fn without_type_arguments(written: &str) -> String {
    let mut kept = String::new();
    let mut depth = 0;
    for c in written.chars() {
        match c {
            '<' => depth += 1,
            '>' => depth -= 1,
            _ if depth == 0 => kept.push(c),
            _ => {}
        }
    }
    kept
}

fn simple_name(ty: &TypeRef, outline: &Outline) -> String {
    match ty {
        TypeRef::Array(element) => simple_name(element, outline) + "[]",
        TypeRef::Named { parts, .. } => parts.last().map_or("", |(name, _)| outline.text(*name)).into(),
        _ => ty.display(outline, &|_, _| false),
    }
}
