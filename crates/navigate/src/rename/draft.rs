//! A rename while it is being worked out.

use std::collections::BTreeMap;
use std::path::PathBuf;

use thermos_index::Outline;
use thermos_resolve::{Declaration, Origin};

use super::Affected;
use super::family::{Family, Member};
use super::resources::OtherFile;
use crate::Possible;

#[derive(Default)]
pub(super) struct Draft {
    /// One for a rename, none for a move, and any number where an editor renames several files.
    pub(super) families: Vec<Family>,
    pub(super) files: Vec<Affected>,
    pub(super) other_files: BTreeMap<PathBuf, OtherFile>,
    /// The packages that will be no more.
    pub(super) emptied_packages: Vec<String>,
    /// Where a local variable or a type parameter may be used unseen.
    pub(super) possible_local_uses: Vec<Possible>,
    pub(super) warnings: Vec<String>,
}

impl Draft {
    /// Adds a family, and the files with its replacements.
    pub(super) fn add(&mut self, family: Family, files: Vec<Affected>) {
        self.families.push(family);
        for file in files {
            match self.file_mut(file.document.origin) {
                Some(known) => {
                    known.add_replacements(file.replacements);
                    known.new_path = known.new_path.take().or(file.new_path);
                }
                None => self.files.push(file),
            }
        }
    }

    pub(super) fn file(&self, origin: Origin) -> Option<&Affected> {
        self.files.iter().find(|file| file.document.origin == origin)
    }

    pub(super) fn file_mut(&mut self, origin: Origin) -> Option<&mut Affected> {
        self.files.iter_mut().find(|file| file.document.origin == origin)
    }

    /// Everything that gets a new name, in the order of the keys.
    pub(super) fn members(&self) -> Vec<&Member> {
        let mut members: Vec<_> = self.families.iter().flat_map(|family| family.members.values()).collect();
        members.sort_by_key(|member| member.declaration.key);
        members
    }

    pub(super) fn name_afterwards<'d>(&'d self, declaration: &'d Declaration) -> &'d str {
        let member = self.families.iter().find_map(|family| family.members.get(&declaration.key));
        member.map_or(declaration.name(), |member| &member.new_name)
    }

    pub(super) fn package_afterwards<'d>(&'d self, declaration: &'d Declaration) -> &'d str {
        let new_package = self.file(declaration.origin).and_then(|file| file.new_package.as_deref());
        new_package.unwrap_or(declaration.outline.text(Outline::SCOPE))
    }

    /// The canonical name (JLS 6.7); `None` for a local or anonymous class and its members.
    pub(super) fn canonical_name_afterwards(&self, class: &Declaration) -> Option<String> {
        let qualifier = match class.owner() {
            Some(outer) => self.canonical_name_afterwards(&outer)?,
            None if class.is_top_level() => self.package_afterwards(class).to_owned(),
            None => return None,
        };
        Some(qualified(&qualifier, self.name_afterwards(class)))
    }
}

pub(super) fn qualified(qualifier: &str, name: &str) -> String {
    if qualifier.is_empty() { name.to_owned() } else { format!("{qualifier}.{name}") }
}
