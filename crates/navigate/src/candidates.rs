//! The files that could hold part of an answer, judged by spelling alone. Those of them that have no bindings are
//! resolved before the index is asked.

use rustc_hash::FxHashSet;
use thermos_index::{File, Index, Name, SymbolKind};
use thermos_resolve::{Declaration, Origin};
use thermos_syntax::{CLASS_AND_INTERFACE, Flags};

use crate::Navigator;

impl<'s> Navigator<'s> {
    fn index(&self) -> &'s Index {
        self.snapshot.index()
    }

    pub(crate) fn mentioning(&self, name: &str) -> impl Iterator<Item = File<'s>> + use<'s> {
        self.index().mentioning(Name::of(name.split('.').next().unwrap_or_default()).term())
    }

    /// The files that could refer to `declaration`, override it, or be overridden by it.
    pub(crate) fn possible_users(&self, declaration: &Declaration) -> Vec<File<'s>> {
        let mut files: Vec<_> = declaration.accessors().flat_map(|accessor| self.mentioning(accessor.name())).collect();
        files.extend(self.snapshot.file_of(declaration.origin));
        if !declaration.flags().contains(Flags::PRIVATE) || matches!(declaration.origin, Origin::Loose) {
            files.extend(self.mentioning(declaration.name()));
            files.extend(self.possible_meetings(declaration));
        }
        files
    }

    /// The files with a class in which `method` could come to implement another, or be implemented, by inheritance.
    pub(crate) fn possible_meetings(&self, method: &Declaration) -> Vec<File<'s>> {
        let is_virtual =
            method.declared().kind == SymbolKind::Method && !method.flags().intersects(Flags::STATIC | Flags::PRIVATE);
        let Some(owner) = method.owner().filter(|_| is_virtual) else { return Vec::new() };
        let mixed = self.index().extending(CLASS_AND_INTERFACE.term()).map(|(file, _)| file);
        let below: Option<FxHashSet<_>> =
            self.spelled_subtypes(&owner).map(|files| files.iter().map(|file| file.key()).collect());
        mixed.filter(|file| below.as_ref().is_none_or(|below| below.contains(&file.key()))).collect()
    }

    /// The files that could declare a subtype of `class`, direct or not.
    pub(crate) fn possible_subtypes(&self, class: &Declaration) -> Vec<File<'s>> {
        self.spelled_subtypes(class).unwrap_or_else(|| self.index().files().collect())
    }

    /// `None` where spelling cannot tell: below `Object`, or with library classes in between.
    fn spelled_subtypes(&self, class: &Declaration) -> Option<Vec<File<'s>>> {
        (matches!(class.origin, Origin::File(_)) && class.name() != "Object").then_some(())?;
        let (mut pending, mut files) = (vec![Name::of(class.name()).term()], Vec::new());
        let mut seen: FxHashSet<_> = pending.iter().copied().collect();
        while let Some(name) = pending.pop() {
            for (file, subtype) in self.index().extending(name) {
                files.push(file);
                pending.extend(seen.insert(subtype).then_some(subtype));
            }
        }
        Some(files)
    }
}
