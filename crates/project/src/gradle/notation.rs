//! The ways in which a script names a dependency.

use super::script::{Token, named, texts};
use super::variables::Variables;
use crate::maven::{Coordinates, Dependency};

#[derive(Debug, Clone)]
pub(super) enum Notation {
    Library(Dependency),
    /// Another project by its path, and which of its source sets.
    Project(String, &'static str),
    /// A JAR, or a folder of them.
    Files(String),
}

impl Variables<'_> {
    /// What follows a configuration's name. Empty if it takes running the script.
    pub(super) fn notations(&self, tokens: &[Token]) -> Vec<Notation> {
        let calls = |name: &str| tokens.iter().any(|token| matches!(token, Token::Word(word) if word == name));
        let argument = |name| named(tokens, name).and_then(|token| self.value(token));
        let values = || tokens.iter().filter_map(|token| self.value(token));
        let names_tests = |token: &Token| matches!(token, Token::Word(word) if word.contains("sourceSets.test"));
        let is_tests = tokens.iter().any(names_tests) || texts(tokens).skip(1).any(|it| it.starts_with("test"));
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

/// `group:artifact[:version[:classifier]]`, and that classifier.
pub(super) fn coordinates(notation: &str) -> Option<(Coordinates, String)> {
    let mut parts = notation.split('@').next()?.split(':').map(|part| part.trim().trim_end_matches('!').to_owned());
    let (group, artifact) =
        (parts.next().filter(|it| !it.is_empty())?, parts.next().filter(|it| !it.is_empty() && !it.contains('$'))?);
    Some((Coordinates { group, artifact, version: parts.next().unwrap_or_default() }, parts.next().unwrap_or_default()))
}
