//! `@Builder` and `@SuperBuilder`: the builder's class, and the methods that make one.

use thermos_index::{NameId, SymbolKind};

use super::annotations::Annotation;
use super::{Outliner, Owner, has_method, member_class, wildcard};
use crate::ast::{self, List};
use crate::{Flags, Kind, Node, Signature, TypeRef};

/// The type parameters that `@SuperBuilder` adds, named so that they hide none of the user's.
pub(super) const BUILT_VARIABLE: &str = "C$";
pub(super) const BUILDER_VARIABLE: &str = "B$";

/// One builder that is asked for. Several can share a class.
pub(super) struct Plan<'t> {
    pub(super) annotation: Annotation<'t>,
    pub(super) class: ast::Class<'t>,
    /// The constructor or the method that is annotated, unless the class is.
    pub(super) target: Option<ast::Method<'t>>,
    /// The name of the builder's class.
    pub(super) name: String,
    pub(super) is_super: bool,
}

impl<'t> Plan<'t> {
    /// The annotated method, which is no constructor.
    fn method(&self) -> Option<ast::Method<'t>> {
        self.target.filter(|target| !target.is_constructor())
    }

    pub(super) fn type_parameters(&self) -> List<'t, ast::TypeParameter<'t>> {
        match self.method() {
            Some(method) => method.type_parameters(),
            None => self.class.type_parameters(),
        }
    }

    pub(super) fn access(&self) -> Flags {
        self.annotation.access("access").unwrap_or(Flags::PUBLIC)
    }

    /// Those of the builder's class, and of `builder()`.
    fn flags(&self) -> Flags {
        let is_static = self.method().is_none_or(|method| method.modifiers().flags().contains(Flags::STATIC));
        if is_static { self.access() | Flags::STATIC } else { self.access() }
    }

    fn is_abstract(&self) -> bool {
        self.is_super && self.class.modifiers().flags().contains(Flags::ABSTRACT)
    }
}

