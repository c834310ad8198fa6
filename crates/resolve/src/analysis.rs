//! What a walk found, in types that outlive the resolver.

use thermos_index::{FileBindings, Name, Role, SymbolKey, SymbolKind};
use thermos_syntax::{Flags, Span};

use crate::model::{CONSTRUCTOR, Unit};
use crate::types::Ty;
use crate::walk::{Binding, Bound, Focus};
use crate::{Declaration, Origin, Resolver, Source};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LocalKind {
    Variable,
    Parameter,
    TypeParameter,
    Label,
}

#[derive(Debug, Clone)]
pub enum Target {
    Symbol(Declaration),
    /// Something that only this file can name, by the offset of its declaration.
    Local {
        offset: u32,
        kind: LocalKind,
    },
    Unresolved,
}

impl Target {
    pub fn declaration(&self) -> Option<&Declaration> {
        if let Self::Symbol(declaration) = self { Some(declaration) } else { None }
    }

    /// Whether two targets in one file are the same thing.
    pub fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Symbol(a), Self::Symbol(b)) => a.key == b.key,
            (Self::Local { offset: a, .. }, Self::Local { offset: b, .. }) => a == b,
            _ => false,
        }
    }
}

/// A name in a file. A static import has one for each member that it imports.
#[derive(Debug, Clone)]
pub struct Occurrence {
    pub span: Span,
    /// `None` where the name is declared.
    pub role: Option<Role>,
    pub target: Target,
    /// What the name is a reference to as well: a constructor's class, or an accessor's field.
    pub alias: Option<Declaration>,
    /// Errors or missing types left more than one overload possible.
    pub is_guess: bool,
    /// For a declaration, how many others it repeats, overrides or clashes with; for a use, whether it is ambiguous.
    /// A rename must not change that.
    pub rivals: u32,
}

impl Occurrence {
    /// The target, if it is a symbol, and the alias.
    pub fn symbols(&self) -> impl Iterator<Item = &Declaration> {
        self.target.declaration().into_iter().chain(&self.alias)
    }
}

#[derive(Debug, Clone)]
pub struct Override {
    pub upper: Declaration,
    pub lower: Declaration,
}

#[derive(Debug, Clone, Default)]
pub struct Analysis {
    /// In order of position.
    pub occurrences: Vec<Occurrence>,
    /// Among the methods that the file's classes declare or inherit.
    pub overrides: Vec<Override>,
}

/// What one name stands for, with what lies next to it.
#[derive(Debug, Clone)]
pub struct Subject {
    pub occurrence: Occurrence,
    /// The methods that it overrides, or the direct supertypes.
    pub above: Vec<Declaration>,
    /// The type of a variable or of a method's result, as text.
    pub type_text: String,
    /// The classes that this type consists of.
    pub type_classes: Vec<Declaration>,
}

impl<'a> Resolver<'a> {
    /// Resolves a whole file, for the index.
    pub fn bind(&self, source: &Source) -> FileBindings {
        self.recorder.start_file();
        let walked = self.walk(source, Focus::All);
        let mut references = Vec::with_capacity(walked.bindings.len() / 2);
        let mut names = 0;
        for binding in &walked.bindings {
            let (offset, Some(role)) = (binding.span.start, binding.role) else { continue };
            names += u32::from(role != Role::Doc);
            let mut add = |key| references.push((key, offset, role));
            match binding.bound {
                Bound::Local(_) | Bound::TypeVariable(_) => continue,
                Bound::Unresolved(name) => add(SymbolKey(name.0)),
                Bound::Class(class) => add(class.key),
                Bound::Member(member) => add(member.key()),
                Bound::Module(unit) => module(unit).into_iter().for_each(|module| add(module.key)),
            }
            match self.alias(binding, source) {
                Some(Bound::Class(class)) => {
                    references.push((class.key, offset, if role == Role::Doc { role } else { Role::Use }))
                }
                Some(Bound::Member(field)) => references.push((field.key(), offset, role)),
                _ => {}
            }
            if let (true, Bound::Member(member)) = (binding.is_guess, binding.bound) {
                references.push((SymbolKey(member.name.0), offset, Role::Unresolved));
            }
        }
        for &(class, offset) in &walked.classes {
            references
                .extend(self.superclasses(class).iter().map(|above| (above.key, offset, Role::Subtype(class.key))));
            let compiled =
                self.superclasses(class).iter().filter(|above| matches!(above.unit.origin, Origin::Library(_)));
            let beyond = compiled.flat_map(|above| &self.ancestors(above)[1..]);
            references.extend(beyond.map(|above| (above.key, offset, Role::InheritedBelow(class.key))));
        }
        for edge in &walked.edges {
            let (upper, lower) = (edge.upper.key(), edge.lower.key());
            match edge.through.map(|class| class.declared().offset) {
                None => references.push((upper, edge.lower.declared().offset, Role::OverriddenBy(lower))),
                Some(at) => references
                    .extend([(upper, at, Role::InheritedBelow(lower)), (lower, at, Role::InheritedAbove(upper))]),
            }
        }
        FileBindings { references, consulted: self.recorder.terms(), names }
    }

