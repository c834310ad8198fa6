//! Finds the workspace's source files and their stamps, on all cores.
//!
//! Inside a declared source root every file counts, as it does for the compiler. Elsewhere hidden folders, build
//! output and what `.gitignore` names are passed over.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs::{self, DirEntry};
use std::ops::Bound;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use ignore::gitignore::{Gitignore, GitignoreBuilder};
use parking_lot::Mutex;
use thermos_index::{FileKey, Outline};
use thermos_storage::Stamp;

use crate::environment::Environment;
use crate::watcher::Watcher;
use crate::{Shared, Text};

pub(crate) const IGNORE_FILE: &str = ".gitignore";

/// Relative paths, each standing for itself and everything below it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Subtrees(pub(crate) BTreeSet<String>);

impl Subtrees {
    pub(crate) fn everything() -> Self {
        Self([String::new()].into())
    }

    pub(crate) fn is_everything(&self) -> bool {
        self.0.contains("")
    }

    pub(crate) fn covers(&self, path: &str) -> bool {
        self.is_everything()
            || self.0.contains(path)
            || path.match_indices('/').any(|(slash, _)| self.0.contains(&path[..slash]))
    }

    /// The paths strictly below `folder`.
    pub(crate) fn below(&self, folder: &str) -> impl Iterator<Item = &String> {
        let prefix = if folder.is_empty() { String::new() } else { format!("{folder}/") };
        self.0
            .range::<str, _>((Bound::Excluded(&*prefix), Bound::Unbounded))
            .take_while(move |path| path.starts_with(&prefix))
    }

    fn leads_through(&self, folder: &str) -> bool {
        self.below(folder).next().is_some()
    }
}

pub(crate) struct Found {
    pub(crate) path: String,
    pub(crate) key: FileKey,
    pub(crate) size: u64,
    pub(crate) stamp: Option<Stamp>,
}

impl Found {
    pub(crate) fn new(path: String, metadata: &fs::Metadata, now: SystemTime) -> Self {
        Self { key: FileKey::of(&path), path, size: metadata.len(), stamp: Stamp::of(metadata, now) }
    }
}

#[derive(Default)]
pub(crate) struct Swept {
    /// What was looked at.
    pub(crate) scope: Subtrees,
    pub(crate) files: Vec<Found>,
    /// Whether a folder was entered within the scope.
    pub(crate) has_folders: bool,
    /// The files that are links to outside the workspace, where no watch reaches.
    pub(crate) linked: Vec<String>,
    /// The links that lead nowhere. No watch tells when they come to.
    pub(crate) dangling: Vec<String>,
    pub(crate) build_files: Vec<String>,
}

/// The rules that a folder inherits.
#[derive(Clone)]
struct Rules {
    ignores: Option<Arc<Ignores>>,
    zone: Zone,
    is_wanted: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Zone {
    Ordinary,
    SourceRoot,
    /// Ignored, and entered only on the way to a source root.
    Ignored,
}

struct Ignores {
    matcher: Gitignore,
    outer: Option<Arc<Ignores>>,
}

struct Sweeper<'a> {
    shared: &'a Shared,
    scope: &'a Subtrees,
    watcher: &'a Watcher,
    roots: Subtrees,
    outputs: Subtrees,
    excludes: Gitignore,
    /// The cache, if it is inside the workspace.
    cache: Option<PathBuf>,
    now: SystemTime,
    swept: Mutex<Swept>,
    links: Mutex<Vec<(String, Rules)>>,
}

/// Looks at everything, apart from any watch.
pub(crate) fn all(shared: &Shared, environment: &Environment) -> Swept {
    sweep(shared, environment, Subtrees::everything(), &Watcher::default())
}

/// Looks at `scope`, or at everything if links are involved. `watcher` gets each folder before it is listed.
pub(crate) fn sweep(shared: &Shared, environment: &Environment, scope: Subtrees, watcher: &Watcher) -> Swept {
    let _span = tracing::debug_span!("sweep").entered();
    let project = environment.project();
    let mut excludes = GitignoreBuilder::new("");
    project.excludes.iter().for_each(|pattern| _ = excludes.add_line(None, pattern));
    let sweeper = Sweeper {
        shared,
        scope: &scope,
        watcher,
        roots: Subtrees(
            project.modules.iter().flat_map(|module| module.roots.clone()).filter(|root| !root.is_empty()).collect(),
        ),
        outputs: Subtrees(project.outputs.iter().cloned().collect()),
        excludes: excludes.build().unwrap_or_else(|_| Gitignore::empty()),
        cache: dunce::canonicalize(shared.options.cache.root()).ok().filter(|cache| cache.starts_with(&shared.root)),
        now: SystemTime::now(),
        swept: Mutex::default(),
        links: Mutex::default(),
    };
    let rules = Rules { ignores: None, zone: Zone::Ordinary, is_wanted: scope.is_everything() };
    rayon::scope(|tasks| sweeper.folder(String::new(), rules, tasks));
    // Which of two links to one place counts can only be decided by seeing both.
    if !scope.is_everything() && !sweeper.links.lock().is_empty() {
        return sweep(shared, environment, Subtrees::everything(), watcher);
    }
    sweeper.follow_links();
    Swept { scope: scope.clone(), ..sweeper.swept.into_inner() }
}

