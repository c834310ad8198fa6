//! A multi-release JAR has a class once for each of several releases, and all must keep one name (JEP 238).

use std::sync::Arc;

use thermos_index::{File, Name, Outline};
use thermos_resolve::{Declaration, Origin, symbol_key};
use thermos_syntax::Flags;
use thermos_workspace::source_root;

use crate::Navigator;

impl<'s> Navigator<'s> {
    /// The same class or member in the sources for other releases.
    pub(super) fn twins(&self, declaration: &Declaration) -> Vec<Declaration> {
        let mut twins = Vec::new();
        let Some(class) = declaration.top_level_class() else { return twins };
        if declaration.flags().contains(Flags::PRIVATE) {
            return twins;
        }
        // Such a key depends on the package, not on the file.
        let key = symbol_key(Origin::Loose, &declaration.outline, declaration.symbol);
        for file in self.twin_files(&class) {
            let outline = Arc::new(file.outline());
            for (id, symbol) in outline.iter() {
                if outline.text(symbol.name) == declaration.name() && symbol_key(Origin::Loose, &outline, id) == key {
                    twins.push(Declaration::new(Origin::File(file.key()), outline.clone(), id));
                }
            }
        }
        twins
    }

    /// The other files that declare the top-level `class`, for other releases.
    pub(super) fn twin_files(&self, class: &Declaration) -> Vec<File<'s>> {
        let Some(own) = self.snapshot.file_of(class.origin) else { return Vec::new() };
        let term = Outline::top_level_term(class.outline.name(Outline::SCOPE), Name::of(class.name()));
        let is_twin = |other: &File| {
            other.scope() == own.scope() && are_releases_of_one_project(source_root(own), source_root(*other))
        };
        self.snapshot.index().declaring(term).filter(is_twin).collect()
    }
}

/// Builds declare such source roots in many ways, but name them in few. Two roots that each have a `src` of their own
/// are two projects.
fn are_releases_of_one_project(one: &str, other: &str) -> bool {
    let shared = one.split('/').zip(other.split('/')).take_while(|(a, b)| a == b).count();
    let differing: Vec<_> = one.split('/').skip(shared).chain(other.split('/').skip(shared)).collect();
    differing.iter().any(|folder| names_a_release(folder)) && !differing.contains(&"src")
}

/// As in `java11`, `java-9`, `jdk17`, `mainJava21` and `META-INF/versions/9`.
fn names_a_release(folder: &str) -> bool {
    let word = folder.trim_end_matches(|c: char| c.is_ascii_digit());
    let kind = word.trim_end_matches(['-', '_']).to_ascii_lowercase();
    word.len() < folder.len() && (kind.is_empty() || ["java", "jdk", "main"].iter().any(|it| kind.ends_with(it)))
}
