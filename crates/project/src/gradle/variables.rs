//! The strings, maps and lists that a script assigns to names.

use std::collections::{HashMap, HashSet};

use super::catalog::Catalogs;
use super::script::Statement;
use super::token::{Token, first_word};

/// Bounds lists and strings that are built out of themselves.
const MAX_ITEMS: usize = 1_000;
const MAX_ITEM_TOKENS: usize = 32;
const MAX_BYTES: usize = 4_096;
const MAX_DEPTH: usize = 16;

#[derive(Clone)]
pub(super) struct Variables<'c> {
    /// A map's entries are under dotted names.
    pub(super) values: HashMap<String, String>,
    /// The items of lists; also a string that has a part which is not known, as it was written.
    lists: HashMap<String, Vec<Vec<Token>>>,
    /// Those that one branch of an `if` computes, so that another branch's literal says nothing.
    computed: HashSet<String>,
    pub(super) catalogs: &'c Catalogs,
}

impl<'c> Variables<'c> {
    pub(super) fn new(values: HashMap<String, String>, catalogs: &'c Catalogs) -> Self {
        Self { values, lists: HashMap::new(), computed: HashSet::new(), catalogs }
    }

    /// Learns the assignments among `statements`.
    pub(super) fn learn(&mut self, statements: &[Statement]) {
        for statement in statements {
            self.learn_assignment(statement);
        }
    }

    fn learn_assignment(&mut self, statement: &Statement) {
        use Token::{Mark, Text, Word};
        let is_keyword =
            |token: &&Token| matches!(token.word(), Some("def" | "val" | "var" | "const" | "final" | "String"));
        let keywords = statement.tokens.iter().take_while(is_keyword).count();
        let (name, value) = match &statement.tokens[keywords..] {
            // `x = …` and `x: String = …`
            [Word(name), Mark('='), value @ ..] | [Word(name), Mark(':'), _, Mark('='), value @ ..] => {
                self.lists.remove(unqualified(name));
                (name, value)
            }
            // `x += […]`
            [Word(name), Mark('+'), Mark('='), value @ ..] if collection_items(value).is_some() => (name, value),
            // `x by extra(…)`
            [Word(name), Word(_), Word(extra), _, value @ .., _] if extra == "extra" => (name, value),
            // `ext.set("x", …)`
            [Word(set), _, Text(name), Mark(','), value @ .., _] if set.ends_with("set") => (name, value),
            _ => return,
        };
        let name = name_within_objects(statement, unqualified(name));
        let is_conditional = statement.is_within("if") || statement.is_within("else");
        if is_conditional && self.computed.contains(&name) {
            return;
        }
        let is_known = self.assign(&name, value, 0);
        if is_conditional && !is_known {
            self.computed.insert(name);
        }
    }

    /// Returns false if the value takes running the script.
    fn assign(&mut self, name: &str, value: &[Token], depth: usize) -> bool {
        if depth < MAX_DEPTH
            && let Some(items) = collection_items(value)
        {
            for item in items {
                match item {
                    [Token::Word(key) | Token::Text(key), Token::Mark(':'), value @ ..] => {
                        self.assign(&format!("{name}.{key}"), value, depth + 1);
                    }
                    [Token::Text(key), Token::Word(to), value @ ..] if to == "to" => {
                        self.assign(&format!("{name}.{key}"), value, depth + 1);
                    }
                    _ => self.append(name, item),
                }
            }
            return true;
        }
        if let Some(text) = self.concatenation(value) {
            self.values.insert(name.into(), text);
            return true;
        }
        let is_usable_as_written = match value {
            [Token::Text(_)] => true,
            [Token::Word(other)] => self.list(other).is_some() || self.catalogs.libraries.contains_key(other),
            _ => false,
        };
        if is_usable_as_written {
            self.append(name, value);
        }
        is_usable_as_written
    }

    fn append(&mut self, name: &str, tokens: &[Token]) {
        let mut items = Vec::new();
        for item in self.separate(tokens) {
            if let [only] = item
                && let Some(text) = self.value(only)
            {
                items.push(vec![Token::Text(text)]);
            } else if item.len() <= MAX_ITEM_TOKENS {
                items.push(item.to_vec());
            }
        }
        let list = self.lists.entry(name.into()).or_default();
        list.extend(items);
        list.truncate(MAX_ITEMS);
    }

    fn list(&self, name: &str) -> Option<&Vec<Vec<Token>>> {
        self.lists.get(unqualified(name))
    }

