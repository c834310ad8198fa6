//! The ways in which a script names a dependency.

use super::token::{Token, has_word, named_argument, texts, words};
use super::variables::Variables;
use crate::maven::{Coordinates, Dependency};

#[derive(Debug, Clone)]
pub(super) enum Notation {
    Library(Dependency),
    /// A source set of another project.
    Project {
        path: String,
        source_set: &'static str,
    },
    /// A JAR, or a folder of them.
    Files(String),
}

/// Reads what follows a configuration's name. Empty if it takes running the script.
pub(super) fn read(tokens: &[Token], variables: &Variables) -> Vec<Notation> {
    let mut values = tokens.iter().filter_map(|token| variables.value(token));
    let source_set = source_set(tokens);
    if has_word(tokens, "project") {
        return Vec::from_iter(values.next().map(|path| Notation::Project { path, source_set }));
    }
    if has_word(tokens, "files") || has_word(tokens, "fileTree") {
        let is_path = |value: &String| !value.contains('*') && value != "dir" && value != "include";
        return values.filter(is_path).map(Notation::Files).collect();
    }
    if let Some(dependency) = from_named_arguments(tokens, variables) {
        return vec![Notation::Library(dependency)];
    }
    let mut notations = Vec::new();
    for token in tokens {
        if let Token::Word(word) = token
            && let Some(accessor) = word.strip_prefix("projects.")
        {
            notations.push(Notation::Project { path: format!(":{}", accessor.replace('.', ":")), source_set });
        } else if let Token::Word(word) = token
            && let Some(libraries) = variables.catalogs.libraries.get(word.trim_end_matches(".get"))
        {
            notations.extend(libraries.iter().cloned().map(Dependency::on).map(Notation::Library));
        } else if let Some(dependency) = from_string(token, variables) {
            notations.push(Notation::Library(dependency));
        }
    }
    notations
}

/// Which source set of another project is meant.
fn source_set(tokens: &[Token]) -> &'static str {
    let names_output = words(tokens).any(|word| word.contains("sourceSets.test"));
    let names_configuration = texts(tokens).skip(1).any(|text| text.starts_with("test"));
    if has_word(tokens, "testFixtures") {
        "testFixtures"
    } else if names_output || names_configuration {
        "test"
    } else {
        "main"
    }
}

/// `group: 'g', name: 'a', version: '1'`
fn from_named_arguments(tokens: &[Token], variables: &Variables) -> Option<Dependency> {
    let argument = |name| variables.value(named_argument(tokens, name)?);
    let coordinates = Coordinates {
        group: argument("group")?,
        artifact: argument("name")?,
        version: argument("version").unwrap_or_default(),
    };
    Some(Dependency { classifier: argument("classifier").unwrap_or_default(), ..Dependency::on(coordinates) })
}

fn from_string(token: &Token, variables: &Variables) -> Option<Dependency> {
    if let Some(text) = variables.value(token) {
        return parse(&text);
    }
    // With its version unknown, the one that is on this machine will do.
    let (known, _) = token.text()?.split_once(":$")?;
    parse(known)
}

/// `group:artifact[:version[:classifier]][@extension]`
pub(super) fn parse(notation: &str) -> Option<Dependency> {
    let without_extension = notation.split('@').next()?;
    let mut parts = without_extension.split(':').map(|part| part.trim().trim_end_matches('!').to_owned());
    let group = parts.next()?;
    let artifact = parts.next()?;
    if group.is_empty() || artifact.is_empty() || artifact.contains('$') {
        return None;
    }
    let version = parts.next().unwrap_or_default();
    let classifier = parts.next().unwrap_or_default();
    Some(Dependency { classifier, ..Dependency::on(Coordinates { group, artifact, version }) })
}
