//! The text of a file, from the disk or from an editor.

use std::collections::HashMap;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use thermos_resolve::Origin;
use thermos_syntax::Tree;

/// The largest generated sources in the wild have a few megabytes.
const MAX_FILE_BYTES: u64 = 64 << 20;

/// Java text, parsed when that is first needed.
pub struct Text {
    text: Arc<String>,
    tree: OnceLock<Tree>,
}

impl Text {
    pub fn new(text: String) -> Self {
        Self { text: Arc::new(text), tree: OnceLock::new() }
    }

    /// Reads a source file in the `declared` encoding. The error names the file and the cause.
    pub fn read(path: &Path, declared: Option<&str>) -> Result<Self, String> {
        let bytes = read_bytes(path).map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        let decoded = thermos_syntax::decode(bytes, declared);
        if decoded.is_guess {
            tracing::warn!(
                topic = "encoding",
                "{} is not UTF-8, so files like it are read as Windows-1252. If that is wrong, set `encoding` in thermos.toml",
                path.display()
            );
        }
        Ok(Self::new(decoded.text))
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    pub fn tree(&self) -> &Tree {
        self.tree.get_or_init(|| thermos_syntax::parse(self.text.clone()))
    }
}

pub(crate) fn read_bytes(path: &Path) -> io::Result<Vec<u8>> {
    let metadata = std::fs::metadata(path)?;
    if !metadata.is_file() {
        return Err(io::Error::other("it is not a regular file"));
    }
    if metadata.len() > MAX_FILE_BYTES {
        return Err(io::Error::other("it is over the limit of 64 MiB for a source file"));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize + 1);
    // The file may be growing.
    File::open(path)?.take(2 * MAX_FILE_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// A file as one snapshot sees it.
#[derive(Clone)]
pub struct Document {
    pub path: Arc<Path>,
    pub origin: Origin,
    pub text: Arc<Text>,
}

/// The texts that take the place of files on disk. A clone is a cheap copy.
#[derive(Clone, Default)]
pub struct Buffers(Arc<HashMap<PathBuf, Arc<Text>>>);

impl Buffers {
    /// `path` is as [`crate::Workspace::locate`] gives it.
    pub fn set(&mut self, path: PathBuf, text: Arc<Text>) {
        Arc::make_mut(&mut self.0).insert(path, text);
    }

    pub fn remove(&mut self, path: &Path) {
        Arc::make_mut(&mut self.0).remove(path);
    }

    pub fn get(&self, path: &Path) -> Option<&Arc<Text>> {
        self.0.get(path)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&PathBuf, &Arc<Text>)> {
        self.0.iter()
    }
}

/// The folder of the outermost package of the source file at `path`, if its folders match its package.
pub fn package_root(path: &Path) -> Option<PathBuf> {
    let outline = thermos_syntax::outline(Text::read(path, None).ok()?.tree());
    let package = outline.text(thermos_index::Outline::SCOPE);
    let folder = path.parent()?;
    if package.is_empty() || !folder.ends_with(package.replace('.', "/")) {
        return None;
    }
    folder.ancestors().nth(package.matches('.').count()).map(Path::to_owned)
}
