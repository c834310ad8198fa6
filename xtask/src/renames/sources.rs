//! A corpus's files, and which of them a change could break. That is judged by spelling, not by Thermos's resolver.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::Result;
use thermos_index::Outline;
use thermos_resolve::Occurrence;
use thermos_syntax::ast::View;
use thermos_syntax::{Columns, ImportKind, Lines, Position, Tree};
use thermos_workspace::{Buffers, Cancel, Workspace, map_in_parallel};

use super::trials::{Kind, Trial};

pub(super) struct Sources {
    /// In the order of their paths.
    pub(super) files: Vec<Source>,
}

#[derive(Default)]
pub(super) struct Source {
    pub(super) path: PathBuf,
    pub(super) package: String,
    /// Every resolved name outside documentation, in order.
    pub(super) names: Vec<NameAt>,
    /// Where the last identifier of its package is.
    pub(super) package_position: Option<Position>,
    /// Its identifiers, and each package that it imports on demand.
    words: HashSet<String>,
    classes: Vec<String>,
    supertypes: HashSet<String>,
}

pub(super) struct NameAt {
    pub(super) text: String,
    pub(super) position: Position,
    pub(super) kind: Kind,
    pub(super) is_declaration: bool,
}

/// A file after a rename.
pub(super) struct Changed {
    pub(super) path: PathBuf,
    pub(super) new_path: PathBuf,
    pub(super) bytes: Vec<u8>,
}

impl Sources {
    pub(super) fn read(workspace: &Workspace) -> Result<Self> {
        let mut files = workspace.query(&Buffers::default(), &Cancel::default(), |snapshot| {
            let files: Vec<_> = snapshot.index().files().collect();
            map_in_parallel(&files, |file| {
                let document = snapshot.document(*file)?;
                let occurrences = snapshot.resolve(&document, |resolver, source| resolver.model(source).occurrences());
                Ok(Source::new(&document.path, &file.outline(), document.text.tree(), &occurrences))
            })
        })?;
        files.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(Self { files })
    }

    /// The files that spell the old name or the new, share a package with a moved class, or extend a changed one. Only
    /// a class's name can matter to a file that does not depend on the changed ones.
    pub(super) fn unchanged_but_concerned(&self, trial: &Trial, changed: &[Changed]) -> Vec<&Path> {
        if trial.kind.is_local() {
            return Vec::new();
        }
        let mut words = Vec::new();
        for name in [&trial.old_name, trial.new_name.rsplit('.').next().unwrap_or_default()] {
            words.push(name.to_owned());
            if trial.kind == Kind::Field {
                words.extend(accessor_names(name));
            }
        }
        let mut changed_files = Vec::new();
        let mut packages = Vec::new();
        for file in &self.files {
            let Some(change) = changed.iter().find(|it| it.path == file.path) else { continue };
            changed_files.push(file);
            if change.new_path.parent() != change.path.parent() {
                packages.push(&file.package);
                words.push(file.package.clone());
            }
        }
        let subtypes = self.reached_from(&changed_files, |file| &file.supertypes);
        let dependents = self.reached_from(&changed_files, |file| &file.words);
        let is_member = matches!(trial.kind, Kind::Field | Kind::Method);
        let mut concerned = Vec::new();
        for file in self.files.iter().filter(|file| changed.iter().all(|it| it.path != file.path)) {
            let depends = dependents.contains(&*file.path);
            let spells = words.iter().any(|word| file.words.contains(word));
            let is_neighbour = packages.contains(&&file.package);
            if subtypes.contains(&*file.path) || (spells && !is_member) || (depends && (spells || is_neighbour)) {
                concerned.push(&*file.path);
            }
        }
        concerned
    }

    /// The files whose `names` have a class of `start`, or of another such file.
    fn reached_from(&self, start: &[&Source], names: fn(&Source) -> &HashSet<String>) -> HashSet<&Path> {
        let mut pending: Vec<_> = start.iter().flat_map(|file| &file.classes).collect();
        let mut reached = HashSet::new();
        while let Some(class) = pending.pop() {
            for file in &self.files {
                if names(file).contains(class) && reached.insert(&*file.path) {
                    pending.extend(&file.classes);
                }
            }
        }
        reached
    }
}

/// What Lombok may call the methods that it makes for a field.
fn accessor_names(field: &str) -> Vec<String> {
    let mut names = Vec::new();
    for stem in [field, field.strip_prefix("is").unwrap_or(field)] {
        let mut letters = stem.chars();
        let capitalized: String = letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).collect();
        names.extend(["get", "set", "is", "with", "clear"].map(|prefix| format!("{prefix}{capitalized}")));
    }
    // The singular of `@Singular`.
    names.extend(["s", "es"].iter().filter_map(|ending| field.strip_suffix(ending)).map(str::to_owned));
    names.extend(field.strip_suffix("ies").map(|stem| format!("{stem}y")));
    names
}

impl Source {
    fn new(path: &Path, outline: &Outline, tree: &Tree, occurrences: &[Occurrence]) -> Self {
        let mut source = Self { path: path.into(), package: outline.text(Outline::SCOPE).into(), ..Self::default() };
        let mut lines = Lines::new(tree.text(), Columns::Utf8);
        let last_of_package = tree.unit().package().and_then(|package| package.names().next_back());
        source.package_position = last_of_package.map(|name| lines.position(name.span().start));
        for occurrence in occurrences {
            let text = occurrence.span.of(tree.text());
            if let Some(kind) = Kind::of(occurrence).filter(|_| thermos_syntax::is_identifier(text)) {
                let position = lines.position(occurrence.span.start);
                source.names.push(NameAt {
                    text: text.into(),
                    position,
                    kind,
                    is_declaration: occurrence.role.is_none(),
                });
            }
        }
        for node in tree.nodes() {
            match node.view() {
                View::Name => _ = source.words.insert(node.text().into()),
                View::Import(import) if import.kind() == ImportKind::OnDemand => {
                    source.words.insert(import.names().dotted());
                }
                View::Class(class) => {
                    source.classes.push(class.name().text().into());
                    let supertypes = class.extends().chain(class.implements());
                    source.supertypes.extend(supertypes.map(|ty| ty.simple_name().text().into_owned()));
                }
                View::New(new) if new.body().is_some() => {
                    _ = source.supertypes.insert(new.ty().simple_name().text().into())
                }
                _ => {}
            }
        }
        source
    }
}
