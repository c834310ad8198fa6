//! The index's recorder: it keeps references, subtypes, overrides and the places that are uncertain, and nothing else.

use thermos_index::{Cause, FileBindings, Name, Role, SymbolKey, Uncertainty, Usage};
use thermos_syntax::{Kind, Span, Tree};

use crate::classes::{CONSTRUCTOR, Class, Member};
use crate::declaration::Declaration;
use crate::keys::derived;
use crate::lookup::Lookup;
use crate::recorder::{Binding, Dispatch, Recorder, Referent, Sought};
use crate::types::{Overriding, Types};
use crate::walk::{self, WHOLE_FILE};
use crate::world::{Origin, Source};

pub(crate) fn of_file(lookup: Lookup, source: &Source) -> FileBindings {
    let dependencies = &lookup.classes.dependencies;
    dependencies.start_file();
    let mut recorder = IndexRecorder { types: lookup.types(), text: source.tree.text(), file: FileBindings::default() };
    // About one node in five is a reference.
    recorder.file.references.reserve(source.tree.node_count() / 4);
    walk::file(lookup, source, WHOLE_FILE, &mut recorder);
    add_skipped(source.tree, &mut recorder.file);
    FileBindings { consulted: dependencies.finish_file(), ..recorder.file }
}

/// The names that are in no node, and so were not walked.
fn add_skipped(tree: &Tree, file: &mut FileBindings) {
    for skipped in tree.skipped_names() {
        let cause = if skipped.is_in_conflict { Cause::Conflict } else { Cause::Skipped };
        let role = Role::Uncertain(Uncertainty { cause, usage: Usage::Anything });
        file.references.push((derived::spelling(skipped.name), skipped.span.start, role));
    }
}

/// Every name of the file is uncertain. It is tried again when anything changes that was consulted before the failure.
pub(crate) fn after_failure(lookup: Lookup, tree: &Tree) -> FileBindings {
    let mut file = FileBindings { consulted: lookup.classes.dependencies.abandon_file(), ..FileBindings::default() };
    let role = Role::Uncertain(Uncertainty { cause: Cause::Failure, usage: Usage::Anything });
    for name in tree.nodes().filter(|node| node.kind() == Kind::Name) {
        file.references.push((derived::spelling(name.name()), name.span().start, role));
        file.names += 1;
        file.unresolved += 1;
    }
    add_skipped(tree, &mut file);
    file
}

struct IndexRecorder<'r, 'a, 't> {
    types: Types<'r, 'a>,
    text: &'t str,
    file: FileBindings,
}

impl<'a> IndexRecorder<'_, 'a, '_> {
    #[inline]
    fn add(&mut self, target: SymbolKey, offset: u32, role: Role) {
        self.file.references.push((target, offset, role));
    }

    fn add_uncertain(&mut self, target: SymbolKey, offset: u32, cause: Cause, usage: Usage) {
        self.add(target, offset, Role::Uncertain(Uncertainty { cause, usage }));
    }

    fn add_use(&mut self, binding: &Binding<'a>, role: Role) {
        let offset = binding.span.start;
        match binding.referent {
            Referent::Local(_) | Referent::TypeVariable(_) => {}
            Referent::Unresolved(name, usage) => self.add_unresolved(name, usage, binding),
            Referent::Class(class) if matches!(binding.dispatch, Some(Dispatch::Exact)) => {
                self.add(class.key, offset, Role::ExactCall);
            }
            Referent::Class(class) => self.add(class.key, offset, role),
            Referent::Module(unit) => {
                if let Some(module) = Declaration::of_module(unit) {
                    self.add(module.key, offset, role);
                }
            }
            Referent::Member(member) if !binding.alternatives.is_empty() => self.add_guess(member, binding),
            Referent::Member(member) => {
                let role = match binding.dispatch {
                    Some(Dispatch::Exact) => Role::ExactCall,
                    Some(Dispatch::Virtual(receiver)) if receiver != member.owner => Role::CallOn(receiver.key),
                    _ => role,
                };
                self.add(member.key(), offset, role);
            }
        }
    }

    fn add_guess(&mut self, chosen: &'a Member<'a>, binding: &Binding<'a>) {
        let offset = binding.span.start;
        for overload in binding.alternatives.iter().chain([&chosen]) {
            self.add_uncertain(overload.key(), offset, Cause::Guess, Usage::Anything);
        }
        if chosen.name == CONSTRUCTOR {
            // Whichever it is, it creates this class.
            self.add(chosen.owner.key, offset, Role::ExactCall);
        }
    }

