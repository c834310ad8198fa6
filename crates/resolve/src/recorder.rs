//! What a walk reports, and to whom. The walk never reads back what it has reported, and no recorder steers it.

use thermos_index::{Name, Role, SymbolKind, Usage};
use thermos_syntax::{Flags, Node, Span};

use crate::calls::{Chosen, Instance};
use crate::classes::{CONSTRUCTOR, Class, Local, Member, Scope, Unit};
use crate::lookup::Found;
use crate::types::{Overriding, Ty, TypeVar, Types};

/// What a name stands for.
#[derive(Clone, Copy)]
pub(crate) enum Referent<'a> {
    Class(&'a Class<'a>),
    Member(&'a Member<'a>),
    Local(&'a Local<'a>),
    TypeVariable(&'a TypeVar<'a>),
    /// A module, by the unit that declares it.
    Module(&'a Unit<'a>),
    Unresolved(Name, Usage),
}

/// Where a name was looked up.
#[derive(Clone, Copy)]
pub(crate) enum Sought<'a> {
    /// It is a simple name.
    InScope(&'a Scope<'a>),
    /// Among the members of its qualifier.
    InType(Ty<'a>),
    /// Among all the classes that can be seen.
    InWorld,
    /// It is a declaration, a label, or a word in documentation.
    Nowhere,
}

/// A name in the text, and its meaning.
#[derive(Clone, Copy)]
pub(crate) struct Binding<'a> {
    pub(crate) span: Span,
    pub(crate) referent: Referent<'a>,
    /// `None` where the name is declared.
    pub(crate) role: Option<Role>,
    pub(crate) sought: Sought<'a>,
    /// The other overloads that errors or missing types leave possible.
    pub(crate) alternatives: &'a [&'a Member<'a>],
    /// For a call of a method that takes part in overriding.
    pub(crate) dispatch: Option<Dispatch<'a>>,
}

/// Which method a call reaches at run time (JLS 15.12.4.4).
#[derive(Clone, Copy)]
pub(crate) enum Dispatch<'a> {
    /// The one that it names, as through `super`.
    Exact,
    /// That of its receiver, which is of this class or below it.
    Virtual(&'a Class<'a>),
}

/// The walk is compiled once for each recorder, so an event that one leaves out costs it nothing.
#[allow(unused_variables, reason = "the names say what each event carries")]
pub(crate) trait Recorder<'a, 't> {
    /// Whether the walk is to work out the types that no name's meaning depends on.
    const KEEPS_TYPES: bool;

    fn name(&mut self, binding: Binding<'a>);

    /// A use of a member whose name is not written. Its span is that of a word that stands for it.
    fn implicit_use(&mut self, binding: Binding<'a>);

    /// A lambda or a method reference, by its `->` or `::`, and what it implements.
    fn function(&mut self, operator: Span, interface: &'a Class<'a>, method: &'a Member<'a>);

    /// A class that the file declares. `offset` stands for it: that of its name, or of the type after `new`.
    fn class(&mut self, class: &'a Class<'a>, offset: u32);

    /// `inheritor` is the class in which one method implements the other, if it does so only as a member of that.
    fn overriding(&mut self, overriding: Overriding<'a>, inheritor: Option<&'a Class<'a>>);

    /// An expression's type. A later report replaces an earlier one.
    fn expression(&mut self, node: Node<'t>, ty: Ty<'a>) {}

    /// The type of a chain of operators, from its start to the end of `operand`.
    fn partial_result(&mut self, operand: Node<'t>, ty: Ty<'a>) {}

    /// The type that an expression's place asks for.
    fn expected(&mut self, node: Node<'t>, ty: Ty<'a>) {}

    /// The scope that a declaration, a statement or an expression is in.
    fn scope(&mut self, node: Node<'t>, scope: &'a Scope<'a>) {}

    /// The scope of what follows a statement.
    fn scope_after(&mut self, statement: Node<'t>, scope: &'a Scope<'a>) {}

    /// The overloads of a call, a `new`, an enum constant or a method reference.
    fn call(&mut self, node: Node<'t>, candidates: &[Found<'a>], chosen: Option<Chosen<'a>>) {}

    /// The type of the chosen overload at that call.
    fn instance(&mut self, node: Node<'t>, instance: Instance<'a>) {}
}

impl<'a> Binding<'a> {
    #[inline]
    pub(crate) fn new(span: Span, referent: Referent<'a>, role: Option<Role>, sought: Sought<'a>) -> Self {
        Self { span, referent, role, sought, alternatives: &[], dispatch: None }
    }

    /// A call that is not through `super`.
    #[inline]
    pub(crate) fn of_call(span: Span, chosen: Chosen<'a>, sought: Sought<'a>) -> Self {
        let Found { member, site } = chosen.found;
        let dispatch = match (sought, site) {
            _ if !member.is_virtual() => None,
            (Sought::InType(Ty::Array(_)), _) => Some(Dispatch::Exact),
            (_, Ty::Class(site)) => Some(Dispatch::Virtual(site.class)),
            _ => Some(Dispatch::Virtual(member.owner)),
        };
        let binding = Self::new(span, Referent::Member(member), Some(Role::Call), sought);
        Self { alternatives: chosen.alternatives, dispatch, ..binding }
    }

    /// What the name is a reference to as well: a constructor's class, or an accessor's field. `text` is the file's.
    #[inline]
    pub(crate) fn alias(&self, types: Types<'_, 'a>, text: &str) -> Option<Referent<'a>> {
        let Referent::Member(member) = self.referent else { return None };
        let owner = member.owner;
        if member.name == CONSTRUCTOR {
            // Not `this`, `super`, `new` or an enum constant.
            let is_constant = owner.kind == SymbolKind::Enum && self.role == Some(Role::Call);
            return (!is_constant && self.span.of(text) == owner.simple_name()).then_some(Referent::Class(owner));
        }
        field_behind(member, types).map(Referent::Member)
    }
}

/// The field that a generated accessor stands for, or the component that a record's accessor does.
#[inline]
fn field_behind<'a>(method: &'a Member<'a>, types: Types<'_, 'a>) -> Option<&'a Member<'a>> {
    let owner = method.owner;
    if method.flags.contains(Flags::ACCESSOR) {
        // That of a builder stands for a field of the class around it.
        let members = owner.outward().take(2).flat_map(|class| types.classes.every_member(class));
        let mut fields = members.filter(|member| member.is_field() && !member.declared().implicit);
        return fields.find(|field| field.declared().offset == method.declared().offset);
    }
    if owner.kind == SymbolKind::Record && method.is_method() && types.member_type(method).parameters.is_empty() {
        return types.classes.own_members(owner, method.name).iter().find(|it| it.flags.contains(Flags::COMPONENT));
    }
    None
}
