//! What the package and the imports of a file in another language let a name mean.

use thermos_workspace::Language;

use super::names::qualify;
use super::text::{first_dotted, spots};

/// Groovy's default imports. The other languages have only the first.
const DEFAULT_IMPORTS: [&str; 4] = ["java.lang", "java.util", "java.io", "java.net"];

struct Import {
    container: String,
    /// `None` if it is on demand.
    name: Option<String>,
    alias: Option<String>,
}

pub(super) struct Scope {
    language: Language,
    /// Outermost first. Only Scala can have several, with the members of each in scope.
    packages: Vec<String>,
    imports: Vec<Import>,
}

impl Scope {
    /// `code` is the masked `text`.
    pub(super) fn of(text: &str, code: &str, language: Language) -> Self {
        let mut scope = Self { language, packages: Vec::new(), imports: Vec::new() };
        for spot in spots(code, "package").filter(|spot| spot.line_before().trim().is_empty()) {
            let clause = spot.line_after().trim_start();
            let name = first_dotted(clause.strip_prefix("object ").unwrap_or(clause));
            scope.packages.push(qualify(scope.packages.last().map_or("", String::as_str), name));
        }
        if scope.packages.is_empty() {
            scope.packages.push(String::new());
        }
        if language == Language::Jsp {
            for spot in spots(text, "import") {
                let value = spot.after.trim_start().strip_prefix('=').and_then(|it| it.split(['"', '\'']).nth(1));
                for name in value.unwrap_or_default().split(',') {
                    scope.add_import(name);
                }
            }
        } else {
            for spot in spots(code, "import") {
                scope.add_import_clause(spot.after);
            }
        }
        scope
    }

    /// `rest` is all that follows the keyword.
    fn add_import_clause(&mut self, rest: &str) {
        let rest = rest.trim_start();
        let rest = rest.strip_prefix("static ").unwrap_or(rest);
        let container = first_dotted(rest);
        if let Some(selectors) = rest[container.len()..].strip_prefix('{') {
            for selector in selectors.split('}').next().unwrap_or_default().split(',') {
                self.add_import(&format!("{container}{}", selector.trim()));
            }
        } else {
            for name in rest.split(['\n', '\r', ';']).next().unwrap_or_default().split(',') {
                self.add_import(name);
            }
        }
    }

    fn add_import(&mut self, import: &str) {
        let (path, alias) = match import.split_once(" as ").or(import.split_once("=>")) {
            Some((path, alias)) => (path, Some(alias.trim().to_owned())),
            None => (import, None),
        };
        let path: String = path.split_whitespace().collect();
        let path = path.trim_start_matches("_root_.");
        let (container, name) = path.rsplit_once('.').unwrap_or(("", path));
        let name = (!matches!(name, "*" | "_")).then(|| name.to_owned());
        self.imports.push(Import { container: container.into(), name, alias });
    }

    pub(super) fn is_in(&self, package: &str) -> bool {
        self.packages.iter().any(|own| own == package)
    }

    /// Whether the qualifier `written` could be `container`. In Scala it can start at any package in scope.
    pub(super) fn is_path_to(&self, written: &str, container: &str) -> bool {
        let is_relative = || container.strip_suffix(written).is_some_and(|start| start.ends_with('.'));
        written == container || (self.language == Language::Scala && is_relative())
    }

    /// Whether the file is in `container`, or imports all of it.
    pub(super) fn opens(&self, container: &str) -> bool {
        self.is_in(container)
            || self.imports.iter().any(|it| it.name.is_none() && self.is_path_to(&it.container, container))
    }

    /// Whether the simple `name` could be the one in `container`. `None` if nothing brings such a name into scope.
    pub(super) fn could_mean(&self, container: &str, name: &str) -> Option<bool> {
        let mut single =
            self.imports.iter().filter(|it| it.alias.is_none() && it.name.as_deref() == Some(name)).peekable();
        if single.peek().is_some() {
            return Some(single.any(|import| self.is_path_to(&import.container, container)));
        }
        let defaults = if self.language == Language::Groovy { &DEFAULT_IMPORTS[..] } else { &DEFAULT_IMPORTS[..1] };
        (self.opens(container) || defaults.contains(&container)).then_some(true)
    }

    /// The other names that imports give to `name` of `container`.
    pub(super) fn aliases(&self, container: &str, name: &str) -> Vec<&str> {
        let imports = self.imports.iter().filter(|it| it.name.as_deref() == Some(name));
        let imports = imports.filter(|it| self.is_path_to(&it.container, container));
        imports.filter_map(|it| it.alias.as_deref()).filter(|alias| !matches!(*alias, "" | "_")).collect()
    }
}
