//! Finds the workspace's source files and their stamps, on all cores.
//!
//! Inside a declared source root every file counts, as it does for the compiler. Elsewhere hidden folders, build
//! output and what `.gitignore` names are passed over. Below a root of resources or of another language,
//! `.gitignore` hides only Java files and build files.

use std::ffi::OsString;
use std::fs::{self, DirEntry};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use parking_lot::Mutex;
use thermos_index::{FileKey, Outline};
use thermos_storage::Stamp;

use crate::checkout::{Checkout, IGNORE_FILE};
use crate::document::Text;
use crate::environment::Environment;
use crate::other_files::{Language, OtherFile, is_other_root};
use crate::subtrees::Subtrees;
use crate::watcher::Watcher;

pub(crate) struct FoundFile {
    pub(crate) path: String,
    pub(crate) key: FileKey,
    pub(crate) size: u64,
    pub(crate) stamp: Option<Stamp>,
}

impl FoundFile {
    pub(crate) fn new(path: String, metadata: &fs::Metadata, now: SystemTime) -> Self {
        Self { key: FileKey::of(&path), path, size: metadata.len(), stamp: Stamp::of(metadata, now) }
    }
}

#[derive(Default)]
pub(crate) struct Swept {
    /// What was looked at.
    pub(crate) scope: Subtrees,
    pub(crate) files: Vec<FoundFile>,
    /// Whether a folder was entered within the scope.
    pub(crate) has_folders: bool,
    pub(crate) links: UnwatchedLinks,
    pub(crate) build_files: Vec<String>,
    pub(crate) other_files: Vec<OtherFile>,
}

/// The links whose changes no watch reports.
#[derive(Default)]
pub(crate) struct UnwatchedLinks {
    /// Those to source files outside the workspace.
    to_files: Vec<String>,
    /// Those that lead nowhere.
    dangling: Vec<String>,
}

impl UnwatchedLinks {
    /// Adds those that may have changed. A link in the scope costs a sweep of everything, so one that still leads
    /// nowhere is left out.
    pub(crate) fn add_to_scope(&self, scope: &mut Subtrees, root: &Path) {
        let no_longer_dangling = self.dangling.iter().filter(|link| root.join(link).exists());
        for link in self.to_files.iter().chain(no_longer_dangling) {
            scope.insert(link.clone());
        }
    }
}

/// The rules that a folder inherits.
#[derive(Clone)]
struct Rules {
    ignores: Option<Arc<Ignores>>,
    zone: Zone,
    /// Whether it is in a root of resources or of another language, and not hidden or build output there.
    is_in_other_root: bool,
    /// If not, the folder is entered only on the way to the scope.
    is_in_scope: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Zone {
    Ordinary,
    SourceRoot,
    /// Ignored, and entered only on the way to a source root, or for the files that are not Java.
    Ignored,
}

/// One `.gitignore`, and those of the folders above it.
struct Ignores {
    matcher: Gitignore,
    outer: Option<Arc<Ignores>>,
}

impl Rules {
    fn read_ignore_file(&mut self, folder: &str, file: &Path) {
        let mut builder = GitignoreBuilder::new(folder);
        builder.add(file);
        if let Ok(matcher) = builder.build() {
            self.ignores = Some(Arc::new(Ignores { matcher, outer: self.ignores.take() }));
        }
    }

    /// The innermost `.gitignore` that mentions `path` decides.
    fn git_ignores(&self, path: &str, is_folder: bool) -> bool {
        let mut next = self.ignores.as_deref();
        while let Some(ignores) = next {
            let verdict = ignores.matcher.matched(path, is_folder);
            if !verdict.is_none() {
                return verdict.is_ignore();
            }
            next = ignores.outer.as_deref();
        }
        false
    }
}

/// A link that has been met and not yet followed.
struct Link {
    path: String,
    rules: Rules,
}

struct Sweeper<'a> {
    checkout: &'a Checkout,
    scope: &'a Subtrees,
    watcher: &'a Watcher,
    source_roots: Subtrees,
    outputs: Subtrees,
    excludes: Gitignore,
    /// The cache, if it is inside the workspace.
    cache: Option<PathBuf>,
    now: SystemTime,
    swept: Mutex<Swept>,
    links: Mutex<Vec<Link>>,
}

/// Looks at everything, apart from any watch.
pub(crate) fn everything(checkout: &Checkout, environment: &Environment) -> Swept {
    subtrees(checkout, environment, Subtrees::everything(), &Watcher::default())
}

