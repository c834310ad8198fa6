//! A POM's effective model: its active profiles, its parents, its properties and its imported BOMs.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use super::repository::{Coordinates, Repository};
use super::user::{User, interpolate};
use super::xml::Element;
use crate::inputs::normalize;

const MAX_PARENTS: usize = 32;

#[derive(Debug, Clone, Default)]
pub(crate) struct Dependency {
    pub(crate) coordinates: Coordinates,
    /// Maven's `type`; empty for a JAR.
    pub(crate) kind: String,
    pub(crate) classifier: String,
    /// Empty if it is not stated.
    pub(crate) scope: String,
    pub(crate) is_optional: bool,
    /// Groups and artifacts; either may be `*`.
    pub(crate) exclusions: Vec<(String, String)>,
    pub(crate) system_path: String,
}

/// What two versions of one dependency have in common.
pub(crate) type Identity = [String; 4];
pub(crate) type Managed = HashMap<Identity, Rc<Dependency>>;

impl Dependency {
    pub(crate) fn identity(&self) -> Identity {
        [&self.coordinates.group, &self.coordinates.artifact, &self.kind, &self.classifier].map(String::clone)
    }
}

#[derive(Default)]
pub(crate) struct Pom {
    pub(crate) coordinates: Coordinates,
    /// Where it is, if it is part of the workspace.
    pub(super) folder: Option<PathBuf>,
    /// The active profiles and the document itself, then the same for each parent. Earlier ones win.
    pub(super) layers: Vec<Rc<Element>>,
    /// How many of `layers` are its own.
    own_layers: usize,
    properties: HashMap<String, String>,
    pub(crate) dependencies: Vec<Dependency>,
    pub(crate) managed: Managed,
}

impl Pom {
    /// `text` with this POM's properties filled in.
    pub(super) fn expand(&self, text: &str) -> String {
        interpolate(text, &|name| self.property(name))
    }

    pub(super) fn property(&self, name: &str) -> Option<String> {
        let own = name.strip_prefix("project.").or(name.strip_prefix("pom."));
        let of_model = |field: &str| match field {
            "groupId" => Some(self.coordinates.group.clone()),
            "artifactId" => Some(self.coordinates.artifact.clone()),
            "version" => Some(self.coordinates.version.clone()),
            "basedir" => Some(self.folder.as_ref()?.to_string_lossy().into()),
            "build.directory" => Some(self.inherited("build/directory").unwrap_or("${basedir}/target").into()),
            _ => self.inherited(&field.replace('.', "/")).map(str::to_owned),
        };
        let of_environment = || std::env::var(name.strip_prefix("env.")?).ok();
        own.and_then(of_model)
            .or_else(|| self.properties.get(name).cloned())
            .or_else(|| of_model(name))
            .or_else(of_environment)
    }

    /// The text at `path` here, or else in the nearest parent.
    pub(super) fn inherited(&self, path: &str) -> Option<&str> {
        self.layers.iter().find_map(|layer| layer.value(path))
    }

    pub(super) fn own(&self) -> &[Rc<Element>] {
        &self.layers[..self.own_layers]
    }

    /// Where the artifact has moved to.
    pub(super) fn relocation(&self) -> Option<Coordinates> {
        let moved = self.own().last()?.at("distributionManagement/relocation")?;
        let part = |name, old: &String| moved.value(name).map_or(old.clone(), |value| self.expand(value));
        let Coordinates { group, artifact, version } = &self.coordinates;
        Some(Coordinates {
            group: part("groupId", group),
            artifact: part("artifactId", artifact),
            version: part("version", version),
        })
    }

    /// The dependencies listed at `path`. A profile's come after the document's, and replace those that it repeats.
    fn listed(&self, path: &str) -> Vec<Dependency> {
        let mut all: Vec<Dependency> = Vec::new();
        for generation in self.layers.split_inclusive(|layer| layer.name != "profile") {
            let inherited_from = all.len();
            for dependency in
                generation.iter().rev().flat_map(|layer| layer.list(path)).map(|element| self.dependency(element))
            {
                let is_same = |known: &Dependency| {
                    known.coordinates.artifact == dependency.coordinates.artifact
                        && known.identity() == dependency.identity()
                };
                match all.iter().position(is_same) {
                    Some(at) if at >= inherited_from => all[at] = dependency,
                    Some(_) => {}
                    None => all.push(dependency),
                }
            }
        }
        all
    }

