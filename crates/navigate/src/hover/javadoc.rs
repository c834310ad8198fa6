//! A declaration's documentation as javadoc arranges it: the description, then a section for each kind of block tag.

use thermos_index::SymbolKind;
use thermos_syntax::{Signature, TypeRef};
use thermos_workspace::Result;

use super::content::{Content, Element, Gap};
use super::documented::{Documented, Part, simple_name};
use super::inheritance::Inheritance;

/// The tags that are shown as they are, and their titles.
const NOTES: [(&str, &str); 4] = [
    ("apiNote", "API note"),
    ("implSpec", "Implementation requirements"),
    ("implNote", "Implementation note"),
    ("since", "Since"),
];

pub(super) fn arrange(documented: &Documented, inheritance: Inheritance) -> Result<Vec<Content>> {
    let mut page = Page { documented, inheritance, contents: Vec::new() };
    for description in page.inheritance.texts(documented, Part::Description)? {
        page.contents.extend(description);
    }
    page.note("deprecated", "Deprecated")?;
    page.parameters()?;
    let declaration = &documented.site.declaration;
    let is_method = declaration.declared().kind == SymbolKind::Method;
    let signature =
        if is_method { Signature::of(&declaration.outline, declaration.symbol) } else { Signature::default() };
    if signature.result != TypeRef::Void {
        page.result()?;
    }
    page.exceptions(&signature.others)?;
    for (tag, title) in NOTES {
        page.note(tag, title)?;
    }
    let references = page.inheritance.texts(documented, Part::Tag("see"))?;
    page.list("See also", references);
    Ok(page.contents)
}

struct Page<'d, 'a> {
    documented: &'d Documented,
    inheritance: Inheritance<'a>,
    contents: Vec<Content>,
}

impl Page<'_, '_> {
    fn note(&mut self, tag: &str, title: &str) -> Result<()> {
        for text in self.inheritance.own_texts(self.documented, Part::Tag(tag))? {
            self.title(title);
            self.contents.extend(text);
        }
        Ok(())
    }

    /// In the order of the declaration. The tags that name no parameter of a method, as a record's do, come last.
    fn parameters(&mut self) -> Result<()> {
        let documented = self.documented;
        let type_parameters: Vec<_> = documented.type_parameters.iter().map(|name| format!("<{name}>")).collect();
        let mut items = Vec::new();
        for (position, name) in type_parameters.iter().enumerate() {
            items.extend(named(name, self.inheritance.texts(documented, Part::TypeParameter(position))?));
        }
        self.list("Type parameters", items);

        let mut items = Vec::new();
        for (position, name) in documented.parameters.iter().enumerate() {
            items.extend(named(name, self.inheritance.texts(documented, Part::Parameter(position))?));
        }
        for (name, text) in documented.comment.named_tags("param") {
            if !documented.parameters.iter().chain(&type_parameters).any(|declared| declared == name) {
                let nowhere = Part::Parameter(documented.parameters.len());
                items.extend(named(name, self.inheritance.tag(documented, nowhere, documented.reader().read(text))?));
            }
        }
        self.list("Parameters", items);
        Ok(())
    }

    fn result(&mut self) -> Result<()> {
        for text in self.inheritance.texts(self.documented, Part::Return)? {
            if !text.is_empty() {
                self.title("Returns");
                self.contents.extend(text);
            }
        }
        Ok(())
    }

    /// An exception that has no tag is inherited only if it is among those `declared`.
    fn exceptions(&mut self, declared: &[TypeRef]) -> Result<()> {
        let documented = self.documented;
        let mut items = Vec::new();
        for (name, text) in documented.comment.named_tags("throws") {
            let texts = self.inheritance.tag(documented, documented.throws(name), documented.reader().read(text))?;
            items.extend(named(simple_name(name), texts));
        }
        for exception in declared {
            let name = exception.display(&documented.site.declaration.outline, &|_, _| false);
            let part = documented.throws(&name);
            if documented.texts(part).is_empty() {
                items.extend(named(simple_name(&name), self.inheritance.texts(documented, part)?));
            }
        }
        self.list("Throws", items);
        Ok(())
    }

    fn list(&mut self, title: &str, items: Vec<Vec<Content>>) {
        if !items.is_empty() {
            self.title(title);
            let items = items.into_iter().map(|item| Content::Element(Element::Item, item)).collect();
            self.contents.push(Content::Element(Element::List { first_number: None }, items));
        }
    }

    fn title(&mut self, title: &str) {
        self.contents.push(Content::Gap(Gap::Paragraph));
        self.contents.push(Content::Element(Element::Bold, vec![Content::Text(format!("{title}:"))]));
        self.contents.push(Content::Gap(Gap::Space));
    }
}

/// Puts `name` before each text.
fn named(name: &str, mut texts: Vec<Vec<Content>>) -> Vec<Vec<Content>> {
    for text in &mut texts {
        text.insert(0, Content::Gap(Gap::Space));
        text.insert(0, Content::code(name));
    }
    texts
}
