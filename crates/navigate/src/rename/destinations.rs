//! Refuses a name or a path that is taken.

use std::fs;
use std::path::Path;

use rustc_hash::FxHashSet;
use thermos_index::Name;
use thermos_resolve::Declaration;

use super::draft::qualified;
use super::moves::top_level_classes;
use super::{Attempt, Draft, refuse};
use crate::Navigator;

impl Navigator<'_> {
    pub(super) fn check_destinations(&self, draft: &Draft) -> Attempt<()> {
        for class in self.displaced_classes(draft) {
            let package = draft.package_afterwards(&class);
            let name = draft.name_afterwards(&class);
            if self.sees_class(&class, package, name) {
                let holder = if package.is_empty() { "The unnamed package".into() } else { format!("`{package}`") };
                return refuse(format!("{holder} already has a class called `{name}`."));
            }
            // A package cannot have a class and a subpackage of one name (JLS 7.1).
            let full_name = qualified(package, name);
            if !package.is_empty() && self.files_below(&full_name).next().is_some() {
                return refuse(format!("`{full_name}` is the name of a package."));
            }
            let mut rest = package;
            while let Some((outer, last)) = rest.rsplit_once('.') {
                if self.sees_class(&class, outer, last) {
                    return refuse(format!("`{rest}` is the name of a class."));
                }
                rest = outer;
            }
        }

        let sources = draft.files.iter().filter_map(|file| Some((&*file.document.path, file.new_path.as_ref()?)));
        let others = draft.other_files.iter().filter_map(|(old, file)| Some((&**old, file.new_path.as_ref()?)));
        let mut taken = FxHashSet::default();
        for (old, new) in sources.chain(others) {
            if !taken.insert(new) || (new.symlink_metadata().is_ok() && !differs_in_case_only(old, new)) {
                let shown = new.strip_prefix(self.snapshot.root()).unwrap_or(new);
                return refuse(format!("{} already exists.", shown.display()));
            }
        }
        Ok(())
    }

    /// The top-level classes that get another name or another package.
    pub(super) fn displaced_classes(&self, draft: &Draft) -> Vec<Declaration> {
        let renamed = draft.members().into_iter().map(|member| member.declaration.clone());
        let mut classes: Vec<_> = renamed.filter(Declaration::is_top_level).collect();
        for file in draft.files.iter().filter(|file| file.new_package.is_some()) {
            classes.extend(self.snapshot.file_of(file.document.origin).into_iter().flat_map(top_level_classes));
        }
        classes.sort_by_key(|class| class.key);
        classes.dedup_by_key(|class| class.key);
        classes
    }

    fn sees_class(&self, from: &Declaration, package: &str, name: &str) -> bool {
        self.snapshot.resolve_from(from.origin, |resolver| resolver.has_class(Name::of(package), Name::of(name)))
    }
}

/// Where the file system ignores case, `FOO.java` finds `Foo.java` itself.
fn differs_in_case_only(old: &Path, new: &Path) -> bool {
    old.as_os_str().eq_ignore_ascii_case(new) && fs::canonicalize(old).ok() == fs::canonicalize(new).ok()
}