    fn dependency(&self, element: &Element) -> Dependency {
        let text = |element: &Element, name| self.expand(element.value(name).unwrap_or_default());
        let field = |name| text(element, name);
        let (kind, classifier) = match (&*field("type"), field("classifier")) {
            ("test-jar", classifier) if classifier.is_empty() => (String::new(), "tests".into()),
            ("jar" | "test-jar" | "bundle" | "ejb" | "maven-plugin", classifier) => (String::new(), classifier),
            (kind, classifier) => (kind.into(), classifier),
        };
        Dependency {
            coordinates: Coordinates {
                group: field("groupId"),
                artifact: field("artifactId"),
                version: field("version"),
            },
            kind,
            classifier,
            scope: field("scope"),
            is_optional: field("optional") == "true",
            exclusions: element
                .list("exclusions")
                .iter()
                .map(|it| (text(it, "groupId"), text(it, "artifactId")))
                .collect(),
            system_path: field("systemPath"),
        }
    }
}

/// Reads POMs, each once.
pub(crate) struct Poms<'d> {
    pub(crate) repository: Repository<'d>,
    user: User,
    /// The workspace's own POMs, by group and artifact.
    pub(super) reactor: RefCell<HashMap<(String, String), PathBuf>>,
    documents: RefCell<HashMap<PathBuf, Result<Rc<Element>, String>>>,
    models: RefCell<HashMap<PathBuf, Rc<Pom>>>,
    /// The POMs that were needed and are not on this machine.
    pub(crate) missing: RefCell<Vec<String>>,
}

impl<'d> Poms<'d> {
    pub(crate) fn new(repository: Repository<'d>, user: User) -> Self {
        let (reactor, documents, models, missing) = Default::default();
        Self { repository, user, reactor, documents, models, missing }
    }

    pub(super) fn document(&self, path: &Path) -> Result<Rc<Element>, String> {
        let read = || match Element::read(self.repository.disk, path)? {
            root if root.name == "project" => Ok(Rc::new(root)),
            root => Err(format!("{}:1: this is a <{}>, not a <project>", self.repository.disk.show(path), root.name)),
        };
        self.documents.borrow_mut().entry(path.to_owned()).or_insert_with(read).clone()
    }

    /// The POM of a dependency or a BOM: the workspace's own if it has that version.
    pub(crate) fn find(&self, coordinates: &Coordinates) -> Option<Rc<Pom>> {
        let own = self.reactor.borrow().get(&(coordinates.group.clone(), coordinates.artifact.clone())).cloned();
        let is_it = |pom: &Rc<Pom>| {
            pom.coordinates.version == coordinates.version || super::version::is_range(&coordinates.version)
        };
        let own = own.and_then(|path| self.model(&path, true).ok()).filter(is_it);
        let found = own.or_else(|| self.model(&self.repository.pom(coordinates)?, false).ok());
        if found.is_none() {
            self.missing.borrow_mut().push(coordinates.to_string());
        }
        found
    }

    pub(super) fn model(&self, path: &Path, is_own: bool) -> Result<Rc<Pom>, String> {
        if let Some(known) = self.models.borrow().get(path) {
            return Ok(known.clone());
        }
        let mut pom = self.inherit(path, is_own)?;
        // What a circle of imports finds.
        self.models.borrow_mut().insert(path.to_owned(), Rc::default());
        let (imports, managed): (Vec<_>, Vec<_>) =
            pom.listed("dependencyManagement/dependencies").into_iter().partition(|it| it.scope == "import");
        pom.managed = managed.into_iter().map(|it| (it.identity(), Rc::new(it))).collect();
        for bom in imports.iter().filter_map(|import| thermos_syntax::with_stack(|| self.find(&import.coordinates))) {
            bom.managed
                .iter()
                .for_each(|(identity, it)| _ = pom.managed.entry(identity.clone()).or_insert_with(|| it.clone()));
        }
        pom.dependencies = pom.listed("dependencies");
        for dependency in &mut pom.dependencies {
            let Some(managed) = pom.managed.get(&dependency.identity()) else { continue };
            let fill = |field: &mut String, value: &String| field.is_empty().then(|| field.clone_from(value));
            fill(&mut dependency.coordinates.version, &managed.coordinates.version);
            fill(&mut dependency.scope, &managed.scope);
            fill(&mut dependency.system_path, &managed.system_path);
            if dependency.exclusions.is_empty() {
                dependency.exclusions.clone_from(&managed.exclusions);
            }
        }
        let pom = Rc::new(pom);
        self.models.borrow_mut().insert(path.to_owned(), pom.clone());
        Ok(pom)
    }