/// Looks at `scope`, or at everything if links are involved. `watcher` gets each folder before it is listed.
pub(crate) fn subtrees(checkout: &Checkout, environment: &Environment, scope: Subtrees, watcher: &Watcher) -> Swept {
    let _span = tracing::debug_span!("sweep").entered();
    let project = environment.project();
    let mut excludes = GitignoreBuilder::new("");
    for pattern in &project.excludes {
        _ = excludes.add_line(None, pattern);
    }
    let source_roots = project.modules.iter().flat_map(|module| &module.roots);
    let sweeper = Sweeper {
        checkout,
        scope: &scope,
        watcher,
        source_roots: source_roots.filter(|root| !root.is_empty()).cloned().collect(),
        outputs: project.outputs.iter().cloned().collect(),
        excludes: excludes.build().unwrap_or_else(|_| Gitignore::empty()),
        cache: checkout.cache_below_root(),
        now: SystemTime::now(),
        swept: Mutex::default(),
        links: Mutex::default(),
    };
    let rules =
        Rules { ignores: None, zone: Zone::Ordinary, is_in_other_root: false, is_in_scope: scope.is_everything() };
    rayon::scope(|tasks| sweeper.visit_folder(String::new(), rules, tasks));
    // Which of two links to one place counts can only be decided by seeing both.
    if !scope.is_everything() && !sweeper.links.lock().is_empty() {
        tracing::debug!("there is a link in {scope}, so everything is swept");
        return subtrees(checkout, environment, Subtrees::everything(), watcher);
    }
    sweeper.follow_links();
    let swept = sweeper.swept.into_inner();
    tracing::debug!(
        "a sweep of {scope} found {} sources and {} build files",
        swept.files.len(),
        swept.build_files.len()
    );
    Swept { scope, ..swept }
}

/// `None` if the folder cannot be listed.
fn list(path: &Path) -> Option<Vec<(OsString, DirEntry)>> {
    match fs::read_dir(path) {
        Ok(entries) => Some(entries.flatten().map(|entry| (entry.file_name(), entry)).collect()),
        Err(error) => {
            if !matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) {
                tracing::warn!("cannot list {}: {error}", path.display());
            }
            None
        }
    }
}

