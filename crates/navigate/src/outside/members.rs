//! Methods and fields in Kotlin, Groovy, Scala and JSP. With no types to go by, a word counts if it is used as that kind
//! of member, and the file has some tie to the member's class.

use std::sync::OnceLock;

use thermos_index::{File, Outline, SymbolKind};
use thermos_resolve::Declaration;
use thermos_syntax::{Flags, Signature, TypeRef};
use thermos_workspace::Language;

use super::code::{Code, is_in_import};
use super::names::{Class, Form, Spelling, bean_name, split_accessor};
use super::text::{Spot, has_word, is_word_char, last_word, spots};
use super::{Hit, Uses};
use crate::Navigator;

/// Names of several words that libraries have given to countless classes.
const COMMON_NAMES: [&str; 6] = ["toString", "hashCode", "compareTo", "forEach", "valueOf", "hasNext"];
/// In Groovy and Java, any other word before a name is its type.
const KEYWORDS_BEFORE_EXPRESSIONS: [&str; 8] = ["return", "else", "in", "assert", "throw", "case", "println", "print"];

/// How a file could come by an instance of the class.
#[derive(Clone, Copy, PartialEq)]
enum Tie {
    None,
    /// Only a use with a receiver counts.
    Indirect,
    NamesClass,
}

pub(super) struct Member<'n> {
    pub(super) navigator: &'n Navigator<'n>,
    pub(super) declaration: &'n Declaration,
    pub(super) spellings: &'n [Spelling],
    /// Its own class, then subclasses.
    pub(super) classes: &'n [Class],
    pub(super) is_distinctive: OnceLock<bool>,
}

impl Member<'_> {
    /// A build script sees no class of the workspace that it does not name.
    pub(super) fn in_code(&self, code: &Code, is_build_script: bool) -> Vec<Hit> {
        let mut hits = Vec::new();
        let known_tie = OnceLock::new();
        for spelling in self.spellings.iter().filter(|it| self.has_access(code, it.flags)) {
            let is_shadowed = spots(&code.masked, &spelling.word).any(|spot| is_declared(code.language, spot));
            for spot in spots(&code.masked, &spelling.word) {
                let Some(uses) = uses_at(code.language, spelling, spot) else { continue };
                let tie = *known_tie.get_or_init(|| self.tie(code));
                let counts = match receiver(code.language, spot) {
                    _ if uses.could_implement => tie == Tie::NamesClass,
                    None => tie == Tie::NamesClass && (spelling.form == Form::Method || !is_shadowed),
                    Some(receiver) if self.is_other_class(code, spelling, receiver) => false,
                    Some(_) if tie == Tie::NamesClass => true,
                    Some(_) if is_build_script || is_in_import(spot) => false,
                    Some(receiver) => {
                        tie == Tie::Indirect || self.is_named_like_class(receiver) || self.is_distinctive()
                    }
                };
                if counts {
                    hits.push(Hit::at(spot.range(), uses));
                }
            }
        }
        hits
    }

    fn own_class(&self) -> &Class {
        &self.classes[0]
    }

    fn has_access(&self, code: &Code, flags: Flags) -> bool {
        flags.intersects(Flags::PUBLIC | Flags::PROTECTED)
            || (!flags.contains(Flags::PRIVATE) && code.scope.is_in(&self.own_class().package))
    }

    fn tie(&self, code: &Code) -> Tie {
        let class = self.own_class();
        if self.classes.iter().any(|class| !code.class(class).is_empty()) {
            return Tie::NamesClass;
        }
        if !class.is_in_workspace {
            return Tie::None;
        }
        // Scripts and pages are all in the unnamed package.
        let opens_package = !class.package.is_empty() && code.scope.opens(&class.package);
        if opens_package || self.navigator.mentioning(&class.name).any(|file| self.is_supplied_by(file, code)) {
            return Tie::Indirect;
        }
        Tie::None
    }

    /// Whether the code names the class of `file`, and a member of it whose signature has the class that is looked for.
    fn is_supplied_by(&self, file: File, code: &Code) -> bool {
        let name = file.path().rsplit('/').next().unwrap_or_default().trim_end_matches(".java");
        if name.is_empty() || !has_word(&code.masked, name) {
            return false;
        }
        let outline = file.outline();
        let is_class = |written: &TypeRef| has_class(written, &outline, &self.own_class().name);
        for (id, symbol) in outline.iter().filter(|(_, symbol)| !symbol.kind.is_type()) {
            let name = outline.text(symbol.name);
            let is_property = |(_, property)| has_word(&code.masked, &bean_name(property));
            let signature = Signature::of(&outline, id);
            if (is_class(&signature.result) || signature.parameters.iter().any(is_class))
                && (has_word(&code.masked, name) || split_accessor(name).is_some_and(is_property))
            {
                return true;
            }
        }
        false
    }

    /// A static member is not reached through an unrelated class.
    fn is_other_class(&self, code: &Code, spelling: &Spelling, receiver: &str) -> bool {
        let is_ours = |class: &Class| code.class(class).iter().any(|hit| code.masked[hit.name.clone()] == *receiver);
        spelling.flags.contains(Flags::STATIC)
            && receiver.starts_with(char::is_uppercase)
            && !self.classes.iter().any(|class| class.name == receiver)
            && !is_ours(self.own_class())
    }

    /// `lamp`, `deskLamp` and `getLamp` are named like `Lamp`.
    fn is_named_like_class(&self, receiver: &str) -> bool {
        let Class { name, is_in_workspace, .. } = self.own_class();
        let ends_with_name = receiver.ends_with(name) && receiver.starts_with(char::is_lowercase);
        *is_in_workspace && (ends_with_name || receiver == bean_name(name))
    }

    /// Whether its name has two words or more besides an accessor's prefix, and no unrelated Java class declares it.
    fn is_distinctive(&self) -> bool {
        *self.is_distinctive.get_or_init(|| {
            let name = self.declaration.name();
            let stem = split_accessor(name).map_or(name, |(_, property)| property);
            let has_hump =
                stem.as_bytes().windows(2).any(|it| it[0].is_ascii_lowercase() && it[1].is_ascii_uppercase());
            self.own_class().is_in_workspace
                && has_hump
                && !COMMON_NAMES.contains(&name)
                && !self.navigator.mentioning(name).any(|file| self.has_unrelated_namesake(&file.outline()))
        })
    }

    fn has_unrelated_namesake(&self, outline: &Outline) -> bool {
        outline.symbols().iter().any(|symbol| {
            let Some(parent) = symbol.parent else { return false };
            let owner = outline.text(outline.symbol(parent).name);
            (symbol.kind == SymbolKind::Method || symbol.kind.is_field())
                && outline.text(symbol.name) == self.declaration.name()
                && !Flags::from_bits_retain(symbol.flags).contains(Flags::PRIVATE)
                && !self.classes.iter().any(|class| class.name == owner)
        })
    }
}

