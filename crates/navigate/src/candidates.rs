//! The files that could hold part of an answer, judged by spelling alone. Those of them that have no bindings are
//! resolved before the index is asked.

use rustc_hash::FxHashSet;
use thermos_index::{File, Index, Name, SymbolKind};
use thermos_resolve::{Declaration, Origin};
use thermos_syntax::{CLASS_AND_INTERFACE, FUNCTION, Flags};

use crate::Navigator;

impl<'s> Navigator<'s> {
    fn index(&self) -> &'s Index {
        self.snapshot.index()
    }

    pub(crate) fn mentioning(&self, name: &str) -> impl Iterator<Item = File<'s>> + use<'s> {
        // A module's name has dots, and the index knows single identifiers.
        let identifier = name.split('.').next().unwrap_or_default();
        self.index().mentioning(Name::of(identifier).term())
    }

    /// The files that could refer to `declaration`, override it, or be overridden by it.
    pub(crate) fn possible_users(&self, declaration: &Declaration) -> Vec<File<'s>> {
        let mut files: Vec<_> = declaration.accessors().flat_map(|accessor| self.mentioning(accessor.name())).collect();
        files.extend(self.snapshot.file_of(declaration.origin));
        if !declaration.flags().contains(Flags::PRIVATE) || matches!(declaration.origin, Origin::Loose) {
            files.extend(self.mentioning(declaration.name()));
            files.extend(self.possible_inheritors(declaration));
        }
        files
    }

    /// As [`Self::possible_users`], and those that name a private symbol although they may not. Such a name still
    /// leads to it, so leaving them out would make an answer depend on what has been resolved before.
    pub(crate) fn files_to_search(&self, declaration: &Declaration) -> Vec<File<'s>> {
        let mut files = self.possible_users(declaration);
        if declaration.flags().contains(Flags::PRIVATE) {
            files.extend(self.mentioning(declaration.name()));
        }
        files
    }

    /// The files with a class in which `method` could come to implement another, or be implemented, by inheritance
    /// (JLS 8.4.8.1). Such a class has both a superclass and an interface, and need not mention the method.
    fn possible_inheritors(&self, method: &Declaration) -> Vec<File<'s>> {
        if method.declared().kind != SymbolKind::Method || method.flags().intersects(Flags::STATIC | Flags::PRIVATE) {
            return Vec::new();
        }
        let Some(owner) = method.owner() else { return Vec::new() };
        let mut files: Vec<_> = self.index().extending(CLASS_AND_INTERFACE.term()).map(|(file, _)| file).collect();
        if let Some(subtypes) = self.spelled_subtypes(&owner) {
            let subtypes: FxHashSet<_> = subtypes.iter().map(|file| file.key()).collect();
            files.retain(|file| subtypes.contains(&file.key()));
        }
        files
    }

    /// The files that could have a lambda or a method reference that implements an interface or its method.
    pub(crate) fn possible_functions(&self, declaration: &Declaration) -> Vec<File<'s>> {
        let is_method = declaration.declared().kind == SymbolKind::Method;
        let class = if is_method { declaration.owner() } else { Some(declaration.clone()) };
        if class.is_none_or(|class| class.declared().kind != SymbolKind::Interface) {
            return Vec::new();
        }
        self.index().mentioning(FUNCTION.term()).collect()
    }

    /// The files that could declare a subtype of `class`, direct or not.
    pub(crate) fn possible_subtypes(&self, class: &Declaration) -> Vec<File<'s>> {
        self.spelled_subtypes(class).unwrap_or_else(|| self.index().files().collect())
    }

    /// `None` where spelling cannot tell: below `Object`, or with library classes in between.
    fn spelled_subtypes(&self, class: &Declaration) -> Option<Vec<File<'s>>> {
        if !matches!(class.origin, Origin::File(_)) || class.name() == "Object" {
            return None;
        }
        let mut files = Vec::new();
        let mut pending = vec![Name::of(class.name()).term()];
        let mut seen: FxHashSet<_> = pending.iter().copied().collect();
        while let Some(name) = pending.pop() {
            for (file, subtype) in self.index().extending(name) {
                files.push(file);
                if seen.insert(subtype) {
                    pending.push(subtype);
                }
            }
        }
        Some(files)
    }
}