    /// If `arguments` are only names and strings, each of them, with a list's items in the place of its name.
    /// Otherwise they are one expression.
    pub(super) fn separate<'t>(&'t self, arguments: &'t [Token]) -> Vec<&'t [Token]> {
        let inside = match arguments {
            [Token::Mark('('), inside @ .., Token::Mark(')')] => inside,
            _ => arguments,
        };
        let parts = inside.split(|token| *token == Token::Mark(',')).filter(|part| !part.is_empty());
        if inside.is_empty() || parts.clone().any(|part| part.len() > 1) {
            return vec![arguments];
        }
        let expand = |part: &'t [Token]| match self.list(first_word(part)) {
            Some(items) => items.iter().map(Vec::as_slice).collect(),
            None => vec![part],
        };
        parts.flat_map(expand).take(MAX_ITEMS).collect()
    }

    /// The value of strings with `+` between them.
    fn concatenation(&self, tokens: &[Token]) -> Option<String> {
        let mut text = String::new();
        for operand in tokens.split(|token| *token == Token::Mark('+')) {
            let [only] = operand else { return None };
            text += &self.value(only)?;
            if text.len() > MAX_BYTES {
                return None;
            }
        }
        Some(text)
    }

    /// The string that a literal or a variable stands for; `None` if it takes running the script.
    pub(super) fn value(&self, token: &Token) -> Option<String> {
        match token {
            Token::Word(name) => self.variable(name),
            Token::Text(text) => self.interpolate(text),
            Token::Mark(_) => None,
        }
    }

    /// Fills in each `$name` and `${expression}`.
    fn interpolate(&self, text: &str) -> Option<String> {
        let ends_name = |c: char| !c.is_alphanumeric() && !matches!(c, '_' | '.');
        let mut parts = text.split('$');
        let mut value = parts.next()?.to_owned();
        for part in parts {
            let (expression, rest) = match part.strip_prefix('{') {
                Some(braced) => braced.split_once('}')?,
                None => part.split_at(part.find(ends_name).unwrap_or(part.len())),
            };
            value += &self.variable(expression)?;
            value += rest;
            if value.len() > MAX_BYTES {
                return None;
            }
        }
        Some(value)
    }

    fn variable(&self, expression: &str) -> Option<String> {
        let find = |name: &str| {
            let name = unqualified(name);
            self.values.get(name).or(self.catalogs.versions.get(name)).cloned()
        };
        let mut parts = expression.trim().split(['"', '\'']);
        let name = parts.next()?;
        match parts.next() {
            None => find(name.trim_end_matches(".get()")),
            // `versions["x"]`, or else `property("x")`.
            Some(key) => find(&format!("{}.{key}", name.trim_end_matches('['))).or_else(|| find(key)),
        }
    }
}

/// Kotlin keeps its constants in objects: `Versions.json` for `json` in `object Versions`.
fn name_within_objects(statement: &Statement, name: &str) -> String {
    let mut qualifier = String::new();
    for head in &statement.within {
        if let [.., Token::Word(keyword), Token::Word(object)] = &head[..]
            && keyword == "object"
        {
            qualifier += object;
            qualifier += ".";
        }
    }
    qualifier + name
}

/// What lies between the commas of the `[…]`, `listOf(…)` or `mapOf(…)` that `tokens` start with.
fn collection_items(tokens: &[Token]) -> Option<Vec<&[Token]>> {
    let rest = match tokens {
        [Token::Mark('['), rest @ ..] => rest,
        [Token::Word(call), Token::Mark('('), rest @ ..] if call.ends_with("Of") => rest,
        _ => return None,
    };
    let mut items = Vec::new();
    let mut item_start = 0;
    let mut open_brackets = 1;
    for (position, token) in rest.iter().enumerate() {
        open_brackets += token.nesting();
        let is_end = open_brackets == 0;
        if is_end || (open_brackets == 1 && *token == Token::Mark(',')) {
            let item = &rest[item_start..position];
            // `[:]` is Groovy's empty map.
            if !matches!(item, [] | [Token::Mark(':')]) {
                items.push(item);
            }
            item_start = position + 1;
        }
        if is_end {
            return Some(items);
        }
    }
    None
}

/// A variable's name without the objects that it can be reached through.
fn unqualified(mut name: &str) -> &str {
    for prefix in ["rootProject.", "project.", "ext.", "extra."] {
        name = name.strip_prefix(prefix).unwrap_or(name);
    }
    name
}
