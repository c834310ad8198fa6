//! Classes and packages in Kotlin, Groovy, Scala and JSP.

use thermos_workspace::Language;

use super::mask::{STRING, mask};
use super::names::{Class, qualify};
use super::resources::Resource;
use super::scope::Scope;
use super::text::{Spot, first_word, is_word_char, last_dotted, last_word, spots, tail};
use super::{Hit, Uses};

/// How far before a supertype the keyword of its declaration is looked for.
const MAX_HEADER: usize = 4_000;

pub(super) struct Code<'t> {
    text: &'t str,
    pub(super) language: Language,
    pub(super) masked: String,
    pub(super) scope: Scope,
}

impl<'t> Code<'t> {
    pub(super) fn new(text: &'t str, language: Language) -> Self {
        let masked = mask(text, language);
        Self { text, language, scope: Scope::of(text, &masked, language), masked }
    }

    pub(super) fn class(&self, class: &Class) -> Vec<Hit> {
        let mut hits = Vec::new();
        if !self.text.contains(&class.name) {
            return hits;
        }
        for spot in spots(&self.masked, &class.name) {
            let qualifier = last_dotted(spot.before);
            let is_declared = matches!(last_word(spot.before.trim_end()), "class" | "interface" | "object" | "trait")
                && !spot.before.trim_end().ends_with("::class")
                && !spot.line_before().trim().is_empty();
            if !is_declared && self.could_mean(&class.package, &class.outer, &class.name, qualifier) {
                let qualified = spot.range().start - qualifier.len()..spot.range().end;
                hits.push(Hit { qualified, ..Hit::at(spot.range(), self.uses_of_class(spot)) });
            }
        }
        for alias in self.scope.aliases(&container(&class.package, &class.outer), &class.name) {
            let uses = spots(&self.masked, alias).filter(|spot| !is_in_import(*spot));
            hits.extend(uses.map(|spot| Hit::at(spot.range(), self.uses_of_class(spot))));
        }
        if !class.package.is_empty() {
            hits.extend(self.in_strings(Resource::new(self.text).class(class)));
        }
        hits
    }

    fn in_strings(&self, hits: Vec<Hit>) -> impl Iterator<Item = Hit> {
        let in_strings = hits.into_iter().filter(|hit| self.masked.as_bytes()[hit.qualified.start] == STRING);
        in_strings.map(|hit| Hit { is_certain: false, ..hit })
    }

    /// Whether `name` after `qualifier`, which is empty or ends in a dot, could be the class in `outer` and `package`.
    fn could_mean(&self, package: &str, outer: &[String], name: &str, qualifier: &str) -> bool {
        let container = container(package, outer);
        let Some(written) = qualifier.strip_suffix('.') else {
            // A nested class is inherited too.
            let could_be_inherited = || match outer.split_last() {
                Some((owner, rest)) => spots(&self.masked, owner).any(|spot| {
                    self.uses_of_class(spot).could_implement
                        && self.could_mean(package, rest, owner, last_dotted(spot.before))
                }),
                None => false,
            };
            return self.scope.could_mean(&container, name).unwrap_or_else(could_be_inherited);
        };
        if !written.is_empty() && self.scope.is_path_to(written.trim_start_matches("_root_."), &container) {
            return true;
        }
        let Some((owner, rest)) = outer.split_last() else { return false };
        last_word(written) == owner && self.could_mean(package, rest, owner, &written[..written.len() - owner.len()])
    }

    fn uses_of_class(&self, spot: Spot) -> Uses {
        if is_in_import(spot) || spot.after.starts_with('.') {
            return Uses::default();
        }
        let before = spot.before[..spot.before.len() - last_dotted(spot.before).len()].trim_end();
        let after = without_type_arguments(spot.line_after()).trim_start();
        let is_created = last_word(before) == "new";
        let is_annotation = before.ends_with('@');
        let is_supertype = is_in_supertypes(before);
        let is_anonymous = is_created && after.contains('{');
        // Kotlin's `Listener { … }` and Groovy's `{ … } as Listener`.
        let is_function = (self.language == Language::Kotlin && after.starts_with('{') && !before.ends_with(':'))
            || (self.language == Language::Groovy && last_word(before) == "as");
        let is_extended = is_supertype && last_word(before) == "extends";
        Uses {
            could_call: is_created
                || is_extended
                || before.ends_with("::")
                || (after.starts_with('(') && !is_annotation),
            could_implement: is_supertype || is_anonymous || is_function,
        }
    }

    pub(super) fn package(&self, package: &str, has_class: impl Fn(&str) -> bool) -> Vec<Hit> {
        let mut hits = Vec::new();
        for spot in spots(&self.masked, package).filter(|spot| !spot.before.ends_with('.')) {
            let is_package = match spot.after.strip_prefix('.') {
                Some(rest) if is_in_import(spot) => !first_word(rest).starts_with(char::is_lowercase),
                Some(rest) => has_class(first_word(rest)),
                None => matches!(spot.line_before().trim(), "package" | "import"),
            };
            if is_package {
                hits.push(Hit::at(spot.range(), Uses::default()));
            }
        }
        hits.extend(self.in_strings(Resource::new(self.text).package(package, has_class)));
        hits
    }
}

fn container(package: &str, outer: &[String]) -> String {
    outer.iter().fold(package.to_owned(), |container, class| qualify(&container, class))
}

pub(super) fn is_in_import(spot: Spot) -> bool {
    first_word(spot.line_before().trim_start()) == "import"
}

fn without_type_arguments(text: &str) -> &str {
    let mut open = 0;
    for (at, c) in text.char_indices() {
        match c {
            '<' | '[' => open += 1,
            '>' | ']' if open > 0 => open -= 1,
            _ if open == 0 => return &text[at..],
            _ => {}
        }
    }
    ""
}

/// Whether a type after `before` is among the supertypes of a class or an object.
fn is_in_supertypes(before: &str) -> bool {
    if !before.ends_with([':', ',']) && !matches!(last_word(before), "extends" | "implements" | "with") {
        return false;
    }
    let mut rest = tail(before, MAX_HEADER);
    let mut closed = 0;
    while let Some(last) = rest.chars().next_back() {
        let word = last_word(rest);
        match last {
            '>' if rest.ends_with("->") || rest.ends_with("=>") => {}
            // Inside parentheses these may be comparisons.
            '<' | '>' if closed > 0 && is_comparison(rest) => {}
            ')' | '>' | ']' => closed += 1,
            '(' | '<' | '[' if closed == 0 => return false,
            '(' | '<' | '[' => closed -= 1,
            _ if closed > 0 => {}
            '{' | '}' | '=' | ';' => return false,
            _ if matches!(word, "class" | "interface" | "object" | "trait" | "enum" | "new") => return true,
            _ if matches!(word, "fun" | "def" | "val" | "var") => return false,
            _ => {}
        }
        rest = &rest[..rest.len() - if is_word_char(last) { word.len() } else { last.len_utf8() }];
    }
    false
}

/// Whether the `<` or `>` that `text` ends with has a space before it.
fn is_comparison(text: &str) -> bool {
    text[..text.len() - 1].ends_with(' ')
}
