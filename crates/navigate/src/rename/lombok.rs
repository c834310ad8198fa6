//! Keeps the names that Lombok derives in step with their source: a field, a parameter or a class. That includes a
//! written member that takes a generated one's place, since Lombok would otherwise generate another and use that.
//!
//! Lombok's rules are not repeated here. The new names are read from a copy of the file with the source renamed.

use thermos_index::{Role, SymbolId};
use thermos_resolve::{Declaration, Target};
use thermos_syntax::{DerivedName, Kind, is_identifier, word_at};
use thermos_workspace::{Document, Text};

use super::family::Member;
use super::{Affected, Attempt, refuse};
use crate::{Navigator, Selection};

/// What a member's name is derived from.
pub(super) struct Source {
    pub(super) target: Target,
    pub(super) new_name: String,
}

impl Navigator<'_> {
    /// Whether an implicit member has its name from a variable, or from a string in an annotation.
    pub(super) fn can_rename_generated(&self, member: &Declaration, selection: &Selection) -> Attempt<bool> {
        if self.snapshot.file_of(member.origin).is_none() {
            return Ok(false);
        }
        let Some(site) = self.site(member, selection)? else { return Ok(false) };
        let file = self.affected(site.document);
        let is_derived = !self.source_offsets(&file.document, member).is_empty();
        Ok((is_derived && !member.declared().kind.is_type()) || is_named_in_a_string(member, &file))
    }

    /// The members that change their names if the one that is declared at `source` becomes `new`.
    pub(super) fn derived_from(&self, file: &Affected, source: u32, new: &str) -> Attempt<Vec<Member>> {
        let document = &file.document;
        let Some(neighbour) = last_declared(file, source) else { return Ok(Vec::new()) };
        let derived_in = |text: &Text| {
            let mut names = self.derived_names(document, text, neighbour);
            names.retain(|name| name.source == source);
            names
        };
        let before = derived_in(&document.text);
        if before.is_empty() {
            return Ok(Vec::new());
        }
        let is_class = neighbour.declared().offset == source && neighbour.declared().kind.is_type();
        let after = derived_in(&renamed_copy(&document.text, source, is_class, new));
        if before.len() != after.len() {
            return refuse(format!("Lombok cannot make the names of the same members from `{new}`."));
        }
        let mut members = Vec::new();
        for (was, is) in before.iter().zip(&after).filter(|(was, is)| was.name != is.name) {
            if is.is_written && !was.name.eq_ignore_ascii_case(&is.name) {
                return refuse(format!(
                    "The written `{}` would take the place of a member that Lombok generates.",
                    is.name
                ));
            }
            for symbol in &was.symbols {
                members.push(Member { declaration: neighbour.sibling(*symbol), new_name: is.name.clone() });
            }
        }
        Ok(members)
    }

    /// What has to be renamed for Lombok to give `member` its new name. `is_renamed` knows those that already are.
    pub(super) fn sources_of(
        &self,
        file: &Affected,
        member: &Member,
        is_renamed: impl Fn(u32) -> bool,
    ) -> Attempt<Vec<Source>> {
        let old = member.declaration.name();
        let mut sources = Vec::new();
        for offset in self.source_offsets(&file.document, &member.declaration) {
            let Some(target) = declared_at(file, offset).filter(|_| !is_renamed(offset)) else { continue };
            let text = file.document.text.as_str();
            let source = word_at(text, offset).of(text);
            let is_class = target.declaration().is_some_and(|it| it.declared().kind.is_type());
            let guesses = if is_class { Vec::new() } else { possible_sources(source, old, &member.new_name) };
            let Some(new_name) = self.first_that_gives(member, file, offset, guesses)? else {
                let new = &member.new_name;
                return refuse(format!(
                    "Lombok makes the name `{old}` from `{source}`, and cannot be brought to make `{new}`; rename `{source}`."
                ));
            };
            sources.push(Source { target: target.clone(), new_name });
        }
        Ok(sources)
    }

    /// The first of `names` for the one at `source` that gives `wanted` its new name.
    fn first_that_gives(
        &self,
        wanted: &Member,
        file: &Affected,
        source: u32,
        names: Vec<String>,
    ) -> Attempt<Option<String>> {
        let is_wanted = |it: &Member| it.declaration.key == wanted.declaration.key && it.new_name == wanted.new_name;
        for name in names.into_iter().filter(|name| is_identifier(name)) {
            if super::outcome(self.derived_from(file, source, &name))?.is_ok_and(|found| found.iter().any(is_wanted)) {
                return Ok(Some(name));
            }
        }
        Ok(None)
    }

    /// Where the names are declared that the name of `member` is derived from.
    fn source_offsets(&self, document: &Document, member: &Declaration) -> Vec<u32> {
        let names = self.derived_names(document, &document.text, member);
        names.iter().filter(|name| name.symbols.contains(&member.symbol)).map(|name| name.source).collect()
    }

    /// Those of the outline that has `neighbour`, if `document` had this text.
    fn derived_names(&self, document: &Document, text: &Text, neighbour: &Declaration) -> Vec<DerivedName> {
        let Some(file) = self.snapshot.file_of(document.origin) else { return Vec::new() };
        let root = neighbour.sibling(SymbolId::FIRST);
        let local_class = (!root.is_top_level()).then_some(root.declared().span.start);
        thermos_syntax::derived_names(text.tree(), self.snapshot.lombok_of(file), local_class)
    }
}

