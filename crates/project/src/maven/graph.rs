//! Transitive dependencies: which are left after exclusions and mediation, with what scope, in what order.

use std::collections::HashMap;
use std::rc::Rc;

use super::pom::{Dependency, Identity, Managed, Pom, Poms};
use super::version;

/// From the narrowest to the widest.
const SCOPES: [&str; 5] = ["system", "test", "provided", "runtime", "compile"];

/// How two versions of one dependency are decided.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Mediation {
    /// Maven: the one nearest to the root, then the one declared first.
    Nearest,
    /// Gradle: the highest. Only what is needed to compile is followed.
    Highest,
}

pub(crate) struct Node {
    /// With its final version and scope, and the exclusions of its whole path.
    pub(crate) dependency: Dependency,
    pub(crate) pom: Option<Rc<Pom>>,
    children: Vec<usize>,
    /// Everything that asks for it: the asking node, the scope as declared, and whether that scope is managed.
    requests: Vec<(usize, String, bool)>,
}

/// All that `direct` leads to, in class-path order.
pub(crate) fn resolve(poms: &Poms, direct: &[Dependency], managed: &Managed, mediation: Mediation) -> Vec<Node> {
    let mut graph =
        Graph { poms, managed, mediation, highest: HashMap::new(), nodes: Vec::new(), known: HashMap::new() };
    let reported = poms.missing.borrow().len();
    for _ in 0..20 {
        poms.missing.borrow_mut().truncate(reported);
        if !graph.expand(direct) {
            break;
        }
    }
    graph.widen_scopes();
    let (mut order, mut pending) = (Vec::new(), graph.nodes[0].children.iter().rev().copied().collect::<Vec<_>>());
    while let Some(at) = pending.pop() {
        order.push(at);
        pending.extend(graph.nodes[at].children.iter().rev());
    }
    let mut nodes: Vec<_> = graph.nodes.into_iter().map(Some).collect();
    order.into_iter().filter_map(|at| nodes[at].take()).collect()
}

struct Graph<'g> {
    poms: &'g Poms<'g>,
    managed: &'g Managed,
    mediation: Mediation,
    highest: HashMap<Identity, String>,
    /// The root comes first.
    nodes: Vec<Node>,
    known: HashMap<Identity, usize>,
}

