//! The class files in a JAR, a JDK image or a folder, behind one interface.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufReader, Read};
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use crate::LibraryKind;
use crate::jimage::Image;

/// The most that one class or source file may unpack to.
pub(crate) const MAX_ENTRY_BYTES: u64 = 64 << 20;

pub(crate) type Zip = ZipArchive<BufReader<File>>;

pub(crate) struct Container {
    reader: Reader,
    /// Sorted, so that a class's nested classes come right after it.
    pub(crate) classes: Vec<Entry>,
}

enum Reader {
    Jar(Zip),
    Image(Image<File>),
    Folder(Vec<PathBuf>),
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Entry {
    /// In a JDK image, the module and a slash; in a multi-release JAR, the version's folder.
    pub(crate) prefix: String,
    /// As in `java/util/Map$Entry`.
    pub(crate) class: String,
    /// Its position in the container.
    number: usize,
    /// Where the name of the top-level class ends.
    top_level_len: usize,
}

impl Container {
    pub(crate) fn open(kind: LibraryKind, path: &Path) -> io::Result<Self> {
        let mut container = match kind {
            LibraryKind::Jar => Self::open_jar(path)?,
            LibraryKind::Image => Self::open_image(path)?,
            LibraryKind::Folder => Self::open_folder(path),
        };
        container.classes.sort_by(|a, b| a.nest_key().cmp(&b.nest_key()).then_with(|| a.cmp(b)));
        Ok(container)
    }

    fn open_jar(path: &Path) -> io::Result<Self> {
        let mut zip = open_zip(path)?;
        let classes = jar_entries(&mut zip);
        Ok(Self { reader: Reader::Jar(zip), classes })
    }

    fn open_image(path: &Path) -> io::Result<Self> {
        let image = Image::open(File::open(path)?)?;
        let mut classes = Vec::new();
        for (number, name) in image.names().enumerate() {
            if let Some(module_len) = name.find('/') {
                classes.extend(Entry::new(name, module_len + 1, number));
            }
        }
        Ok(Self { reader: Reader::Image(image), classes })
    }

    fn open_folder(path: &Path) -> Self {
        let files: Vec<_> = class_files(path).map(walkdir::DirEntry::into_path).collect();
        let mut classes = Vec::new();
        for (number, file) in files.iter().enumerate() {
            if let Ok(relative) = file.strip_prefix(path)
                && let Some(name) = relative.to_str()
            {
                classes.extend(Entry::new(&name.replace('\\', "/"), 0, number));
            }
        }
        Self { reader: Reader::Folder(files), classes }
    }

    pub(crate) fn read(&mut self, entry: &Entry) -> io::Result<Vec<u8>> {
        match &mut self.reader {
            Reader::Jar(zip) => read_capped(zip.by_index(entry.number)?, MAX_ENTRY_BYTES),
            Reader::Image(image) => image.read(entry.number),
            Reader::Folder(files) => read_capped(File::open(&files[entry.number])?, MAX_ENTRY_BYTES),
        }
    }
}

impl Entry {
    /// `None` for what no other file can name: anonymous and local classes, and `package-info`.
    fn new(name: &str, prefix_len: usize, number: usize) -> Option<Self> {
        let (prefix, class) = name.strip_suffix(".class")?.split_at_checked(prefix_len)?;
        let is_local = class.split('$').skip(1).any(|part| part.starts_with(|c: char| c.is_ascii_digit()));
        if is_local || class.ends_with("package-info") || class.starts_with("META-INF/") {
            return None;
        }
        let top_level_len = class.find('$').unwrap_or(class.len());
        Some(Self { prefix: prefix.into(), class: class.into(), number, top_level_len })
    }

    /// The same for a top-level class and all that is nested in it.
    pub(crate) fn nest_key(&self) -> (&str, &str) {
        let prefix = if self.class == "module-info" { &self.prefix } else { "" };
        (&self.class[..self.top_level_len], prefix)
    }

    pub(crate) fn package(&self) -> &str {
        self.class.rsplit_once('/').map_or("", |(folder, _)| folder)
    }
}

/// Of a multi-release JAR's versions of a class, the newest is taken. Their public members are the same.
fn jar_entries(zip: &mut Zip) -> Vec<Entry> {
    let is_multi_release = is_multi_release(zip);
    let mut newest = BTreeMap::<String, (u32, Entry)>::new();
    for number in 0..zip.len() {
        let Some(Ok(name)) = zip.name_for_index(number) else { continue };
        let (version, class) = match split_release(&name) {
            Some((release, class)) if is_multi_release => (release.parse().unwrap_or(0), class),
            _ => (0, &*name),
        };
        if let Some(entry) = Entry::new(&name, name.len() - class.len(), number)
            && newest.get(&entry.class).is_none_or(|(known, _)| *known < version)
        {
            newest.insert(entry.class.clone(), (version, entry));
        }
    }
    newest.into_values().map(|(_, entry)| entry).collect()
}

fn is_multi_release(zip: &mut Zip) -> bool {
    let Ok(file) = zip.by_name("META-INF/MANIFEST.MF") else { return false };
    let Ok(bytes) = read_capped(file, MAX_ENTRY_BYTES) else { return false };
    let manifest = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
    manifest.lines().any(|line| line.trim_end() == "multi-release: true")
}

/// Splits `META-INF/versions/11/a/B.class` into `11` and `a/B.class`.
pub(crate) fn split_release(name: &str) -> Option<(&str, &str)> {
    name.strip_prefix("META-INF/versions/")?.split_once('/')
}

pub(crate) fn class_files(folder: &Path) -> impl Iterator<Item = walkdir::DirEntry> + use<> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file() && entry.path().extension().is_some_and(|it| it == "class"))
}

pub(crate) fn open_zip(path: &Path) -> io::Result<Zip> {
    Ok(ZipArchive::new(BufReader::new(File::open(path)?))?)
}

/// Reads to the end, whatever size the container claims.
pub(crate) fn read_capped(reader: impl Read, limit: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(8192);
    reader.take(limit + 1).read_to_end(&mut bytes)?;
    if bytes.len() as u64 > limit {
        return Err(io::ErrorKind::FileTooLarge.into());
    }
    Ok(bytes)
}

pub(crate) fn invalid(reason: &'static str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason)
}
