//! `@Builder` and `@SuperBuilder`.

use thermos_index::{NameId, SymbolKind};

use super::annotations::Annotation;
use super::{Outliner, Owner, Property, has_method};
use crate::{Flags, Kind, Node, Signature, TypeRef};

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

struct Plan<'t> {
    annotation: Annotation<'t>,
    /// The class, the constructor or the method that is annotated.
    target: Node<'t>,
    class: Node<'t>,
    name: String,
    is_super: bool,
}

impl<'t> Plan<'t> {
    fn is_of_method(&self) -> bool {
        self.target.kind() == Kind::Method && self.target.child(2).is_present()
    }

    fn type_parameters(&self) -> Node<'t> {
        if self.is_of_method() { self.target.child(1) } else { self.class.child(2) }
    }
}

impl Outliner<'_> {
    fn plans<'t>(&self, class: Node<'t>) -> Vec<Plan<'t>> {
        let targets =
            std::iter::once(class).chain(class.child(7).rest(0).filter(|member| member.kind() == Kind::Method));
        let plan = |target: Node<'t>| {
            let extended = self.imports.find(target, "SuperBuilder");
            let annotation = extended.or(self.imports.find(target, "Builder"))?;
            let mut plan = Plan { annotation, target, class, name: String::new(), is_super: extended.is_some() };
            let built = if plan.is_of_method() { target.child(2).simple_name() } else { class.child(1) };
            plan.name = annotation
                .text("builderClassName")
                .unwrap_or_else(|| self.builder_name(&self.prefixed("-", &built.text())[1..]));
            Some(plan)
        };
        targets.filter_map(plan).collect()
    }

    fn builder_name(&self, class: &str) -> String {
        self.lombok.builder_class.as_deref().unwrap_or("*Builder").replace('*', class)
    }

    pub(super) fn builders(&mut self, owner: Owner, class: Node) {
        for plan in self.plans(class) {
            let (at, access) = (class.child(1), plan.annotation.access("access").unwrap_or(Flags::PUBLIC));
            let mut arguments = self.variables(plan.type_parameters());
            arguments.extend(std::iter::repeat_n(
                TypeRef::Wildcard { is_super: false, bound: Box::default() },
                if plan.is_super { 2 } else { 0 },
            ));
            let (result, type_parameters) =
                (self.library_type(&plan.name, arguments), self.type_parameters(plan.type_parameters()));
            let factory = plan.annotation.text("builderMethodName").unwrap_or("builder".into());
            let is_static = !plan.is_of_method() || plan.target.child(0).flags().contains(Flags::STATIC);
            let flags = if is_static { access | Flags::STATIC } else { access };
            let is_abstract = plan.is_super && class.child(0).flags().contains(Flags::ABSTRACT);
            if !(factory.is_empty() || is_abstract || has_method(class, &factory, 0)) {
                let signature = Signature { type_parameters, result: result.clone(), ..Signature::default() };
                self.imply(SymbolKind::Method, owner, flags, &factory, at, &signature);
            }
            if plan.annotation.flag("toBuilder") == Some(true) && !has_method(class, "toBuilder", 0) {
                self.imply_method(owner, access, "toBuilder", at, Vec::new(), result);
            }
            if !class
                .child(7)
                .rest(0)
                .any(|member| matches!(member.kind(), Kind::Class(_)) && member.child(1).text() == plan.name)
            {
                let (kind, signature) = (SymbolKind::Class, self.builder_header(&plan));
                let builder =
                    Owner { symbol: self.imply(kind, owner, flags, &plan.name, at, &signature), kind, node: None };
                self.builder_methods(builder, &plan);
            }
        }
    }

    /// A builder that is written in part gets the rest.
    pub(super) fn complete_written_builder(&mut self, owner: Owner, class: Node, outer: Node) {
        for plan in self.plans(outer).iter().filter(|plan| class.child(1).text() == plan.name) {
            self.builder_methods(owner, plan);
        }
    }

    /// A `@SuperBuilder` has two more type parameters: the class that it builds, and its own subclass.
    fn builder_header(&mut self, plan: &Plan) -> Signature {
        let mut header =
            Signature { type_parameters: self.type_parameters(plan.type_parameters()), ..Signature::default() };
        if !plan.is_super {
            return header;
        }
        let extra = ["C$", "B$"].map(|name| self.builder.name(name));
        let own = [self.variables(plan.type_parameters()), extra.map(variable).into()].concat();
        header.type_parameters.extend([
            (extra[0], vec![self.this_type(plan.class)]),
            (extra[1], vec![self.library_type(&plan.name, own)]),
        ]);
        let superclass = plan.class.child(4).child(0);
        if let TypeRef::Named { package, mut parts } = self.ty(superclass) {
            let inherited = parts.last_mut().map(|(_, arguments)| std::mem::take(arguments)).unwrap_or_default();
            let name = self.builder_name(&superclass.simple_name().text());
            parts.push((self.builder.name(&name), [inherited, extra.map(variable).into()].concat()));
            header.result = TypeRef::Named { package, parts };
        }
        header
    }

    fn builder_methods(&mut self, builder: Owner, plan: &Plan) {
        let written_variable = |back: usize| {
            builder.node.and_then(|class| class.child(2).rest(0).nth_back(back)).map(|it| it.child(1).text())
        };
        let [this, built] = match plan.is_super {
            true => [(0, "B$"), (1, "C$")]
                .map(|(back, name)| variable(self.builder.name(&written_variable(back).unwrap_or(name.into())))),
            false => {
                let arguments = self.variables(builder.node.map_or(plan.type_parameters(), |class| class.child(2)));
                [
                    self.library_type(&plan.name, arguments),
                    if plan.is_of_method() { self.ty(plan.target.child(2)) } else { self.this_type(plan.class) },
                ]
            }
        };
        let is_of_class = plan.target.kind() != Kind::Method || !plan.target.child(4).is_present();
        let properties =
            if is_of_class { self.fields_of(plan.class) } else { self.parameters_of(plan.target.child(4)) };
        let (prefix, flags) = (
            plan.annotation.text("setterPrefix").unwrap_or_default(),
            if is_of_class { Flags::ACCESSOR } else { Flags::empty() },
        );
        let add = |it: &mut Self, name: &str, at: Node, flags, parameters: Vec<TypeRef>, result: &TypeRef| {
            if !builder.node.is_some_and(|class| has_method(class, name, parameters.len())) {
                it.imply_method(builder, Flags::PUBLIC | flags, name, at, parameters, result.clone());
            }
        };
        for property in properties.iter().filter(|property| property.is_assignable()) {
            let stem = property.stem().unwrap_or_else(|| property.name.text().into());
            for (name, parameters) in self.setters(property, &prefix, &stem) {
                add(self, &name, property.name, flags, parameters, &this);
            }
            let signature = Signature { result: property.ty.clone(), ..Signature::default() };
            self.imply(SymbolKind::Field, builder, Flags::PRIVATE | flags, &stem, property.name, &signature);
        }
        add(
            self,
            &plan.annotation.text("buildMethodName").unwrap_or("build".into()),
            plan.class.child(1),
            Flags::empty(),
            Vec::new(),
            &built,
        );
        if plan.is_super {
            add(self, "self", plan.class.child(1), Flags::empty(), Vec::new(), &this);
        }
    }

    /// A `@Singular` collection is filled one element at a time, or from another, and can be cleared.
    fn setters(&mut self, property: &Property, prefix: &str, stem: &str) -> Vec<(String, Vec<TypeRef>)> {
        let (Some(singular), TypeRef::Named { parts, .. }) =
            (self.imports.find(property.declaration, "Singular"), &property.ty)
        else {
            return vec![(self.prefixed(prefix, stem), vec![property.ty.clone()])];
        };
        let element = |argument: &TypeRef| {
            if let TypeRef::Wildcard { bound, .. } = argument { (**bound).clone() } else { argument.clone() }
        };
        let elements: Vec<_> = parts.last().into_iter().flat_map(|(_, arguments)| arguments).map(element).collect();
        let wildcards =
            elements.iter().map(|it| TypeRef::Wildcard { is_super: false, bound: Box::new(it.clone()) }).collect();
        let many =
            self.library_type(if elements.len() == 2 { "java.util.Map" } else { "java.lang.Iterable" }, wildcards);
        let derived = SINGULARS.iter().find(|(plural, _)| stem.to_ascii_lowercase().ends_with(plural)).map(
            |(plural, singular)| {
                let kept = plural.bytes().zip(singular.bytes()).take_while(|(a, b)| a == b).count();
                stem[..stem.len() - plural.len() + kept].to_owned() + &singular[kept..]
            },
        );
        let one = singular.text("value").or(derived).unwrap_or_default();
        vec![
            (self.prefixed(prefix, &one), elements),
            (self.prefixed(prefix, stem), vec![many]),
            (self.prefixed("clear", stem), Vec::new()),
        ]
    }
}

fn variable(name: NameId) -> TypeRef {
    TypeRef::Named { package: None, parts: vec![(name, Vec::new())] }
}