    fn add_unresolved(&mut self, name: Name, usage: Usage, binding: &Binding<'a>) {
        let cause = match binding.sought {
            // `Object` is also what inference comes to when the types that would have told it more are missing.
            Sought::InType(site) if site.is_object() || self.types.is_incomplete(site) => Cause::UnknownReceiver,
            Sought::InType(_) | Sought::Nowhere => return,
            Sought::InScope(_) | Sought::InWorld => Cause::UnknownName,
        };
        self.add_uncertain(derived::spelling(name), binding.span.start, cause, usage);
    }

    /// Any of its methods may override one that cannot be seen.
    fn add_incomplete_class(&mut self, class: &'a Class<'a>, offset: u32) {
        self.add_uncertain(derived::UNSEEN_CLASS, offset, Cause::MissingSupertype, Usage::Type);
        for method in self.types.classes.every_member(class).iter().filter(|member| member.is_virtual()) {
            let unseen = derived::unseen_method(method.name, self.types.member_type(method).parameters.len());
            self.add(unseen, method.declared().offset, Role::OverriddenBy(method.key()));
        }
    }
}

impl<'a> Recorder<'a, '_> for IndexRecorder<'_, 'a, '_> {
    const KEEPS_TYPES: bool = false;

    #[inline]
    fn name(&mut self, binding: Binding<'a>) {
        let Some(role) = binding.role else { return };
        if role != Role::Doc {
            self.file.names += 1;
        }
        if matches!(binding.referent, Referent::Local(_) | Referent::TypeVariable(_)) {
            return;
        }
        if role == Role::Unresolved || !binding.alternatives.is_empty() {
            self.file.unresolved += 1;
        }
        self.add_use(&binding, role);
        let offset = binding.span.start;
        match binding.alias(self.types, self.text) {
            Some(Referent::Class(class)) if role == Role::Doc => self.add(class.key, offset, role),
            Some(Referent::Class(class)) => self.add(class.key, offset, Role::Use),
            Some(Referent::Member(field)) => self.add(field.key(), offset, role),
            _ => {}
        }
    }

    fn implicit_use(&mut self, binding: Binding<'a>) {
        if let Some(role) = binding.role {
            self.add_use(&binding, role);
        }
    }

    fn function(&mut self, operator: Span, interface: &'a Class<'a>, method: &'a Member<'a>) {
        for ancestor in self.types.classes.ancestors(interface).iter().filter(|ancestor| !ancestor.is_object) {
            self.add(ancestor.key, operator.start, Role::Function);
            // Those that it overrides or stands beside are implemented too.
            for namesake in self.types.classes.own_members(ancestor, method.name) {
                if namesake == method || self.types.have_same_signature(method, namesake, interface) {
                    self.add(namesake.key(), operator.start, Role::Function);
                }
            }
        }
    }

    fn class(&mut self, class: &'a Class<'a>, offset: u32) {
        let classes = self.types.classes;
        let direct = classes.superclasses(class);
        for above in direct {
            self.add(above.key, offset, Role::Subtype(class.key));
            // The index has no bindings of a library's classes to go up through.
            if matches!(above.unit.origin, Origin::Library(_)) {
                for beyond in &classes.ancestors(above)[1..] {
                    self.add(beyond.key, offset, Role::InheritedBelow(class.key));
                }
            }
        }
        if direct.iter().filter(|above| !above.is_object).count() > 1 {
            for ancestor in classes.ancestors(class).iter().skip(1).filter(|ancestor| !ancestor.is_object) {
                self.add(derived::ancestors(class.key), offset, Role::InheritedAbove(ancestor.key));
            }
        }
        if classes.lacks_a_supertype(class) {
            self.add_incomplete_class(class, offset);
        }
    }

    fn overriding(&mut self, Overriding { upper, lower }: Overriding<'a>, inheritor: Option<&'a Class<'a>>) {
        let Some(inheritor) = inheritor else {
            return self.add(upper.key(), lower.declared().offset, Role::OverriddenBy(lower.key()));
        };
        let offset = inheritor.declared().offset;
        self.add(upper.key(), offset, Role::InheritedBelow(lower.key()));
        self.add(lower.key(), offset, Role::InheritedAbove(upper.key()));
    }
}
