//! What a file's imports and its package bring into scope (JLS 7.5).

use thermos_index::{Name, Outline, SymbolKind};
use thermos_syntax::{Flags, Import, ImportKind};

use super::members::{Candidates, Found};
use crate::Resolver;
use crate::keys::owner;
use crate::model::memo::Memo;
use crate::model::{Class, JAVA_LANG, Unit};

pub(crate) struct Imported<'a> {
    kind: ImportKind,
    qualifier: &'a str,
    qualifier_name: Name,
    name: Option<Name>,
    /// The class that the qualifier names, if it is not a package.
    class: Memo<'a, Option<&'a Class<'a>>>,
    /// For a module, the packages that it exports.
    packages: Memo<'a, &'a [Name]>,
}

impl<'a> Resolver<'a> {
    /// The imports of `kind` that can supply `name`.
    fn imports(
        &self,
        unit: &'a Unit<'a>,
        kind: ImportKind,
        name: Name,
    ) -> impl Iterator<Item = &'a Imported<'a>> + use<'a> {
        let outline: &'a Outline = unit.outline;
        let all = unit.imports.get_or_init(|| {
            self.alloc_all(Import::all(outline.file_detail()).map(|import| Imported {
                kind: import.kind,
                qualifier: outline.text(import.qualifier),
                qualifier_name: outline.name(import.qualifier),
                name: import.name.map(|name| outline.name(name)),
                class: Memo::default(),
                packages: Memo::default(),
            }))
        });
        all.iter().filter(move |import| import.kind == kind && import.name.is_none_or(|imported| imported == name))
    }

    fn imported_classes(
        &self,
        unit: &'a Unit<'a>,
        kind: ImportKind,
        name: Name,
    ) -> impl Iterator<Item = &'a Class<'a>> {
        self.imports(unit, kind, name).filter_map(|import| self.qualifying_class(import))
    }

    fn qualifying_class(&self, import: &'a Imported<'a>) -> Option<&'a Class<'a>> {
        self.memo(&import.class, None, || self.canonical_class(import.qualifier))
    }

    /// The class with this fully qualified name.
    pub(crate) fn canonical_class(&self, path: &str) -> Option<&'a Class<'a>> {
        // Most paths end at a top-level class, so the longest package is tried first.
        path.rmatch_indices('.').find_map(|(dot, _)| {
            let mut names = path[dot + 1..].split('.').map(Name::of);
            let top_level = self.find_class(Name::of(&path[..dot]), names.next()?)?;
            names.try_fold(top_level, |class, name| self.member_class(class, name))
        })
    }

    /// The type `name` at the top level of a file, in order of shadowing (JLS 6.4.1).
    #[inline]
    pub(super) fn type_in_file(&self, unit: &'a Unit<'a>, name: Name) -> Option<&'a Class<'a>> {
        self.memo_in(&self.unit_types, (unit.id, name), None, || {
            self.consult(&[owner::file(unit.root_key), name.term()]);
            if let Some(import) = self.imports(unit, ImportKind::Single, name).next() {
                let nested = || self.member_class(self.qualifying_class(import)?, name);
                return self.find_class(import.qualifier_name, name).or_else(nested);
            }
            let in_modules = || {
                let packages = self.imports(unit, ImportKind::Module, name).flat_map(|it| self.exported(it));
                packages.filter_map(|it| self.find_class(*it, name)).find(|class| is_visible(class, unit))
            };
            self.type_by_name(unit, name).or_else(|| self.types_on_demand(unit, name).next()).or_else(in_modules)
        })
    }

    /// What shadows the imports on demand, apart from a single-type import.
    fn type_by_name(&self, unit: &'a Unit<'a>, name: Name) -> Option<&'a Class<'a>> {
        (self.top_level_classes(unit).find(|class| class.name == name))
            .or_else(|| {
                self.imported_classes(unit, ImportKind::Static, name).find_map(|it| self.member_class(it, name))
            })
            .or_else(|| self.find_class(unit.package, name))
    }

    /// Two of them are an error, unless the code is for a release that lacks one, as Java 11 lacks
    /// `java.lang.Record`. So the JDK's go last, but for those that need supertypes, which may be being resolved.
    fn types_on_demand(&self, unit: &'a Unit<'a>, name: Name) -> impl Iterator<Item = &'a Class<'a>> {
        let in_packages = move |of_jdk: bool| {
            let imports = self.imports(unit, ImportKind::OnDemand, name);
            imports.filter(move |it| it.qualifier.starts_with("java.") == of_jdk).map(|it| it.qualifier_name)
        };
        let top_level = move |package| self.find_class(package, name);
        let nested = move |may_inherit: bool| {
            let find = move |owner| match may_inherit {
                true => self.inherited_class(owner, name),
                false => self.declared_class(owner, name).map(|it| self.class(it.owner.unit, it.symbol)),
            };
            let [statics, any] = [ImportKind::StaticOnDemand, ImportKind::OnDemand]
                .map(|kind| self.imported_classes(unit, kind, name).filter_map(find));
            statics.filter(|class| class.flags.contains(Flags::STATIC)).chain(any)
        };
        (in_packages(false).filter_map(top_level).chain(nested(false)))
            .chain(in_packages(true).chain([JAVA_LANG]).filter_map(top_level))
            .chain(nested(true))
            .filter(move |class| is_visible(class, unit))
    }

    /// Whether the imports on demand are left to supply the type `name`, and have more than one.
    pub(crate) fn is_type_imported_twice(&self, unit: &'a Unit<'a>, name: Name) -> bool {
        let mut found = self.types_on_demand(unit, name);
        self.imports(unit, ImportKind::Single, name).next().is_none()
            && self.type_by_name(unit, name).is_none()
            && found.next().is_some_and(|first| found.any(|other| other != first))
    }

    /// The packages that a module and those it requires transitively export to everyone.
    fn exported(&self, import: &'a Imported<'a>) -> &'a [Name] {
        self.memo(&import.packages, &[], || {
            let (mut modules, mut packages, mut at) = (vec![import.qualifier_name], Vec::new(), 0);
            while let Some(&module) = modules.get(at) {
                self.consult(&[owner::module(module)]);
                let outline = self.world.module(module).map(|(_, outline)| outline).unwrap_or_default();
                let symbol = outline.iter().find(|(_, symbol)| symbol.kind == SymbolKind::Module);
                for directive in symbol.into_iter().flat_map(|(symbol, _)| Import::all(outline.detail(symbol))) {
                    let list = if directive.kind == ImportKind::Module { &mut modules } else { &mut packages };
                    if !list.contains(&outline.name(directive.qualifier)) {
                        list.push(outline.name(directive.qualifier));
                    }
                }
                at += 1;
            }
            self.alloc_all(packages)
        })
    }

    /// Those imported by name, or else on demand. Valid code has one at most.
    pub(crate) fn imported_fields(&self, unit: &'a Unit<'a>, name: Name) -> Candidates<'a> {
        let of = |kind| -> Candidates<'a> {
            let fields = self.imported_classes(unit, kind, name).filter_map(|owner| self.field(self.raw(owner), name));
            fields.filter(|it| self.is_importable(*it, unit)).collect()
        };
        Some(of(ImportKind::Static)).filter(|named| !named.is_empty()).unwrap_or_else(|| of(ImportKind::StaticOnDemand))
    }

    pub(super) fn imported_methods(&self, unit: &'a Unit<'a>, name: Name) -> Candidates<'a> {
        let of = |kind| -> Candidates<'a> {
            let methods =
                |owner| self.methods_of(owner, name).iter().map(move |&member| Found { member, site: self.raw(owner) });
            self.imported_classes(unit, kind, name)
                .flat_map(methods)
                .filter(|it| self.is_importable(*it, unit))
                .collect()
        };
        Some(of(ImportKind::Static)).filter(|named| !named.is_empty()).unwrap_or_else(|| of(ImportKind::StaticOnDemand))
    }

    pub(crate) fn is_importable(&self, found: Found<'a>, unit: &'a Unit<'a>) -> bool {
        let is_protected = found.member.flags.contains(Flags::PROTECTED);
        found.member.is_static() && (is_protected || self.is_accessible(found, self.unit_scope(unit), false))
    }
}

fn is_visible(class: &Class, from: &Unit) -> bool {
    class.flags.contains(Flags::PUBLIC) || (!class.flags.contains(Flags::PRIVATE) && class.unit.package == from.package)
}
