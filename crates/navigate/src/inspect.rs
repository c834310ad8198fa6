//! What Thermos has made of a file, for whoever has to find out why an answer is wrong.

use std::path::Path;

use thermos_resolve::Model;
pub use thermos_resolve::ProblemKind;
use thermos_syntax::{Node, Signature, Span, ast};
use thermos_workspace::Result;

use crate::{Navigator, Range};

/// The types and the problems in a file's semantic model.
pub struct Typing {
    /// By position, each before those inside it.
    pub expressions: Vec<TypedExpression>,
    pub problems: Vec<Problem>,
}

pub struct TypedExpression {
    /// In bytes of the text as UTF-8.
    pub bytes: std::ops::Range<u32>,
    pub range: Range,
    /// That of its node, as in `Call`.
    pub kind: String,
    /// The start of its source.
    pub excerpt: String,
    /// With qualified names, captures and anonymous classes.
    pub ty: String,
}

pub struct Problem {
    pub range: Range,
    pub name: String,
    pub kind: ProblemKind,
    /// No missing class could explain it.
    pub is_certain: bool,
}

/// A symbol of the outline that the index stores, and that other files are resolved against.
pub struct StoredSymbol {
    pub range: Range,
    pub depth: usize,
    pub declaration: String,
    /// The language or Lombok supplies it.
    pub is_implicit: bool,
}

/// In characters.
const MAX_EXCERPT_LEN: usize = 40;

impl Navigator<'_> {
    /// One node a line.
    pub fn syntax_tree(&self, path: &Path) -> Result<String> {
        Ok(self.snapshot.open(path)?.text.tree().dump())
    }

    pub fn typing(&self, path: &Path) -> Result<Typing> {
        let document = self.snapshot.open(path)?;
        let text = document.text.as_str();
        let (typed, found) = self.with_model(&document, |model| (typed_nodes(model), model.problems()));

        // Positions are cheap only in ascending order.
        let mut offsets: Vec<_> = typed.iter().flat_map(|it| [it.span.start, it.span.end]).collect();
        offsets.sort_unstable();
        offsets.dedup();
        let mut lines = self.lines(&document);
        let positions: Vec<_> = offsets.iter().map(|offset| lines.position(*offset)).collect();
        let position = |offset| positions[offsets.partition_point(|known| *known < offset)];

        let mut expressions = Vec::new();
        for TypedNode { span, kind, ty } in typed {
            let range = Range { start: position(span.start), end: position(span.end) };
            expressions.push(TypedExpression { bytes: span.into(), range, kind, excerpt: excerpt(span.of(text)), ty });
        }
        let mut problems = Vec::new();
        for thermos_resolve::Problem { span, kind, is_certain } in found {
            problems.push(Problem { range: Range::of(&mut lines, span), name: span.of(text).into(), kind, is_certain });
        }
        Ok(Typing { expressions, problems })
    }

    pub fn stored_outline(&self, path: &Path) -> Result<Vec<StoredSymbol>> {
        let document = self.snapshot.open(path)?;
        let outline = self.snapshot.outline(&document);
        let mut lines = self.lines(&document);
        let mut symbols = Vec::new();
        for (id, symbol) in outline.iter() {
            symbols.push(StoredSymbol {
                range: Range::of(&mut lines, thermos_syntax::word_at(document.text.as_str(), symbol.offset)),
                depth: outline.ancestors(id).count() - 1,
                declaration: Signature::display_declaration(&outline, id, &|_, _| true),
                is_implicit: symbol.implicit,
            });
        }
        Ok(symbols)
    }
}

struct TypedNode {
    span: Span,
    kind: String,
    ty: String,
}

fn typed_nodes(model: &Model) -> Vec<TypedNode> {
    let mut typed = Vec::new();
    for node in model.tree().nodes() {
        if let Some(ty) = model.type_of(node) {
            typed.push(TypedNode { span: node.span(), kind: kind_name(node), ty: ty.exact_text() });
        }
        if let Some(chain) = ast::Binary::cast(node) {
            typed.extend(partial_results(model, chain));
        }
    }
    typed.sort_by_key(|it| (it.span.start, std::cmp::Reverse(it.span.end)));
    typed
}

/// `a + b` in `a + b + c` is an expression, though it has no node.
fn partial_results<'t>(model: &Model<'_, '_, 't>, chain: ast::Binary<'t>) -> Vec<TypedNode> {
    let whole = chain.node();
    let mut typed = Vec::new();
    for operand in chain.operands().skip(1) {
        let span = Span { start: whole.span().start, end: operand.span().end };
        if span != whole.span()
            && let Some(ty) = model.type_up_to(operand)
        {
            typed.push(TypedNode { span, kind: kind_name(whole), ty: ty.exact_text() });
        }
    }
    typed
}

fn kind_name(node: Node) -> String {
    format!("{:?}", node.kind()).chars().take_while(char::is_ascii_alphabetic).collect()
}

fn excerpt(source: &str) -> String {
    let start: String = source.chars().take_while(|c| !matches!(c, '\r' | '\n')).take(MAX_EXCERPT_LEN).collect();
    if start.len() < source.len() { start + "…" } else { start }
}
