//! Every look at the disk goes through here and is recorded, so that a model knows when it is out of date.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Component, Path, PathBuf};

use serde::{Deserialize, Serialize};
use thermos_storage::{Descriptor, Stamp};
use xxhash_rust::xxh3::xxh3_64;

use crate::machine::Machine;

const MAX_FILE_BYTES: u64 = 16 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Look {
    /// Whether there is a file, a folder or nothing.
    Presence,
    /// A file's bytes, or a folder's entries.
    Content,
}

/// What was looked at, and its state then. A state of `None` was too fresh to be told from the next.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Inputs(BTreeMap<(PathBuf, Look), Option<Stamp>>);

impl Inputs {
    /// The state of `looks` now.
    pub(crate) fn observe(looks: Vec<(PathBuf, Look)>) -> Self {
        Self(looks.into_iter().map(|look| (state(&look.0, look.1), look)).map(|(state, look)| (look, state)).collect())
    }

    pub(crate) fn looks(&self) -> Vec<&(PathBuf, Look)> {
        self.0.keys().collect()
    }

    pub(crate) fn have_changed(&self) -> bool {
        self.0.iter().any(|((path, look), then)| then.is_none() || state(path, *look) != *then)
    }

    pub(crate) fn descriptor(&self) -> Option<Descriptor> {
        let add = |all: Descriptor, ((path, _), state): (&(PathBuf, Look), &Option<Stamp>)| {
            Some(all.file(path.to_string_lossy(), (*state)?.0))
        };
        self.0.iter().try_fold(Descriptor::default(), add)
    }
}

fn state(path: &Path, look: Look) -> Option<Stamp> {
    match look {
        Look::Content => Stamp::at(path),
        Look::Presence => Some(
            fs::metadata(path).map_or(Stamp::ABSENT, |it| Stamp(u64::from(it.is_file()) + 2 * u64::from(it.is_dir()))),
        ),
    }
}

/// The disk, as seen from a workspace.
pub(crate) struct Disk {
    pub(crate) root: PathBuf,
    pub(crate) machine: Machine,
    inputs: RefCell<Inputs>,
    /// The digest of each file in the workspace that has been read.
    contents: RefCell<BTreeMap<PathBuf, u64>>,
}

impl Disk {
    pub(crate) fn new(root: &Path) -> Self {
        Self::on(Machine::current(), root)
    }

    pub(crate) fn on(machine: Machine, root: &Path) -> Self {
        Self { root: root.to_owned(), machine, inputs: RefCell::default(), contents: RefCell::default() }
    }

    pub(crate) fn start_digest(&self) {
        self.contents.borrow_mut().clear();
    }

    /// Identifies the content of the workspace's files that have been read since [`Disk::start_digest`].
    pub(crate) fn digest(&self) -> String {
        format!("{:016x}", xxh3_64(format!("{:?}", self.contents.borrow()).as_bytes()))
    }

    /// The files that [`Disk::digest`] covers, each with the digest of its bytes.
    pub(crate) fn digests(&self) -> BTreeMap<PathBuf, u64> {
        self.contents.borrow().clone()
    }

    pub(crate) fn into_inputs(self) -> Inputs {
        self.inputs.into_inner()
    }

    fn look(&self, path: &Path, look: Look) -> Option<Stamp> {
        *self.inputs.borrow_mut().0.entry((path.to_owned(), look)).or_insert_with(|| state(path, look))
    }

    pub(crate) fn is_file(&self, path: &Path) -> bool {
        self.look(path, Look::Presence) == Some(Stamp(1))
    }

    pub(crate) fn is_folder(&self, path: &Path) -> bool {
        self.look(path, Look::Presence) == Some(Stamp(2))
    }

    pub(crate) fn bytes(&self, path: &Path) -> Option<Vec<u8>> {
        self.look(path, Look::Content);
        fs::metadata(path).ok().filter(|metadata| metadata.is_file() && metadata.len() <= MAX_FILE_BYTES)?;
        let bytes = fs::read(path).ok()?;
        // A repository inside the workspace fills up during a sync.
        if path.starts_with(&self.root) && path.extension().is_none_or(|extension| extension != "pom") {
            self.contents.borrow_mut().insert(path.to_owned(), xxh3_64(&bytes));
        }
        Some(bytes)
    }

    /// With LF line endings, and without a trailing Ctrl-Z.
    pub(crate) fn text(&self, path: &Path) -> Option<String> {
        Some(clean(thermos_syntax::decode(self.bytes(path)?, None).text))
    }

    /// The entries of a folder, sorted.
    pub(crate) fn list(&self, folder: &Path) -> Vec<PathBuf> {
        self.look(folder, Look::Content);
        let mut entries: Vec<_> =
            fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path()).collect();
        entries.sort();
        entries
    }

    /// `path` relative to the workspace; `None` if it is outside.
    pub(crate) fn relative(&self, path: &Path) -> Option<String> {
        Some(normalize(path).strip_prefix(&self.root).ok()?.to_str()?.replace('\\', "/"))
    }

    /// `path` as it is best shown in a message.
    pub(crate) fn show(&self, path: &Path) -> String {
        self.relative(path).unwrap_or_else(|| path.display().to_string())
    }
}

pub(crate) fn clean(text: String) -> String {
    let text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    text.trim_end().strip_suffix('\x1a').map(str::to_owned).unwrap_or(text)
}

/// Takes out `.` and `..` without looking at the disk.
pub(crate) fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::ParentDir => _ = normal.pop(),
            Component::CurDir => {}
            other => normal.push(other),
        }
    }
    normal
}
