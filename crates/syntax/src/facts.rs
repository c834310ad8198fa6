//! Everything that the index keeps of one file.

use thermos_index::{FileFacts, Name, SymbolKind};

use crate::{Kind, Lombok, Node, Tree, javadoc, outline_with};

/// Listed as a supertype of each class that has both a superclass and an interface: only there can an inherited
/// method come to implement another.
pub const CLASS_AND_INTERFACE: Name = Name::fixed("<class and interface>");

pub fn facts(tree: &Tree, lombok: &Lombok) -> FileFacts {
    let (mut mentions, mut supertypes) = (Vec::new(), Vec::new());
    // Drops most repeats before the index sorts them.
    let mut recent = [Name(0); 512];
    let mut mention = |name: Name| {
        if std::mem::replace(&mut recent[(name.0 >> 55) as usize], name) != name {
            mentions.push(name.term());
        }
    };
    let term = |ty: Node| ty.simple_name().name().term();
    for node in tree.nodes() {
        match node.kind() {
            Kind::Name => mention(node.name()),
            Kind::Class(kind) => {
                let [_, name, _, _, extends, implements] = node.parts();
                supertypes.extend(extends.rest(0).chain(implements.rest(0)).map(|ty| (term(ty), term(name))));
                let implied = match kind {
                    SymbolKind::Enum => Some(Name::fixed("Enum")),
                    SymbolKind::Record => Some(Name::fixed("Record")),
                    SymbolKind::Annotation => Some(Name::fixed("Annotation")),
                    _ => None,
                };
                supertypes.extend(implied.map(|implied| (implied.term(), term(name))));
                if implements.is_present() && (extends.is_present() || implied.is_some()) {
                    supertypes.push((CLASS_AND_INTERFACE.term(), term(name)));
                }
                if kind == SymbolKind::Enum {
                    // Its constants may have bodies.
                    supertypes.push((term(name), Name(0).term()));
                }
            }
            Kind::New if node.child(4).is_present() => supertypes.push((term(node.child(2)), Name(0).term())),
            _ => {}
        }
    }
    for comment in tree.comments().iter().filter(|comment| comment.is_documentation()) {
        javadoc::references(tree.text(), *comment)
            .iter()
            .flat_map(javadoc::Reference::words)
            .for_each(|word| mention(word.name));
    }
    FileFacts { outline: outline_with(tree, lombok), mentions, supertypes }
}
