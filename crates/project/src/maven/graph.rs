//! Transitive dependencies: which are left after exclusions and mediation, with what scope, in what order.

use std::collections::HashMap;
use std::rc::Rc;

use super::dependency::{Dependency, Managed, ManagementKey, Scope};
use super::loader::PomLoader;
use super::pom::Pom;
use super::version;

/// How often the graph is built again because a higher version turned up.
const MAX_ROUNDS: usize = 20;
const MAX_RELOCATIONS: usize = 8;

/// How two versions of one dependency are decided.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mediation {
    /// Maven: the one nearest to the root, then the one declared first.
    Nearest,
    /// Gradle: the highest. Only what is needed to compile is followed.
    Highest,
}

/// An entry of a class path.
pub(crate) struct Resolved {
    /// With its final version.
    pub(super) dependency: Dependency,
    pub(super) scope: Scope,
    pub(super) pom: Option<Rc<Pom>>,
}

/// All that `direct` leads to, in class-path order.
pub(crate) fn resolve(
    poms: &PomLoader,
    direct: &[Dependency],
    managed: &Managed,
    mediation: Mediation,
) -> Vec<Resolved> {
    let mut graph = Graph {
        poms,
        managed,
        mediation,
        highest: HashMap::new(),
        nodes: Vec::new(),
        by_key: HashMap::new(),
        is_outdated: false,
    };
    let missing_before = poms.missing.borrow().len();
    for _ in 0..MAX_ROUNDS {
        // What only a losing version needed is not missing.
        poms.missing.borrow_mut().truncate(missing_before);
        graph.build(direct);
        if !graph.is_outdated {
            break;
        }
    }
    graph.into_class_path()
}

/// A position in [`Graph::nodes`].
#[derive(Clone, Copy, PartialEq)]
struct NodeId(usize);

/// The module whose dependencies are resolved.
const ROOT: NodeId = NodeId(0);

#[derive(Default)]
struct Node {
    /// With the exclusions of its whole path.
    dependency: Dependency,
    pom: Option<Rc<Pom>>,
    /// Those that it was the first to ask for.
    children: Vec<NodeId>,
    /// Everything that asks for it, nearest first.
    requests: Vec<Request>,
}

struct Request {
    from: NodeId,
    scope: Scope,
    is_scope_managed: bool,
}

impl Request {
    /// The scope that this path gives, if the asking node's is known or does not matter.
    fn derived_scope(&self, scope_of_asker: Option<Scope>) -> Option<Scope> {
        let is_fixed = self.from == ROOT || self.is_scope_managed || self.scope == Scope::System;
        if is_fixed || scope_of_asker == Some(Scope::Compile) { Some(self.scope) } else { scope_of_asker }
    }
}

struct Graph<'g> {
    poms: &'g PomLoader<'g>,
    managed: &'g Managed,
    mediation: Mediation,
    /// The versions that have beaten another, in this round or an earlier one.
    highest: HashMap<ManagementKey, String>,
    nodes: Vec<Node>,
    by_key: HashMap<ManagementKey, NodeId>,
    /// Whether a higher version turned up after a lower one had been followed.
    is_outdated: bool,
}

