//! Selects a declaration by its name: `HashMap`, `java.util.Map`, `Map#put`, `Map#put(K,V)`.

use std::sync::Arc;

use thermos_index::{File, Match, Name, Outline, SymbolKind, letters};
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

impl<'s> Navigator<'s> {
    /// The workspace's own declarations come before those of libraries.
    pub fn named(&self, text: &str) -> Result<Named> {
        let (path, parameters) =
            text.split_once('(').map_or((text, None), |(path, rest)| (path, Some(rest.trim_end_matches(')'))));
        let path = path.trim().replace("::", "#");
        let mut found =
            [false, true].into_iter().map(|in_libraries| self.declarations(&path, parameters, in_libraries));
        let mut found = found.find(|found| !found.is_empty()).unwrap_or_default();
        if found.len() > 1 && matches!(found[0].origin, Origin::Library(_)) {
            self.keep_those_in_use(&mut found)?;
        }
        let nowhere = Selection { document: None, subjects: Vec::new() };
        Ok(match &found[..] {
            [] => Named::Unknown(self.suggestions(&path)),
            [only] => {
                let subject = self.snapshot.resolve_from(only.origin, |resolver| resolver.subject_of(only));
                Named::One(Selection { subjects: subject.into_iter().collect(), ..nowhere })
            }
            _ => {
                let mut items = found
                    .iter()
                    .filter_map(|each| self.item(each, &nowhere).transpose())
                    .collect::<Result<Vec<_>>>()?;
                items.sort_by(|a, b| a.location.cmp(&b.location));
                Named::Ambiguous(items)
            }
        })
    }

    fn declarations(&self, path: &str, parameters: Option<&str>, in_libraries: bool) -> Vec<Declaration> {
        let is_member = path.contains('#') || parameters.is_some();
        let mut found = if is_member { Vec::new() } else { self.spelled(path, SymbolKind::is_type, in_libraries) };
        if found.is_empty() {
            found = match path.rsplit_once(['#', '.']).filter(|(class, _)| !class.is_empty()) {
                Some((class, name)) => {
                    let classes = self.spelled(class, SymbolKind::is_type, in_libraries);
                    let own: Vec<_> = classes.iter().flat_map(|class| members_named(class, name)).collect();
                    if own.is_empty() {
                        classes.iter().flat_map(|class| self.inherited(class, name)).collect()
                    } else {
                        own
                    }
                }
                None if in_libraries => Vec::new(),
                None => self.spelled(path.trim_start_matches('#'), |kind| !kind.is_type(), false),
            };
        }
        found.retain(|each| parameters.is_none_or(|written| takes(each, written)));
        found.sort_by_key(|each| each.key);
        found.dedup_by_key(|each| each.key);
        found
    }

    /// The symbols whose qualified name is `path`, or else ends with it.
    fn spelled(&self, path: &str, is_wanted: fn(SymbolKind) -> bool, in_libraries: bool) -> Vec<Declaration> {
        let (container, name) = path.rsplit_once('.').unwrap_or(("", path));
        let (term, package) = (Outline::top_level_term(Name::of(container), Name::of(name)), Name::of(container));
        let libraries = || (0..).map(|at| Origin::Library(LibraryId(at))).zip(self.snapshot.libraries());
        let in_files = |files: Vec<(Origin, File)>, is_right: &dyn Fn(&str) -> bool| -> Vec<Declaration> {
            let of_file = |(origin, file): (Origin, File)| {
                let outline = Arc::new(file.outline());
                let symbols = outline.iter().filter(|(_, it)| is_wanted(it.kind) && outline.text(it.name) == name);
                let is_usable = |it: &thermos_index::Symbol| {
                    !it.implicit && (!in_libraries || it.flags & Flags::PRIVATE.bits() == 0)
                };
                let right = symbols.filter(|(at, it)| is_usable(it) && is_right(&outline.container(*at)));
                right.map(|(at, _)| Declaration::new(origin, outline.clone(), at)).collect::<Vec<_>>()
            };
            files.into_iter().flat_map(of_file).collect()
        };
        let own = |file: File<'s>| (Origin::File(file.key()), file);
        let declaring = match in_libraries {
            false => self.snapshot.index().declaring(term).map(own).collect(),
            true => libraries()
                .filter_map(|(origin, library)| Some((origin, library.facts_for(package)?.declaring(term).next()?)))
                .collect(),
        };
        let exact = if container.is_empty() { Vec::new() } else { in_files(declaring, &|found| found == container) };
        if !exact.is_empty() {
            return exact;
        }
        let (required, is_name) = (letters(name.as_bytes()), |each: &[u8]| u32::from(each == name.as_bytes()));
        let kept = |found: &Match| is_wanted(found.kind);
        let mut files: Vec<_> = match in_libraries {
            false => self
                .snapshot
                .index()
                .search(required, is_name)
                .into_iter()
                .filter(kept)
                .map(|found| own(found.file))
                .collect(),
            true => (libraries().filter_map(|(origin, library)| Some((origin, library.facts()?))))
                .flat_map(|(origin, facts)| {
                    facts.search(required, is_name).into_iter().filter(kept).map(move |it| (origin, it.file))
                })
                .collect(),
        };
        files.dedup_by_key(|(origin, file)| (*origin, file.key()));
        in_files(files, &|found| {
            container.is_empty()
                || found.strip_suffix(container).is_some_and(|rest| rest.is_empty() || rest.ends_with('.'))
        })
    }

