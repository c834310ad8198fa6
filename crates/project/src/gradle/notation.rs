//! The ways in which a script names a dependency, and the variables that they use.

use std::collections::HashMap;

use super::catalog::Catalogs;
use super::script::{Statement, Token, head, named, texts};
use crate::maven::{Coordinates, Dependency};

#[derive(Debug, Clone)]
pub(super) enum Notation {
    Library(Dependency),
    /// Another project by its path, and which of its source sets.
    Project(String, &'static str),
    /// A JAR, or a folder of them.
    Files(String),
}

#[derive(Clone)]
pub(super) struct Variables<'c> {
    pub(super) values: HashMap<String, String>,
    pub(super) catalogs: &'c Catalogs,
}

impl Variables<'_> {
    /// Learns `x = "1"` in its many spellings, and the entries of a map literal.
    pub(super) fn learn(&mut self, statement: &Statement) {
        let tokens =
            &statement.tokens[usize::from(matches!(head(&statement.tokens), "def" | "val" | "var" | "String"))..];
        let (name, value) = match tokens {
            [Token::Word(name), Token::Mark('='), Token::Mark('['), entries @ ..] => {
                let pairs = entries.windows(3).filter_map(|it| match it {
                    [Token::Word(key) | Token::Text(key), Token::Mark(':'), value] => {
                        Some((format!("{}.{key}", bare(name)), self.value(value)?))
                    }
                    _ => None,
                });
                return self.values.extend(pairs.collect::<Vec<_>>());
            }
            [Token::Word(name), Token::Mark('='), value]
            | [Token::Word(name), Token::Mark(':'), _, Token::Mark('='), value] => (name, value),
            [Token::Word(name), Token::Word(_), Token::Word(extra), _, value, _] if extra == "extra" => (name, value),
            [Token::Word(_), _, Token::Text(name), _, Token::Mark('='), value] => (name, value),
            [Token::Word(set), _, Token::Text(name), Token::Mark(','), value, _] if set.ends_with("set") => {
                (name, value)
            }
            _ => return,
        };
        self.value(value).into_iter().for_each(|value| _ = self.values.insert(bare(name).into(), value));
    }

    /// The string that a literal or a variable stands for; `None` if it takes running the script.
    pub(super) fn value(&self, token: &Token) -> Option<String> {
        let text = match token {
            Token::Word(name) => return self.variable(name),
            Token::Text(text) => text,
            Token::Mark(_) => return None,
        };
        let mut parts = text.split('$');
        let mut value = parts.next()?.to_owned();
        for part in parts {
            let unbraced = || {
                part.split_at(
                    part.find(|c: char| !c.is_alphanumeric() && !matches!(c, '_' | '.')).unwrap_or(part.len()),
                )
            };
            let (name, rest) = part.strip_prefix('{').map_or(Some(unbraced()), |braced| braced.split_once('}'))?;
            value.extend([&*self.variable(name)?, rest]);
        }
        Some(value)
    }

    fn variable(&self, expression: &str) -> Option<String> {
        // `property("x")` and `extra["x"]`.
        let name = expression.split(['"', '\'']).nth(1).unwrap_or(bare(expression.trim().trim_end_matches(".get()")));
        self.values.get(name).or(self.catalogs.versions.get(name)).cloned()
    }

    /// What follows a configuration's name. Empty if it takes running the script.
    pub(super) fn notations(&self, tokens: &[Token]) -> Vec<Notation> {
        let calls = |name: &str| tokens.iter().any(|token| matches!(token, Token::Word(word) if word == name));
        let argument = |name| named(tokens, name).and_then(|token| self.value(token));
        let values = || tokens.iter().filter_map(|token| self.value(token));
        let is_tests = calls("sourceSets.test.output") || texts(tokens).skip(1).any(|it| it.starts_with("test"));
        let set = if calls("testFixtures") {
            "testFixtures"
        } else if is_tests {
            "test"
        } else {
            "main"
        };
        if calls("project") {
            return values().take(1).map(|path| Notation::Project(path, set)).collect();
        }
        if calls("files") || calls("fileTree") {
            return values()
                .filter(|path| !path.contains('*') && !matches!(&**path, "dir" | "include"))
                .map(Notation::Files)
                .collect();
        }
        let library = |(coordinates, classifier)| {
            Notation::Library(Dependency { coordinates, classifier, ..Dependency::default() })
        };
        if let (Some(group), Some(artifact)) = (argument("group"), argument("name")) {
            let coordinates = Coordinates { group, artifact, version: argument("version").unwrap_or_default() };
            return vec![library((coordinates, argument("classifier").unwrap_or_default()))];
        }
        let of_token = |token: &Token| match token {
            Token::Word(word) if word.starts_with("projects.") => {
                vec![Notation::Project(word["projects".len()..].replace('.', ":"), set)]
            }
            Token::Word(word) if self.catalogs.libraries.contains_key(word.trim_end_matches(".get")) => {
                self.catalogs.libraries[word.trim_end_matches(".get")]
                    .iter()
                    .map(|it| library((it.clone(), String::new())))
                    .collect()
            }
            // With its version unknown, the one that is on this machine will do.
            Token::Text(text) if self.value(token).is_none() => {
                text.split_once(":$").and_then(|(known, _)| coordinates(known)).map(library).into_iter().collect()
            }
            _ => self.value(token).and_then(|text| coordinates(&text)).map(library).into_iter().collect(),
        };
        tokens.iter().flat_map(of_token).collect()
    }
}

/// A variable's name without the objects that it can be reached through.
fn bare(name: &str) -> &str {
    ["rootProject.", "project.", "ext.", "extra."]
        .iter()
        .fold(name, |name, prefix| name.strip_prefix(prefix).unwrap_or(name))
}

/// `group:artifact[:version[:classifier]]`, and that classifier.
pub(super) fn coordinates(notation: &str) -> Option<(Coordinates, String)> {
    let mut parts = notation.split('@').next()?.split(':').map(|part| part.trim().trim_end_matches('!').to_owned());
    let (group, artifact) =
        (parts.next().filter(|it| !it.is_empty())?, parts.next().filter(|it| !it.is_empty() && !it.contains('$'))?);
    Some((Coordinates { group, artifact, version: parts.next().unwrap_or_default() }, parts.next().unwrap_or_default()))
}
