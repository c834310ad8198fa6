//! Compares the outlines of a project that uses Lombok with the class files that Lombok and javac made of it.

use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use crate::tools;

/// A field, a method or a constructor, with simple names and no type arguments.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    class: String,
    name: String,
    /// A field has none.
    parameters: Option<Vec<String>>,
    /// Its access, and whether it is static.
    modifiers: Vec<String>,
}

/// `rows` are those of `thermos debug outline --json` for every source file.
pub(crate) fn compare_members(rows: &Value, classes: &Path) -> Result<()> {
    let outlined = outlined_members(rows)?;
    let compiled = compiled_members(classes)?;
    let invented: Vec<_> = outlined.difference(&compiled).collect();
    let missed: Vec<_> = compiled.difference(&outlined).filter(|member| !is_left_out(member)).collect();
    ensure!(!outlined.is_empty(), "the outlines have no members");
    ensure!(invented.is_empty() && missed.is_empty(), "only Thermos has {invented:#?}\nonly Lombok has {missed:#?}");
    println!("lombok: the outlines have the {} members that the class files have", outlined.len());
    Ok(())
}

/// What an outline does not have: internals, default constructors, delegated methods, and overrides that no call can
/// tell apart.
fn is_left_out(member: &Member) -> bool {
    let is_default_constructor = member.name == member.class && member.parameters.as_ref().is_some_and(Vec::is_empty);
    let is_internal = member.name.starts_with('$') || member.name.starts_with("lambda$");
    let is_delegated = member.class == "Delegating";
    is_default_constructor || is_internal || is_delegated || member.class.ends_with("BuilderImpl")
}

fn outlined_members(rows: &Value) -> Result<BTreeSet<Member>> {
    let mut members = BTreeSet::new();
    let mut classes = Vec::new();
    for row in rows.as_array().context("the outline is no list")? {
        let line = row["text"].as_str().context("a row has no text")?.trim_end_matches(" (implicit)");
        let depth = (line.len() - line.trim_start().len()) / 2;
        classes.truncate(depth);
        match class_name(line) {
            Some(name) => classes.push(name),
            None => members.extend(classes.last().and_then(|class| member(class, line))),
        }
    }
    Ok(members)
}

fn compiled_members(folder: &Path) -> Result<BTreeSet<Member>> {
    let files = tools::files(folder).into_iter().filter(|file| file.extension().is_some_and(|it| it == "class"));
    let listing = tools::output(Command::new(tools::jdk()?.join("bin/javap")).arg("-p").args(files))?;
    let mut members = BTreeSet::new();
    let mut class = String::new();
    let mut is_record = false;
    for line in listing.lines() {
        if let Some(name) = class_name(line) {
            class = name;
            is_record = line.contains("extends java.lang.Record");
        } else if let Some(found) = line.strip_suffix(';').and_then(|line| member(&class, line)) {
            let is_from_the_language = is_record && matches!(&*found.name, "toString" | "hashCode" | "equals");
            if !is_from_the_language && found.name != "{}" {
                members.insert(found);
            }
        }
    }
    Ok(members)
}

fn class_name(header: &str) -> Option<String> {
    let header = without_type_arguments(header);
    let mut words =
        header.split([' ', '(', '@']).skip_while(|it| !matches!(*it, "class" | "interface" | "enum" | "record"));
    words.nth(1).map(simple_name)
}

fn member(class: &str, declaration: &str) -> Option<Member> {
    let declaration = without_type_arguments(declaration);
    let (head, parameters) = match declaration.split_once('(') {
        Some((head, rest)) => (head, rest.split(')').next()),
        None => (declaration.as_str(), None),
    };
    let name = head.split_whitespace().next_back()?;
    let modifiers = head.split(' ').filter(|word| matches!(*word, "public" | "protected" | "private" | "static"));
    Some(Member {
        class: class.into(),
        name: if name.contains('.') { simple_name(name) } else { name.into() },
        parameters: parameters.map(|list| list.split_terminator(',').map(simple_name).collect()),
        modifiers: modifiers.map(String::from).collect(),
    })
}

/// That of the type which `text` starts with.
fn simple_name(text: &str) -> String {
    let ty = text.split_whitespace().next().unwrap_or_default().replace("...", "[]");
    ty.rsplit(['.', '$']).next().unwrap_or_default().into()
}

fn without_type_arguments(text: &str) -> String {
    let mut kept = String::new();
    let mut depth = 0;
    for c in text.chars() {
        match c {
            '<' => depth += 1,
            '>' => depth -= 1,
            _ if depth == 0 => kept.push(c),
            _ => {}
        }
    }
    kept
}
