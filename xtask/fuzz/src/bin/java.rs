//! Any text through the parser, the outline, and the resolver.
#![no_main]

use std::sync::Arc;

use thermos_index::{FileKey, Name, Outline};
use thermos_resolve::{Arena, Origin, Resolver, Source, World};

struct Alone;

impl World for Alone {
    fn class(&self, _: Name, _: Name) -> Option<(Origin, Arc<Outline>)> {
        None
    }

    fn module(&self, _: Name) -> Option<(Origin, Arc<Outline>)> {
        None
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let tree = thermos_syntax::parse(thermos_syntax::decode(bytes.to_vec(), None).text);
    let outline = thermos_syntax::facts(&tree, &Default::default()).outline;
    assert_eq!(Outline::from_bytes(&outline.to_bytes()).as_ref(), Some(&outline));
    let (source, arena) =
        (Source { origin: Origin::File(FileKey(1)), tree: &tree, outline: Arc::new(outline) }, Arena::default());
    let resolver = Resolver::new(&arena, &Alone);
    resolver.bind(&source);
    resolver.subjects_at(&source, tree.text().len() as u32 / 2);
});
