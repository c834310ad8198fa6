//! A name's signature and documentation.
//!
//! `comment` splits a comment into its parts. `inline_tags`, with `html` or `markdown`, reads each part into a tree of
//! `content`. `inheritance` fills in what comes from elsewhere, `javadoc` arranges the sections, and `writer` writes
//! them. Nothing of a comment reaches the editor but through that tree.

mod comment;
mod constants;
mod content;
mod documented;
mod html;
mod inheritance;
mod inline_tags;
mod javadoc;
mod markdown;
mod signature;
mod snippet;
mod table;
mod value;
mod writer;

use documented::Documented;
use inheritance::Inheritance;
use thermos_resolve::{Declaration, LocalKind, Subject, Target};
use thermos_syntax::UNNAMED;
use thermos_workspace::Result;
pub use writer::Markup;
use writer::Writer;

use crate::inferred::InferredType;
use crate::{Navigator, Range, Selection};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hover {
    pub text: String,
    pub range: Option<Range>,
}

impl Navigator<'_> {
    pub fn hover(&self, selection: &Selection, markup: Markup) -> Result<Option<Hover>> {
        if let Some(inferred) = &selection.inferred {
            return self.hover_on_var(inferred, selection, markup).map(Some);
        }
        let Some(subject) = selection.subjects.first() else { return Ok(None) };
        let mut writer = Writer::new(markup);
        match (&subject.occurrence.target, &selection.document) {
            (Target::Symbol(declaration), _) => self.describe(subject, declaration, selection, &mut writer)?,
            (Target::Local { offset, kind }, Some(document)) => {
                let name = subject.occurrence.span.of(document.text.as_str());
                writer.java(&match kind {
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
            writer.java(&signature);
        } else {
            writer.java(&format!("// {container}\n{signature}"));
        }

        if let Some(site) = site {
            let documented = Documented::new(declaration, site);
            writer.write(&javadoc::arrange(&documented, Inheritance::new(self, selection, subject))?);
        }
        Ok(())
    }

    /// The type that `var` stands for, then its class.
    fn hover_on_var(&self, inferred: &InferredType, selection: &Selection, markup: Markup) -> Result<Hover> {
        let mut writer = Writer::new(markup);
        writer.java(&inferred.variable.type_text);
        if let [class] = &inferred.variable.type_classes[..]
            && class.name() != UNNAMED
        {
            self.describe(&inferred.variable, class, selection, &mut writer)?;
        }
        let range = selection.document.as_ref().map(|document| Range::of(&mut self.lines(document), inferred.keyword));
        Ok(Hover { text: writer.finish(), range })
    }
}
