//! `@Builder` and `@SuperBuilder`.

use thermos_index::{NameId, SymbolKind};

use super::annotations::Annotation;
use super::{Outliner, Owner, Property, has_method};
use crate::ast::{self, List};
use crate::{Flags, Node, Signature, TypeRef};

/// The type parameters that `@SuperBuilder` adds, named so that they hide none of the user's.
const BUILT_VARIABLE: &str = "C$";
const BUILDER_VARIABLE: &str = "B$";

/// English plurals, longest ending first, with what takes their place.
const SINGULARS: [(&str, &str); 19] = [
    ("children", "child"),
    ("statuses", "status"),
    ("matrices", "matrix"),
    ("vertices", "vertex"),
    ("indices", "index"),
    ("aliases", "alias"),
    ("cookies", "cookie"),
    ("movies", "movie"),
    ("caches", "cache"),
    ("people", "person"),
    ("knives", "knife"),
    ("lves", "lf"),
    ("sses", "ss"),
    ("ches", "ch"),
    ("shes", "sh"),
    ("ies", "y"),
    ("xes", "x"),
    ("men", "man"),
    ("s", ""),
];

/// One builder that is asked for.
struct Plan<'t> {
    annotation: Annotation<'t>,
    class: ast::Class<'t>,
    /// The constructor or the method that is annotated, unless the class is.
    target: Option<ast::Method<'t>>,
    /// The name of the builder's class.
    name: String,
    is_super: bool,
}

impl<'t> Plan<'t> {
    /// The annotated method, which is no constructor.
    fn method(&self) -> Option<ast::Method<'t>> {
        self.target.filter(|target| !target.is_constructor())
    }

    fn type_parameters(&self) -> List<'t, ast::TypeParameter<'t>> {
        match self.method() {
            Some(method) => method.type_parameters(),
            None => self.class.type_parameters(),
        }
    }
}

/// What a builder's methods return.
struct BuilderTypes {
    this: TypeRef,
    built: TypeRef,
}