    /// The members of the nearest supertype that has any called `name`.
    fn inherited(&self, class: &Declaration, name: &str) -> Vec<Declaration> {
        self.snapshot.resolve_from(class.origin, |resolver| {
            let (mut classes, mut at) = (vec![class.clone()], 0);
            while let Some(next) = classes.get(at) {
                let members = members_named(next, name);
                if !members.is_empty() {
                    return members;
                }
                let above = resolver.subject_of(next).map(|subject| subject.above).unwrap_or_default();
                classes.extend(
                    above.into_iter().filter(|it| classes.iter().all(|known| known.key != it.key)).collect::<Vec<_>>(),
                );
                at += 1;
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

    fn suggestions(&self, path: &str) -> Vec<String> {
        let (prefix, name) = path.split_at(path.rfind(['#', '.']).map_or(0, |at| at + 1));
        let wanted = name.to_lowercase();
        let closeness = |other: &str| {
            (3 + wanted.len() / 6).saturating_sub(strsim::damerau_levenshtein(&wanted, &other.to_lowercase())) as u32
        };
        let classes = [false, true]
            .into_iter()
            .map(|it| self.spelled(prefix.trim_end_matches(['#', '.']), SymbolKind::is_type, it));
        let mut close: Vec<(u32, String)> = match classes
            .take_while(|_| !prefix.is_empty())
            .find(|classes| !classes.is_empty())
        {
            Some(classes) => (classes.iter().flat_map(Declaration::members))
                .map(|it| {
                    (
                        closeness(it.name()),
                        format!("{prefix}{}{}", it.name(), crate::item::parameters(&it.outline, it.symbol)),
                    )
                })
                .collect(),
            None => {
                let score = |other: &[u8]| {
                    if other.len().abs_diff(name.len()) > 3 { 0 } else { closeness(&String::from_utf8_lossy(other)) }
                };
                let matches = self.snapshot.index().search(letters(b""), score).into_iter();
                matches.map(|found| (found.score, found.name().to_owned())).collect()
            }
        };
        let best = close.iter().map(|(closeness, _)| *closeness).max().unwrap_or(0).max(1);
        close.retain(|(closeness, _)| *closeness == best);
        close.sort();
        close.dedup();
        close.into_iter().take(3).map(|(_, name)| name).collect()
    }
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
fn takes(method: &Declaration, written: &str) -> bool {
    let mut depth = 0;
    let outside_arguments = |c: &char| {
        depth += i32::from(*c == '<') - i32::from(*c == '>');
        depth == 0 && *c != '>'
    };
    let written = written.chars().filter(outside_arguments).collect::<String>().replace("...", "[]").replace(" [", "[");
    let written: Vec<_> =
        written.split(',').filter_map(|each| each.split_whitespace().next()?.rsplit('.').next()).collect();
    let signature = Signature::of(&method.outline, method.symbol);
    fn simple(ty: &TypeRef, outline: &Outline) -> String {
        match ty {
            TypeRef::Array(element) => simple(element, outline) + "[]",
            TypeRef::Named { parts, .. } => parts.last().map_or("", |(name, _)| outline.text(*name)).into(),
            _ => ty.display(outline, &|_, _| false),
        }
    }
    let is_method = method.declared().kind.is_callable();
    is_method && signature.parameters.iter().map(|ty| simple(ty, &method.outline)).eq(written)
        || (method.is_component() && signature.parameters.is_empty())
}
