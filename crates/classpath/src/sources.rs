//! A library's class as a file that an editor can open: its real source, or else a stub.

use std::path::PathBuf;

use thermos_index::{Content, Facts, Name, Outline, Segment};
use thermos_storage::{Descriptor, Durability, Producer, Stamp};

use crate::Library;
use crate::container::{MAX_ENTRY_BYTES, open_zip, read_capped};

const OUTLINES: Producer = Producer::new("library-outline", Facts::FORMAT.schema);

/// A read-only file in the cache.
pub struct SourceFile {
    pub path: PathBuf,
    pub text: String,
    /// The outline of `text`.
    pub outline: Outline,
}

impl Library {
    /// The real source of the class whose outline, from this library, is `compiled`.
    pub fn source(&self, compiled: &Outline) -> Option<SourceFile> {
        let (archive, _) = self.sources.as_ref()?;
        let entry = self.source_path(compiled).filter(|entry| entry.ends_with(".java"))?;
        let (folder, name) = (self.home()?.0, format!("sources/{entry}"));
        let descriptor = Stamp::at(archive).map(|stamp| Descriptor::default().file(archive.to_string_lossy(), stamp.0));
        let known = descriptor.as_ref().and_then(|it| self.shelf.outlines.get::<(u64, Vec<u8>)>(OUTLINES, &entry, it));
        let path = folder.path().join(&name);
        if let Some((content, outline)) = known
            && let Some(text) = read_text(&path).filter(|text| Content::of(text, 0) == Content(content))
        {
            return Some(SourceFile { path, text, outline: Outline::from_bytes(&outline)? });
        }
        let file = self.publish(&name, self.unpack(entry)?)?;
        let value = (Content::of(&file.text, 0).0, file.outline.to_bytes());
        descriptor.iter().for_each(|descriptor| self.shelf.outlines.put(OUTLINES, &entry, descriptor, &value));
        Some(file)
    }

    /// Declarations without bodies, generated from `compiled`.
    pub fn stub(&self, compiled: &Outline) -> Option<SourceFile> {
        let top = compiled.symbols().first()?;
        let name = if top.kind.is_type() {
            compiled.text(top.name).into()
        } else {
            format!("{}/module-info", compiled.text(top.name))
        };
        let folders = compiled.text(Outline::SCOPE).split('.').filter(|part| !part.is_empty());
        let path: Vec<_> = ["stubs"].into_iter().chain(folders).chain([&*name]).collect();
        let library = self.path().file_name().unwrap_or_default().to_string_lossy();
        self.publish(&(path.join("/") + ".java"), crate::stub::render(compiled, &library))
    }

    fn source_path(&self, compiled: &Outline) -> Option<&str> {
        let (package, name): (Name, Name) =
            (compiled.name(Outline::SCOPE), compiled.name(compiled.symbols().first()?.name));
        let mut files = self.facts_for(package)?.declaring(Outline::top_level_term(package, name));
        Some(files.find(|file| file.outline() == *compiled)?.path())
    }

    fn unpack(&self, entry: &str) -> Option<String> {
        let (path, open) = self.sources.as_ref()?;
        let mut open = open.lock();
        if open.is_none() {
            let warn =
                |error| tracing::warn!("cannot read {}: {error}. Stubs stand in for its sources", path.display());
            *open = open_zip(path).map_err(warn).ok();
        }
        let zip = open.as_mut()?;
        // A sources JAR may lack the folder of a release, or have one that the classes lack.
        let plain =
            entry.strip_prefix("META-INF/versions/").and_then(|rest| Some(rest.split_once('/')?.1)).unwrap_or(entry);
        let nested = |zip: &crate::container::Zip| {
            (0..zip.len()).find(|at| matches!(zip.name_for_index(*at), Some(Ok(name)) if name.strip_suffix(plain).is_some_and(|it| it.ends_with('/'))))
        };
        let number = zip.index_for_name(entry).or_else(|| zip.index_for_name(plain)).or_else(|| nested(zip))?;
        let bytes = read_capped(zip.by_index(number).ok()?, MAX_ENTRY_BYTES).ok()?;
        Some(thermos_syntax::decode(bytes, None).text)
    }

    /// Makes sure that the file `name` has `text`. The folder refuses a name that would lead out of it.
    fn publish(&self, name: &str, text: String) -> Option<SourceFile> {
        let write = |folder: thermos_storage::Folder| {
            let path = folder.path().join(name);
            let is_current = !name.contains("..") && read_text(&path).is_some_and(|present| present == text);
            if is_current { Some(path) } else { folder.write(name, text.as_bytes(), Durability::Buffered).ok() }
        };
        let home = self.home()?.0;
        let path = write(home.clone()).or_else(|| write(home.stand_in()?))?;
        Some(SourceFile { path, outline: thermos_syntax::outline(&thermos_syntax::parse(text.clone())), text })
    }
}

fn read_text(path: &std::path::Path) -> Option<String> {
    path.is_file().then(|| std::fs::read_to_string(path).ok())?
}
