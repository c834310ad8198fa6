//! The members that enums and records have without declaring them (JLS 8.9.3, 8.10.3, 8.10.4).

use thermos_index::{Symbol, SymbolId, SymbolKind};

use super::{Outliner, Owner, varargs_flag};
use crate::{Flags, Kind, Node, Signature, TypeRef};

impl Outliner<'_> {
    pub(super) fn record_components(&mut self, owner: Owner, class: Node) {
        for component in class.child(3).rest(0) {
            let flags = Flags::PRIVATE | Flags::FINAL | Flags::COMPONENT;
            self.declare(SymbolKind::Field, flags, component.child(2), component.span(), Some(owner));
            Signature { result: self.parameter_type(component), ..Signature::default() }.append_to(&mut self.builder);
        }
    }

    pub(super) fn implicit_members(&mut self, owner: Owner, class: Node) {
        let [_, name, _, components, .., body] = class.parts::<8>();
        if owner.kind == SymbolKind::Enum {
            let (this, flags) = (self.ty(name), Flags::PUBLIC | Flags::STATIC);
            let string = TypeRef::named(&mut self.builder, Some("java.lang"), "String", Vec::new());
            self.imply_method(owner, flags, "values", name, Vec::new(), this.clone().array(1));
            self.imply_method(owner, flags, "valueOf", name, vec![string], this);
        }
        if owner.kind != SymbolKind::Record {
            return;
        }
        let methods = || body.rest(0).filter(|member| member.kind() == Kind::Method);
        for component in components.rest(0) {
            let name = component.child(2);
            if !methods().any(|method| method.child(3).name() == name.name() && method.child(4).rest(0).is_empty()) {
                let result = self.parameter_type(component);
                self.imply_method(owner, Flags::PUBLIC | Flags::ACCESSOR, &name.text(), name, Vec::new(), result);
            }
        }
        if !methods().any(|method| is_canonical_constructor(method, components)) {
            let signature = Signature { parameters: self.parameter_types(components), ..Signature::default() };
            let flags = Flags::PUBLIC | varargs_flag(components);
            self.imply(SymbolKind::Constructor, owner, flags, &name.text(), name, &signature);
        }
    }

    pub(super) fn imply_method(
        &mut self,
        owner: Owner,
        flags: Flags,
        name: &str,
        at: Node,
        parameters: Vec<TypeRef>,
        result: TypeRef,
    ) {
        self.imply(
            SymbolKind::Method,
            owner,
            flags,
            name,
            at,
            &Signature { parameters, result, ..Signature::default() },
        );
    }

    /// Adds a member whose definition is the name `at`.
    pub(super) fn imply(
        &mut self,
        kind: SymbolKind,
        owner: Owner,
        flags: Flags,
        name: &str,
        at: Node,
        signature: &Signature,
    ) -> SymbolId {
        let (name, span) = (self.builder.name(name), at.span().start..at.span().end);
        let parent = Some(owner.symbol);
        let symbol = self.builder.push(Symbol {
            name,
            kind,
            implicit: true,
            flags: flags.bits(),
            parent,
            offset: span.start,
            span,
        });
        signature.append_to(&mut self.builder);
        symbol
    }
}

/// Whether `method` is a record's compact constructor, or one whose parameters repeat its `components`.
pub fn is_canonical_constructor(method: Node, components: Node) -> bool {
    let shape = |parameter: Node| {
        let ty = parameter.child(1).simple_name();
        (parameter.child(2).name(), ty.name(), if ty.kind() == Kind::Name { Kind::Name } else { ty.kind() })
    };
    let [_, _, result, _, parameters] = method.parts();
    !result.is_present()
        && (!parameters.is_present() || parameters.rest(0).map(shape).eq(components.rest(0).map(shape)))
}
