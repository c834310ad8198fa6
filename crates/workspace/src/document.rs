//! The text of a file, from the disk or from an editor.

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use thermos_resolve::Origin;
use thermos_syntax::Tree;

use crate::environment::Environment;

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
        let read = || {
            let metadata = std::fs::metadata(path)?;
            let refusal = match metadata.len() {
                _ if !metadata.is_file() => "it is not a regular file",
                len if len > MAX_FILE_BYTES => "it is over the limit of 64 MiB for a source file",
                len => {
                    let mut bytes = Vec::with_capacity(len as usize + 1);
                    return File::open(path)?.take(2 * MAX_FILE_BYTES).read_to_end(&mut bytes).map(|_| bytes);
                }
            };
            Err(std::io::Error::other(refusal))
        };
        let bytes = read().map_err(|error: std::io::Error| format!("cannot read {}: {error}", path.display()))?;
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

    pub(crate) fn iter(&self) -> impl Iterator<Item = (&PathBuf, &Arc<Text>)> {
        self.0.iter()
    }
}

/// The folder of the outermost package of the source file at `path`, if its folders match its package.
pub fn package_root(path: &Path) -> Option<PathBuf> {
    let outline = thermos_syntax::outline(Text::read(path, None).ok()?.tree());
    let package = outline.text(thermos_index::Outline::SCOPE);
    let folder = path.parent().filter(|folder| !package.is_empty() && folder.ends_with(package.replace('.', "/")))?;
    folder.ancestors().nth(package.matches('.').count()).map(Path::to_owned)
}

impl crate::Workspace {
    /// Reads a file in its module's encoding, without looking at the index.
    pub fn read(&self, path: &Path) -> crate::Result<Text> {
        let known = self.0.state.try_lock().and_then(|state| state.environment.clone());
        let environment = known.unwrap_or_else(|| Environment::new(&self.0, None));
        let encoding = self.0.source_path(path).and_then(|relative| environment.encoding_of(&relative));
        Text::read(path, encoding).map_err(crate::Error::Input)
    }

    /// Whether `path` is a library's source or stub that was unpacked for an editor.
    pub fn is_library_file(&self, path: &Path) -> bool {
        self.0.options.cache.owns(path)
    }

    /// The one spelling of an absolute `path` that the workspace uses: with links resolved, unless that would lead
    /// out of the workspace. The file need not exist.
    pub fn locate(&self, path: &Path) -> PathBuf {
        let resolve = |ancestor: &Path| {
            let rest = path.strip_prefix(ancestor).ok()?;
            dunce::canonicalize(ancestor)
                .ok()
                .map(|real| real.components().chain(rest.components()).collect::<PathBuf>())
        };
        let mut spellings = path.ancestors().filter_map(resolve).peekable();
        let real = spellings.peek().cloned();
        spellings.find(|spelling| spelling.starts_with(self.root())).or(real).unwrap_or_else(|| path.to_owned())
    }
}
