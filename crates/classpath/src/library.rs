//! One entry of a class path. Nothing is read until a name is looked up, and the bundle only if it has that package.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use thermos_index::{Facts, Name, Segment};
use thermos_storage::{Archive, Cache, Descriptor, Folder, LoadError, Producer, Stamp};

use crate::LibraryCache;
use crate::bundle::{self, Bundle};
use crate::container::Container;
use crate::identity::{Identity, stamp};
use crate::sources::SourceArchive;

const IDENTITIES: Producer = Producer::new("library-identity", 1);
const BUNDLE: &str = "classpath.idx";

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LibraryKind {
    Jar,
    /// The `lib/modules` of a JDK from 9 on.
    Image,
    Folder,
}

/// A JAR, a JDK image or a class folder, as it was when this value was made.
pub struct Library {
    pub(crate) cache: Arc<LibraryCache>,
    kind: LibraryKind,
    path: PathBuf,
    stamp: Option<Stamp>,
    pub(crate) sources: Option<SourceArchive>,
    identity: OnceLock<Option<Identity>>,
    bundle: OnceLock<Option<Bundle>>,
}

impl Library {
    pub fn new(cache: Arc<LibraryCache>, path: PathBuf, sources: Option<PathBuf>) -> Self {
        let kind = match path.file_name() {
            _ if path.is_dir() => LibraryKind::Folder,
            Some(name) if name == "modules" => LibraryKind::Image,
            _ => LibraryKind::Jar,
        };
        let stamp = stamp(kind, &path);
        let sources = sources.map(SourceArchive::new);
        Self { cache, kind, path, stamp, sources, identity: OnceLock::new(), bundle: OnceLock::new() }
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
        if !self.identity()?.may_have(package) {
            return None;
        }
        self.facts()
    }

    /// Its outlines. The bundle is built if no project has done so yet.
    pub fn facts(&self) -> Option<&Facts> {
        let bundle = self.bundle.get_or_init(|| self.load_bundle()).as_ref()?;
        Some(&bundle.facts)
    }

    /// The digest and the bundle, unless it is a class folder's, which is of use in one checkout only.
    pub fn shared_bundle(&self) -> Option<([u8; 32], Archive)> {
        if self.kind == LibraryKind::Folder {
            return None;
        }
        Some((self.digest()?, self.facts()?.archive().clone()))
    }

    /// Whether the bundle has turned out to be damaged. If so it is deleted, and a new value will rebuild it.
    pub fn is_damaged(&self) -> bool {
        let Some(reason) = self.loaded_archive().and_then(Archive::damage) else { return false };
        if let Some(folder) = self.folder() {
            folder.discard(&self.bundle_name(), reason);
        }
        true
    }

    /// Checks every checksum of the bundle now, if it is open. [`Self::is_damaged`] tells the result.
    pub fn verify(&self) {
        if let Some(archive) = self.loaded_archive() {
            _ = archive.verify_checksums();
        }
    }

    fn loaded_archive(&self) -> Option<&Archive> {
        let bundle = self.bundle.get()?.as_ref()?;
        Some(bundle.facts.archive())
    }

    /// The folder of the cache that has its bundle and its unpacked sources.
    pub(crate) fn folder(&self) -> Option<Folder> {
        let project = &self.cache.project;
        if self.kind == LibraryKind::Folder {
            return Some(project.clone());
        }
        Some(project.cache().dependency(&self.digest()?, &self.path.to_string_lossy()))
    }

    fn bundle_name(&self) -> String {
        if self.kind == LibraryKind::Folder {
            let Name(digest) = Name::of(&self.path.to_string_lossy());
            return format!("classpath/{digest:016x}.bin");
        }
        BUNDLE.into()
    }

    fn identity(&self) -> Option<&Identity> {
        let load = || self.load_identity().inspect_err(|error| self.warn(error)).ok();
        self.identity.get_or_init(load).as_ref()
    }

    fn load_identity(&self) -> io::Result<Identity> {
        if self.kind != LibraryKind::Folder
            && let Some(stamp) = self.stamp
        {
            let descriptor = Descriptor::default().file(self.path.to_string_lossy(), stamp.0);
            return self.cache.identities.fetch_or_compute(IDENTITIES, &(), &descriptor, || self.read_identity());
        }
        self.read_identity()
    }

    fn read_identity(&self) -> io::Result<Identity> {
        Identity::read(self.kind, &self.path, self.stamp)
    }

    /// [`Self::open_bundle`], with a warning of what is wrong.
    fn load_bundle(&self) -> Option<Bundle> {
        let bundle = self.open_bundle(self.identity()?).inspect_err(|error| self.warn(error)).ok()?;
        if bundle.unreadable > 0 {
            tracing::warn!("{} has {} damaged class files, which are left out", self.path.display(), bundle.unreadable);
        }
        Some(bundle)
    }

    fn open_bundle(&self, identity: &Identity) -> io::Result<Bundle> {
        let folder = self.folder().ok_or(io::ErrorKind::NotFound)?;
        let name = self.bundle_name();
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
        let is_same = !self.has_changed() || self.read_identity()?.sha256 == identity.sha256;
        let archive = if is_same { folder.save(&name, archive, &format) } else { archive };
        view(archive).map_err(io::Error::other)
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
    if let Ok(own) = Archive::open(&folder.path().join(BUNDLE), &format)
        && view(&own).is_ok()
        && own.verify_checksums().is_ok()
    {
        return Ok(());
    }
    let archive = Archive::from_bytes(&fetch()?, &format)?;
    view(&archive)?.facts.check()?;
    folder.save(BUNDLE, archive, &format);
    Ok(())
}