impl Outliner<'_> {
    fn plans<'t>(&self, class: ast::Class<'t>) -> Vec<Plan<'t>> {
        let mut plans = Vec::from_iter(self.plan(class, None));
        for method in class.methods() {
            plans.extend(self.plan(class, Some(method)));
        }
        plans
    }

    fn plan<'t>(&self, class: ast::Class<'t>, target: Option<ast::Method<'t>>) -> Option<Plan<'t>> {
        let modifiers = target.map_or(class.modifiers(), ast::Method::modifiers);
        let super_builder = self.imports.find(modifiers, "SuperBuilder");
        let annotation = super_builder.or(self.imports.find(modifiers, "Builder"))?;
        let built = target.and_then(ast::Method::result).map_or(class.name(), Node::simple_name);
        let built = if built.kind() == Kind::Name { built.text().into() } else { self.capitalized(&built.text()) };
        let name = annotation.name("builderClassName").unwrap_or_else(|| self.builder_name(&built));
        Some(Plan { annotation, class, target, name, is_super: super_builder.is_some() })
    }

    fn builder_name(&self, class: &str) -> String {
        self.lombok.builder_class.as_deref().unwrap_or("*Builder").replace('*', class)
    }

    pub(super) fn builders(&mut self, owner: Owner, class: ast::Class) {
        let plans = self.plans(class);
        for plan in &plans {
            self.builder_factories(owner, plan);
        }
        for (position, plan) in plans.iter().enumerate() {
            if plans[..position].iter().all(|earlier| earlier.name != plan.name) {
                self.builder_class(owner, plan, &plans);
            }
            if plan.is_super && !plan.is_abstract() {
                self.concrete_builder_class(owner, plan);
            }
        }
    }

    /// A builder that is written in part gets the rest.
    pub(super) fn complete_written_builder(&mut self, owner: Owner, class: ast::Class, outer: ast::Class) {
        for plan in self.plans(outer) {
            if class.name().text() == plan.name {
                self.builder_members(owner, &plan);
            }
        }
    }

    /// Adds `builder()`, `toBuilder()` and the constructor that takes a `@SuperBuilder`, unless they are written.
    fn builder_factories(&mut self, owner: Owner, plan: &Plan) {
        let class = plan.class;
        let mut arguments = self.type_variables(plan.type_parameters());
        if plan.is_super {
            arguments.extend([wildcard(TypeRef::Missing), wildcard(TypeRef::Missing)]);
        }
        let builder_type = self.class_type(&plan.name, arguments);

        let factory = plan.annotation.text("builderMethodName").unwrap_or("builder".into());
        if !factory.is_empty() && !plan.is_abstract() && self.methods_called(owner, &factory).is_empty() {
            let type_parameters = self.type_parameters(plan.type_parameters());
            let signature = Signature { type_parameters, result: builder_type.clone(), ..Signature::default() };
            self.imply(SymbolKind::Method, owner, plan.flags(), &factory, class.name(), &signature);
        }
        if plan.annotation.flag("toBuilder") == Some(true) && !has_method(class, "toBuilder", 0) {
            self.imply_method(owner, plan.access(), "toBuilder", class.name(), Vec::new(), builder_type.clone());
        }
        if plan.is_super && !super::constructors::has_constructor(class, &[&plan.name]) {
            self.imply_constructor(owner, class, Flags::PROTECTED, vec![builder_type]);
        }
    }

    /// Adds the class of `plan` unless it is written, with the members of all `plans` that share it.
    fn builder_class(&mut self, owner: Owner, plan: &Plan, plans: &[Plan]) {
        let mut symbols = self.written_symbols(member_class(plan.class, &plan.name).map(ast::Class::name).into_iter());
        if symbols.is_empty() {
            let header = self.builder_header(plan);
            let flags = if plan.is_super { plan.flags() | Flags::ABSTRACT } else { plan.flags() };
            let symbol = self.imply(SymbolKind::Class, owner, flags, &plan.name, plan.class.name(), &header);
            for sharing in plans.iter().filter(|other| other.name == plan.name) {
                self.builder_members(Owner { symbol, kind: SymbolKind::Class, class: None }, sharing);
            }
            symbols.push(symbol);
        }
        if plan.annotation.name("builderClassName").is_none() {
            self.derive(plan.class.name(), &plan.name, symbols);
        }
    }

    /// The subclass that the `builder()` of a `@SuperBuilder` creates.
    fn concrete_builder_class(&mut self, owner: Owner, plan: &Plan) {
        let name = format!("{}Impl", plan.name);
        let mut symbols = self.written_symbols(member_class(plan.class, &name).map(ast::Class::name).into_iter());
        if symbols.is_empty() {
            let mut arguments = self.type_variables(plan.type_parameters());
            let this = self.class_type(&name, arguments.clone());
            arguments.extend([self.this_type(plan.class), this]);
            let header = Signature {
                type_parameters: self.type_parameters(plan.type_parameters()),
                result: self.class_type(&plan.name, arguments),
                ..Signature::default()
            };
            let flags = Flags::PRIVATE | Flags::STATIC | Flags::FINAL;
            symbols.push(self.imply(SymbolKind::Class, owner, flags, &name, plan.class.name(), &header));
        }
        self.derive(plan.class.name(), &name, symbols);
    }

    /// A `@SuperBuilder` has two more type parameters: the class that it builds, and its own subclass.
    fn builder_header(&mut self, plan: &Plan) -> Signature {
        let mut header =
            Signature { type_parameters: self.type_parameters(plan.type_parameters()), ..Signature::default() };
        if !plan.is_super {
            return header;
        }
        let built = self.builder.name(BUILT_VARIABLE);
        let this = self.builder.name(BUILDER_VARIABLE);
        let mut own_arguments = self.type_variables(plan.type_parameters());
        own_arguments.extend([variable(built), variable(this)]);
        header.type_parameters.push((built, vec![self.this_type(plan.class)]));
        header.type_parameters.push((this, vec![self.class_type(&plan.name, own_arguments)]));

        // It extends the superclass's builder, which takes over that class's type arguments.
        if let Some(superclass) = plan.class.extends().next()
            && let TypeRef::Named { package, mut parts } = self.ty(superclass)
        {
            let mut arguments = parts.last_mut().map(|(_, arguments)| std::mem::take(arguments)).unwrap_or_default();
            arguments.extend([variable(built), variable(this)]);
            let name = self.builder_name(&superclass.simple_name().text());
            parts.push((self.builder.name(&name), arguments));
            header.result = TypeRef::Named { package, parts };
        }
        header
    }
}

pub(super) fn variable(name: NameId) -> TypeRef {
    TypeRef::Named { package: None, parts: vec![(name, Vec::new())] }
}
