//! The classes that a file's outline leaves out: local and anonymous ones, and the bodies of enum constants.

use thermos_index::{Outline, Symbol, SymbolKind};

use super::{Lombok, Outliner, Owner};
use crate::ast::{self, View};
use crate::{Kind, Node, Signature, Tree};

/// What people are shown as the name of an anonymous class.
pub const ANONYMOUS: &str = "(anonymous)";

/// Each of those classes is a top-level symbol, however they nest, and the scope is empty. An anonymous class is
/// implicit and is called [`ANONYMOUS`]; a constant's body is implicit and has the constant's name.
pub fn locals(tree: &Tree) -> Outline {
    let mut classes = LocalClasses::default();
    for node in tree.nodes() {
        classes.visit(node);
    }
    classes.outline(tree, &Lombok::default())
}

/// Makes [`locals`] for a caller that goes through all nodes anyway.
#[derive(Default)]
pub(crate) struct LocalClasses<'t> {
    declarations: Vec<Node<'t>>,
}

impl<'t> LocalClasses<'t> {
    #[inline]
    pub(crate) fn visit(&mut self, node: Node<'t>) {
        match node.view() {
            View::Block(_) | View::Case(_) => {
                self.declarations.extend(node.children().filter(|child| matches!(child.kind(), Kind::Class(_))));
            }
            View::New(new) if new.body().is_some() => self.declarations.push(node),
            View::EnumConstant(constant) if constant.body().is_some() => self.declarations.push(node),
            _ => {}
        }
    }

    pub(crate) fn outline(mut self, tree: &Tree, lombok: &Lombok) -> Outline {
        if self.declarations.is_empty() {
            return Outline::default();
        }
        self.declarations.sort_by_key(|node| node.span());
        let mut outliner = Outliner::new(tree, "", lombok);
        for node in self.declarations {
            match node.view() {
                View::Class(class) => outliner.class(class, None),
                View::New(new) => {
                    let owner = outliner.class_without_header(ANONYMOUS, new.ty().simple_name(), node);
                    let signature = Signature { result: outliner.ty(new.ty()), ..Signature::default() };
                    signature.append_to(&mut outliner.builder);
                    outliner.body(new.body(), owner);
                }
                View::EnumConstant(constant) => {
                    let owner = outliner.class_without_header(&constant.name().text(), constant.name(), node);
                    outliner.body(constant.body(), owner);
                }
                _ => {}
            }
        }
        outliner.builder.finish()
    }
}

impl Outliner<'_> {
    /// Adds a class that the word `at` stands for.
    fn class_without_header<'t>(&mut self, name: &str, at: Node, declaration: Node) -> Owner<'t> {
        let name = self.builder.name(name);
        let kind = SymbolKind::Class;
        let span = declaration.span();
        let offset = if at.is_present() { at.span().start } else { span.start };
        let symbol = Symbol { name, kind, implicit: true, flags: 0, parent: None, offset, span: span.into() };
        Owner { symbol: self.builder.push(symbol), kind, class: None }
    }

    fn body(&mut self, body: Option<ast::Body>, owner: Owner) {
        if let Some(body) = body {
            self.members(body.members(), owner);
        }
    }
}