    /// Resolves a whole file.
    pub fn analyze(&self, source: &Source) -> Analysis {
        let mut walked = self.walk(source, Focus::Checked);
        walked.bindings.sort_by_key(|binding| binding.span);
        let overrides = walked.edges.iter().map(|edge| Override { upper: edge.upper.into(), lower: edge.lower.into() });
        Analysis {
            occurrences: walked.bindings.iter().map(|binding| self.occurrence(binding, source)).collect(),
            overrides: overrides.collect(),
        }
    }

    /// The names in a file's imports.
    pub fn analyze_imports(&self, source: &Source) -> Vec<Occurrence> {
        self.walk(source, Focus::Imports).bindings.iter().map(|binding| self.occurrence(binding, source)).collect()
    }

    /// What the name at `offset` stands for. Only the member around it is resolved. At the brace that opens an
    /// anonymous class, it is that class.
    pub fn subjects_at(&self, source: &Source, offset: u32) -> Vec<Subject> {
        let mut walked = self.walk(source, Focus::At(offset));
        let anonymous = walked.classes.iter().filter(|(class, _)| class.anonymous_base.get().is_some());
        for (class, _) in anonymous.filter(|(class, _)| class.declared().offset == offset) {
            let span = Span { start: offset, end: offset + 1 };
            walked.bindings.push(Binding {
                span,
                bound: Bound::Class(class),
                role: None,
                is_guess: false,
                is_ambiguous: false,
                ty: None,
            });
        }
        walked.bindings.retain(|binding| binding.span.touches(offset));
        // Where two names meet, the cursor is on the second. An enum constant is not its constructor's call.
        let best = walked.bindings.iter().map(|binding| (binding.span, binding.role.is_none())).max();
        walked.bindings.retain(|binding| Some((binding.span, binding.role.is_none())) == best);
        walked.bindings.iter().map(|binding| self.subject(binding, self.occurrence(binding, source))).collect()
    }

    /// As [`Self::subjects_at`], for a symbol of a file's outline.
    pub fn subject_of(&self, declaration: &Declaration) -> Option<Subject> {
        let (unit, symbol) = (self.unit(declaration.origin, declaration.outline.clone()), declaration.declared());
        let bound = match symbol.parent {
            _ if symbol.kind == SymbolKind::Module => Bound::Module(unit),
            _ if symbol.kind.is_type() => Bound::Class(self.class(unit, declaration.symbol)),
            parent => Bound::Member(
                self.every_member(self.class(unit, parent?)).iter().find(|it| it.symbol == declaration.symbol)?,
            ),
        };
        let binding = Binding {
            span: (symbol.offset..symbol.offset).into(),
            bound,
            role: None,
            is_guess: false,
            is_ambiguous: false,
            ty: None,
        };
        let occurrence = Occurrence {
            span: binding.span,
            role: None,
            target: target(bound),
            alias: None,
            is_guess: false,
            rivals: 0,
        };
        Some(self.subject(&binding, occurrence))
    }

