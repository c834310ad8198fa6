//! The files that are not Java but can use a class. The sweep notes their names and nothing else, and the index knows
//! nothing of them: they are read when a question searches them.

mod language;
mod words;

use std::path::Path;
use std::sync::Arc;

pub use language::Language;
pub(crate) use language::is_other_root;
use parking_lot::Mutex;
use rustc_hash::FxHashMap;
use thermos_resolve::Origin;
use thermos_storage::Stamp;
use words::Summary;
pub use words::Words;

use crate::cancel::Cancel;
use crate::checkout::Checkout;
use crate::document::{Buffers, Document, Text, read_bytes};
use crate::error::Result;
use crate::pools::map_in_parallel;
use crate::subtrees::Subtrees;

/// Which files a search wants: those whose text or name has `words`.
pub struct Search {
    pub words: Words,
    /// What a resource must have as well.
    pub in_resources: Words,
}

impl Search {
    fn accepts(&self, language: Language, has: impl Fn(&Words) -> bool) -> bool {
        has(&self.words) && (language != Language::Resource || has(&self.in_resources))
    }
}

/// A file that a search has found.
pub struct OtherDocument {
    /// Relative to the root, with `/` between its names.
    pub path: String,
    pub language: Language,
    pub document: Document,
}

pub(crate) struct OtherFile {
    path: String,
    language: Language,
    /// No watch reports a change to what a link leads to.
    is_link: bool,
    memory: Mutex<Memory>,
}

/// What spares a server the reading of a file.
#[derive(Default)]
struct Memory {
    /// The first search makes no summary, since a command has no use for one.
    was_searched: bool,
    summary: Option<Summary>,
    /// Taken before the file was read for its summary.
    stamp: Option<Stamp>,
    /// Whether no sweep has come by since the stamp was checked. A watch reports each change, which brings one.
    is_checked: bool,
}

/// A clone is a cheap copy.
#[derive(Clone, Default)]
pub(crate) struct OtherFiles(Arc<Vec<Arc<OtherFile>>>);

impl OtherFiles {
    /// Takes in what a sweep of `scope` has found.
    pub(crate) fn update(&mut self, scope: &Subtrees, found: Vec<OtherFile>) {
        let mut files = Vec::new();
        let mut swept = FxHashMap::default();
        for file in self.0.iter() {
            if scope.covers(&file.path) {
                swept.insert(file.path.as_str(), file);
            } else {
                files.push(file.clone());
            }
        }
        for file in found {
            if let Some(known) = swept.get(file.path.as_str()) {
                let memory = std::mem::take(&mut *known.memory.lock());
                *file.memory.lock() = Memory { is_checked: false, ..memory };
            }
            files.push(Arc::new(file));
        }
        self.0 = Arc::new(files);
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// In the order of their paths.
    pub(crate) fn search(
        &self,
        checkout: &Checkout,
        buffers: &Buffers,
        cancel: &Cancel,
        search: &Search,
    ) -> Result<Vec<OtherDocument>> {
        let mut unsaved = self.unsaved(checkout, buffers);
        let on_disk = map_in_parallel(&self.0, |file| {
            cancel.check()?;
            let is_unsaved = unsaved.iter().any(|open| open.path == file.path);
            Ok(if is_unsaved { None } else { file.read_if_wanted(checkout, search) })
        })?;
        unsaved.retain(|open| {
            is_wanted_by_name(&open.path, search)
                || search.accepts(open.language, |words| words.are_in(open.document.text.as_str()))
        });
        let mut found: Vec<_> = on_disk.into_iter().flatten().chain(unsaved).collect();
        found.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(found)
    }

    /// The buffers of these files, and of such files that have never been saved.
    pub(crate) fn unsaved(&self, checkout: &Checkout, buffers: &Buffers) -> Vec<OtherDocument> {
        let mut unsaved = Vec::new();
        for (absolute, text) in buffers.iter() {
            let Some(path) = checkout.relative(absolute) else { continue };
            let Some(language) = Language::of_path(&path) else { continue };
            if self.0.iter().any(|file| file.path == path) || !absolute.exists() {
                let document = Document { path: absolute.as_path().into(), origin: Origin::Loose, text: text.clone() };
                unsaved.push(OtherDocument { path, language, document });
            }
        }
        unsaved
    }
}

/// A service file is named after a class.
fn is_wanted_by_name(path: &str, search: &Search) -> bool {
    let name = path.rsplit('/').next().unwrap_or(path);
    search.accepts(Language::Resource, |words| words.are_in(name))
}

impl OtherFile {
    pub(crate) fn new(path: String, language: Language, is_link: bool) -> Self {
        Self { path, language, is_link, memory: Mutex::default() }
    }