struct Setter {
    name: String,
    parameters: Vec<TypeRef>,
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
        let name =
            annotation.text("builderClassName").unwrap_or_else(|| self.builder_name(&self.capitalized(&built.text())));
        Some(Plan { annotation, class, target, name, is_super: super_builder.is_some() })
    }

    fn builder_name(&self, class: &str) -> String {
        self.lombok.builder_class.as_deref().unwrap_or("*Builder").replace('*', class)
    }

    pub(super) fn builders(&mut self, owner: Owner, class: ast::Class) {
        for plan in self.plans(class) {
            self.add_builder(owner, &plan);
        }
    }

    /// Adds `builder()`, `toBuilder()` and the builder's class, unless they are written.
    fn add_builder(&mut self, owner: Owner, plan: &Plan) {
        let class = plan.class;
        let access = plan.annotation.access("access").unwrap_or(Flags::PUBLIC);
        let is_static = plan.method().is_none_or(|method| method.modifiers().flags().contains(Flags::STATIC));
        let flags = if is_static { access | Flags::STATIC } else { access };

        let mut arguments = self.type_variables(plan.type_parameters());
        if plan.is_super {
            arguments.extend([wildcard(TypeRef::Missing), wildcard(TypeRef::Missing)]);
        }
        let builder_type = self.class_type(&plan.name, arguments);
        let type_parameters = self.type_parameters(plan.type_parameters());

        let factory = plan.annotation.text("builderMethodName").unwrap_or("builder".into());
        let is_abstract = plan.is_super && class.modifiers().flags().contains(Flags::ABSTRACT);
        if !factory.is_empty() && !is_abstract && !has_method(class, &factory, 0) {
            let signature = Signature { type_parameters, result: builder_type.clone(), ..Signature::default() };
            self.imply(SymbolKind::Method, owner, flags, &factory, class.name(), &signature);
        }
        if plan.annotation.flag("toBuilder") == Some(true) && !has_method(class, "toBuilder", 0) {
            self.imply_method(owner, access, "toBuilder", class.name(), Vec::new(), builder_type);
        }
        let is_written = class.members().filter_map(ast::Class::cast).any(|member| member.name().text() == plan.name);
        if !is_written {
            let header = self.builder_header(plan);
            let symbol = self.imply(SymbolKind::Class, owner, flags, &plan.name, class.name(), &header);
            self.builder_members(Owner { symbol, kind: SymbolKind::Class, class: None }, plan);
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

    fn builder_types<'t>(&mut self, builder: Owner<'t>, plan: &Plan<'t>) -> BuilderTypes {
        if plan.is_super {
            // A builder that is written has names of its own for its last two type parameters.
            let written = builder.class.into_iter().flat_map(ast::Class::type_parameters);
            let mut from_last = written.rev().map(|parameter| parameter.name().text());
            let this = self.builder.name(&from_last.next().unwrap_or(BUILDER_VARIABLE.into()));
            let built = self.builder.name(&from_last.next().unwrap_or(BUILT_VARIABLE.into()));
            return BuilderTypes { this: variable(this), built: variable(built) };
        }
        let arguments = self.type_variables(builder.class.map_or(plan.type_parameters(), ast::Class::type_parameters));
        let this = self.class_type(&plan.name, arguments);
        let built = match plan.target.and_then(ast::Method::result) {
            Some(result) => self.ty(result),
            None => self.this_type(plan.class),
        };
        BuilderTypes { this, built }
    }

    fn builder_members<'t>(&mut self, builder: Owner<'t>, plan: &Plan<'t>) {
        let BuilderTypes { this, built } = self.builder_types(builder, plan);
        // What is generated from a field stands for that field; what is generated from a parameter does not.
        let (properties, accessor_flag) = match plan.target {
            Some(target) if !target.is_compact() => (self.parameters_of(target.parameters()), Flags::empty()),
            _ => (self.fields_of(plan.class), Flags::ACCESSOR),
        };
        let is_written =
            |name: &str, parameters| builder.class.is_some_and(|class| has_method(class, name, parameters));
        let prefix = plan.annotation.text("setterPrefix").unwrap_or_default();
        for property in properties.iter().filter(|property| property.is_assignable()) {
            let stem = property.stem().unwrap_or_else(|| property.name.text().into());
            for Setter { name, parameters } in self.setters(property, &prefix, &stem) {
                if !is_written(&name, parameters.len()) {
                    self.imply_method(
                        builder,
                        Flags::PUBLIC | accessor_flag,
                        &name,
                        property.name,
                        parameters,
                        this.clone(),
                    );
                }
            }
            let signature = Signature::of_field(property.ty.clone());
            self.imply(SymbolKind::Field, builder, Flags::PRIVATE | accessor_flag, &stem, property.name, &signature);
        }
        let build = plan.annotation.text("buildMethodName").unwrap_or("build".into());
        if !is_written(&build, 0) {
            self.imply_method(builder, Flags::PUBLIC, &build, plan.class.name(), Vec::new(), built);
        }
        if plan.is_super && !is_written("self", 0) {
            self.imply_method(builder, Flags::PUBLIC, "self", plan.class.name(), Vec::new(), this);
        }
    }

    /// A `@Singular` collection is filled one element at a time, or from another, and can be cleared.
    fn setters(&mut self, property: &Property, prefix: &str, stem: &str) -> Vec<Setter> {
        let name = self.prefixed(prefix, stem);
        let singular = self.imports.find(property.modifiers, "Singular");
        let (Some(singular), TypeRef::Named { parts, .. }) = (singular, &property.ty) else {
            return vec![Setter { name, parameters: vec![property.ty.clone()] }];
        };
        let arguments = parts.last().into_iter().flat_map(|(_, arguments)| arguments);
        let elements: Vec<_> = arguments.map(without_wildcard).collect();
        let collection = if elements.len() == 2 { "java.util.Map" } else { "java.lang.Iterable" };
        let collection = self.class_type(collection, elements.iter().cloned().map(wildcard).collect());
        let one = singular.text("value").or_else(|| singular_of(stem)).unwrap_or_default();
        vec![
            Setter { name: self.prefixed(prefix, &one), parameters: elements },
            Setter { name, parameters: vec![collection] },
            Setter { name: self.prefixed("clear", stem), parameters: Vec::new() },
        ]
    }
}

fn singular_of(word: &str) -> Option<String> {
    let lowercase = word.to_ascii_lowercase();
    let (plural, singular) = SINGULARS.iter().find(|(plural, _)| lowercase.ends_with(plural))?;
    // What the two endings share keeps its case: `myChildren` gives `myChild`.
    let shared = plural.bytes().zip(singular.bytes()).take_while(|(a, b)| a == b).count();
    Some(word[..word.len() - plural.len() + shared].to_owned() + &singular[shared..])
}

/// `? extends bound`
fn wildcard(bound: TypeRef) -> TypeRef {
    TypeRef::Wildcard { is_super: false, bound: Box::new(bound) }
}

fn without_wildcard(argument: &TypeRef) -> TypeRef {
    match argument {
        TypeRef::Wildcard { bound, .. } => (**bound).clone(),
        _ => argument.clone(),
    }
}

fn variable(name: NameId) -> TypeRef {
    TypeRef::Named { package: None, parts: vec![(name, Vec::new())] }
}
