//! What the name under a cursor stands for, with what lies next to it.

use thermos_index::{Role, SymbolKey, SymbolKind};
use thermos_syntax::ast::View;
use thermos_syntax::{Kind, Span};

use super::{Ancestor, Model, NameUse, Occurrence, Target, ancestry};
use crate::classes::CONSTRUCTOR;
use crate::declaration::Declaration;
use crate::lookup::Lookup;
use crate::recorder::{Binding, Dispatch, Referent, Sought};
use crate::types::{Style, Ty, Types};

#[derive(Debug, Clone)]
pub struct Subject {
    pub occurrence: Occurrence,
    /// The methods that it overrides, or the direct supertypes.
    pub above: Vec<Declaration>,
    /// If it overrides any method: its class, then all above that.
    pub ancestry: Vec<Ancestor>,
    /// The type of a variable or of a method's result, as text.
    pub type_text: String,
    /// The classes that this type consists of.
    pub type_classes: Vec<Declaration>,
    /// The class that it is or is a member of, and all above that.
    pub lineage: Vec<SymbolKey>,
    /// Whether one of those cannot be found.
    pub lacks_a_supertype: bool,
    /// At a call of a method that takes part in overriding.
    pub receiver: Option<Receiver>,
}

/// What a call's receiver says of the method that it reaches at run time.
#[derive(Debug, Clone)]
pub enum Receiver {
    /// It reaches the method that it names, as through `super`.
    Exact,
    /// It is of this class, or below it.
    Of(Declaration),
}

impl<'a> Model<'_, 'a, '_> {
    /// What the name at `offset` stands for. At the brace that opens an anonymous class, it is that class; at
    /// the `->` or `::` of a function, the method that this implements.
    pub fn subjects_at(&self, offset: u32) -> Vec<Subject> {
        let mut touching: Vec<_> = self.record.bindings.iter().filter(|it| it.span.touches(offset)).copied().collect();
        for &class in &self.record.classes {
            if class.anonymous_base.get().is_some() && class.declared().offset == offset {
                let span = Span { start: offset, end: offset + 1 };
                let referent = Referent::Class(class);
                touching.push(Binding::new(span, referent, None, Sought::Nowhere));
            }
        }
        if touching.is_empty() {
            touching.extend(self.record.functions.iter().find(|function| function.span.touches(offset)));
        }
        // Where two names meet, the cursor is on the second. An enum constant is not its constructor's call.
        let rank = |binding: &Binding| (binding.span, binding.role.is_none());
        let best = touching.iter().map(rank).max();
        touching.retain(|binding| Some(rank(binding)) == best);

        let mut subjects = Vec::new();
        for binding in touching {
            let occurrence = NameUse { model: self, binding }.occurrence();
            let receiver = binding.dispatch.map(|dispatch| match dispatch {
                Dispatch::Exact => Receiver::Exact,
                Dispatch::Virtual(class) => Receiver::Of(class.into()),
            });
            subjects.push(Subject {
                receiver,
                ..subject(self.types, binding.referent, self.type_at_use(binding), occurrence)
            });
        }
        subjects
    }

    /// The type of the field access or the call that a member's name is in.
    fn type_at_use(&self, binding: Binding<'a>) -> Option<Ty<'a>> {
        binding.role.filter(|role| *role != Role::Function)?;
        let path: Vec<_> = self.tree.path_to(binding.span.start).collect();
        let [.., parent, name] = path[..] else { return None };
        let expression = match parent.view() {
            View::Select(select) if select.name() == name => parent,
            View::Call(call) if call.name() == name => parent,
            // Some of Lombok's strings are names.
            _ if matches!(name.kind(), Kind::Literal(_)) => return None,
            _ => name,
        };
        self.record.types.get(&expression.id()).copied()
    }
}

/// As [`Model::subjects_at`], for a symbol of a file's outline.
pub(crate) fn subject_of(lookup: Lookup, declaration: &Declaration) -> Option<Subject> {
    let classes = lookup.classes;
    let unit = classes.unit(declaration.origin, declaration.outline.clone());
    let symbol = declaration.declared();
    let referent = if symbol.kind == SymbolKind::Module {
        Referent::Module(unit)
    } else if symbol.kind.is_type() {
        Referent::Class(classes.class(unit, declaration.symbol))
    } else {
        let members = classes.every_member(classes.class(unit, symbol.parent?));
        Referent::Member(members.iter().find(|member| member.symbol == declaration.symbol)?)
    };
    let span = Span { start: symbol.offset, end: symbol.offset };
    let occurrence = Occurrence {
        span,
        role: None,
        target: Target::of(referent),
        alias: None,
        is_guess: false,
        alternatives: Vec::new(),
    };
    Some(subject(lookup.types(), referent, None, occurrence))
}

fn subject<'a>(
    types: Types<'_, 'a>,
    referent: Referent<'a>,
    type_at_use: Option<Ty<'a>>,
    occurrence: Occurrence,
) -> Subject {
    let above: Vec<Declaration> = match referent {
        Referent::Class(class) => types.classes.superclasses(class).iter().map(|&above| above.into()).collect(),
        Referent::Member(member) => types.overridden(member).into_iter().map(Into::into).collect(),
        _ => Vec::new(),
    };
    let ancestry = if above.is_empty() { Vec::new() } else { ancestry::of(types, referent) };
    let ty = match referent {
        Referent::Class(class) => types.raw(class),
        Referent::Member(member) if member.name == CONSTRUCTOR => types.raw(member.owner),
        Referent::Member(member) => type_at_use.unwrap_or_else(|| types.member_type(member).result),
        Referent::Local(local) => local.ty.get(),
        Referent::TypeVariable(variable) => types.upper_bound(variable),
        Referent::Module(_) | Referent::Unresolved(..) => Ty::UNKNOWN,
    };
    let classes = types.class_types(ty.element_type()).into_iter().filter_map(Ty::as_class);
    let type_classes = classes.map(|ty| ty.class.into()).collect();
    let class = match referent {
        Referent::Class(class) => Some(class),
        Referent::Member(member) => Some(member.owner),
        _ => None,
    };
    let ancestors = class.map_or(&[][..], |class| types.classes.ancestors(class));
    Subject {
        occurrence,
        above,
        ancestry,
        type_text: types.display(ty, Style::Simple),
        type_classes,
        lineage: ancestors.iter().map(|ancestor| ancestor.key).collect(),
        lacks_a_supertype: class.is_some_and(|class| types.classes.lacks_a_supertype(class)),
        receiver: None,
    }
}

impl Model<'_, '_, '_> {
    /// The implicit members whose definition is the name that starts at `offset`.
    pub fn implicit_subjects_at(&self, offset: u32) -> Vec<Subject> {
        let Some(&name) = self.record.bindings.iter().find(|it| it.span.start == offset) else { return Vec::new() };
        let classes = self.types.classes;
        let mut subjects = Vec::new();
        let mut owners = self.record.classes.clone();
        while let Some(owner) = owners.pop() {
            for member in classes.every_member(owner).iter().filter(|member| member.declared().implicit) {
                let mut referent = Referent::Member(member);
                if member.is_class() {
                    let class = classes.class_of_member(member);
                    owners.push(class);
                    referent = Referent::Class(class);
                }
                if member.declared().offset == offset {
                    let occurrence = NameUse { model: self, binding: Binding { referent, ..name } }.occurrence();
                    subjects.push(subject(self.types, referent, None, Occurrence { alias: None, ..occurrence }));
                }
            }
        }
        subjects
    }
}
