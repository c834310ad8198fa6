//! Finds and reads POMs, with their parents and the BOMs that they import.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::dependency::{Coordinates, Scope};
use super::pom::Pom;
use super::repository::Repository;
use super::user::UserSettings;
use super::version;
use super::xml::Element;
use crate::inputs::{Disk, normalize};

const MAX_GENERATIONS: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Origin {
    Workspace,
    Repository,
}

/// Reads each POM once.
pub(crate) struct PomLoader<'d> {
    pub(super) repository: Repository<'d>,
    user: UserSettings,
    /// The workspace's own POMs, by coordinates without a version.
    reactor: RefCell<HashMap<Coordinates, PathBuf>>,
    documents: RefCell<HashMap<PathBuf, Result<Rc<Element>, String>>>,
    models: RefCell<HashMap<PathBuf, Rc<Pom>>>,
    /// The POMs that were needed and are not on this machine.
    pub(crate) missing: RefCell<Vec<String>>,
}

/// A POM or one of its ancestors.
struct Generation {
    document: Rc<Element>,
    /// `None` in the repository.
    folder: Option<PathBuf>,
}

impl<'d> PomLoader<'d> {
    /// Looks in `gradle_cache` first, if there is one, and then in the user's Maven repository.
    pub(crate) fn new(disk: &'d Disk, user: UserSettings, gradle_cache: Option<PathBuf>) -> Self {
        Self {
            repository: Repository { disk, maven: user.repository.clone(), gradle: gradle_cache },
            user,
            reactor: RefCell::default(),
            documents: RefCell::default(),
            models: RefCell::default(),
            missing: RefCell::default(),
        }
    }

    pub(super) fn add_to_reactor(&self, coordinates: &Coordinates, file: &Path) {
        self.reactor.borrow_mut().entry(coordinates.with_version("")).or_insert_with(|| file.to_owned());
    }

    fn in_reactor(&self, coordinates: &Coordinates) -> Option<PathBuf> {
        self.reactor.borrow().get(&coordinates.with_version("")).cloned()
    }

    fn document(&self, path: &Path) -> Result<Rc<Element>, String> {
        let disk = self.repository.disk;
        let read = || {
            let root = Element::read(disk, path)?;
            if root.name != "project" {
                return Err(format!("{}:1: this is a <{}>, not a <project>", disk.show(path), root.name));
            }
            Ok(Rc::new(root))
        };
        self.documents.borrow_mut().entry(path.to_owned()).or_insert_with(read).clone()
    }

    /// The POM of a dependency or a BOM: the workspace's own if it has that version.
    pub(crate) fn find(&self, wanted: &Coordinates) -> Option<Rc<Pom>> {
        if let Some(path) = self.in_reactor(wanted)
            && let Ok(pom) = self.model(&path, Origin::Workspace)
            && (pom.coordinates.version == wanted.version || version::is_range(&wanted.version))
        {
            return Some(pom);
        }
        if let Some(path) = self.repository.pom(wanted)
            && let Ok(pom) = self.model(&path, Origin::Repository)
        {
            return Some(pom);
        }
        self.missing.borrow_mut().push(wanted.to_string());
        None
    }

    /// The whole effective model, dependencies included.
    pub(super) fn model(&self, path: &Path, origin: Origin) -> Result<Rc<Pom>, String> {
        if let Some(known) = self.models.borrow().get(path) {
            return Ok(known.clone());
        }
        let mut pom = self.inherit(path, origin)?;
        // What a circle of imports finds.
        self.models.borrow_mut().insert(path.to_owned(), Rc::default());
        let mut imports = Vec::new();
        for entry in pom.listed("dependencyManagement/dependencies") {
            if entry.scope == Some(Scope::Import) {
                imports.push(entry.coordinates);
            } else {
                pom.managed.add(entry);
            }
        }
        for import in &imports {
            if let Some(bom) = thermos_syntax::with_stack(|| self.find(import)) {
                pom.managed.import(&bom.managed);
            }
        }
        pom.dependencies = pom.listed("dependencies");
        for dependency in &mut pom.dependencies {
            if let Some(managed) = pom.managed.get(dependency) {
                dependency.fill_in(managed);
            }
        }
        let pom = Rc::new(pom);
        self.models.borrow_mut().insert(path.to_owned(), pom.clone());
        Ok(pom)
    }