    fn read_if_wanted(&self, checkout: &Checkout, search: &Search) -> Option<OtherDocument> {
        let is_named = is_wanted_by_name(&self.path, search);
        if !is_named && self.is_ruled_out(checkout, search) {
            return None;
        }
        let absolute = checkout.absolute(&self.path);
        let text = self.read(&absolute)?;
        if !is_named && !search.accepts(self.language, |words| words.are_in(&text)) {
            return None;
        }
        if text.contains('\0') {
            tracing::warn!("{} has the name in it, but is not text; it is not searched", absolute.display());
            return None;
        }
        let document = Document { path: absolute.into(), origin: Origin::Loose, text: Arc::new(Text::new(text)) };
        Some(OtherDocument { path: self.path.clone(), language: self.language, document })
    }

    fn is_ruled_out(&self, checkout: &Checkout, search: &Search) -> bool {
        let mut memory = self.memory.lock();
        if memory.summary.is_some() && (!memory.is_checked || self.is_link) {
            if memory.stamp.is_none() || memory.stamp != Stamp::at(&checkout.absolute(&self.path)) {
                memory.summary = None;
            }
            memory.is_checked = true;
        }
        let Some(summary) = &memory.summary else { return false };
        !search.accepts(self.language, |words| words.may_be_in(summary))
    }

    fn read(&self, absolute: &Path) -> Option<String> {
        let mut memory = self.memory.lock();
        let needs_summary = memory.was_searched && memory.summary.is_none();
        memory.was_searched = true;
        if needs_summary {
            memory.stamp = Stamp::at(absolute);
        }
        let text = match read_bytes(absolute) {
            Ok(bytes) => thermos_syntax::decode(bytes, None).text,
            Err(error) => {
                if absolute.exists() {
                    tracing::warn!("cannot read {}: {error}; uses in it are not found", absolute.display());
                }
                return None;
            }
        };
        if needs_summary {
            memory.summary = Some(Summary::of(&text));
            memory.is_checked = true;
        }
        Some(text)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_without_the_word_is_not_read_again_until_a_sweep_finds_it_changed() {
        let folder = tempfile::tempdir().unwrap();
        let cache = thermos_storage::Cache::new(folder.path().join("cache"), "1");
        let checkout = Checkout { root: folder.path().into(), is_shallow: false, cache };
        let write = |text| std::fs::write(folder.path().join("a.xml"), text).unwrap();
        let sweep = |files: &mut OtherFiles| {
            files.update(&Subtrees::everything(), vec![OtherFile::new("a.xml".into(), Language::Resource, false)]);
        };
        let search = Search { words: Words::any_of(["Lamp"]), in_resources: Words::default() };
        let count = |files: &OtherFiles| {
            files.search(&checkout, &Buffers::default(), &Cancel::default(), &search).unwrap().len()
        };
        let mut files = OtherFiles::default();
        write("Desk");
        sweep(&mut files);
        assert_eq!([count(&files), count(&files)], [0, 0]);
        write("Lamp");
        assert_eq!(count(&files), 0);
        sweep(&mut files);
        assert_eq!(count(&files), 1);
    }
}
