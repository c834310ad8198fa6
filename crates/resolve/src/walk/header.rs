//! The top of a file: its package, imports and module (JLS 7).

use thermos_index::{Name, Role, Usage};
use thermos_syntax::ast::{self, List, View};
use thermos_syntax::{DirectiveKind, ImportKind, Node};

use super::Walker;
use crate::classes::{Class, Scope};
use crate::lookup::Found;
use crate::recorder::{Recorder, Referent, Sought};

impl<'a, 't, R: Recorder<'a, 't>> Walker<'_, 'a, 't, R> {
    pub(super) fn compilation_unit(&mut self) {
        let scope = self.classes.unit_scope(self.unit);
        let classes: Vec<_> = self.classes.top_level_classes(self.unit).collect();
        // That of a compact source file (JLS 8.1.8).
        let implicit_class = classes.first().filter(|class| class.declared().implicit);
        self.recorder.scope(self.tree.root(), scope);

        for node in self.tree.unit().declarations() {
            if !self.is_in_region(node) {
                continue;
            }
            let is_declared_here =
                |class: &&&Class| !class.declared().implicit && class.declared().span.start == node.span().start;
            match node.view() {
                View::Package(package) => {
                    self.documentation(node, scope, &[]);
                    self.annotations(package.modifiers(), scope);
                }
                View::Import(import) => self.import(import),
                View::Module(module) => self.module(module, scope),
                View::Class(syntax) if let Some(class) = classes.iter().find(is_declared_here) => {
                    self.class(syntax, class)
                }
                _ => {
                    if let Some(class) = implicit_class {
                        self.member(node, class, None);
                    }
                }
            }
        }
    }

    fn import(&mut self, import: ast::Import<'t>) {
        let names: Vec<_> = import.names().collect();
        let Some((&last, qualifier)) = names.split_last() else { return };
        match import.kind() {
            ImportKind::Module => self.module_name(import.names()),
            ImportKind::OnDemand => {
                self.canonical_name(&names);
            }
            ImportKind::Single | ImportKind::StaticOnDemand => {
                if self.canonical_name(&names).is_none() {
                    self.unresolved(last, Usage::Type, Sought::InWorld);
                }
            }
            ImportKind::Static => match self.canonical_name(qualifier) {
                Some(class) => self.imported_members(class, last),
                None => self.unresolved(last, Usage::Anything, Sought::InWorld),
            },
        }
    }

    /// A static import names every static member that is spelled so.
    fn imported_members(&mut self, class: &'a Class<'a>, name: Node<'t>) {
        let site = self.types.raw(class);
        let field = self.lookup.field(site, name.name());
        let methods = self.lookup.methods_of(class, name.name()).iter().map(|&member| Found { member, site });
        let importable = field.into_iter().chain(methods).filter(|found| self.lookup.is_importable(*found, self.unit));
        let mut referents: Vec<_> = importable.map(|found| Referent::Member(found.member)).collect();
        referents.extend(self.classes.selected_class(class, name.name()).map(Referent::Class));
        if referents.is_empty() {
            self.unresolved(name, Usage::Anything, Sought::InType(site));
        }
        for referent in referents {
            self.bind(name.span(), referent, Role::Use, Sought::InWorld);
        }
    }

    /// Binds the classes in a fully qualified name, and returns the last.
    fn canonical_name(&mut self, names: &[Node<'t>]) -> Option<&'a Class<'a>> {
        // For each identifier, the package that those before it would name.
        let mut packages = Vec::with_capacity(names.len());
        let mut path = String::with_capacity(names.iter().map(|name| name.span().of(self.tree.text()).len() + 1).sum());
        for name in names {
            packages.push(Name::of(path.get(1..).unwrap_or_default()));
            path.extend([".", &name.text()]);
        }
        let (position, mut class) = (1..names.len()).rev().find_map(|position| {
            Some((position, self.classes.top_level_class(packages[position], names[position].name())?))
        })?;
        self.bind(names[position].span(), Referent::Class(class), Role::Use, Sought::InWorld);
        for name in &names[position + 1..] {
            class = self.classes.selected_class(class, name.name())?;
            self.bind(name.span(), Referent::Class(class), Role::Use, Sought::InWorld);
        }
        Some(class)
    }

    fn module(&mut self, module: ast::Module<'t>, scope: &'a Scope<'a>) {
        self.documentation(module.node(), scope, &[]);
        self.annotations(module.modifiers(), scope);
        self.declare(module.name().node().span(), Referent::Module(self.unit));
        for directive in module.directives() {
            match directive.kind() {
                DirectiveKind::Service => self.each_type(directive.types(), scope),
                DirectiveKind::Requires { .. } => self.module_name(directive.subject().names()),
                DirectiveKind::Exports | DirectiveKind::Opens => {
                    for recipient in directive.recipients() {
                        self.module_name(recipient.names());
                    }
                }
            }
        }
    }

    /// A module that is not there, such as an automatic one, is passed over.
    fn module_name(&mut self, names: List<'t, Node<'t>>) {
        let unit = self.classes.module(Name::of(&names.clone().dotted()));
        if let (Some(unit), Some(span)) = (unit, names.span()) {
            self.bind(span, Referent::Module(unit), Role::Use, Sought::InWorld);
        }
    }
}
