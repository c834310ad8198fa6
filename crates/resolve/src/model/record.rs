//! The model's recorder: it keeps every report.

use rustc_hash::FxHashMap;
use thermos_index::Role;
use thermos_syntax::{Node, NodeId, Span};

use crate::calls::{Chosen, Instance};
use crate::classes::{Class, Member, Scope};
use crate::lookup::{Candidates, Found};
use crate::recorder::{Binding, Recorder, Referent, Sought};
use crate::types::{Overriding, Ty};

#[derive(Default)]
pub(super) struct Record<'a> {
    pub(super) bindings: Vec<Binding<'a>>,
    pub(super) classes: Vec<&'a Class<'a>>,
    pub(super) implicit_uses: Vec<Binding<'a>>,
    /// The `->` or `::` of each lambda and method reference, bound to the method that it implements.
    pub(super) functions: Vec<Binding<'a>>,
    /// Each with the class that inherits it, if only there does one implement the other.
    pub(super) overridings: Vec<(Overriding<'a>, Option<&'a Class<'a>>)>,
    pub(super) types: FxHashMap<NodeId, Ty<'a>>,
    /// By the last operand that they include.
    pub(super) partial_results: FxHashMap<NodeId, Ty<'a>>,
    pub(super) expected_types: FxHashMap<NodeId, Ty<'a>>,
    pub(super) scopes: FxHashMap<NodeId, &'a Scope<'a>>,
    pub(super) scopes_after: FxHashMap<NodeId, &'a Scope<'a>>,
    pub(super) calls: FxHashMap<NodeId, Overloads<'a>>,
    pub(super) instances: FxHashMap<NodeId, Instance<'a>>,
}

pub(super) struct Overloads<'a> {
    pub(super) candidates: Candidates<'a>,
    pub(super) chosen: Option<Chosen<'a>>,
}

impl<'a, 't> Recorder<'a, 't> for Record<'a> {
    const KEEPS_TYPES: bool = true;

    fn name(&mut self, binding: Binding<'a>) {
        self.bindings.push(binding);
    }

    fn implicit_use(&mut self, binding: Binding<'a>) {
        self.implicit_uses.push(binding);
    }

    fn function(&mut self, operator: Span, _: &'a Class<'a>, method: &'a Member<'a>) {
        self.functions.push(Binding::new(operator, Referent::Member(method), Some(Role::Function), Sought::Nowhere));
    }

    fn class(&mut self, class: &'a Class<'a>, _: u32) {
        self.classes.push(class);
    }

    fn overriding(&mut self, overriding: Overriding<'a>, inheritor: Option<&'a Class<'a>>) {
        self.overridings.push((overriding, inheritor));
    }

    fn expression(&mut self, node: Node<'t>, ty: Ty<'a>) {
        self.types.insert(node.id(), ty);
    }

    fn partial_result(&mut self, operand: Node<'t>, ty: Ty<'a>) {
        self.partial_results.insert(operand.id(), ty);
    }

    fn expected(&mut self, node: Node<'t>, ty: Ty<'a>) {
        self.expected_types.insert(node.id(), ty);
    }

    fn scope(&mut self, node: Node<'t>, scope: &'a Scope<'a>) {
        self.scopes.insert(node.id(), scope);
    }

    fn scope_after(&mut self, statement: Node<'t>, scope: &'a Scope<'a>) {
        self.scopes_after.insert(statement.id(), scope);
    }

    fn call(&mut self, node: Node<'t>, candidates: &[Found<'a>], chosen: Option<Chosen<'a>>) {
        self.calls.insert(node.id(), Overloads { candidates: candidates.into(), chosen });
    }

    fn instance(&mut self, node: Node<'t>, instance: Instance<'a>) {
        self.instances.insert(node.id(), instance);
    }
}