impl Sweeper<'_> {
    fn folder<'s>(&'s self, folder: String, mut rules: Rules, tasks: &rayon::Scope<'s>) {
        let path = self.shared.root.join(&folder);
        if rules.is_wanted {
            self.watcher.add(&folder, &path);
        }
        let entries: Vec<(OsString, DirEntry)> = match fs::read_dir(&path) {
            Ok(entries) => entries.flatten().map(|entry| (entry.file_name(), entry)).collect(),
            Err(error) if matches!(error.kind(), std::io::ErrorKind::NotFound | std::io::ErrorKind::NotADirectory) => {
                return;
            }
            Err(error) => return tracing::warn!("cannot list {}: {error}", path.display()),
        };
        if rules.zone == Zone::Ordinary
            && entries.iter().any(|(name, _)| name == IGNORE_FILE)
            && path.join(IGNORE_FILE).is_file()
        {
            let mut builder = GitignoreBuilder::new(&folder);
            builder.add(path.join(IGNORE_FILE));
            let outer = rules.ignores.take();
            rules.ignores =
                builder.build().ok().map(|matcher| Arc::new(Ignores { matcher, outer: outer.clone() })).or(outer);
        }
        let mut files = Vec::with_capacity(entries.len());
        for (name, entry) in entries {
            let Ok(kind) = entry.file_type() else { continue };
            let is_source = name.as_encoded_bytes().ends_with(b".java");
            let is_build_file =
                !is_source && !kind.is_dir() && name.to_str().is_some_and(thermos_project::is_build_file);
            if !(kind.is_dir() || kind.is_symlink() || (kind.is_file() && is_source) || is_build_file) {
                continue;
            }
            let Some(name) = name.to_str() else {
                tracing::warn!("skipping {}: its name is not valid Unicode", entry.path().display());
                continue;
            };
            let child = if folder.is_empty() { name.to_owned() } else { [&folder, "/", name].concat() };
            let is_folder = kind.is_dir() || (kind.is_symlink() && !is_source && !is_build_file);
            let Some(rules) = self.admit(&child, name, is_folder, &rules) else { continue };
            if is_build_file {
                self.swept.lock().build_files.push(child);
            } else if kind.is_symlink() {
                self.links.lock().push((child, rules));
            } else if is_folder {
                tasks.spawn(move |tasks| self.folder(child, rules, tasks));
            } else if let Ok(metadata) = entry.metadata() {
                files.push(Found::new(child, &metadata, self.now));
            }
        }
        let mut swept = self.swept.lock();
        swept.files.append(&mut files);
        swept.has_folders |= rules.is_wanted;
    }

    /// The rules for `path`, if it is to be looked at.
    fn admit(&self, path: &str, name: &str, is_folder: bool, outer: &Rules) -> Option<Rules> {
        let is_wanted = outer.is_wanted || self.scope.0.contains(path);
        let is_cache = || self.cache.as_ref().is_some_and(|cache| *cache == self.shared.root.join(path));
        if !(is_wanted || (is_folder && self.scope.leads_through(path)))
            || (is_folder && (self.shared.options.is_shallow || is_cache()))
            || (!self.excludes.is_empty() && self.excludes.matched(path, is_folder).is_ignore())
        {
            return None;
        }
        let is_ignored = || {
            let matchers = std::iter::successors(outer.ignores.as_deref(), |ignores| ignores.outer.as_deref());
            let verdict =
                matchers.map(|ignores| ignores.matcher.matched(path, is_folder)).find(|verdict| !verdict.is_none());
            verdict.is_some_and(|verdict| verdict.is_ignore()) && !(is_folder && self.is_package(path, name))
        };
        let zone = match outer.zone {
            _ if is_folder && self.roots.0.contains(path) => Zone::SourceRoot,
            _ if name.starts_with('.') || (is_folder && self.outputs.0.contains(path)) => Zone::Ignored,
            Zone::Ordinary if is_ignored() => Zone::Ignored,
            zone => zone,
        };
        let ignores = if is_folder { outer.ignores.clone() } else { None };
        (zone != Zone::Ignored || (is_folder && self.roots.leads_through(path))).then_some(Rules {
            ignores,
            zone,
            is_wanted,
        })
    }

    /// Whether a folder that is ignored like build output is in fact a package of that name.
    fn is_package(&self, folder: &str, name: &str) -> bool {
        let first_source = || {
            let entries = fs::read_dir(self.shared.root.join(folder)).ok()?.flatten().map(|entry| entry.path());
            Text::read(&entries.filter(|path| path.extension().is_some_and(|it| it == "java")).min()?, None).ok()
        };
        let declares_it = |text: Text| {
            let package = thermos_syntax::outline(text.tree()).text(Outline::SCOPE).replace('.', "/");
            !package.is_empty() && Path::new(folder).ends_with(package)
        };
        matches!(name, "build" | "target" | "out" | "bin") && first_source().is_some_and(declares_it)
    }

    /// Follows each link that leads somewhere new: not into, or above, anything that is already listed.
    fn follow_links(&self) {
        let mut claimed = vec![self.shared.root.clone()];
        loop {
            let mut links = std::mem::take(&mut *self.links.lock());
            if links.is_empty() {
                return;
            }
            links.sort_by(|a, b| a.0.cmp(&b.0));
            for (link, rules) in links {
                let Ok(target) = dunce::canonicalize(self.shared.root.join(&link)) else {
                    self.swept.lock().dangling.push(link);
                    continue;
                };
                let Ok(metadata) = fs::metadata(&target) else { continue };
                if claimed.iter().any(|known| target.starts_with(known) || known.starts_with(&target)) {
                    continue;
                }
                claimed.push(target);
                if metadata.is_dir() {
                    rayon::scope(|tasks| self.folder(link, rules, tasks));
                } else if metadata.is_file() && link.ends_with(".java") {
                    let mut swept = self.swept.lock();
                    swept.files.push(Found::new(link.clone(), &metadata, self.now));
                    swept.linked.push(link);
                }
            }
        }
    }
}
