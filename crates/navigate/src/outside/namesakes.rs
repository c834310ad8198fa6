//! Several projects in one workspace can each have a class of one qualified name. A file then means its own project's.

use thermos_index::{Name, Outline};
use thermos_resolve::Declaration;
use thermos_workspace::Snapshot;

use super::Hit;
use super::names::Class;

/// The folders of the projects that declare the name, each with its last slash.
pub(super) struct Namesakes {
    own: String,
    others: Vec<String>,
}

impl Namesakes {
    pub(super) fn of(snapshot: &Snapshot, declaration: &Declaration, class: &Class) -> Self {
        let Some(file) = snapshot.file_of(declaration.origin) else {
            return Self { own: String::new(), others: Vec::new() };
        };
        let own = project_folder(file.path());
        let term = Outline::top_level_term(Name::of(&class.package), Name::of(class.top_level_name()));
        let mut others: Vec<_> = snapshot.index().declaring(term).map(|file| project_folder(file.path())).collect();
        others.retain(|other| *other != own);
        Self { own, others }
    }

    /// Drops the hits in a namesake's project. Those in a project that declares no such class are not certain.
    pub(super) fn narrow(&self, path: &str, mut hits: Vec<Hit>) -> Vec<Hit> {
        if self.others.is_empty() {
            return hits;
        }
        let folder = project_folder(path);
        if self.others.contains(&folder) {
            hits.clear();
        }
        for hit in &mut hits {
            hit.is_certain &= folder == self.own;
        }
        hits
    }
}

/// The folder above the first `src`, or else the file's own.
fn project_folder(path: &str) -> String {
    let folders = path.split_inclusive('/').filter(|step| step.ends_with('/'));
    folders.take_while(|step| *step != "src/").collect()
}