/// Whether a string in one of Lombok's annotations spells `member`, as `builderMethodName = "create"` does.
pub(super) fn is_named_in_a_string(member: &Declaration, file: &Affected) -> bool {
    let text = file.document.text.as_str();
    file.analysis.occurrences.iter().any(|occurrence| {
        let is_member = occurrence.target.declaration().is_some_and(|it| it.key == member.key);
        is_member && occurrence.role == Some(Role::Use) && text[..occurrence.span.start as usize].ends_with('"')
    })
}

fn declared_at(file: &Affected, offset: u32) -> Option<&Target> {
    let declaration = file.analysis.occurrences.iter().find(|it| it.role.is_none() && it.span.start == offset)?;
    Some(&declaration.target)
}

/// The class or member that is declared at `offset`, or for a parameter there, its method.
fn last_declared(file: &Affected, offset: u32) -> Option<&Declaration> {
    let earlier = file.analysis.occurrences.iter().filter(|it| it.role.is_none() && it.span.start <= offset);
    earlier.rev().find_map(|occurrence| occurrence.target.declaration())
}

/// `text` with `new` for the name at `offset`. A class is renamed in what follows too, since the builder of a method
/// is named for that method's result.
fn renamed_copy(text: &Text, offset: u32, is_class: bool, new: &str) -> Text {
    let mut spans = vec![word_at(text.as_str(), offset)];
    if is_class {
        let old = spans[0].of(text.as_str());
        let later = text.tree().nodes().filter(|node| node.kind() == Kind::Name && node.span().start > offset);
        spans.extend(later.filter(|name| name.text() == old).map(|name| name.span()));
        spans.sort();
        spans.dedup();
    }
    let mut copy = text.as_str().to_owned();
    for span in spans.iter().rev() {
        copy.replace_range(span.start as usize..span.end as usize, new);
    }
    Text::new(copy)
}

/// The names that could give `new`, as `source` gives `old`. They are only guesses.
fn possible_sources(source: &str, old: &str, new: &str) -> Vec<String> {
    let mut guesses = Vec::new();
    if !old.contains(char::is_lowercase) && source.contains(char::is_lowercase) {
        guesses.push(camel_case(new));
    }
    guesses.extend(with_new_stem(source, old, new));
    // `old` may be a singular.
    guesses.extend([format!("{new}s"), format!("{new}es")]);
    guesses.extend(new.strip_suffix('y').map(|stem| format!("{stem}ies")));
    guesses
}

/// If `mColour` gives `getColour`, then `getShade` comes from `mShade`.
fn with_new_stem(source: &str, old: &str, new: &str) -> Option<String> {
    let lowercase = old.to_ascii_lowercase();
    let shared_with = |start: usize| Some((start, lowercase.rfind(&source[start..].to_ascii_lowercase())?));
    let (in_source, in_old) = source.char_indices().find_map(|(start, _)| shared_with(start))?;
    let (prefix, old_stem) = source.split_at(in_source);
    let stem = new.strip_prefix(&old[..in_old])?.strip_suffix(&old[in_old + old_stem.len()..])?;

    let mut chars = stem.chars();
    let first = chars.next()?;
    // The JavaBeans specification leaves `URL` as it is.
    if old_stem.starts_with(char::is_uppercase) || chars.as_str().starts_with(char::is_uppercase) {
        return Some(format!("{prefix}{stem}"));
    }
    Some(format!("{prefix}{}{}", first.to_lowercase(), chars.as_str()))
}

/// `FIRST_NAME` gives `firstName`.
fn camel_case(constant: &str) -> String {
    let mut name = String::new();
    for word in constant.split('_') {
        let mut chars = word.chars();
        if !name.is_empty() {
            name.extend(chars.next());
        }
        name += &chars.as_str().to_lowercase();
    }
    name
}