    /// The layers, properties and coordinates, which need no other POM than the parents.
    pub(super) fn inherit(&self, path: &Path, origin: Origin) -> Result<Pom, String> {
        let document = self.document(path)?;
        let folder = if origin == Origin::Workspace { path.parent().map(Path::to_owned) } else { None };
        let written = written_coordinates(&document);
        let mut pom = Pom { folder: folder.clone(), ..Pom::default() };
        let lineage = std::iter::successors(Some(Generation { document, folder }), |child| self.parent(child));
        for (distance, generation) in lineage.take(MAX_GENERATIONS).enumerate() {
            let profiles = self.user.active_profiles(&generation.document, pom.folder.as_deref(), self.repository.disk);
            pom.layers.extend(profiles.into_iter().rev().cloned().map(Rc::new));
            pom.layers.push(generation.document);
            if distance == 0 {
                pom.own_layer_count = pom.layers.len();
            }
        }
        pom.properties = self.properties(&pom.layers, origin);
        // The coordinates may refer to each other.
        pom.coordinates = written;
        pom.coordinates = Coordinates {
            group: pom.expand(&pom.coordinates.group),
            artifact: pom.expand(&pom.coordinates.artifact),
            version: pom.expand(&pom.coordinates.version),
        };
        Ok(pom)
    }

    fn properties(&self, layers: &[Rc<Element>], origin: Origin) -> HashMap<String, String> {
        let mut properties = HashMap::new();
        for name in ["user.home", "java.version"] {
            if let Some(value) = self.user.system_property(name) {
                properties.insert(name.to_owned(), value);
            }
        }
        for property in layers.iter().rev().flat_map(|layer| layer.list("properties")) {
            properties.insert(property.name.clone(), property.text.clone());
        }
        if origin == Origin::Workspace {
            properties.extend(self.user.properties.clone());
        }
        properties
    }

    /// Looks at the parent's relative path, then in the reactor, then in the repository.
    fn parent(&self, child: &Generation) -> Option<Generation> {
        let disk = self.repository.disk;
        let parent = child.document.at("parent")?;
        let wanted = written_coordinates(parent);
        let relative_path = parent.at("relativePath").map_or("..", |path| &path.text).replace('\\', "/");
        let mut candidates = Vec::new();
        if let Some(folder) = &child.folder
            && !relative_path.is_empty()
        {
            candidates.push(pom_file(normalize(&folder.join(relative_path)), disk));
        }
        candidates.extend(self.in_reactor(&wanted));
        for path in candidates {
            if disk.is_file(&path)
                && let Ok(document) = self.document(&path)
                && could_be(&written_coordinates(&document), &wanted)
            {
                return Some(Generation { document, folder: path.parent().map(Path::to_owned) });
            }
        }
        if let Some(path) = self.repository.pom(&wanted)
            && let Ok(document) = self.document(&path)
        {
            return Some(Generation { document, folder: None });
        }
        self.missing.borrow_mut().push(wanted.to_string());
        None
    }
}

/// A module or a parent is named by its folder or by its file.
pub(super) fn pom_file(path: PathBuf, disk: &Disk) -> PathBuf {
    if disk.is_file(&path) { path } else { path.join("pom.xml") }
}

/// Properties are not known before the parents are, so a version with one in it matches any.
fn could_be(found: &Coordinates, wanted: &Coordinates) -> bool {
    let version_fits = found.version == wanted.version
        || wanted.version.is_empty()
        || found.version.contains('$')
        || wanted.version.contains('$');
    found.artifact == wanted.artifact && version_fits
}

fn written_coordinates(element: &Element) -> Coordinates {
    let part =
        |name: &str| element.value(name).or(element.value(&format!("parent/{name}"))).unwrap_or_default().to_owned();
    Coordinates { group: part("groupId"), artifact: part("artifactId"), version: part("version") }
}