impl Sweeper<'_> {
    fn visit_folder<'s>(&'s self, folder: String, mut rules: Rules, tasks: &rayon::Scope<'s>) {
        let path = self.checkout.root.join(&folder);
        if rules.is_in_scope {
            self.watcher.add(&folder, &path);
        }
        let Some(entries) = list(&path) else { return };
        if rules.zone == Zone::Ordinary && entries.iter().any(|(name, _)| name == IGNORE_FILE) {
            let ignore_file = path.join(IGNORE_FILE);
            if ignore_file.is_file() {
                rules.read_ignore_file(&folder, &ignore_file);
            }
        }
        let mut files = Vec::with_capacity(entries.len());
        let mut other_files = Vec::new();
        for (name, entry) in entries {
            let Ok(kind) = entry.file_type() else { continue };
            let is_source = name.as_encoded_bytes().ends_with(b".java");
            let is_build_file =
                !is_source && !kind.is_dir() && name.to_str().is_some_and(thermos_project::is_build_file);
            let is_other = kind.is_file() && !is_source;
            let language = if is_other { name.to_str().and_then(|name| Language::of(&folder, name)) } else { None };
            let is_wanted = (kind.is_file() && is_source) || is_build_file || language.is_some();
            if !(kind.is_dir() || kind.is_symlink() || is_wanted) {
                continue;
            }
            let Some(name) = name.to_str() else {
                tracing::warn!("skipping {}: its name is not valid Unicode", entry.path().display());
                continue;
            };
            let child = if folder.is_empty() { name.to_owned() } else { [&folder, "/", name].concat() };
            let is_folder = kind.is_dir() || (kind.is_symlink() && !is_source && !is_build_file);
            let Some(rules) = self.admit(&child, name, is_folder, &rules) else { continue };
            if is_build_file && rules.zone != Zone::Ignored {
                self.swept.lock().build_files.push(child.clone());
            }
            if let Some(language) = language {
                other_files.push(OtherFile::new(child, language, false));
            } else if is_build_file || (is_source && !is_folder && rules.zone == Zone::Ignored) {
                continue;
            } else if kind.is_symlink() {
                self.links.lock().push(Link { path: child, rules });
            } else if is_folder {
                tasks.spawn(move |tasks| self.visit_folder(child, rules, tasks));
            } else if let Ok(metadata) = entry.metadata() {
                files.push(FoundFile::new(child, &metadata, self.now));
            }
        }
        let mut swept = self.swept.lock();
        swept.files.append(&mut files);
        swept.other_files.append(&mut other_files);
        swept.has_folders |= rules.is_in_scope;
    }

    /// The rules for `path`, if it is to be looked at.
    fn admit(&self, path: &str, name: &str, is_folder: bool, outer: &Rules) -> Option<Rules> {
        let is_in_scope = outer.is_in_scope || self.scope.contains(path);
        let is_reached = is_in_scope || (is_folder && self.scope.has_path_below(path));
        if !is_reached || self.is_excluded(path, is_folder) {
            return None;
        }
        let zone = self.zone_of(path, name, is_folder, outer);
        let is_in_other_root = if outer.is_in_other_root {
            !name.starts_with('.') && name != "node_modules" && !(is_folder && self.outputs.contains(path))
        } else {
            is_folder && zone != Zone::Ignored && is_other_root(path)
        };
        if zone == Zone::Ignored && !is_in_other_root && !(is_folder && self.source_roots.has_path_below(path)) {
            return None;
        }
        let ignores = if is_folder { outer.ignores.clone() } else { None };
        Some(Rules { ignores, zone, is_in_other_root, is_in_scope })
    }

    /// Whether `path` is no part of the workspace, even inside a source root.
    fn is_excluded(&self, path: &str, is_folder: bool) -> bool {
        if is_folder && (self.checkout.is_shallow || self.is_cache(path)) {
            return true;
        }
        !self.excludes.is_empty() && self.excludes.matched(path, is_folder).is_ignore()
    }

    fn is_cache(&self, folder: &str) -> bool {
        self.cache.as_ref().is_some_and(|cache| *cache == self.checkout.root.join(folder))
    }

    fn zone_of(&self, path: &str, name: &str, is_folder: bool, outer: &Rules) -> Zone {
        if is_folder && self.source_roots.contains(path) {
            return Zone::SourceRoot;
        }
        if name.starts_with('.') || (is_folder && self.outputs.contains(path)) {
            return Zone::Ignored;
        }
        if outer.zone == Zone::Ordinary
            && outer.git_ignores(path, is_folder)
            && !(is_folder && self.is_package(path, name))
        {
            return Zone::Ignored;
        }
        outer.zone
    }

    /// Whether a folder that is ignored like build output is in fact a package of that name.
    fn is_package(&self, folder: &str, name: &str) -> bool {
        if !matches!(name, "build" | "target" | "out" | "bin") {
            return false;
        }
        let Some(text) = self.first_source_in(folder) else { return false };
        let package = thermos_syntax::outline(text.tree()).text(Outline::SCOPE).replace('.', "/");
        !package.is_empty() && Path::new(folder).ends_with(package)
    }

    fn first_source_in(&self, folder: &str) -> Option<Text> {
        let paths = fs::read_dir(self.checkout.root.join(folder)).ok()?.flatten().map(|entry| entry.path());
        let first = paths.filter(|path| path.extension().is_some_and(|extension| extension == "java")).min()?;
        Text::read(&first, None).ok()
    }

    /// Follows each link that leads somewhere new: not into, or above, anything that is already listed.
    fn follow_links(&self) {
        let mut claimed = vec![self.checkout.root.clone()];
        loop {
            let mut links = std::mem::take(&mut *self.links.lock());
            if links.is_empty() {
                return;
            }
            links.sort_by(|a, b| a.path.cmp(&b.path));
            for Link { path: link, rules } in links {
                let Ok(target) = dunce::canonicalize(self.checkout.root.join(&link)) else {
                    self.swept.lock().links.dangling.push(link);
                    continue;
                };
                let Ok(metadata) = fs::metadata(&target) else { continue };
                if claimed.iter().any(|known| target.starts_with(known) || known.starts_with(&target)) {
                    continue;
                }
                claimed.push(target);
                if metadata.is_dir() {
                    rayon::scope(|tasks| self.visit_folder(link, rules, tasks));
                } else if metadata.is_file() && link.ends_with(".java") {
                    let mut swept = self.swept.lock();
                    swept.files.push(FoundFile::new(link.clone(), &metadata, self.now));
                    swept.links.to_files.push(link);
                } else if metadata.is_file()
                    && let Some(language) = Language::of_path(&link)
                {
                    self.swept.lock().other_files.push(OtherFile::new(link, language, true));
                }
            }
        }
    }
}
