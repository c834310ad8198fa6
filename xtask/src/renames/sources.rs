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
    supertypes: Vec<String>,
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

    /// The files that spell the old name or the new, share a package with a moved class, or extend a changed one.
    pub(super) fn unchanged_but_concerned(&self, trial: &Trial, changed: &[Changed]) -> Vec<&Path> {
        if trial.kind.is_local() {
            return Vec::new();
        }
        let is_changed = |file: &Source| changed.iter().any(|it| it.path == file.path);
        let mut words = Vec::new();
        for name in [&trial.old_name, trial.new_name.rsplit('.').next().unwrap_or_default()] {
            words.push(name.to_owned());
            if trial.kind == Kind::Field {
                words.extend(accessor_names(name));
            }
        }
        let mut packages = Vec::new();
        let mut classes: HashSet<&String> = HashSet::new();
        for file in self.files.iter().filter(|file| is_changed(file)) {
            classes.extend(&file.classes);
            if changed.iter().any(|it| it.path == file.path && it.new_path.parent() != it.path.parent()) {
                packages.push(&file.package);
                words.push(file.package.clone());
                words.extend(file.classes.iter().cloned());
            }
        }
        let extends_one = |file: &Source, classes: &HashSet<_>| file.supertypes.iter().any(|it| classes.contains(it));
        loop {
            let known = classes.len();
            for file in &self.files {
                if extends_one(file, &classes) {
                    classes.extend(&file.classes);
                }
            }
            if classes.len() == known {
                break;
            }
        }
        let is_concerned = |file: &&Source| {
            words.iter().any(|word| file.words.contains(word))
                || packages.contains(&&file.package)
                || extends_one(file, &classes)
        };
        self.files.iter().filter(|file| !is_changed(file)).filter(is_concerned).map(|file| &*file.path).collect()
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
                View::New(new) if new.body().is_some() => source.supertypes.push(new.ty().simple_name().text().into()),
                _ => {}
            }
        }
        source
    }
}
