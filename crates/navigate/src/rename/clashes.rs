//! The clashes of names that the syntax alone shows.

use thermos_syntax::ast::{self, View};
use thermos_syntax::{ImportKind, Kind, Node, Tree};

/// Where `name` repeats that of an import, a top-level class, a parameter, a pattern variable, a type parameter or an
/// enclosing label.
pub(super) fn clashes(tree: &Tree, name: &str) -> Vec<u32> {
    let mut found = clashing_classes(tree.unit(), name);
    found.extend(clashing_pattern_variables(tree, name));
    for node in tree.nodes() {
        let type_parameters = node.children().map_while(ast::TypeParameter::cast).map(ast::TypeParameter::name);
        found.extend(type_parameters.filter(|declared| declared.text() == name).skip(1));

        // Without a body, the parameters are in no scope that would show their clash.
        let parameters =
            ast::Method::cast(node).into_iter().flat_map(ast::Method::parameters).map(ast::Parameter::name);
        found.extend(parameters.filter(|declared| declared.text() == name).skip(1));

        if ast::Labeled::cast(node).is_some_and(|labeled| labeled.label().text() == name) {
            let labels = tree.path_to(node.span().start).filter_map(ast::Labeled::cast).map(ast::Labeled::label);
            found.extend(labels.filter(|label| label.text() == name).skip(1));
        }
    }
    found.into_iter().map(|node| node.span().start).collect()
}

/// Two of one condition can clash though neither is in the other's scope (JLS 6.3.1). Any two are taken to.
fn clashing_pattern_variables<'t>(tree: &'t Tree, name: &str) -> Vec<Node<'t>> {
    let is_of_condition = |node: &Node| {
        matches!(
            node.kind(),
            Kind::RecordPattern
                | Kind::InstanceOf
                | Kind::Parenthesized
                | Kind::Unary(_)
                | Kind::Binary(_)
                | Kind::Conditional
        )
    };
    let mut conditions = Vec::new();
    let mut found = Vec::new();
    for variable in tree.nodes().filter_map(ast::Parameter::cast).filter(|it| it.name().text() == name) {
        let Some(condition) = variable.node().ancestors().take_while(is_of_condition).last() else { continue };
        if conditions.contains(&condition) {
            found.push(variable.name());
        }
        conditions.push(condition);
    }
    found
}

/// The single-type imports and top-level classes called `name` that mean another class than the first of them does
/// (JLS 7.5.1). A class may be imported twice, and into its own file.
fn clashing_classes<'t>(unit: ast::Unit<'t>, name: &str) -> Vec<Node<'t>> {
    let in_own_package = match unit.package() {
        Some(package) => format!("{}.{name}", package.names().dotted()),
        None => name.to_owned(),
    };
    let mut first = None;
    let mut found = Vec::new();
    for declaration in unit.declarations() {
        let (simple, qualified) = match declaration.view() {
            View::Import(import) if import.kind() == ImportKind::Single => {
                let Some(last) = import.names().next_back() else { continue };
                (last, import.names().dotted())
            }
            View::Class(class) => (class.name(), in_own_package.clone()),
            _ => continue,
        };
        if simple.text() != name {
            continue;
        }
        match &first {
            None => first = Some(qualified),
            Some(first) if *first != qualified => found.push(simple),
            Some(_) => {}
        }
    }
    found
}
