//! Any text through the parser, the outline, and the resolver. A miniature JDK lets it reach overloads and inference.
#![no_main]

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use thermos_index::{FileKey, Name, Outline};
use thermos_resolve::{Arena, LibraryId, Origin, Resolver, Source, World};

/// By package and name.
struct MiniJdk(HashMap<(Name, Name), Arc<Outline>>);

static JDK: LazyLock<MiniJdk> = LazyLock::new(|| {
    let mut classes = HashMap::new();
    for (_, text) in include_str!("../../../../fixtures/mini-jdk.txt").split("//- ").flat_map(|it| it.split_once('\n'))
    {
        let outline =
            Arc::new(thermos_syntax::facts(&thermos_syntax::parse(text.to_owned()), &Default::default()).outline);
        for class in outline.symbols().iter().filter(|symbol| symbol.parent.is_none()) {
            classes.insert((outline.name(Outline::SCOPE), outline.name(class.name)), outline.clone());
        }
    }
    MiniJdk(classes)
});

impl World for MiniJdk {
    fn class(&self, package: Name, name: Name) -> Option<(Origin, Arc<Outline>)> {
        Some((Origin::Library(LibraryId(0)), self.0.get(&(package, name))?.clone()))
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
    let resolver = Resolver::new(&arena, &*JDK);
    resolver.bind(&source);
    let model = resolver.model(&source);
    let middle = tree.text().len() as u32 / 2;
    model.occurrences();
    model.problems();
    model.subjects_at(middle);
    model.scope_at(middle);
    model.call_at(middle);
    for node in tree.path_to(middle) {
        model.expected_type_of(node);
        if let Some(ty) = model.type_of(node) {
            ty.exact_text();
            model.members_of(ty, middle);
        }
    }
});
