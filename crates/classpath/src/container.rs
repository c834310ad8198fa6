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
    number: usize,
    /// Where the name of the top-level class ends.
    top_level_len: usize,
}

impl Container {
    pub(crate) fn open(kind: LibraryKind, path: &Path) -> io::Result<Self> {
        let (reader, mut classes): (_, Vec<_>) = match kind {
            LibraryKind::Jar => {
                let mut zip = open_zip(path)?;
                let classes = jar_entries(&mut zip);
                (Reader::Jar(zip), classes)
            }
            LibraryKind::Image => {
                let image = Image::open(File::open(path)?)?;
                let entry = |(number, name): (usize, &str)| Entry::new(name, name.find('/')? + 1, number);
                let classes = image.names().enumerate().filter_map(entry).collect();
                (Reader::Image(image), classes)
            }
            LibraryKind::Folder => {
                let files: Vec<_> = class_files(path).map(walkdir::DirEntry::into_path).collect();
                let name = |file: &Path| Some(file.strip_prefix(path).ok()?.to_str()?.replace('\\', "/"));
                let classes =
                    files.iter().enumerate().filter_map(|(number, file)| Entry::new(&name(file)?, 0, number)).collect();
                (Reader::Folder(files), classes)
            }
        };
        classes.sort_by(|a, b| a.family().cmp(&b.family()).then_with(|| a.cmp(b)));
        Ok(Self { reader, classes })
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
        let is_named = !is_local && !class.ends_with("package-info") && !class.starts_with("META-INF/");
        is_named.then(|| Self {
            prefix: prefix.into(),
            class: class.into(),
            number,
            top_level_len: class.find('$').unwrap_or(class.len()),
        })
    }

    /// The same for a top-level class and all that is nested in it.
    pub(crate) fn family(&self) -> (&str, &str) {
        let prefix = if self.class == "module-info" { &self.prefix } else { "" };
        (&self.class[..self.top_level_len], prefix)
    }

    pub(crate) fn package(&self) -> &str {
        self.class.rsplit_once('/').map_or("", |(folder, _)| folder)
    }
}

/// Of a multi-release JAR's versions of a class, the newest is taken. Their public members are the same.
fn jar_entries(zip: &mut Zip) -> Vec<Entry> {
    let manifest = zip.by_name("META-INF/MANIFEST.MF").ok().and_then(|file| read_capped(file, MAX_ENTRY_BYTES).ok());
    let manifest = String::from_utf8_lossy(&manifest.unwrap_or_default()).to_ascii_lowercase();
    let is_multi_release = manifest.lines().any(|line| line.trim_end() == "multi-release: true");
    let mut newest = BTreeMap::<String, (u32, Entry)>::new();
    for number in 0..zip.len() {
        let Some(Ok(name)) = zip.name_for_index(number) else { continue };
        let versioned =
            name.strip_prefix("META-INF/versions/").and_then(|rest| rest.split_once('/')).filter(|_| is_multi_release);
        let (version, class) = versioned.map_or((0, &*name), |(version, class)| (version.parse().unwrap_or(0), class));
        if let Some(entry) = Entry::new(&name, name.len() - class.len(), number)
            && newest.get(&entry.class).is_none_or(|(known, _)| *known < version)
        {
            newest.insert(entry.class.clone(), (version, entry));
        }
    }
    newest.into_values().map(|(_, entry)| entry).collect()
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
    match reader.take(limit + 1).read_to_end(&mut bytes)? as u64 {
        len if len > limit => Err(io::ErrorKind::FileTooLarge.into()),
        _ => Ok(bytes),
    }
}

pub(crate) fn invalid(reason: &'static str) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, reason)
}
