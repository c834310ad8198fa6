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

/// The states of an [`Aspect::Presence`], besides [`Stamp::ABSENT`].
const SPECIAL_FILE: Stamp = Stamp(0);
const FILE: Stamp = Stamp(1);
const FOLDER: Stamp = Stamp(2);

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Aspect {
    /// Whether there is a file, a folder or nothing.
    Presence,
    /// A file's bytes, or a folder's entries.
    Content,
}

/// One question that was put to the disk.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) struct Look {
    pub(crate) path: PathBuf,
    pub(crate) aspect: Aspect,
}

impl Look {
    /// `None` if it is too fresh to be told from the next state.
    fn state(&self) -> Option<Stamp> {
        match self.aspect {
            Aspect::Content => Stamp::at(&self.path),
            Aspect::Presence => Some(match fs::metadata(&self.path) {
                Ok(metadata) if metadata.is_file() => FILE,
                Ok(metadata) if metadata.is_dir() => FOLDER,
                Ok(_) => SPECIAL_FILE,
                Err(_) => Stamp::ABSENT,
            }),
        }
    }
}

/// What was looked at, and its state then.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Inputs {
    states: BTreeMap<Look, Option<Stamp>>,
}

impl Inputs {
    /// The state of `looks` now.
    pub(crate) fn observe(looks: Vec<Look>) -> Self {
        let with_state = |look: Look| {
            let state = look.state();
            (look, state)
        };
        Self { states: looks.into_iter().map(with_state).collect() }
    }

    pub(crate) fn looks(&self) -> Vec<&Look> {
        self.states.keys().collect()
    }

    pub(crate) fn have_changed(&self) -> bool {
        self.states.iter().any(|(look, then)| then.is_none() || look.state() != *then)
    }

    /// The states as a key for the cache; `None` if one of them is too fresh.
    pub(crate) fn descriptor(&self) -> Option<Descriptor> {
        let mut descriptor = Descriptor::default();
        for (look, state) in &self.states {
            let Stamp(stamp) = (*state)?;
            descriptor = descriptor.file(look.path.to_string_lossy(), stamp);
        }
        Some(descriptor)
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

    fn look(&self, path: &Path, aspect: Aspect) -> Option<Stamp> {
        let look = Look { path: path.to_owned(), aspect };
        *self.inputs.borrow_mut().states.entry(look).or_insert_with_key(Look::state)
    }

    pub(crate) fn is_file(&self, path: &Path) -> bool {
        self.look(path, Aspect::Presence) == Some(FILE)
    }

    pub(crate) fn is_folder(&self, path: &Path) -> bool {
        self.look(path, Aspect::Presence) == Some(FOLDER)
    }

    pub(crate) fn is_file_or_folder(&self, path: &Path) -> bool {
        self.is_file(path) || self.is_folder(path)
    }

    pub(crate) fn bytes(&self, path: &Path) -> Option<Vec<u8>> {
        self.look(path, Aspect::Content);
        let metadata = fs::metadata(path).ok()?;
        if !metadata.is_file() || metadata.len() > MAX_FILE_BYTES {
            return None;
        }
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
        self.look(folder, Aspect::Content);
        let Ok(listing) = fs::read_dir(folder) else { return Vec::new() };
        let mut entries: Vec<_> = listing.flatten().map(|entry| entry.path()).collect();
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

/// Makes all line endings LF, and drops a trailing Ctrl-Z.
pub(crate) fn clean(text: String) -> String {
    let text = if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text };
    text.trim_end().strip_suffix('\x1a').map(str::to_owned).unwrap_or(text)
}

/// The line, from 1, that the byte at `offset` is in.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    text.get(..offset).unwrap_or_default().matches('\n').count() + 1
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
