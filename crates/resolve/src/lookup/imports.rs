//! What a file's imports and its package bring into scope (JLS 7.5).

use thermos_index::{Name, Outline, SymbolKind};
use thermos_syntax::{Flags, Import, ImportKind};

use super::members::{Candidates, Found};
use crate::Resolver;
use crate::keys::owner;
use crate::model::memo::Memo;
use crate::model::{Class, JAVA_LANG, Member, Unit};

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
            let is_visible = |class: &&'a Class<'a>| {
                class.flags.contains(Flags::PUBLIC)
                    || (!class.flags.contains(Flags::PRIVATE) && class.unit.package == unit.package)
            };
            let in_package = |package| self.find_class(package, name).filter(is_visible);
            let as_class = |member: &'a Member<'a>| self.class(member.owner.unit, member.symbol);
            let owners = |kind| self.imported_classes(unit, kind, name);
            let is_static = |class: &&'a Class<'a>| class.flags.contains(Flags::STATIC);
            let nested_on_demand = |find: &dyn Fn(&'a Class<'a>) -> Option<&'a Class<'a>>| {
                let statics = owners(ImportKind::StaticOnDemand).filter_map(find).filter(is_static);
                statics.chain(owners(ImportKind::OnDemand).filter_map(find)).find(is_visible)
            };
            let in_packages = |of_jdk: bool| {
                let imports = self.imports(unit, ImportKind::OnDemand, name);
                imports
                    .filter(|it| it.qualifier.starts_with("java.") == of_jdk)
                    .find_map(|it| in_package(it.qualifier_name))
            };
            if let Some(import) = self.imports(unit, ImportKind::Single, name).next() {
                let nested = || self.member_class(self.qualifying_class(import)?, name);
                return self.find_class(import.qualifier_name, name).or_else(nested);
            }
            (self.top_level_classes(unit).find(|class| class.name == name))
                .or_else(|| owners(ImportKind::Static).find_map(|owner| self.member_class(owner, name)))
                .or_else(|| self.find_class(unit.package, name))
                // Two candidates on demand are an error, unless the code is for a release that lacks one of them,
                // as Java 11 lacks `java.lang.Record`. So the JDK's go last.
                .or_else(|| in_packages(false))
                .or_else(|| nested_on_demand(&|owner| self.declared_class(owner, name).map(as_class)))
                .or_else(|| in_packages(true))
                .or_else(|| in_package(JAVA_LANG))
                .or_else(|| nested_on_demand(&|owner| self.inherited_class(owner, name)))
                .or_else(|| {
                    self.imports(unit, ImportKind::Module, name)
                        .flat_map(|it| self.exported(it))
                        .find_map(|it| in_package(*it))
                })
        })
    }

    /// The packages that a module and those it requires transitively export to everyone.
    fn exported(&self, import: &'a Imported<'a>) -> &'a [Name] {
        self.memo(&import.packages, &[], || {
            let (mut modules, mut packages, mut at) = (vec![import.qualifier_name], Vec::new(), 0);
            while let Some(&module) = modules.get(at) {
                self.consult(&[owner::module(module)]);
                let outline = self.world.module(module).map(|(_, outline)| outline).unwrap_or_default();
                let symbol = outline.symbols().iter().position(|symbol| symbol.kind == SymbolKind::Module);
                for directive in symbol.into_iter().flat_map(|symbol| Import::all(outline.detail(symbol as u32))) {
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

    pub(super) fn imported_field(&self, unit: &'a Unit<'a>, name: Name) -> Option<Found<'a>> {
        let owners =
            [ImportKind::Static, ImportKind::StaticOnDemand].map(|kind| self.imported_classes(unit, kind, name));
        owners
            .into_iter()
            .flatten()
            .filter_map(|owner| self.field(self.raw(owner), name))
            .find(|it| self.is_importable(*it, unit))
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
