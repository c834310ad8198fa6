//! The strings, maps and lists that a script assigns to names.

use std::collections::{HashMap, HashSet};

use super::catalog::Catalogs;
use super::script::{Statement, Token, head};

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

    /// Learns `x = …` in its many spellings.
    pub(super) fn learn(&mut self, statement: &Statement) {
        let is_keyword = |token: &&Token| matches!(token, Token::Word(word) if matches!(&**word, "def" | "val" | "var" | "const" | "final" | "String"));
        let (name, value) = match &statement.tokens[statement.tokens.iter().take_while(is_keyword).count()..] {
            [Token::Word(name), Token::Mark('='), value @ ..]
            | [Token::Word(name), Token::Mark(':'), _, Token::Mark('='), value @ ..] => {
                self.lists.remove(bare(name));
                (name, value)
            }
            [Token::Word(name), Token::Mark('+'), Token::Mark('='), value @ ..] if items(value).is_some() => {
                (name, value)
            }
            [Token::Word(name), Token::Word(_), Token::Word(extra), _, value @ .., _] if extra == "extra" => {
                (name, value)
            }
            [Token::Word(set), _, Token::Text(name), Token::Mark(','), value @ .., _] if set.ends_with("set") => {
                (name, value)
            }
            _ => return,
        };
        // Kotlin keeps its constants in objects.
        let objects = statement.within.iter().filter_map(|block| match &block[..] {
            [.., Token::Word(object), Token::Word(name)] if object == "object" => Some(&**name),
            _ => None,
        });
        let name = objects.chain([bare(name)]).collect::<Vec<_>>().join(".");
        let is_conditional = statement.within.iter().any(|block| matches!(head(block), "if" | "else"));
        if is_conditional && self.computed.contains(&name) {
            return;
        }
        if !self.assign(&name, value, 0) && is_conditional {
            self.computed.insert(name);
        }
    }

    /// Returns false if the value takes running the script.
    fn assign(&mut self, name: &str, value: &[Token], depth: usize) -> bool {
        if let Some(items) = items(value).filter(|_| depth < MAX_DEPTH) {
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
        match (self.joined(value), value) {
            (Some(text), _) => _ = self.values.insert(name.into(), text),
            (None, [Token::Text(_)]) => self.append(name, value),
            (None, [Token::Word(other)])
                if self.list(other).is_some() || self.catalogs.libraries.contains_key(other) =>
            {
                self.append(name, value)
            }
            (None, _) => return false,
        }
        true
    }

    fn append(&mut self, name: &str, item: &[Token]) {
        let known = |token: &Token| self.value(token).map_or_else(|| token.clone(), Token::Text);
        let items = self.separate(item).into_iter().filter(|item| item.len() <= MAX_ITEM_TOKENS);
        let items: Vec<_> =
            items.map(|item| if let [only] = item { vec![known(only)] } else { item.to_vec() }).collect();
        let list = self.lists.entry(name.into()).or_default();
        list.extend(items);
        list.truncate(MAX_ITEMS);
    }

    fn list(&self, name: &str) -> Option<&Vec<Vec<Token>>> {
        self.lists.get(bare(name))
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
        let expand = |part: &'t [Token]| match self.list(head(part)) {
            Some(items) => items.iter().map(Vec::as_slice).collect(),
            None => vec![part],
        };
        parts.flat_map(expand).take(MAX_ITEMS).collect()
    }

    /// Strings with `+` between them.
    fn joined(&self, tokens: &[Token]) -> Option<String> {
        let part = |part: &[Token]| if let [only] = part { self.value(only) } else { None };
        tokens
            .split(|token| *token == Token::Mark('+'))
            .map(part)
            .collect::<Option<String>>()
            .filter(|it| it.len() <= MAX_BYTES)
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
            (value.len() <= MAX_BYTES).then_some(())?;
        }
        Some(value)
    }

    fn variable(&self, expression: &str) -> Option<String> {
        let find = |name: &str| self.values.get(bare(name)).or(self.catalogs.versions.get(bare(name))).cloned();
        let mut parts = expression.trim().split(['"', '\'']);
        match (parts.next()?, parts.next()) {
            (name, None) => find(name.trim_end_matches(".get()")),
            // `versions["x"]`, or else `property("x")`.
            (map, Some(key)) => find(&format!("{}.{key}", map.trim_end_matches('['))).or_else(|| find(key)),
        }
    }
}

/// What lies between the commas of the `[…]`, `listOf(…)` or `mapOf(…)` that `tokens` start with.
fn items(tokens: &[Token]) -> Option<impl Iterator<Item = &[Token]>> {
    let rest = match tokens {
        [Token::Mark('['), rest @ ..] => rest,
        [Token::Word(call), Token::Mark('('), rest @ ..] if call.ends_with("Of") => rest,
        _ => return None,
    };
    let deepen = |open: &mut isize, token: &Token| {
        *open +=
            isize::from(matches!(token, Token::Mark('(' | '['))) - isize::from(matches!(token, Token::Mark(')' | ']')));
        *open
    };
    let mut open = 1;
    let inside = &rest[..rest.iter().position(|token| deepen(&mut open, token) == 0)?];
    let is_separator = move |token: &Token| deepen(&mut open, token) == 0 && *token == Token::Mark(',');
    Some(inside.split(is_separator).filter(|item| !matches!(item, [] | [Token::Mark(':')])))
}

/// A variable's name without the objects that it can be reached through.
fn bare(name: &str) -> &str {
    ["rootProject.", "project.", "ext.", "extra."]
        .iter()
        .fold(name, |name, prefix| name.strip_prefix(prefix).unwrap_or(name))
}