    /// Whether `package` has a top-level class called `name`.
    pub fn has_class(&self, package: Name, name: Name) -> bool {
        self.find_class(package, name).is_some()
    }

    fn subject(&self, binding: &Binding<'a>, occurrence: Occurrence) -> Subject {
        let (above, ty) = match binding.bound {
            Bound::Class(class) => (self.superclasses(class).iter().map(|it| (*it).into()).collect(), self.raw(class)),
            Bound::Member(member) => {
                let declared =
                    if member.name == CONSTRUCTOR { self.raw(member.owner) } else { self.member_type(member).result };
                (self.overridden(member).into_iter().map(Into::into).collect(), binding.ty.unwrap_or(declared))
            }
            Bound::Local(local) => (Vec::new(), local.ty.get()),
            Bound::TypeVariable(variable) => (Vec::new(), self.upper(variable)),
            Bound::Module(_) | Bound::Unresolved(_) => (Vec::new(), Ty::UNKNOWN),
        };
        let classes = self.class_types(ty.innermost()).into_iter().filter_map(Ty::as_class);
        Subject {
            occurrence,
            above,
            type_text: self.display(ty),
            type_classes: classes.map(|ty| ty.class.into()).collect(),
        }
    }

    fn occurrence(&self, binding: &Binding<'a>, source: &Source) -> Occurrence {
        let alias = self
            .alias(binding, source)
            .and_then(|alias| if let Target::Symbol(it) = target(alias) { Some(it) } else { None });
        let Binding { span, role, bound, is_guess, .. } = *binding;
        let rivals = if role.is_none() { self.rivals(bound) as u32 } else { binding.is_ambiguous.into() };
        Occurrence { span, role, target: target(bound), alias, is_guess, rivals }
    }

    #[inline]
    fn alias(&self, binding: &Binding<'a>, source: &Source) -> Option<Bound<'a>> {
        let Bound::Member(member) = binding.bound else { return None };
        let owner = member.owner;
        if member.name == CONSTRUCTOR {
            // Not `this`, `super`, `new` or an enum constant.
            let is_named = binding.span.of(source.tree.text()) == owner.unit.outline.text(owner.declared().name);
            return (is_named && (owner.kind != SymbolKind::Enum || binding.role != Some(Role::Call)))
                .then_some(Bound::Class(owner));
        }
        let field = if member.flags.contains(Flags::ACCESSOR) {
            // That of a builder stands for a field of the class around it.
            let fields = owner.outward().take(2).flat_map(|class| self.every_member(class)).filter(|it| it.is_field());
            { fields }.find(|it| it.declared().offset == member.declared().offset && !it.declared().implicit)
        } else if owner.kind == SymbolKind::Record
            && member.kind == SymbolKind::Method
            && self.member_type(member).parameters.is_empty()
        {
            self.own_members(owner, member.name).iter().find(|it| it.flags.contains(Flags::COMPONENT))
        } else {
            None
        };
        field.map(Bound::Member)
    }
}

fn target(bound: Bound) -> Target {
    match bound {
        Bound::Class(class) => Target::Symbol(class.into()),
        Bound::Member(member) => Target::Symbol(member.into()),
        Bound::Module(unit) => module(unit).map_or(Target::Unresolved, Target::Symbol),
        Bound::Local(local) => Target::Local { offset: local.offset, kind: local.kind },
        Bound::TypeVariable(variable) => variable
            .offset
            .get()
            .map_or(Target::Unresolved, |offset| Target::Local { offset, kind: LocalKind::TypeParameter }),
        Bound::Unresolved(_) => Target::Unresolved,
    }
}

fn module(unit: &Unit) -> Option<Declaration> {
    let (symbol, _) = unit.outline.iter().find(|(_, symbol)| symbol.kind == SymbolKind::Module)?;
    Some(Declaration::new(unit.origin, unit.outline.clone(), symbol))
}
