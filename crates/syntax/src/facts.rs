//! Everything that the index keeps of one file.

use thermos_index::{FileFacts, Name, Outline, SymbolKind, Term};

use crate::ast::{self, View};
use crate::declarations::LocalClasses;
use crate::{Lombok, Node, Tree, javadoc, lombok_strings, outline_with};

/// Listed as a supertype of each class that has both a superclass and an interface: only there can an inherited
/// method come to implement another.
pub const CLASS_AND_INTERFACE: Name = Name::fixed("<class and interface>");

/// Listed as a name that each file with a lambda or a method reference mentions: those spell nothing of what they
/// implement.
pub const FUNCTION: Name = Name::fixed("<function>");

/// Listed as the subtype where that is an anonymous class.
const ANONYMOUS: Name = Name(0);

pub fn facts(tree: &Tree, lombok: &Lombok) -> FileFacts {
    let mut mentions = Mentions::new();
    let mut supertypes = Vec::new();
    let mut local_classes = LocalClasses::default();
    for node in tree.nodes() {
        local_classes.visit(node);
        match node.view() {
            View::Name => mentions.add(node.name()),
            View::Class(class) => add_supertypes(class, &mut supertypes),
            View::New(new) if new.body().is_some() => supertypes.push((term_of(new.ty()), ANONYMOUS.term())),
            View::Lambda(_) | View::MethodReference(_) => mentions.add(FUNCTION),
            // These use a member without spelling it.
            View::ForEach(_) => mentions.add(const { Name::fixed("iterator") }),
            View::Try(statement) if !statement.resources().is_empty() => mentions.add(const { Name::fixed("close") }),
            View::Annotation(annotation) if !annotation.arguments().is_empty() => {
                mentions.add(const { Name::fixed("value") });
            }
            _ => {}
        }
    }
    for comment in tree.comments().iter().filter(|comment| comment.is_documentation()) {
        for reference in javadoc::references(tree.text(), *comment) {
            for word in reference.words() {
                mentions.add(word.name);
            }
        }
    }
    for skipped in &tree.skipped_names {
        mentions.add(skipped.name);
    }
    let locals = local_classes.outline(tree, lombok);
    let outline = outline_with(tree, lombok);
    if mentions.terms.contains(&const { Name::fixed("lombok") }.term()) {
        add_lombok_names(tree, &outline, &mut mentions);
    }
    FileFacts { outline, locals, mentions: mentions.terms, supertypes }
}

/// A file does not spell the members that are generated for it, though they can override and hide others.
fn add_lombok_names(tree: &Tree, outline: &Outline, mentions: &mut Mentions) {
    mentions.add_implicit(outline);
    // Without the configuration, as the resolver has them.
    mentions.add_implicit(&crate::locals(tree));
    for class in tree.nodes().filter_map(ast::Class::cast) {
        for string in lombok_strings(class) {
            mentions.add(string.name);
        }
    }
}

/// The names that a file spells.
struct Mentions {
    terms: Vec<Term>,
    /// The last name seen, by the top bits of its digest. Drops most repeats before the index sorts them.
    recent: [Name; 1 << Self::SLOT_BITS],
}

impl Mentions {
    const SLOT_BITS: u32 = 9;

    fn new() -> Self {
        Self { terms: Vec::new(), recent: [Name(0); 1 << Self::SLOT_BITS] }
    }

    #[inline]
    fn add(&mut self, name: Name) {
        let slot = &mut self.recent[(name.0 >> (u64::BITS - Self::SLOT_BITS)) as usize];
        if *slot != name {
            *slot = name;
            self.terms.push(name.term());
        }
    }

    fn add_implicit(&mut self, outline: &Outline) {
        for symbol in outline.symbols().iter().filter(|symbol| symbol.implicit) {
            self.add(outline.name(symbol.name));
        }
    }
}

/// Adds a pair of a supertype and its subtype for each supertype that `class` has, as far as spelling tells.
fn add_supertypes(class: ast::Class, supertypes: &mut Vec<(Term, Term)>) {
    let own = term_of(class.name());
    for supertype in class.extends().chain(class.implements()) {
        supertypes.push((term_of(supertype), own));
    }
    let implied = match class.kind() {
        SymbolKind::Enum => Some(Name::fixed("Enum")),
        SymbolKind::Record => Some(Name::fixed("Record")),
        SymbolKind::Annotation => Some(Name::fixed("Annotation")),
        _ => None,
    };
    if let Some(implied) = implied {
        supertypes.push((implied.term(), own));
    }
    let has_superclass = !class.extends().is_empty() || implied.is_some();
    if has_superclass && !class.implements().is_empty() {
        supertypes.push((CLASS_AND_INTERFACE.term(), own));
    }
    if class.kind() == SymbolKind::Enum {
        // Its constants may have bodies.
        supertypes.push((own, ANONYMOUS.term()));
    }
}

fn term_of(ty: Node) -> Term {
    ty.simple_name().name().term()
}
