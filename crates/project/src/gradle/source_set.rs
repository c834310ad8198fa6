//! Source sets, each of which becomes a module: their folders, and what they are compiled with.

use std::collections::{BTreeSet, VecDeque};
use std::path::Path;

use super::notation::Notation;
use super::subproject::Subproject;
use crate::Module;
use crate::inputs::Disk;

/// The configurations that a source set compiles with, and its users too.
const EXPORTED: [&str; 3] = ["api", "compile", "compileOnlyApi"];
/// Those that only it compiles with.
const INTERNAL: [&str; 5] = ["implementation", "compileOnly", "optional", "provided", "providedCompile"];

pub(super) struct SourceSet<'s> {
    pub(super) owner: &'s Subproject,
    pub(super) name: String,
}

/// What a source set is compiled with.
pub(super) struct Requirements<'s> {
    /// Other source sets, by position among the build's.
    pub(super) source_sets: Vec<usize>,
    /// All that they and it declare for it, each with the project that declares it.
    pub(super) notations: Vec<(&'s Subproject, &'s Notation)>,
}

/// Which of a source set's dependencies another one gets.
#[derive(Clone, Copy, PartialEq)]
enum Reach {
    All,
    Exported,
}

pub(crate) fn module_name(build: &str, path: &str, set: &str) -> String {
    if set == "main" { format!("{build}{path}") } else { format!("{build}{path} ({set})") }
}

/// Where plugins put the sources that they generate for a source set.
pub(crate) fn generated_folders(set: &str) -> [String; 3] {
    if set == "main" {
        ["generated", "generated-sources", "generated-src"].map(|name| format!("build/{name}"))
    } else {
        ["sources/annotationProcessor/java", "sources/proto", "source/proto"]
            .map(|tool| format!("build/generated/{tool}/{set}"))
    }
}

/// The source sets of its own project that `set` builds on. Any set but the main one is some kind of test.
pub(crate) fn sets_below(set: &str) -> impl Iterator<Item = &'static str> {
    ["main", "testFixtures", "test"].into_iter().take_while(move |lower| *lower != set)
}

impl<'s> SourceSet<'s> {
    /// `main`, those that have a folder `src/NAME/java`, and those that a script gives a folder.
    pub(super) fn all_of(owner: &'s Subproject, disk: &Disk) -> Vec<Self> {
        let mut names = BTreeSet::from(["main".to_owned()]);
        for folder in disk.list(&owner.folder.join("src")) {
            if disk.is_folder(&folder.join("java"))
                && let Some(name) = folder.file_name().and_then(|name| name.to_str())
            {
                names.insert(name.to_owned());
            }
        }
        names.extend(owner.source_folders.iter().map(|added| added.source_set.clone()));
        names.into_iter().map(|name| Self { owner, name }).collect()
    }

    /// The module, as yet without a class path. `root` is the build's.
    pub(super) fn module(&self, disk: &Disk, root: &Path) -> Module {
        let Self { owner, name } = self;
        let mut folders = vec![owner.folder.join(format!("src/{name}/java"))];
        folders.extend(generated_folders(name).map(|folder| owner.folder.join(folder)));
        for added in &owner.source_folders {
            if added.source_set == *name {
                folders.push(added.folder.clone());
            }
        }
        Module {
            name: module_name(&disk.show(root), &owner.path, name),
            roots: folders.iter().filter_map(|folder| disk.relative(folder)).collect(),
            encoding: owner.encoding.clone(),
            release: owner.release.clone(),
            ..Module::default()
        }
    }

    /// `sets` are all of the build's, this one among them.
    pub(super) fn requirements(&self, sets: &[Self]) -> Requirements<'s> {
        let find = |path: &str, name: &str| sets.iter().position(|set| set.name == name && set.owner.is_called(path));
        let mut seen: Vec<_> = sets_below(&self.name).filter_map(|name| find(&self.owner.path, name)).collect();
        let mut pending = VecDeque::from([(self, Reach::All)]);
        pending.extend(seen.iter().map(|&sibling| (&sets[sibling], Reach::All)));
        let mut notations = Vec::new();
        while let Some((set, reach)) = pending.pop_front() {
            for declaration in &set.owner.dependencies {
                if !set.has_configuration(&declaration.configuration, reach) {
                    continue;
                }
                notations.push((set.owner, &declaration.notation));
                let Notation::Project { path, source_set } = &declaration.notation else { continue };
                for other in [*source_set, "main"].into_iter().filter_map(|name| find(path, name)) {
                    if !seen.contains(&other) && !std::ptr::eq(&sets[other], self) {
                        seen.push(other);
                        pending.push_back((&sets[other], Reach::Exported));
                    }
                }
            }
        }
        Requirements { source_sets: seen, notations }
    }

    /// `testImplementation` is the `implementation` of `test`; those of `main` have no prefix.
    fn has_configuration(&self, configuration: &str, reach: Reach) -> bool {
        let prefix = if self.name == "main" { "" } else { &self.name };
        let Some(kind) = configuration.strip_prefix(prefix) else { return false };
        let is_among = |kinds: &[&str]| kinds.iter().any(|known| kind.eq_ignore_ascii_case(known));
        is_among(&EXPORTED) || (reach == Reach::All && is_among(&INTERNAL))
    }
}
