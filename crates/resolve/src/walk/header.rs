//! The top of a file: its package, imports and module.

use thermos_index::{Name, Role};
use thermos_syntax::{DirectiveKind, ImportKind, Kind, Node, Span};

use super::{Bound, Walker};
use crate::keys::owner;
use crate::lookup::{Found, Scope};
use crate::model::{Class, Unit};

impl<'a, 't> Walker<'_, 'a, 't> {
    pub(super) fn file(&mut self, unit: &'a Unit<'a>) {
        let resolver = self.resolver;
        let (scope, classes) = (resolver.unit_scope(unit), resolver.top_level_classes(unit).collect::<Vec<_>>());
        let file_class = classes.first().filter(|class| class.declared().implicit);
        for node in self.tree.root().rest(0) {
            if !self.is_in_focus(node) {
                continue;
            }
            let top_level =
                || classes.iter().find(|it| !it.declared().implicit && it.declared().span.start == node.span().start);
            match (node.kind(), file_class) {
                (Kind::Package, _) => {
                    self.documentation(node, scope, &[]);
                    self.annotations(node.child(0), scope);
                }
                (Kind::Import(kind), _) => self.import(node, kind, scope),
                (Kind::Module, _) => self.module(node, scope),
                (Kind::Class(_), _) if top_level().is_some() => {
                    top_level().into_iter().for_each(|class| self.class(node, class))
                }
                (_, Some(class)) => self.member(node, class, None),
                _ => {}
            }
        }
    }

    fn import(&mut self, node: Node<'t>, kind: ImportKind, scope: &'a Scope<'a>) {
        let (resolver, names) = (self.resolver, node.rest(0).collect::<Vec<_>>());
        let Some((&last, qualifier)) = names.split_last() else { return };
        match kind {
            ImportKind::Module => self.module_name(node),
            ImportKind::OnDemand => _ = self.canonical_name(&names),
            ImportKind::Single | ImportKind::StaticOnDemand => {
                if self.canonical_name(&names).is_none() {
                    self.unresolved(last);
                }
            }
            ImportKind::Static => {
                let before = self.canonical_name(qualifier).map(|class| (class, self.out.bindings.len()));
                if let Some((class, _)) = before {
                    let site = resolver.raw(class);
                    let methods = resolver.methods_of(class, last.name()).iter().map(|&member| Found { member, site });
                    let members = resolver.field(site, last.name()).into_iter().chain(methods);
                    for found in members.filter(|found| resolver.is_importable(*found, scope.unit)) {
                        self.bind(last, Bound::Member(found.member), Role::Use);
                    }
                    resolver
                        .member_class(class, last.name())
                        .into_iter()
                        .for_each(|it| self.bind(last, Bound::Class(it), Role::Use));
                }
                if before.is_none_or(|(_, count)| count == self.out.bindings.len()) {
                    self.unresolved(last);
                }
            }
        }
    }

    /// Binds the classes in a fully qualified name, and returns the last.
    fn canonical_name(&mut self, names: &[Node<'t>]) -> Option<&'a Class<'a>> {
        let mut path = String::new();
        let mut packages = Vec::with_capacity(names.len());
        for name in names {
            packages.push(Name::of(path.get(1..).unwrap_or_default()));
            path.extend([".", &name.text()]);
        }
        let find = |at: usize| Some((at, self.resolver.find_class(packages[at], names[at].name())?));
        let (at, mut class) = (1..names.len()).rev().find_map(find)?;
        self.bind(names[at], Bound::Class(class), Role::Use);
        for name in &names[at + 1..] {
            class = self.resolver.member_class(class, name.name())?;
            self.bind(*name, Bound::Class(class), Role::Use);
        }
        Some(class)
    }

    fn module(&mut self, node: Node<'t>, scope: &'a Scope<'a>) {
        self.documentation(node, scope, &[]);
        self.annotations(node.child(0), scope);
        self.note(node.child(1).span(), Bound::Module(scope.unit), None);
        for directive in node.rest(2) {
            match directive.kind() {
                Kind::Directive(DirectiveKind::Service) => directive.rest(0).for_each(|ty| _ = self.ty(ty, scope)),
                Kind::Directive(DirectiveKind::Requires { .. }) => self.module_name(directive.child(0)),
                _ => directive.rest(1).for_each(|module| self.module_name(module)),
            }
        }
    }

    /// `names` has the identifiers as its children. A module that is not there, such as an automatic one, is passed over.
    fn module_name(&mut self, names: Node<'t>) {
        let name = Name::of(&names.dotted(0));
        let span =
            Span { start: names.child(0).span().start, end: names.rest(0).last().map_or(0, |last| last.span().end) };
        self.resolver.consult(&[owner::module(name)]);
        if let Some((origin, outline)) = self.resolver.world.module(name) {
            self.note(span, Bound::Module(self.resolver.unit(origin, outline)), Some(Role::Use));
        }
    }
}
