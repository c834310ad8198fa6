//! A snippet's files and a miniature JDK, as the resolver's world.

use std::sync::{Arc, LazyLock};

use thermos_index::{FileKey, Name, Outline, SymbolKind};
use thermos_resolve::{LibraryId, Origin, Source, World};
use thermos_syntax::Tree;

/// Its declarations are a subset of the real one's, so that a snippet can be given to javac as it is.
pub(super) const JDK_TEXT: &str = include_str!("jdk.txt");

static JDK: LazyLock<Vec<File>> = LazyLock::new(|| split(JDK_TEXT, |_| Origin::Library(LibraryId(0))));

pub(super) struct File {
    pub(super) path: String,
    pub(super) origin: Origin,
    pub(super) tree: Tree,
    pub(super) outline: Arc<Outline>,
}

impl File {
    pub(super) fn source(&self) -> Source<'_> {
        Source { origin: self.origin, tree: &self.tree, outline: self.outline.clone() }
    }
}

pub(super) struct MemoryWorld {
    /// Those of the snippet.
    pub(super) files: Vec<File>,
}

impl MemoryWorld {
    pub(super) fn new(snippet: &str) -> Self {
        Self { files: split(snippet, |path| Origin::File(FileKey::of(path))) }
    }

    fn find(&self, package: Name, name: Name, is_wanted: fn(SymbolKind) -> bool) -> Option<(Origin, Arc<Outline>)> {
        for File { origin, outline, .. } in self.files.iter().chain(JDK.iter()) {
            let mut top_level = outline.symbols().iter().filter(|symbol| symbol.parent.is_none());
            if outline.name(Outline::SCOPE) == package
                && top_level.any(|symbol| outline.name(symbol.name) == name && is_wanted(symbol.kind))
            {
                return Some((*origin, outline.clone()));
            }
        }
        None
    }
}

impl World for MemoryWorld {
    fn class(&self, package: Name, name: Name) -> Option<(Origin, Arc<Outline>)> {
        self.find(package, name, SymbolKind::is_type)
    }

    fn module(&self, name: Name) -> Option<(Origin, Arc<Outline>)> {
        self.find(Name::of(""), name, |kind| kind == SymbolKind::Module)
    }
}

/// `//- path` starts a file. Text that does not start so is `A.java`.
fn split(text: &str, origin_of: fn(&str) -> Origin) -> Vec<File> {
    let text = text.replace("\r\n", "\n");
    let text = text.trim_start_matches('\n');
    let text = if text.trim_start().starts_with("//- ") { text.to_owned() } else { format!("//- A.java\n{text}") };
    let mut files = Vec::new();
    for part in text.split("//- ").skip(1) {
        let (path, source) = part.split_once('\n').unwrap();
        let tree = thermos_syntax::parse(source.to_owned());
        let outline = Arc::new(thermos_syntax::outline(&tree));
        files.push(File { path: path.into(), origin: origin_of(path), tree, outline });
    }
    files
}
