//! A declaration on one line, as a hover shows it.

use thermos_resolve::Declaration;
use thermos_syntax::ast::{self, View};
use thermos_syntax::{Flags, Kind, Node, Signature, Span, Tree};

use crate::site::Site;

/// A longer initializer is left out.
const MAX_VALUE_LEN: usize = 80;

/// As it is written at `site`; where it is not, as its outline has it.
pub(super) fn of_declaration(declaration: &Declaration, site: Option<&Site>) -> String {
    match site.and_then(as_written) {
        Some(written) => written,
        None => Signature::display_declaration(&declaration.outline, declaration.symbol, &|_, _| false),
    }
}

/// The type parameter that is declared at `offset`, with its bounds.
pub(super) fn of_type_parameter(tree: &Tree, offset: u32) -> Option<String> {
    let parameter = tree.path_to(offset).filter(|node| node.kind() == Kind::TypeParameter).last()?;
    Some(one_line(&parameter.text()))
}

/// The declaration as its author wrote it, less annotations and body.
fn as_written(site: &Site) -> Option<String> {
    let tree = site.document.text.tree();
    let declared = site.declaration.declared();
    if declared.implicit {
        return None;
    }
    let span = Span::from(declared.span.clone());
    let node = tree.path_to(declared.offset).find(|node| node.span() == span && node.kind() != Kind::Unit)?;
    let modifiers = node.modifiers()?;
    let start = if modifiers.node().is_present() { modifiers.node().span().end } else { span.start };
    let text_before = |body: Option<Node>| {
        let end = body.filter(|body| body.is_present()).map_or(span.end, |body| body.span().start);
        one_line(Span { start, end }.of(tree.text()))
    };
    let header = match node.view() {
        View::Class(class) => text_before(class.body().map(ast::Body::node)),
        // The default value of an annotation's element is shown.
        View::Method(method) => text_before(method.body().filter(|body| body.kind() == Kind::Block)),
        View::Parameter(_) => text_before(None),
        View::Variables(variables) => field(variables, &site.declaration)?,
        _ => return None,
    };
    Some(modifiers.flags().keywords() + header.trim_end_matches(';'))
}

/// One of the fields that `variables` declares, with its initializer if it is final.
fn field(variables: ast::Variables, declaration: &Declaration) -> Option<String> {
    let declarator = variables.declarators().find(|it| it.node().span().start == declaration.declared().offset)?;
    let ty = variables.ty().text();
    let with_initializer = declarator.node().text();
    if declaration.flags().contains(Flags::FINAL) && with_initializer.len() <= MAX_VALUE_LEN {
        return Some(one_line(&format!("{ty} {with_initializer}")));
    }
    let brackets = "[]".repeat(declarator.dimensions() as usize);
    Some(one_line(&format!("{ty} {}{brackets}", declarator.name().text())))
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(")
}