fn has_class(written: &TypeRef, outline: &Outline, class: &str) -> bool {
    match written {
        TypeRef::Array(inner) | TypeRef::Wildcard { bound: inner, .. } => has_class(inner, outline, class),
        TypeRef::Named { parts, .. } => parts.iter().any(|(name, arguments)| {
            outline.text(*name) == class || arguments.iter().any(|argument| has_class(argument, outline, class))
        }),
        _ => false,
    }
}

/// The last name before the dot, which is empty if the receiver does not end in one. `None` if there is no receiver.
fn receiver<'t>(language: Language, spot: Spot<'t>) -> Option<&'t str> {
    let before = spot.before.trim_end();
    let selected = ["::", ".&", ".@", "."].into_iter().find_map(|operator| before.strip_suffix(operator));
    let is_infix = || language == Language::Scala && spot.line_before().trim_end().ends_with(is_word_char);
    let receiver = match selected {
        // A range.
        Some(receiver) if receiver.ends_with('.') => return None,
        Some(receiver) => receiver,
        None if is_infix() && !is_in_import(spot) => before,
        None => return None,
    };
    Some(last_word(receiver.trim_end_matches(['?', '!', '*']).trim_end().trim_end_matches("()")))
}

/// Whether the word declares a method, a variable or a parameter here.
fn is_declared(language: Language, spot: Spot) -> bool {
    let before = spot.line_before().trim_end();
    let previous = last_word(before);
    let after = spot.line_after().trim_start();
    if matches!(language, Language::Kotlin | Language::Scala) {
        let is_parameter = after.starts_with(':') && !after.starts_with("::") && !before.ends_with('.');
        return is_parameter || matches!(previous, "fun" | "def" | "val" | "var");
    }
    let follows_word = !previous.is_empty() && !KEYWORDS_BEFORE_EXPRESSIONS.contains(&previous);
    let follows_generic = before.strip_suffix('>').is_some_and(|it| it.ends_with(is_word_char) || it.ends_with('>'));
    let is_typed = follows_word || follows_generic || before.ends_with("[]");
    // Groovy's `verify glow(1)` is a call.
    is_typed && !is_in_import(spot) && (!after.starts_with('(') || !after.trim_end().ends_with(')'))
}

/// `None` if the word is not used as that kind of member.
fn uses_at(language: Language, spelling: &Spelling, spot: Spot) -> Option<Uses> {
    let before = spot.before.trim_end();
    let after = spot.line_after().trim_start();
    if is_declared(language, spot) {
        let is_open = !spelling.flags.intersects(Flags::STATIC | Flags::FINAL);
        let is_marked = language != Language::Kotlin || has_word(spot.line_before(), "override");
        let is_method = after.starts_with('(') || (language == Language::Scala && last_word(before) == "def");
        let could_implement = spelling.form == Form::Method && is_open && is_marked && is_method;
        return could_implement.then_some(Uses { could_call: false, could_implement });
    }
    if is_in_import(spot) {
        let is_importable =
            spelling.flags.contains(Flags::STATIC) && matches!(spelling.form, Form::Method | Form::Field);
        return is_importable.then(Uses::default);
    }
    let has_arguments = after.starts_with('(');
    let is_named_argument = language == Language::Groovy && after.starts_with(':') && !before.ends_with('.');
    let is_assigned = is_named_argument || (after.starts_with('=') && !after.starts_with("=="));
    let is_updated = ["+=", "-=", "*=", "/=", "++", "--"].iter().any(|operator| after.starts_with(operator));
    let is_property = !has_arguments && language != Language::Scala;
    let is_used = match spelling.form {
        Form::Method => has_arguments || is_call_without_parentheses(language, before, after),
        // Scala indexes an array with parentheses.
        Form::Field => !has_arguments || language == Language::Scala,
        Form::Read => is_property && !is_assigned,
        Form::Write => is_property && (is_assigned || is_updated),
    };
    is_used.then_some(Uses { could_call: true, could_implement: false })
}

fn is_call_without_parentheses(language: Language, before: &str, after: &str) -> bool {
    let is_reference = before.ends_with("::") || before.ends_with(".&");
    let has_operand = after.starts_with(|c| is_word_char(c) || c == '"');
    is_reference
        || match language {
            Language::Kotlin => after.starts_with(['{', '<']),
            Language::Groovy => after.starts_with('{') || has_operand,
            Language::Scala => !after.starts_with('=') || after.starts_with("=="),
            Language::Jsp | Language::Resource => false,
        }
}
