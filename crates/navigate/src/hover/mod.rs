//! A name's signature and documentation.

mod javadoc;
mod writer;

use thermos_index::SymbolKind;
use thermos_resolve::{Declaration, LocalKind, Subject, Target};
use thermos_syntax::{Flags, Kind, Node, Signature, Span};
use thermos_workspace::Result;
pub use writer::Markup;
use writer::Writer;

use crate::site::Site;
use crate::{Navigator, Range, Selection};

/// A longer initializer is left out.
const MAX_VALUE_LEN: usize = 80;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hover {
    pub text: String,
    pub range: Option<Range>,
}

impl Navigator<'_> {
    pub fn hover(&self, selection: &Selection, markup: Markup) -> Result<Option<Hover>> {
        let Some(subject) = selection.subjects.first() else { return Ok(None) };
        let mut writer = Writer::new(markup);
        match (&subject.occurrence.target, &selection.document) {
            (Target::Symbol(declaration), _) => self.describe(subject, declaration, selection, &mut writer)?,
            (Target::Local { offset, kind }, Some(document)) => {
                let name = subject.occurrence.span.of(document.text.as_str());
                let written =
                    || document.text.tree().path_to(*offset).filter(|node| node.kind() == Kind::TypeParameter).last();
                writer.code_block(&match kind {
                    LocalKind::Variable | LocalKind::Parameter => format!("{} {name}", subject.type_text),
                    LocalKind::TypeParameter => {
                        format!("<{}>", written().map_or(name.into(), |node| one_line(&node.text())))
                    }
                    LocalKind::Label => format!("{name}:"),
                });
            }
            _ => return Ok(None),
        }
        Ok(Some(Hover { text: writer.finish(), range: self.range_of(selection) }))
    }

    fn describe(
        &self,
        subject: &Subject,
        declaration: &Declaration,
        selection: &Selection,
        writer: &mut Writer,
    ) -> Result<()> {
        let site = self.site(declaration, selection)?;
        let generated = || Signature::display_declaration(&declaration.outline, declaration.symbol, &|_, _| false);
        let (container, signature) =
            (declaration.outline.container(declaration.symbol), site.as_ref().and_then(written_signature));
        let heading = if container.is_empty() { container } else { format!("// {container}\n") };
        writer.code_block(&(heading + &signature.unwrap_or_else(generated)));

        let is_method = declaration.declared().kind == SymbolKind::Method;
        let mut inherited = subject.above.iter().filter(|_| is_method).map(|upper| self.site(upper, selection));
        let mut comments: Vec<_> = site.iter().filter_map(comment).collect();
        while comments.last().is_none_or(|last| last.inherits())
            && let Some(upper) = inherited.next()
        {
            comments.extend(upper?.iter().filter_map(comment));
        }
        javadoc::render(&comments, writer);
        Ok(())
    }
}

fn comment(site: &Site) -> Option<javadoc::Comment> {
    let (tree, declared) = (site.document.text.tree(), site.declaration.declared());
    // An accessor has the documentation of its field.
    let field = site
        .declaration
        .outline
        .symbols()
        .iter()
        .find(|it| it.offset == declared.offset && it.kind == SymbolKind::Field);
    let comment = tree.documentation(field.filter(|_| declared.implicit).unwrap_or(declared).span.start)?;
    Some(javadoc::Comment::new(comment.span.of(tree.text())))
}

/// The declaration as its author wrote it, less annotations and body.
fn written_signature(site: &Site) -> Option<String> {
    let (tree, declared) = (site.document.text.tree(), site.declaration.declared());
    let is_it = |node: &Node| {
        node.span() == Span::from(declared.span.clone()) && !declared.implicit && node.kind() != Kind::Unit
    };
    let node = tree.path_to(declared.offset).find(is_it)?;
    let modifiers = node.child(0);
    let start = if modifiers.is_present() { modifiers.span().end } else { node.span().start };
    let up_to = |end: u32| one_line(Span { start, end }.of(tree.text()));
    let before = |body: Node| up_to(if body.is_present() { body.span().start } else { node.span().end });
    let header = match node.kind() {
        Kind::Class(_) => before(node.child(7)),
        Kind::Method if node.child(6).kind() == Kind::Block => before(node.child(6)),
        Kind::Method | Kind::Parameter { .. } => up_to(node.span().end),
        Kind::Variables => {
            let declarator = node.rest(2).find(|declarator| declarator.span().start == declared.offset)?;
            let is_shown = site.declaration.flags().contains(Flags::FINAL) && declarator.text().len() <= MAX_VALUE_LEN;
            let brackets = "[]".repeat(declarator.dimensions() as usize);
            let rest =
                if is_shown { declarator.text() } else { (declarator.child(0).text().into_owned() + &brackets).into() };
            one_line(&format!("{} {rest}", node.child(1).text()))
        }
        _ => return None,
    };
    Some(modifiers.flags().keywords() + header.trim_end_matches(';'))
}

fn one_line(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(")
}
