//! One entry of a class path. Nothing is read until a name is looked up, and the bundle only if it has that package.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::time::SystemTime;

use parking_lot::Mutex;
use ring::digest::{Context, SHA256};
use serde::{Deserialize, Serialize};
use thermos_index::{Facts, Name, Segment, mix};
use thermos_storage::{Archive, Cache, Counts, Descriptor, Folder, KeyedCache, LoadError, Producer, Stamp};

use crate::bundle::{self, Bundle};
use crate::container::{Container, Zip, class_files};

const IDENTITIES: Producer = Producer::new("library-identity", 1);
const BUNDLE: &str = "classpath.idx";
const BLOCK_BYTES: usize = 256 << 10;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LibraryKind {
    Jar,
    /// The `lib/modules` of a JDK from 9 on.
    Image,
    Folder,
}

/// Where one project's libraries keep what they derive.
pub struct Shelf {
    pub(crate) project: Folder,
    identities: KeyedCache,
    pub(crate) outlines: KeyedCache,
}

impl Shelf {
    pub fn new(project: Folder) -> Self {
        let identities = KeyedCache::new(project.cache().shared(), "queries", 4 << 20);
        Self { outlines: KeyedCache::new(project.clone(), "ast", 16 << 20), identities, project }
    }

    pub fn counts(&self) -> Counts {
        [self.identities.counts(), self.outlines.counts()].into_iter().sum()
    }
}

/// What is known of a library without opening it.
#[derive(Serialize, Deserialize)]
struct Identity {
    /// Of a JAR's bytes. A JDK's image is large and on the path of every first start, so there it is of the XXH3-128
    /// of each block; and for a folder, of its files' stamps.
    sha256: [u8; 32],
    /// The sorted terms of its packages.
    packages: Vec<u32>,
}

/// A JAR, a JDK image or a class folder, as it was when this value was made.
pub struct Library {
    pub(crate) shelf: Arc<Shelf>,
    kind: LibraryKind,
    path: PathBuf,
    stamp: Option<Stamp>,
    /// The archive that has its sources, and that archive once it is open.
    pub(crate) sources: Option<(PathBuf, Mutex<Option<Zip>>)>,
    identity: OnceLock<Option<Identity>>,
    bundle: OnceLock<Option<Bundle>>,
}

impl Library {
    pub fn new(shelf: Arc<Shelf>, path: PathBuf, sources: Option<PathBuf>) -> Self {
        let kind = match path.file_name() {
            _ if path.is_dir() => LibraryKind::Folder,
            Some(name) if name == "modules" => LibraryKind::Image,
            _ => LibraryKind::Jar,
        };
        let (stamp, sources) = (stamp(kind, &path), sources.map(|sources| (sources, Mutex::new(None))));
        Self { shelf, kind, path, stamp, sources, identity: OnceLock::new(), bundle: OnceLock::new() }
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Whether the library on disk may differ from this value.
    pub fn has_changed(&self) -> bool {
        self.stamp.is_none() || stamp(self.kind, &self.path) != self.stamp
    }

    /// What [`Self::has_changed`] looks at: the file, or each folder with its entries.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        let below = walkdir::WalkDir::new(&self.path).min_depth(1).into_iter().flatten();
        let folders = below.filter(|entry| entry.file_type().is_dir()).map(walkdir::DirEntry::into_path);
        std::iter::once(self.path.clone()).chain(folders)
    }

    /// The digest of its content; `None` if it cannot be read.
    pub fn digest(&self) -> Option<[u8; 32]> {
        self.identity().map(|identity| identity.sha256)
    }

    /// Its outlines, if it has the package.
    pub fn facts_for(&self, package: Name) -> Option<&Facts> {
        self.identity()?.packages.binary_search(&package.term().0).ok()?;
        self.facts()
    }

    /// Its outlines. The bundle is built if no project has done so yet.
    pub fn facts(&self) -> Option<&Facts> {
        let open = || {
            let bundle = self.open_bundle(self.identity()?).map_err(|error| self.warn(&error)).ok()?;
            if bundle.unreadable > 0 {
                tracing::warn!(
                    "{} has {} damaged class files, which are left out",
                    self.path.display(),
                    bundle.unreadable
                );
            }
            Some(bundle)
        };
        self.bundle.get_or_init(open).as_ref().map(|bundle| &bundle.facts)
    }

    /// The digest and the bundle, unless it is a class folder's, which is of use in one checkout only.
    pub fn shared_bundle(&self) -> Option<([u8; 32], Archive)> {
        (self.kind != LibraryKind::Folder).then(|| Some((self.digest()?, self.facts()?.archive().clone())))?
    }

    /// Whether the bundle has turned out to be damaged. If so it is deleted, and a new value will rebuild it.
    pub fn is_damaged(&self) -> bool {
        let damage = self.bundle.get().and_then(|bundle| bundle.as_ref()?.facts.archive().damage());
        damage
            .inspect(|reason| self.home().into_iter().for_each(|(folder, name)| folder.discard(&name, reason)))
            .is_some()
    }

    /// Checks every checksum of the bundle now, if it is open.
    pub fn verify(&self) {
        self.bundle.get().into_iter().flatten().for_each(|bundle| _ = bundle.facts.archive().verify_checksums());
    }

