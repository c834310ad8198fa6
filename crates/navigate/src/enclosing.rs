//! The declaration around a place, which may be in a local or an anonymous class. A file's outline has neither.

use thermos_index::{Outline, Symbol, SymbolId, SymbolKind};
use thermos_syntax::ast::View;
use thermos_syntax::{ANONYMOUS, Kind, Node, UNNAMED};
use thermos_workspace::Document;

use crate::{Item, Navigator};

impl Navigator<'_> {
    /// The innermost declaration around `offset`. An initializer block belongs to its class.
    pub(crate) fn enclosing_item(&self, document: &Document, file: &Outline, offset: u32) -> Option<Item> {
        let path: Vec<_> = document.text.tree().path_to(offset).collect();
        self.innermost_item(document, file, &path, offset, |_| true)
    }

    /// The innermost class around `offset`. The type after `new`, or an enum constant's name, stands for the anonymous
    /// class that follows.
    pub(crate) fn enclosing_class(&self, document: &Document, file: &Outline, mut offset: u32) -> Option<Item> {
        let mut path: Vec<_> = document.text.tree().path_to(offset).collect();
        for depth in (0..path.len()).rev() {
            if let Some(body) = anonymous_class_named_at(path[depth], offset) {
                path.truncate(depth + 1);
                path.push(body);
                offset = body.span().start;
                break;
            }
        }
        self.innermost_item(document, file, &path, offset, SymbolKind::is_type)
    }

    /// `path` has the nodes around `offset`, outermost first.
    fn innermost_item(
        &self,
        document: &Document,
        file: &Outline,
        path: &[Node],
        offset: u32,
        is_wanted: fn(SymbolKind) -> bool,
    ) -> Option<Item> {
        let Some(local_class) = innermost_local_class(path) else {
            return Some(self.item_in(document, file, innermost_symbol(file, offset, is_wanted)?));
        };
        let local = thermos_syntax::local_outline(local_class, "");
        let symbol = innermost_symbol(&local, offset, is_wanted)?;
        let mut item = self.item_in(document, &local, symbol);

        let mut containers = Vec::new();
        if let Some((id, class)) = file.iter().rfind(|(_, it)| it.kind.is_type() && it.span.contains(&offset)) {
            containers.push(file.container(id));
            containers.push(file.text(class.name).into());
        }
        if symbol != SymbolId::FIRST && local.text(local.symbol(SymbolId::FIRST).name) == UNNAMED {
            containers.push(ANONYMOUS.into());
        }
        containers.push(item.container);
        containers.retain(|name| !name.is_empty());
        item.container = containers.join(".");
        Some(item)
    }
}

/// The body of the anonymous class that `node` declares, if the name that stands for it starts at `offset`.
fn anonymous_class_named_at(node: Node, offset: u32) -> Option<Node> {
    let (name, body) = match node.view() {
        View::New(new) => (new.ty().simple_name(), new.body()?),
        View::EnumConstant(constant) => (constant.name(), constant.body()?),
        _ => return None,
    };
    (name.span().start == offset && body.node().is_present()).then_some(body.node())
}

/// A local class's declaration, or an anonymous class's body.
fn innermost_local_class<'t>(path: &[Node<'t>]) -> Option<Node<'t>> {
    for (parent, node) in path.iter().zip(path.iter().skip(1)).rev() {
        let is_local = match node.kind() {
            Kind::Body => !matches!(parent.kind(), Kind::Class(_)),
            Kind::Class(_) => !matches!(parent.kind(), Kind::Body | Kind::Unit),
            _ => false,
        };
        if is_local {
            return Some(*node);
        }
    }
    None
}

fn innermost_symbol(outline: &Outline, offset: u32, is_wanted: fn(SymbolKind) -> bool) -> Option<SymbolId> {
    let is_around = |symbol: &Symbol| {
        let is_written = !symbol.implicit || symbol.parent.is_none();
        symbol.span.contains(&offset) && is_wanted(symbol.kind) && is_written
    };
    // Of several fields that share one declaration, the last that is named before `offset` counts.
    let nearness = |symbol: &Symbol| (symbol.span.start, (symbol.offset <= offset).then_some(symbol.offset));
    let around = outline.iter().filter(|(_, symbol)| is_around(symbol));
    let (innermost, _) = around.max_by_key(|(_, symbol)| nearness(symbol))?;
    Some(innermost)
}
