//! What is kept of a file on which the resolver has panicked.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use thermos_index::{Cause, FileKey, Name, Outline, Role, Uncertainty, Usage};
use thermos_resolve::{Arena, Origin, Resolver, Source, World, derived};

/// It fails at the class `Broken`.
struct FaultyWorld;

impl World for FaultyWorld {
    fn class(&self, _: Name, name: Name) -> Option<(Origin, Arc<Outline>)> {
        assert_ne!(name, Name::of("Broken"));
        None
    }

    fn module(&self, _: Name) -> Option<(Origin, Arc<Outline>)> {
        None
    }
}

#[test]
fn every_name_is_possible_and_the_look_up_that_failed_is_a_dependency() {
    let text = "class A { void m(Broken lamp) { lamp.glow(); } }";
    let tree = thermos_syntax::parse(text.to_owned());
    let outline = Arc::new(thermos_syntax::outline(&tree));
    let source = Source { origin: Origin::File(FileKey(1)), tree: &tree, outline };
    let arena = Arena::default();
    let resolver = Resolver::new(&arena, &FaultyWorld);
    assert!(catch_unwind(AssertUnwindSafe(|| resolver.bind(&source))).is_err());

    let bindings = resolver.bindings_after_failure(&tree);
    let role = Role::Uncertain(Uncertainty { cause: Cause::Failure, usage: Usage::Anything });
    let glow = (derived::spelling(Name::of("glow")), text.find("glow").unwrap() as u32, role);
    assert!(bindings.references.contains(&glow));
    assert!(bindings.consulted.contains(&Name::of("Broken").term()));
}
