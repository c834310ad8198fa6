//! A record component shares its name with its accessor and with the canonical constructor's parameter (JLS 8.10).

use thermos_index::{Name, SymbolKind};
use thermos_resolve::Declaration;
use thermos_syntax::{Tree, ast};

use crate::item;

/// A component and its accessor, if `member` is one of the two.
pub(super) fn component_and_accessor(member: &Declaration) -> Vec<Declaration> {
    let Some(owner) = member.owner() else { return Vec::new() };
    let is_accessor =
        |it: &Declaration| it.declared().kind == SymbolKind::Method && item::parameters(&it.outline, it.symbol) == "()";
    let found: Vec<_> =
        owner.members().filter(|it| it.name() == member.name() && (it.is_component() || is_accessor(it))).collect();
    let has_component = found.iter().any(Declaration::is_component);
    let has_member = found.iter().any(|it| it.key == member.key);
    if has_component && has_member { found } else { Vec::new() }
}

/// Where the canonical constructor's parameter for `component` is declared.
pub(super) fn parameters_repeating(tree: &Tree, component: &Declaration) -> Vec<u32> {
    match innermost_class(tree, component.declared().offset) {
        Some(record) => canonical_parameters(record, Name::of(component.name())),
        None => Vec::new(),
    }
}

/// Where the component is declared that the local at `parameter` repeats, if that is a canonical constructor's.
pub(super) fn component_repeated_by(tree: &Tree, parameter: u32) -> Option<u32> {
    let record = innermost_class(tree, parameter)?;
    let name = tree.path_to(parameter).last()?.name();
    let component = record.components().find(|component| component.name().name() == name)?;
    canonical_parameters(record, name).contains(&parameter).then_some(component.name().span().start)
}

fn innermost_class(tree: &Tree, offset: u32) -> Option<ast::Class<'_>> {
    tree.path_to(offset).filter_map(ast::Class::cast).last()
}

/// A compact constructor's parameters are declared at the components.
fn canonical_parameters(record: ast::Class, name: Name) -> Vec<u32> {
    let parameters = record.canonical_constructors().flat_map(ast::Method::parameters).chain(record.components());
    let names = parameters.map(ast::Parameter::name);
    names.filter(|declared| declared.name() == name).map(|declared| declared.span().start).collect()
}
