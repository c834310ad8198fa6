//! Which methods a call can reach at run time, given the class of its receiver (JLS 15.12.4.4). The workspace's classes
//! are taken to be all that there are.

use std::cell::OnceCell;

use rustc_hash::FxHashSet;
use thermos_index::{Index, Reference, Role, SymbolKey, SymbolKind};
use thermos_resolve::{Declaration, Subject, derived};
use thermos_syntax::Flags;
use thermos_workspace::Result;

use crate::Navigator;

/// A symbol whose references can count as those of another.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Related {
    pub(crate) key: SymbolKey,
    pub(crate) relation: Relation,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Relation {
    /// The symbol itself, or a constructor of a class.
    Same,
    /// A method that overrides it.
    Below,
    /// A method that it overrides, or that meets it only in a class that inherits both. The receiver decides.
    Beside,
}

/// The symbols whose references can count as those of `declaration`. A class's mentions already cover its constructors.
pub(crate) fn related(
    index: &Index,
    subject: &Subject,
    declaration: &Declaration,
    with_mentions: bool,
) -> Vec<Related> {
    let mut all = vec![Related { key: declaration.key, relation: Relation::Same }];
    match declaration.declared().kind {
        SymbolKind::Method => {
            all.extend(subject.above.iter().map(|upper| Related { key: upper.key, relation: Relation::Beside }));
            for reference in index.references(declaration.key) {
                match reference.role {
                    Role::OverriddenBy(key) => all.push(Related { key, relation: Relation::Below }),
                    Role::InheritedBelow(key) | Role::InheritedAbove(key) => {
                        all.push(Related { key, relation: Relation::Beside });
                    }
                    _ => {}
                }
            }
        }
        kind if kind.is_type() && !with_mentions => {
            let constructors = declaration.members().filter(|it| it.declared().kind == SymbolKind::Constructor);
            all.extend(constructors.map(|constructor| Related { key: constructor.key, relation: Relation::Same }));
        }
        _ => {}
    }
    all.sort_unstable();
    all.dedup_by_key(|related| related.key);
    all
}

/// Tells which references to related methods are uses of one method.
pub(crate) struct Receivers<'n> {
    navigator: &'n Navigator<'n>,
    subject: &'n Subject,
    declaration: &'n Declaration,
    /// Found only once a call needs them, since that can mean resolving many files.
    through_subtypes: OnceCell<FxHashSet<SymbolKey>>,
}

impl<'n> Receivers<'n> {
    pub(crate) fn of(navigator: &'n Navigator<'n>, subject: &'n Subject, declaration: &'n Declaration) -> Self {
        Self { navigator, subject, declaration, through_subtypes: OnceCell::new() }
    }

    pub(crate) fn accept(&self, relation: Relation, role: Role) -> Result<bool> {
        match (relation, role) {
            (Relation::Same, _) => Ok(true),
            (_, Role::ExactCall) => Ok(false),
            (Relation::Beside, Role::CallOn(receiver)) => self.could_be_of_its_class(receiver),
            _ => Ok(true),
        }
    }

    fn could_be_of_its_class(&self, receiver: SymbolKey) -> Result<bool> {
        if self.subject.lineage.contains(&receiver) {
            return Ok(true);
        }
        if self.through_subtypes.get().is_none() {
            let classes = match self.declaration.owner() {
                Some(owner) => self.navigator.classes_sharing_instances(&owner)?,
                None => FxHashSet::default(),
            };
            self.through_subtypes.get_or_init(|| classes);
        }
        Ok(self.through_subtypes.get().is_some_and(|classes| classes.contains(&receiver)))
    }
}

impl Navigator<'_> {
    /// `class`, its subtypes, and what else those extend or implement. Its own supertypes may be left out.
    pub(crate) fn classes_sharing_instances(&self, class: &Declaration) -> Result<FxHashSet<SymbolKey>> {
        let mut classes = FxHashSet::from_iter([class.key]);
        if class.flags().contains(Flags::FINAL) {
            return Ok(classes);
        }
        let index = self.snapshot.bind(|| self.possible_subtypes(class))?;
        for (subtype, _) in subtypes(&index, class.key) {
            classes.insert(subtype);
            for reference in index.references(derived::ancestors(subtype)) {
                if let Role::InheritedAbove(ancestor) = reference.role {
                    classes.insert(ancestor);
                }
            }
        }
        Ok(classes)
    }
}

/// The subtypes of a class in `index`, direct or not, each with its place.
pub(crate) fn subtypes(index: &Index, class: SymbolKey) -> Vec<(SymbolKey, Reference)> {
    let mut found = Vec::new();
    let mut pending = vec![class];
    let mut seen = FxHashSet::from_iter([class]);
    while let Some(key) = pending.pop() {
        for reference in index.references(key) {
            if let Role::Subtype(subtype) | Role::InheritedBelow(subtype) = reference.role
                && seen.insert(subtype)
            {
                pending.push(subtype);
                found.push((subtype, reference));
            }
        }
    }
    found
}