impl Graph<'_> {
    /// Breadth first. Returns whether a higher version turned up after a lower one had been followed.
    fn expand(&mut self, direct: &[Dependency]) -> bool {
        self.nodes =
            vec![Node { dependency: Dependency::default(), pom: None, children: Vec::new(), requests: Vec::new() }];
        self.known.clear();
        let (mut at, mut is_outdated) = (0, false);
        while let Some(node) = self.nodes.get(at) {
            let (pom, excluded) = (node.pom.clone(), node.dependency.exclusions.clone());
            let is_followed = |it: &&Dependency| {
                let (group, artifact) = (&it.coordinates.group, &it.coordinates.artifact);
                let is_excluded = excluded.iter().any(|(g, a)| (g == "*" || g == group) && (a == "*" || a == artifact));
                let is_passed_on = matches!(&*it.scope, "" | "compile" | "system")
                    || (it.scope == "runtime" && self.mediation == Mediation::Nearest);
                at == 0 || (is_passed_on && !it.is_optional && !is_excluded)
            };
            let listed = pom.as_ref().map_or(if at == 0 { direct } else { &[] }, |pom| &pom.dependencies);
            for mut dependency in listed.iter().filter(is_followed).cloned().collect::<Vec<_>>() {
                dependency.exclusions.extend(excluded.iter().cloned());
                is_outdated |= self.request(at, dependency);
            }
            at += 1;
        }
        is_outdated
    }

    fn request(&mut self, from: usize, mut dependency: Dependency) -> bool {
        let is_scope_managed = self.manage(from, &mut dependency);
        let mut identity = dependency.identity();
        let mut pom = None;
        if !self.known.contains_key(&identity) && dependency.scope != "system" {
            if let Some(highest) = self.highest.get(&identity) {
                dependency.coordinates.version.clone_from(highest);
            }
            pom = self.locate(&mut dependency);
            identity = dependency.identity();
        }
        let scope = if dependency.scope.is_empty() { "compile".to_owned() } else { dependency.scope.clone() };
        let Some(&known) = self.known.get(&identity) else {
            let at = self.nodes.len();
            self.known.insert(identity, at);
            self.nodes[from].children.push(at);
            self.nodes.push(Node {
                dependency,
                pom,
                children: Vec::new(),
                requests: vec![(from, scope, is_scope_managed)],
            });
            return false;
        };
        self.nodes[known].requests.push((from, scope, is_scope_managed));
        let (wanted, taken) = (
            dependency.coordinates.version,
            self.highest.get(&identity).unwrap_or(&self.nodes[known].dependency.coordinates.version),
        );
        let is_higher = self.mediation == Mediation::Highest
            && !version::is_range(&wanted)
            && version::compare(&wanted, taken).is_gt();
        if is_higher {
            self.highest.insert(identity, wanted);
        }
        is_higher
    }

    /// Applies the root's dependency management. Returns whether that fixed the scope.
    fn manage(&self, from: usize, dependency: &mut Dependency) -> bool {
        let Some(managed) = self.managed.get(&dependency.identity()) else { return false };
        let version = &mut dependency.coordinates.version;
        if !managed.coordinates.version.is_empty() && (from > 0 || version.is_empty()) {
            version.clone_from(&managed.coordinates.version);
        }
        let is_transitive = from > 0 && self.mediation == Mediation::Nearest;
        dependency.exclusions.extend(managed.exclusions.iter().filter(|_| is_transitive).cloned());
        (is_transitive && !managed.scope.is_empty()).then(|| dependency.scope.clone_from(&managed.scope)).is_some()
    }

    /// Settles the version, and follows relocations.
    fn locate(&self, dependency: &mut Dependency) -> Option<Rc<Pom>> {
        let (coordinates, repository) = (&mut dependency.coordinates, &self.poms.repository);
        if version::is_range(&coordinates.version) {
            coordinates.version =
                repository.highest(coordinates, &coordinates.version).unwrap_or(coordinates.version.clone());
        } else if self.mediation == Mediation::Highest && repository.jar(coordinates, "").is_none() {
            // Gradle downloads only the version that wins, which rules that were not read may have chosen.
            let other = repository
                .highest(coordinates, "")
                .map(|version| super::Coordinates { version, ..coordinates.clone() });
            other
                .filter(|other| repository.jar(other, "").is_some())
                .into_iter()
                .for_each(|other| *coordinates = other);
        }
        let mut pom = self.poms.find(coordinates)?;
        for _ in 0..8 {
            let Some(moved) = pom.relocation().filter(|moved| moved != coordinates) else { break };
            *coordinates = moved;
            pom = self.poms.find(coordinates)?;
        }
        Some(pom)
    }

    /// A direct dependency keeps its scope; any other gets the widest that a path to it gives.
    fn widen_scopes(&mut self) {
        let width = |scope: &str| SCOPES.iter().position(|each| *each == scope).unwrap_or(SCOPES.len() - 1);
        let mut widths: Vec<Option<usize>> = vec![None; self.nodes.len()];
        for _ in 0..self.nodes.len() {
            let before = widths.clone();
            for (at, node) in self.nodes.iter().enumerate() {
                let derived =
                    |(from, scope, is_managed): &(usize, String, bool)| match widths[*from].map(|it| SCOPES[it]) {
                        _ if *from == 0 || *is_managed || scope == "system" => Some(width(scope)),
                        Some("compile") => Some(width(scope)),
                        parent => parent.map(width),
                    };
                let deciding = if node.requests.first().is_some_and(|(from, ..)| *from == 0) { 1 } else { usize::MAX };
                widths[at] = node.requests.iter().take(deciding).filter_map(derived).max();
            }
            if widths == before {
                break;
            }
        }
        self.nodes
            .iter_mut()
            .zip(widths)
            .for_each(|(node, width)| node.dependency.scope = SCOPES[width.unwrap_or(0)].into());
    }
}