    /// The layers, properties and coordinates, which need no other POM than the parents.
    pub(super) fn inherit(&self, path: &Path, is_own: bool) -> Result<Pom, String> {
        let document = self.document(path)?;
        let mut pom = Pom { folder: path.parent().filter(|_| is_own).map(Path::to_owned), ..Pom::default() };
        let lineage = std::iter::successors(Some((document.clone(), pom.folder.clone())), |(child, folder)| {
            self.parent(child, folder.as_deref())
        });
        for (generation, (document, _)) in lineage.take(MAX_PARENTS).enumerate() {
            let profiles = self.user.active(&document, pom.folder.as_deref(), self.repository.disk);
            pom.layers.extend(profiles.into_iter().rev().cloned().map(Rc::new).chain([document.clone()]));
            if generation == 0 {
                pom.own_layers = pom.layers.len();
            }
        }
        let properties = pom
            .layers
            .iter()
            .rev()
            .flat_map(|layer| layer.list("properties"))
            .map(|it| (it.name.clone(), it.text.clone()));
        let system = ["user.home", "java.version"]
            .into_iter()
            .filter_map(|name| Some((name.into(), self.user.system_property(name)?)));
        pom.properties =
            system.chain(properties).chain(self.user.properties.clone().into_iter().filter(|_| is_own)).collect();
        pom.coordinates = written_coordinates(&document);
        let Coordinates { group, artifact, version } = &pom.coordinates;
        pom.coordinates =
            Coordinates { group: pom.expand(group), artifact: pom.expand(artifact), version: pom.expand(version) };
        Ok(pom)
    }

    /// The parent's document, and its folder if it is beside the child rather than in the repository.
    fn parent(&self, child: &Element, folder: Option<&Path>) -> Option<(Rc<Element>, Option<PathBuf>)> {
        let (parent, disk) = (child.at("parent")?, self.repository.disk);
        let wanted = written_coordinates(parent);
        let relative = parent.at("relativePath").map_or("..", |path| &path.text).replace('\\', "/");
        let beside =
            folder.filter(|_| !relative.is_empty()).map(|folder| pom_file(normalize(&folder.join(relative)), disk));
        let own = self.reactor.borrow().get(&(wanted.group.clone(), wanted.artifact.clone())).cloned();
        let local = beside.into_iter().chain(own).filter(|path| disk.is_file(path)).find_map(|path| {
            let document = self.document(&path).ok()?;
            let found = written_coordinates(&document);
            let is_version = found.version == wanted.version
                || wanted.version.is_empty()
                || found.version.contains('$')
                || wanted.version.contains('$');
            (found.artifact == wanted.artifact && is_version).then(|| (document, path.parent().map(Path::to_owned)))
        });
        let found = local.or_else(|| Some((self.document(&self.repository.pom(&wanted)?).ok()?, None)));
        if found.is_none() {
            self.missing.borrow_mut().push(wanted.to_string());
        }
        found
    }
}

/// A module or a parent is named by its folder or by its file.
pub(super) fn pom_file(path: PathBuf, disk: &crate::inputs::Disk) -> PathBuf {
    if disk.is_file(&path) { path } else { path.join("pom.xml") }
}

fn written_coordinates(element: &Element) -> Coordinates {
    let part =
        |name: &str| element.value(name).or(element.value(&format!("parent/{name}"))).unwrap_or_default().to_owned();
    Coordinates { group: part("groupId"), artifact: part("artifactId"), version: part("version") }
}