impl Graph<'_> {
    /// One round, breadth first.
    fn build(&mut self, direct: &[Dependency]) {
        self.nodes = vec![Node::default()];
        self.by_key.clear();
        self.is_outdated = false;
        for dependency in direct {
            self.request(ROOT, dependency.clone());
        }
        let mut next = 1;
        while next < self.nodes.len() {
            self.follow(NodeId(next));
            next += 1;
        }
    }

    fn follow(&mut self, id: NodeId) {
        let node = &self.nodes[id.0];
        let Some(pom) = node.pom.clone() else { return };
        let exclusions = node.dependency.exclusions.clone();
        for dependency in &pom.dependencies {
            let is_excluded = exclusions.iter().any(|exclusion| exclusion.matches(&dependency.coordinates));
            if self.is_transitive(dependency) && !is_excluded {
                let mut dependency = dependency.clone();
                dependency.exclusions.extend_from_slice(&exclusions);
                self.request(id, dependency);
            }
        }
    }

    fn is_transitive(&self, dependency: &Dependency) -> bool {
        let is_passed_on = match dependency.scope {
            None | Some(Scope::Compile | Scope::System) => true,
            Some(Scope::Runtime) => self.mediation == Mediation::Nearest,
            Some(_) => false,
        };
        is_passed_on && !dependency.is_optional
    }

    fn request(&mut self, from: NodeId, mut dependency: Dependency) {
        let request = self.manage(from, &mut dependency);
        let mut key = dependency.key();
        let mut pom = None;
        if !self.by_key.contains_key(&key) && request.scope != Scope::System {
            if let Some(highest) = self.highest.get(&key) {
                dependency.coordinates.version.clone_from(highest);
            }
            self.settle_version(&mut dependency);
            pom = self.follow_relocations(&mut dependency);
            key = dependency.key();
        }
        let Some(&known) = self.by_key.get(&key) else {
            let id = NodeId(self.nodes.len());
            self.by_key.insert(key, id);
            self.nodes[from.0].children.push(id);
            self.nodes.push(Node { dependency, pom, children: Vec::new(), requests: vec![request] });
            return;
        };
        let node = &mut self.nodes[known.0];
        node.requests.push(request);
        let wanted = dependency.coordinates.version;
        let taken = self.highest.get(&key).unwrap_or(&node.dependency.coordinates.version);
        if self.mediation == Mediation::Highest
            && !version::is_range(&wanted)
            && version::compare(&wanted, taken).is_gt()
        {
            self.highest.insert(key, wanted);
            self.is_outdated = true;
        }
    }

    /// Applies the root's dependency management, and returns the request that results.
    fn manage(&self, from: NodeId, dependency: &mut Dependency) -> Request {
        let mut request = Request { from, scope: Scope::effective(dependency.scope), is_scope_managed: false };
        let Some(managed) = self.managed.get(dependency) else { return request };
        let version = &mut dependency.coordinates.version;
        if !managed.coordinates.version.is_empty() && (from != ROOT || version.is_empty()) {
            version.clone_from(&managed.coordinates.version);
        }
        if from != ROOT && self.mediation == Mediation::Nearest {
            dependency.exclusions.extend_from_slice(&managed.exclusions);
            if managed.scope.is_some() {
                request.scope = Scope::effective(managed.scope);
                request.is_scope_managed = true;
            }
        }
        request
    }

    fn settle_version(&self, dependency: &mut Dependency) {
        let repository = &self.poms.repository;
        let coordinates = &mut dependency.coordinates;
        if version::is_range(&coordinates.version) {
            if let Some(version) = repository.highest(coordinates, &coordinates.version) {
                coordinates.version = version;
            }
        } else if self.mediation == Mediation::Highest && repository.jar(coordinates, "").is_none() {
            // Gradle downloads only the version that wins, which rules that were not read may have chosen.
            if let Some(version) = repository.highest(coordinates, "")
                && repository.jar(&coordinates.with_version(&version), "").is_some()
            {
                coordinates.version = version;
            }
        }
    }

    /// Moves `dependency` to where its artifact is, and returns the POM there.
    fn follow_relocations(&self, dependency: &mut Dependency) -> Option<Rc<Pom>> {
        let coordinates = &mut dependency.coordinates;
        let mut pom = self.poms.find(coordinates)?;
        for _ in 0..MAX_RELOCATIONS {
            let Some(moved) = pom.relocation().filter(|moved| moved != coordinates) else { break };
            *coordinates = moved;
            pom = self.poms.find(coordinates)?;
        }
        Some(pom)
    }

    /// Each node's scope. A direct dependency keeps its own; any other gets the widest that a path to it gives.
    fn scopes(&self) -> Vec<Option<Scope>> {
        let mut scopes = vec![None; self.nodes.len()];
        for _ in 0..self.nodes.len() {
            let before = scopes.clone();
            for (position, node) in self.nodes.iter().enumerate() {
                scopes[position] = match node.requests.first() {
                    Some(first) if first.from == ROOT => Some(first.scope),
                    _ => node.requests.iter().filter_map(|request| request.derived_scope(scopes[request.from.0])).max(),
                };
            }
            if scopes == before {
                break;
            }
        }
        scopes
    }

    /// Depth first, as Maven orders it.
    fn into_class_path(mut self) -> Vec<Resolved> {
        let scopes = self.scopes();
        let mut class_path = Vec::new();
        let mut pending = vec![ROOT];
        while let Some(id) = pending.pop() {
            let Node { dependency, pom, children, .. } = std::mem::take(&mut self.nodes[id.0]);
            pending.extend(children.into_iter().rev());
            // Only the root, which nothing asks for, has no scope.
            if let Some(scope) = scopes[id.0] {
                class_path.push(Resolved { dependency, scope, pom });
            }
        }
        class_path
    }
}
