//! The types that a file's imports and its package bring into scope (JLS 7.5).

use std::ops::ControlFlow;

use thermos_index::{Name, Outline, SymbolKind};
use thermos_syntax::{Flags, ImportKind};

use super::dependencies::Memo;
use super::{Class, Classes, JAVA_LANG, Unit, first};
use crate::keys::owner;

pub(crate) struct Import<'a> {
    /// Its place among the file's imports.
    pub(crate) position: usize,
    pub(crate) kind: ImportKind,
    qualifier_text: &'a str,
    qualifier: Name,
    /// The last identifier of an import that names one thing.
    pub(crate) name: Option<Name>,
    /// The class that the qualifier names, if it is not a package.
    class: Memo<'a, Option<&'a Class<'a>>>,
    /// For a module, the packages that it exports.
    packages: Memo<'a, &'a [Name]>,
}

/// A class that a file can name simply.
#[derive(Clone, Copy)]
pub(crate) struct FileType<'a> {
    pub(crate) class: &'a Class<'a>,
    /// `None` for a class of the file, of its package or of `java.lang`.
    pub(crate) import: Option<&'a Import<'a>>,
}

impl<'a> Classes<'a> {
    pub(crate) fn imports(&self, unit: &'a Unit<'a>) -> &'a [Import<'a>] {
        let outline: &'a Outline = unit.outline;
        unit.imports.get_or_init(|| {
            let written = thermos_syntax::Import::all(outline.file_detail()).enumerate();
            self.arena.alloc_all(written.map(|(position, import)| Import {
                position,
                kind: import.kind,
                qualifier_text: outline.text(import.qualifier),
                qualifier: outline.name(import.qualifier),
                name: import.name.map(|name| outline.name(name)),
                class: Memo::default(),
                packages: Memo::default(),
            }))
        })
    }

    /// The imports of `kind` that can supply `name`.
    pub(crate) fn imports_of(
        &self,
        unit: &'a Unit<'a>,
        kind: ImportKind,
        name: Name,
    ) -> impl Iterator<Item = &'a Import<'a>> + use<'a> {
        let of_kind = self.imports(unit).iter().filter(move |import| import.kind == kind);
        of_kind.filter(move |import| import.name.is_none_or(|imported| imported == name))
    }

    /// The class that `import` takes members from.
    pub(crate) fn qualifying_class(&self, import: &'a Import<'a>) -> Option<&'a Class<'a>> {
        self.dependencies.memo(&import.class, None, || self.canonical_class(import.qualifier_text))
    }

    /// The class with this fully qualified name.
    fn canonical_class(&self, path: &str) -> Option<&'a Class<'a>> {
        // Most paths end at a top-level class, so the longest package is tried first.
        path.rmatch_indices('.').find_map(|(dot, _)| {
            let mut names = path[dot + 1..].split('.').map(Name::of);
            let top_level = self.top_level_class(Name::of(&path[..dot]), names.next()?)?;
            names.try_fold(top_level, |class, name| self.selected_class(class, name))
        })
    }

    /// The type `name` at the top level of a file, in order of shadowing (JLS 6.4.1).
    #[inline]
    pub(crate) fn type_in_file(&self, unit: &'a Unit<'a>, name: Name) -> Option<FileType<'a>> {
        self.dependencies.memo_in(&self.file_types, (unit.id, name), None, || {
            self.dependencies.consult(&[owner::file(unit.root_key), name.term()]);
            // It shadows the rest even if its class is missing.
            if let Some(import) = self.imports_of(unit, ImportKind::Single, name).next() {
                let nested = || self.selected_class(self.qualifying_class(import)?, name);
                let class = self.top_level_class(import.qualifier, name).or_else(nested)?;
                return Some(FileType { class, import: Some(import) });
            }
            self.type_before_on_demand(unit, name)
                .or_else(|| self.visit_types_on_demand(unit, name, &mut first).break_value())
                .or_else(|| self.type_in_modules(unit, name))
        })
    }

    /// What shadows the imports on demand, apart from a single-type import.
    fn type_before_on_demand(&self, unit: &'a Unit<'a>, name: Name) -> Option<FileType<'a>> {
        if let Some(class) = self.top_level_classes(unit).find(|class| class.name == name) {
            return Some(FileType { class, import: None });
        }
        for import in self.imports_of(unit, ImportKind::Static, name) {
            if let Some(class) = self.qualifying_class(import).and_then(|owner| self.selected_class(owner, name)) {
                return Some(FileType { class, import: Some(import) });
            }
        }
        Some(FileType { class: self.top_level_class(unit.package, name)?, import: None })
    }

    /// Two of them are an error, unless the code is for a release that lacks one, as Java 11 lacks
    /// `java.lang.Record`. So the JDK's go last, but for those that need supertypes, which may be being resolved.
    fn visit_types_on_demand<B>(
        &self,
        unit: &'a Unit<'a>,
        name: Name,
        visit: &mut impl FnMut(FileType<'a>) -> ControlFlow<B>,
    ) -> ControlFlow<B> {
        let mut offer = |class: Option<&'a Class<'a>>, import| match class {
            Some(class) if class.is_visible_from(unit) => visit(FileType { class, import }),
            _ => ControlFlow::Continue(()),
        };
        let on_demand = || self.imports_of(unit, ImportKind::OnDemand, name);
        let with_members = || self.imports_of(unit, ImportKind::StaticOnDemand, name).chain(on_demand());
        let is_of_jdk = |import: &&Import| import.qualifier_text.starts_with("java.");
        let nested = |import: &'a Import<'a>, find: fn(&Self, &'a Class<'a>, Name) -> Option<&'a Class<'a>>| {
            let class = find(self, self.qualifying_class(import)?, name)?;
            (import.kind == ImportKind::OnDemand || class.flags.contains(Flags::STATIC)).then_some(class)
        };

        for import in on_demand().filter(|import| !is_of_jdk(import)) {
            offer(self.top_level_class(import.qualifier, name), Some(import))?;
        }
        for import in with_members() {
            offer(nested(import, Self::own_member_class), Some(import))?;
        }
        for import in on_demand().filter(is_of_jdk) {
            offer(self.top_level_class(import.qualifier, name), Some(import))?;
        }
        offer(self.top_level_class(JAVA_LANG, name), None)?;
        for import in with_members() {
            offer(nested(import, Self::member_class), Some(import))?;
        }
        ControlFlow::Continue(())
    }

    /// Whether the imports on demand are left to supply the type `name`, and have more than one.
    pub(crate) fn is_type_imported_twice(&self, unit: &'a Unit<'a>, name: Name) -> bool {
        let is_shadowed = self.imports_of(unit, ImportKind::Single, name).next().is_some()
            || self.type_before_on_demand(unit, name).is_some();
        if is_shadowed {
            return false;
        }
        let mut earliest = None;
        let mut stop_at_another = |found: FileType<'a>| {
            if *earliest.get_or_insert(found.class) == found.class {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        self.visit_types_on_demand(unit, name, &mut stop_at_another).is_break()
    }

    /// JLS 7.5.5.
    fn type_in_modules(&self, unit: &'a Unit<'a>, name: Name) -> Option<FileType<'a>> {
        for import in self.imports_of(unit, ImportKind::Module, name) {
            let mut classes = self.exported_packages(import).iter().filter_map(|&to| self.top_level_class(to, name));
            if let Some(class) = classes.find(|class| class.is_visible_from(unit)) {
                return Some(FileType { class, import: Some(import) });
            }
        }
        None
    }

    /// The packages that a module and those it requires transitively export to everyone.
    fn exported_packages(&self, import: &'a Import<'a>) -> &'a [Name] {
        self.dependencies.memo(&import.packages, &[], || {
            let mut modules = vec![import.qualifier];
            let mut packages = Vec::new();
            let mut visited = 0;
            while let Some(&module) = modules.get(visited) {
                visited += 1;
                let Some(Unit { outline, .. }) = self.module(module) else { continue };
                let Some((id, _)) = outline.iter().find(|(_, symbol)| symbol.kind == SymbolKind::Module) else {
                    continue;
                };
                for directive in thermos_syntax::Import::all(outline.detail(id)) {
                    let list = if directive.kind == ImportKind::Module { &mut modules } else { &mut packages };
                    let name = outline.name(directive.qualifier);
                    if !list.contains(&name) {
                        list.push(name);
                    }
                }
            }
            self.arena.alloc_all(packages)
        })
    }

    /// The names that a file declares, imports singly, or imports on demand from a class. A package's classes are
    /// not among them: a [`crate::World`] finds those by name alone.
    pub(crate) fn names_in_file(&self, unit: &'a Unit<'a>) -> Vec<Name> {
        let mut names: Vec<_> = self.top_level_classes(unit).map(|class| class.name).collect();
        for import in self.imports(unit) {
            if let Some(name) = import.name {
                names.push(name);
            } else if let Some(class) = self.qualifying_class(import) {
                names.extend(self.member_names(class));
            }
        }
        names.sort_unstable();
        names.dedup();
        names
    }
}
