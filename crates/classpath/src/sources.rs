//! A library's class as a file that an editor can open: its real source, or else a stub.

use std::path::{Path, PathBuf};

use parking_lot::Mutex;
use serde::{Deserialize, Serialize};
use thermos_index::{Content, Facts, Outline, Segment};
use thermos_storage::{Descriptor, Durability, Folder, Producer, Stamp};

use crate::Library;
use crate::container::{MAX_ENTRY_BYTES, Zip, open_zip, read_capped, split_release};

const OUTLINES: Producer = Producer::new("library-outline", Facts::FORMAT.schema);

/// A read-only file in the cache.
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    /// The outline of `text`.
    pub outline: Outline,
}

/// What is kept of a source file that has been unpacked and parsed.
#[derive(Serialize, Deserialize)]
struct StoredOutline {
    /// The digest of the text.
    content: u64,
    outline: Vec<u8>,
}

impl Library {
    /// The real source of the class whose outline, from this library, is `compiled`.
    pub fn source(&self, compiled: &Outline) -> Option<SourceFile> {
        let archive = self.sources.as_ref()?;
        let entry = self.source_path(compiled).filter(|entry| entry.ends_with(".java"))?;
        let name = format!("sources/{entry}");
        let path = self.folder()?.path().join(&name);
        let descriptor = archive.descriptor();
        if let Some(descriptor) = &descriptor
            && let Some(stored) = self.cache.outlines.get::<StoredOutline>(OUTLINES, &entry, descriptor)
            && let Some(text) = read_text(&path)
            && Content::of(&text, 0) == Content(stored.content)
        {
            return Some(SourceFile { path, text, outline: Outline::from_bytes(&stored.outline)? });
        }
        let file = self.publish(&name, archive.unpack(entry)?)?;
        if let Some(descriptor) = &descriptor {
            let Content(content) = Content::of(&file.text, 0);
            let stored = StoredOutline { content, outline: file.outline.to_bytes() };
            self.cache.outlines.put(OUTLINES, &entry, descriptor, &stored);
        }
        Some(file)
    }

    /// Declarations without bodies, generated from `compiled`.
    pub fn stub(&self, compiled: &Outline) -> Option<SourceFile> {
        let top_level = compiled.symbols().first()?;
        let mut name = String::from("stubs/");
        for folder in compiled.text(Outline::SCOPE).split('.').filter(|part| !part.is_empty()) {
            name += folder;
            name += "/";
        }
        name += compiled.text(top_level.name);
        name += if top_level.kind.is_type() { ".java" } else { "/module-info.java" };
        let library = self.path().file_name().unwrap_or_default().to_string_lossy();
        self.publish(&name, crate::stub::render(compiled, &library))
    }

    fn source_path(&self, compiled: &Outline) -> Option<&str> {
        let package = compiled.name(Outline::SCOPE);
        let name = compiled.name(compiled.symbols().first()?.name);
        let mut files = self.facts_for(package)?.declaring(Outline::top_level_term(package, name));
        Some(files.find(|file| file.outline() == *compiled)?.path())
    }

    /// Puts `text` where an editor can open it: in the cache, or if that cannot be written, in a temporary folder.
    fn publish(&self, name: &str, text: String) -> Option<SourceFile> {
        let folder = self.folder()?;
        let path = match write_if_changed(&folder, name, &text) {
            Some(path) => path,
            None => write_if_changed(&folder.stand_in()?, name, &text)?,
        };
        let outline = thermos_syntax::outline(&thermos_syntax::parse(text.clone()));
        Some(SourceFile { path, text, outline })
    }
}

/// A sources JAR, or a JDK's `src.zip`. It is opened at its first use.
pub(crate) struct SourceArchive {
    path: PathBuf,
    zip: Mutex<Option<Zip>>,
}

impl SourceArchive {
    pub(crate) fn new(path: PathBuf) -> Self {
        Self { path, zip: Mutex::new(None) }
    }

    /// What a value from this archive depends on. `None` if the archive is too fresh to have a stamp.
    fn descriptor(&self) -> Option<Descriptor> {
        let stamp = Stamp::at(&self.path)?;
        Some(Descriptor::default().file(self.path.to_string_lossy(), stamp.0))
    }

    fn unpack(&self, entry: &str) -> Option<String> {
        let mut zip = self.zip.lock();
        if zip.is_none() {
            match open_zip(&self.path) {
                Ok(opened) => *zip = Some(opened),
                Err(error) => {
                    tracing::warn!("cannot read {}: {error}. Stubs stand in for its sources", self.path.display());
                }
            }
        }
        let zip = zip.as_mut()?;
        let index = find_entry(zip, entry)?;
        let bytes = read_capped(zip.by_index(index).ok()?, MAX_ENTRY_BYTES).ok()?;
        Some(thermos_syntax::decode(bytes, None).text)
    }
}

/// A sources JAR may lack the folder of a release, or have a folder that the classes lack.
fn find_entry(zip: &Zip, entry: &str) -> Option<usize> {
    let plain = split_release(entry).map_or(entry, |(_, rest)| rest);
    if let Some(index) = zip.index_for_name(entry).or_else(|| zip.index_for_name(plain)) {
        return Some(index);
    }
    for index in 0..zip.len() {
        if let Some(Ok(name)) = zip.name_for_index(index)
            && let Some(folder) = name.strip_suffix(plain)
            && folder.ends_with('/')
        {
            return Some(index);
        }
    }
    None
}

/// Makes sure that the file `name` has `text`. The folder refuses a name that would lead out of it.
fn write_if_changed(folder: &Folder, name: &str, text: &str) -> Option<PathBuf> {
    let path = folder.path().join(name);
    if !name.contains("..") && read_text(&path).is_some_and(|present| present == text) {
        return Some(path);
    }
    folder.write(name, text.as_bytes(), Durability::Buffered).ok()
}

fn read_text(path: &Path) -> Option<String> {
    if !path.is_file() {
        return None;
    }
    std::fs::read_to_string(path).ok()
}
