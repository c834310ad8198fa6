//! The index's recorder: it keeps references, subtypes and overrides, and nothing else.

use thermos_index::{FileBindings, Role, SymbolKey};

use crate::classes::Class;
use crate::declaration::Declaration;
use crate::lookup::Lookup;
use crate::recorder::{Binding, Recorder, Referent};
use crate::types::{Overriding, Types};
use crate::walk::{self, WHOLE_FILE};
use crate::world::{Origin, Source};

pub(crate) fn of_file(lookup: Lookup, source: &Source) -> FileBindings {
    let dependencies = &lookup.classes.dependencies;
    dependencies.start_file();
    let mut recorder = IndexRecorder { types: lookup.types(), text: source.tree.text(), file: FileBindings::default() };
    walk::file(lookup, source, WHOLE_FILE, &mut recorder);
    FileBindings { consulted: dependencies.finish_file(), ..recorder.file }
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

    fn add_use(&mut self, binding: Binding<'a>, role: Role) {
        let offset = binding.span.start;
        match binding.referent {
            Referent::Local(_) | Referent::TypeVariable(_) => {}
            Referent::Unresolved(name) => self.add(SymbolKey(name.0), offset, role),
            Referent::Class(class) => self.add(class.key, offset, role),
            Referent::Module(unit) => {
                if let Some(module) = Declaration::of_module(unit) {
                    self.add(module.key, offset, role);
                }
            }
            Referent::Member(member) => {
                self.add(member.key(), offset, role);
                match binding.alias(self.types, self.text) {
                    Some(Referent::Class(class)) if role == Role::Doc => self.add(class.key, offset, role),
                    Some(Referent::Class(class)) => self.add(class.key, offset, Role::Use),
                    Some(Referent::Member(field)) => self.add(field.key(), offset, role),
                    _ => {}
                }
                if binding.is_guess {
                    self.add(SymbolKey(member.name.0), offset, Role::Unresolved);
                }
            }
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
        if !matches!(binding.referent, Referent::Local(_) | Referent::TypeVariable(_)) {
            self.add_use(binding, role);
        }
    }

    fn class(&mut self, class: &'a Class<'a>, offset: u32) {
        let classes = self.types.classes;
        for above in classes.superclasses(class) {
            self.add(above.key, offset, Role::Subtype(class.key));
            // The index has no bindings of a library's classes to go up through.
            if matches!(above.unit.origin, Origin::Library(_)) {
                for beyond in &classes.ancestors(above)[1..] {
                    self.add(beyond.key, offset, Role::InheritedBelow(class.key));
                }
            }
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