    /// The folder for its bundle and its unpacked sources, and the bundle's name there.
    pub(crate) fn home(&self) -> Option<(Folder, String)> {
        let project = &self.shelf.project;
        Some(match self.kind {
            LibraryKind::Folder => {
                (project.clone(), format!("classpath/{:016x}.bin", Name::of(&self.path.to_string_lossy()).0))
            }
            _ => (project.cache().dependency(&self.digest()?, &self.path.to_string_lossy()), BUNDLE.into()),
        })
    }

    fn identity(&self) -> Option<&Identity> {
        let remembered = || match self.stamp.filter(|_| self.kind != LibraryKind::Folder) {
            Some(stamp) => {
                let descriptor = Descriptor::default().file(self.path.to_string_lossy(), stamp.0);
                self.shelf.identities.fetch_or_compute(IDENTITIES, &(), &descriptor, || self.identify())
            }
            None => self.identify(),
        };
        self.identity.get_or_init(|| remembered().map_err(|error| self.warn(&error)).ok()).as_ref()
    }

    fn identify(&self) -> io::Result<Identity> {
        let _span = tracing::debug_span!("hash a library", path = %self.path.display()).entered();
        let container = Container::open(self.kind, &self.path)?;
        let mut folders: Vec<_> = container.classes.iter().map(|entry| entry.package()).collect();
        folders.dedup();
        let mut packages: Vec<_> = folders.iter().map(|folder| Name::of(&folder.replace('/', ".")).term().0).collect();
        packages.sort_unstable();
        packages.dedup();
        // Several times faster than the `sha2` crate on processors without SHA instructions.
        let mut hasher = Context::new(&SHA256);
        match (self.kind, self.stamp) {
            (LibraryKind::Folder, Some(stamp)) => hasher.update(&stamp.0.to_le_bytes()),
            (LibraryKind::Folder, None) => hasher.update(format!("{:?}", SystemTime::now()).as_bytes()),
            _ => {
                let (file, mut block) = (File::open(&self.path)?, Vec::with_capacity(BLOCK_BYTES));
                while (&file).take(BLOCK_BYTES as u64).read_to_end(&mut block)? > 0 {
                    match self.kind {
                        LibraryKind::Image => hasher.update(&xxhash_rust::xxh3::xxh3_128(&block).to_le_bytes()),
                        _ => hasher.update(&block),
                    }
                    block.clear();
                }
            }
        }
        Ok(Identity { sha256: hasher.finish().as_ref().try_into().map_err(io::Error::other)?, packages })
    }

    fn open_bundle(&self, identity: &Identity) -> io::Result<Bundle> {
        let (folder, name) = self.home().ok_or(io::ErrorKind::NotFound)?;
        let format = bundle::format(folder.cache());
        let view = |archive: Archive| archive.view(|tables| Bundle::view(tables, &identity.sha256));
        match Archive::open(&folder.path().join(&name), &format).and_then(view) {
            Ok(bundle) => return Ok(bundle),
            Err(LoadError::Missing) => {}
            Err(LoadError::Misplaced) if self.kind == LibraryKind::Folder => {}
            // After an upgrade this is true of every library, and a line for each would bury the answer.
            Err(reason @ LoadError::Version { .. }) => {
                tracing::debug!("rebuilding the bundle of {}: {reason}", self.path.display());
            }
            Err(reason) => folder.discard(&name, &reason),
        }
        let _span = tracing::debug_span!("build a bundle", path = %self.path.display()).entered();
        let archive = Bundle::build(Container::open(self.kind, &self.path)?, &identity.sha256, format)?;
        // What was read may not be what was hashed, and other projects must not get that.
        let is_same = !self.has_changed() || self.identify()?.sha256 == identity.sha256;
        view(if is_same { folder.save(&name, archive, &format) } else { archive }).map_err(io::Error::other)
    }

    fn warn(&self, error: &io::Error) {
        tracing::warn!(
            "cannot read {}: {error}. Its classes stay unresolved until it is replaced",
            self.path.display()
        );
    }
}

/// Fetches, checks and stores the bundle of the library with this digest, unless the cache has an intact one.
pub fn receive_bundle<E: From<LoadError>>(
    cache: &Cache,
    sha256: &[u8; 32],
    fetch: impl FnOnce() -> Result<Vec<u8>, E>,
) -> Result<(), E> {
    let folder = cache.dependency(sha256, "a library of an index from elsewhere");
    let format = bundle::format(cache);
    let view = |archive: &Archive| archive.view(|tables| Bundle::view(tables, sha256));
    let own = Archive::open(&folder.path().join(BUNDLE), &format);
    if own.and_then(|archive| view(&archive).and_then(|_| archive.verify_checksums())).is_err() {
        let archive = Archive::from_bytes(&fetch()?, &format)?;
        view(&archive)?.facts.check()?;
        folder.save(BUNDLE, archive, &format);
    }
    Ok(())
}

fn stamp(kind: LibraryKind, path: &Path) -> Option<Stamp> {
    if kind != LibraryKind::Folder {
        return Stamp::at(path);
    }
    let now = SystemTime::now();
    let of = |entry: walkdir::DirEntry| {
        Some(mix(Name::of(&entry.path().to_string_lossy()).0, Stamp::of(&entry.metadata().ok()?, now)?.0))
    };
    class_files(path).map(of).try_fold(1, |all, each| Some(mix(all, each?))).map(Stamp)
}
