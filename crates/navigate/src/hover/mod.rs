//! A name's signature and documentation.

mod comment;
mod javadoc;
mod signature;
mod writer;

use comment::Comment;
use thermos_index::SymbolKind;
use thermos_resolve::{Declaration, LocalKind, Subject, Target};
use thermos_workspace::Result;
pub use writer::Markup;
use writer::Writer;

use crate::site::Site;
use crate::{Navigator, Range, Selection};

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
                writer.code_block(&match kind {
                    LocalKind::Variable | LocalKind::Parameter => format!("{} {name}", subject.type_text),
                    LocalKind::TypeParameter => {
                        let written = signature::of_type_parameter(document.text.tree(), *offset);
                        format!("<{}>", written.as_deref().unwrap_or(name))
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
        let signature = signature::of_declaration(declaration, site.as_ref());
        let container = declaration.outline.container(declaration.symbol);
        if container.is_empty() {
            writer.code_block(&signature);
        } else {
            writer.code_block(&format!("// {container}\n{signature}"));
        }

        let mut comments = Vec::new();
        comments.extend(site.as_ref().and_then(documentation));
        if declaration.declared().kind == SymbolKind::Method {
            for overridden in &subject.above {
                if comments.last().is_some_and(|last| !last.inherits()) {
                    break;
                }
                let site = self.site(overridden, selection)?;
                comments.extend(site.as_ref().and_then(documentation));
            }
        }
        javadoc::render(&comments, writer);
        Ok(())
    }
}

fn documentation(site: &Site) -> Option<Comment> {
    let mut documented = site.declaration.declared();
    if documented.implicit {
        // An accessor has the documentation of its field.
        let mut symbols = site.declaration.outline.symbols().iter();
        if let Some(field) = symbols.find(|it| it.offset == documented.offset && it.kind == SymbolKind::Field) {
            documented = field;
        }
    }
    let tree = site.document.text.tree();
    let comment = tree.documentation(documented.span.start)?;
    Some(Comment::new(comment.span.of(tree.text())))
}
