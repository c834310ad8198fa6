//! Fills in what a comment takes from elsewhere: the parts of overridden methods' comments, and constants' values. It
//! follows "Method Documentation" in the documentation comment specification of JDK 25.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use thermos_index::SymbolKey;
use thermos_resolve::{Ancestor, Declaration, Subject};
use thermos_workspace::Result;

use super::constants::Constants;
use super::content::{Content, Element};
use super::documented::{Documented, Part};
use crate::{Navigator, Selection};

/// Comments that each inherit twice would otherwise double at each level, and broken hierarchies can go round.
const MAX_INHERIT_DOCS: u32 = 100;

pub(super) struct Inheritance<'a> {
    navigator: &'a Navigator<'a>,
    selection: &'a Selection,
    ancestry: &'a [Ancestor],
    /// The overridden methods, by their class.
    overridden: FxHashMap<SymbolKey, &'a Declaration>,
    /// Those that have been read, by their class.
    read: FxHashMap<SymbolKey, Option<Rc<Documented>>>,
    constants: Constants<'a>,
    inherit_docs: u32,
}

impl<'a> Inheritance<'a> {
    pub(super) fn new(navigator: &'a Navigator<'a>, selection: &'a Selection, subject: &'a Subject) -> Self {
        let mut overridden = FxHashMap::default();
        for method in &subject.above {
            if let Some(class) = method.owner() {
                overridden.insert(class.key, method);
            }
        }
        Self {
            navigator,
            selection,
            ancestry: &subject.ancestry,
            overridden,
            read: FxHashMap::default(),
            constants: Constants::new(navigator),
            inherit_docs: 0,
        }
    }

    /// What the comment has for `part`; if it has nothing, what it inherits.
    pub(super) fn texts(&mut self, documented: &Documented, part: Part) -> Result<Vec<Vec<Content>>> {
        let own = self.own_texts(documented, part)?;
        if own.is_empty() { self.inherited(documented, "", part) } else { Ok(own) }
    }

    pub(super) fn own_texts(&mut self, documented: &Documented, part: Part) -> Result<Vec<Vec<Content>>> {
        let mut texts = Vec::new();
        for text in documented.texts(part) {
            texts.extend(self.tag(documented, part, text)?);
        }
        Ok(texts)
    }

    /// One tag becomes several if it is `{@inheritDoc}` alone, and the overridden method has several.
    pub(super) fn tag(&mut self, documented: &Documented, part: Part, text: Vec<Content>) -> Result<Vec<Vec<Content>>> {
        let [Content::InheritDoc { supertype }] = &text[..] else {
            return Ok(vec![self.filled_in(documented, part, text)?]);
        };
        let texts = self.inherit_doc(documented, supertype, part)?;
        Ok(if texts.is_empty() { vec![Vec::new()] } else { texts })
    }

    fn filled_in(&mut self, documented: &Documented, part: Part, text: Vec<Content>) -> Result<Vec<Content>> {
        let mut filled = Vec::new();
        for content in text {
            match content {
                Content::InheritDoc { supertype } => {
                    for (at, inherited) in self.inherit_doc(documented, &supertype, part)?.into_iter().enumerate() {
                        filled.extend((at > 0).then(|| Content::text(" ")));
                        filled.extend(inherited);
                    }
                }
                Content::Value { format, reference } => {
                    filled.push(Content::code(&self.constants.shown(documented, &reference, &format)?));
                }
                Content::Element(element, inner) => {
                    let part = if matches!(element, Element::Return) { Part::Return } else { part };
                    let inner = thermos_syntax::with_stack(|| self.filled_in(documented, part, inner))?;
                    filled.push(Content::Element(element, inner));
                }
                _ => filled.push(content),
            }
        }
        Ok(filled)
    }

    fn inherit_doc(&mut self, documented: &Documented, supertype: &str, part: Part) -> Result<Vec<Vec<Content>>> {
        self.inherit_docs += 1;
        if self.inherit_docs > MAX_INHERIT_DOCS {
            return Ok(Vec::new());
        }
        thermos_syntax::with_stack(|| self.inherited(documented, supertype, part))
    }

    /// `part` of the first overridden method that has it. The search starts at `supertype`, unless that is empty.
    fn inherited(&mut self, documented: &Documented, supertype: &str, part: Part) -> Result<Vec<Vec<Content>>> {
        let start = if supertype.is_empty() { documented.class } else { self.ancestor_named(supertype) };
        let Some(start) = start else { return Ok(Vec::new()) };
        for class in search_order(self.ancestry, start) {
            if Some(class) != documented.class
                && let Some(overridden) = self.overridden_in(class)?
            {
                let texts = self.own_texts(&overridden, part)?;
                if !texts.is_empty() {
                    return Ok(texts);
                }
            }
        }
        Ok(Vec::new())
    }

    fn ancestor_named(&self, written: &str) -> Option<SymbolKey> {
        let ending = format!(".{written}");
        let mut supertypes = self.ancestry.iter().skip(1).map(|ancestor| &ancestor.class);
        supertypes.find(|class| format!(".{}", qualified_name(class)).ends_with(&ending)).map(|class| class.key)
    }

    fn overridden_in(&mut self, class: SymbolKey) -> Result<Option<Rc<Documented>>> {
        let Some(&method) = self.overridden.get(&class) else { return Ok(None) };
        if let Some(read) = self.read.get(&class) {
            return Ok(read.clone());
        }
        let documented =
            self.navigator.site(method, self.selection)?.map(|site| Rc::new(Documented::new(method, site)));
        self.read.insert(class, documented.clone());
        Ok(documented)
    }
}

/// `start`, its superclass with all above that, then each of its interfaces with all above that. `Object` comes last.
fn search_order(ancestry: &[Ancestor], start: SymbolKey) -> Vec<SymbolKey> {
    let by_key: FxHashMap<_, _> = ancestry.iter().map(|ancestor| (ancestor.class.key, ancestor)).collect();
    let mut order = Vec::new();
    let mut object = None;
    let mut seen = FxHashSet::default();
    let mut pending = vec![start];
    while let Some(key) = pending.pop() {
        let Some(ancestor) = by_key.get(&key).filter(|_| seen.insert(key)) else { continue };
        if qualified_name(&ancestor.class) == "java.lang.Object" {
            object = Some(key);
        } else {
            order.push(key);
        }
        pending.extend(ancestor.supertypes.iter().rev());
    }
    order.extend(object);
    order
}

fn qualified_name(class: &Declaration) -> String {
    format!("{}.{}", class.outline.container(class.symbol), class.name())
}
