//! The members that enums and records have without declaring them (JLS 8.9.3, 8.10.3, 8.10.4).

use thermos_index::{Symbol, SymbolId, SymbolKind};

use super::{Outliner, Owner, varargs_flag};
use crate::{Flags, Node, Signature, TypeRef, ast};

impl Outliner<'_> {
    pub(super) fn record_components(&mut self, owner: Owner, record: ast::Class) {
        for component in record.components() {
            let flags = Flags::PRIVATE | Flags::FINAL | Flags::COMPONENT;
            self.declare(SymbolKind::Field, flags, component.name(), component.node().span(), Some(owner));
            Signature::of_field(self.parameter_type(component)).append_to(&mut self.builder);
        }
    }

    pub(super) fn implicit_members(&mut self, owner: Owner, class: ast::Class) {
        match owner.kind {
            SymbolKind::Enum => self.implicit_enum_members(owner, &class.name().text(), class.name()),
            SymbolKind::Record => self.implicit_record_members(owner, class),
            _ => {}
        }
    }

    pub(super) fn implicit_enum_members(&mut self, owner: Owner, name: &str, at: Node) {
        let this = TypeRef::named(&mut self.builder, None, name, Vec::new());
        let string = TypeRef::named(&mut self.builder, Some("java.lang"), "String", Vec::new());
        let flags = Flags::PUBLIC | Flags::STATIC;
        self.imply_method(owner, flags, "values", at, Vec::new(), this.clone().array(1));
        self.imply_method(owner, flags, "valueOf", at, vec![string], this);
    }

    fn implicit_record_members(&mut self, owner: Owner, record: ast::Class) {
        for component in record.components() {
            let name = component.name();
            let has_accessor =
                record.methods().any(|method| method.name().name() == name.name() && method.parameters().is_empty());
            if !has_accessor {
                let result = self.parameter_type(component);
                self.imply_method(owner, Flags::PUBLIC | Flags::ACCESSOR, &name.text(), name, Vec::new(), result);
            }
        }
        if record.canonical_constructors().next().is_none() {
            let signature = Signature { parameters: self.parameter_types(record.components()), ..Signature::default() };
            let of_record = Flags::from_bits_retain(self.builder.outline().symbol(owner.symbol).flags);
            let access = of_record & (Flags::PUBLIC | Flags::PROTECTED | Flags::PRIVATE);
            let flags = access | varargs_flag(record.components());
            self.imply(SymbolKind::Constructor, owner, flags, &record.name().text(), record.name(), &signature);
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
    ) -> SymbolId {
        let signature = Signature { parameters, result, ..Signature::default() };
        self.imply(SymbolKind::Method, owner, flags, name, at, &signature)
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
        let name = self.builder.name(name);
        let symbol = self.builder.push(Symbol {
            name,
            kind,
            implicit: true,
            flags: flags.bits(),
            parent: Some(owner.symbol),
            offset: at.span().start,
            span: at.span().into(),
        });
        signature.append_to(&mut self.builder);
        symbol
    }
}
