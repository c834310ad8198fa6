//! The names of packages. A package has no declaration for a name to be bound to, so its uses are found by their
//! form: they are what stands before a top-level class in a dotted name.

use rustc_hash::FxHashSet;
use thermos_index::File;
use thermos_resolve::{Declaration, Model, Occurrence, Target};
use thermos_syntax::ast::{self, View};
use thermos_syntax::javadoc::{self, Reference, Word};
use thermos_syntax::{CommentKind, DirectiveKind, ImportKind, Kind, Node, Span, Tree};
use thermos_workspace::{Result, map_in_parallel};

use crate::{Location, Navigator, Selection, sorted};

pub(crate) struct SelectedPackage {
    pub(crate) name: String,
    /// Of its last identifier, if it was selected by a place.
    pub(crate) span: Span,
}

/// A package as it is written at one place.
pub(crate) struct PackageName<'t> {
    /// Never empty.
    identifiers: Vec<Span>,
    pub(crate) dotted: String,
    pub(crate) context: Context<'t>,
    /// The class that it qualifies.
    pub(crate) class: Option<QualifiedClass>,
}

#[derive(Clone, Copy)]
pub(crate) enum Context<'t> {
    Declaration,
    Import(ast::Import<'t>),
    /// `exports` or `opens`.
    Directive(ast::Directive<'t>),
    Code,
    Documentation,
}

pub(crate) struct QualifiedClass {
    pub(crate) span: Span,
    /// `None` if it cannot be resolved.
    pub(crate) declaration: Option<Declaration>,
}

impl PackageName<'_> {
    pub(crate) fn span(&self) -> Span {
        self.span_of_first(self.identifiers.len())
    }

    fn span_of_first(&self, count: usize) -> Span {
        Span { start: self.identifiers[0].start, end: self.identifiers[count - 1].end }
    }
}

impl Selection {
    pub fn is_package(&self) -> bool {
        self.package.is_some()
    }

    pub(crate) fn of_package(name: String) -> Self {
        Self { package: Some(SelectedPackage { name, span: Span::default() }), ..Self::default() }
    }
}

impl<'s> Navigator<'s> {
    /// In `app.util`, the first identifier stands for `app`, and the second for `app.util`.
    pub(crate) fn package_at(&self, model: &Model, offset: u32) -> Option<SelectedPackage> {
        let tree = model.tree();
        let is_in_name = tree.path_to(offset).last().is_some_and(|node| node.kind() == Kind::Name);
        if !is_in_name && !tree.comments().iter().any(|comment| comment.span.touches(offset)) {
            return None;
        }
        for name in package_names(tree, &model.occurrences()) {
            let Some(last) = name.identifiers.iter().position(|span| span.touches(offset)) else { continue };
            let package = name.dotted.split('.').take(last + 1).collect::<Vec<_>>().join(".");
            // A link that leads nowhere is prose.
            let is_prose = matches!(name.context, Context::Documentation)
                && name.class.is_none()
                && self.files_below(&package).next().is_none();
            return (!is_prose).then_some(SelectedPackage { name: package, span: name.identifiers[last] });
        }
        None
    }

    /// Wherever `package` is written, also as the start of a subpackage. Its declarations are the `package` lines.
    pub(crate) fn package_references(&self, package: &str, with_declarations: bool) -> Result<Vec<Location>> {
        let length = package.split('.').count();
        let found = map_in_parallel(&self.files_spelling(package, package)?, |file| {
            let document = self.snapshot.document(*file)?;
            let mut spans = Vec::new();
            for name in package_names(document.text.tree(), &self.occurrences(&document)) {
                let is_wanted = with_declarations || !matches!(name.context, Context::Declaration);
                if is_wanted && is_within(&name.dotted, package) {
                    spans.push(name.span_of_first(length));
                }
            }
            Ok(self.locations(&document, spans))
        })?;
        Ok(sorted(found.concat()))
    }

    /// The files of `package` and of its subpackages.
    pub(crate) fn files_below<'p>(&self, package: &'p str) -> impl Iterator<Item = File<'s>> + use<'s, 'p> {
        self.snapshot.index().files().filter(move |file| !package.is_empty() && is_within(file.scope(), package))
    }

    /// The files that have each identifier of `package`, and `text` if white space is left out.
    pub(crate) fn files_spelling(&self, package: &str, text: &str) -> Result<Vec<File<'s>>> {
        let mut identifiers = package.rsplit('.');
        let mut files: Vec<_> = self.mentioning(identifiers.next().unwrap_or_default()).collect();
        for identifier in identifiers {
            let others: FxHashSet<_> = self.mentioning(identifier).map(|file| file.key()).collect();
            files.retain(|file| others.contains(&file.key()));
        }
        let spelling = map_in_parallel(&files, |file| {
            let document = self.snapshot.document(*file)?;
            let compact: String = document.text.as_str().split_ascii_whitespace().collect();
            Ok(compact.contains(text).then_some(*file))
        })?;
        Ok(spelling.into_iter().flatten().collect())
    }
}

/// Whether `package` is `outer` or one of its subpackages.
pub(crate) fn is_within(package: &str, outer: &str) -> bool {
    package.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// The packages that a file names, in order. `occurrences` are the file's.
pub(crate) fn package_names<'t>(tree: &'t Tree, occurrences: &[Occurrence]) -> Vec<PackageName<'t>> {
    let mut found = Vec::new();
    let mut add = |identifiers, context| found.extend(package_name(tree, occurrences, identifiers, context));
    for node in tree.nodes() {
        match node.view() {
            View::Package(package) => add(spans_of(package.names()), Context::Declaration),
            View::Import(import) if import.kind() != ImportKind::Module => {
                add(spans_of(import.names()), Context::Import(import));
            }
            View::Directive(directive) if matches!(directive.kind(), DirectiveKind::Exports | DirectiveKind::Opens) => {
                add(spans_of(directive.subject().names()), Context::Directive(directive));
            }
            View::Select(select) if select.qualifier().kind() == Kind::Name => {
                add(dotted_name_from(select.qualifier()), Context::Code);
            }
            _ => {}
        }
    }
    let words = |path: Vec<Word>| path.iter().map(|word| word.span).collect();
    for comment in tree.comments().iter().filter(|it| matches!(it.kind, CommentKind::Javadoc | CommentKind::Markdown)) {
        for reference in javadoc::references(tree.text(), *comment) {
            match reference {
                Reference::TypeArgument(path) => add(words(path), Context::Documentation),
                Reference::Link { path, parameters, .. } => {
                    add(words(path), Context::Documentation);
                    for (path, _) in parameters.into_iter().flatten() {
                        add(words(path), Context::Documentation);
                    }
                }
                _ => {}
            }
        }
    }
    found.sort_by_key(PackageName::span);
    found.dedup_by_key(|name| name.span());
    found
}

fn spans_of<'t>(names: impl Iterator<Item = Node<'t>>) -> Vec<Span> {
    names.take_while(|name| name.is_present()).map(Node::span).collect()
}

/// The identifiers of the dotted name that starts with `first`.
fn dotted_name_from(first: Node) -> Vec<Span> {
    let selects = first.ancestors().map_while(ast::Select::cast);
    spans_of(std::iter::once(first).chain(selects.map(|select| select.name().simple_name())))
}

/// The package that a dotted name starts with. Where nothing in it is resolved, a capital marks the class.
fn package_name<'t>(
    tree: &'t Tree,
    occurrences: &[Occurrence],
    mut identifiers: Vec<Span>,
    context: Context<'t>,
) -> Option<PackageName<'t>> {
    let text = tree.text();
    let resolved_at = |span: &Span| {
        let from = occurrences.partition_point(|it| it.span < *span);
        let mut here = occurrences[from..].iter().take_while(|it| it.span == *span);
        here.find(|it| !matches!(it.target, Target::Unresolved))
    };
    let resolved = identifiers.iter().position(|span| resolved_at(span).is_some());
    let capital = identifiers.iter().position(|span| span.of(text).starts_with(char::is_uppercase));
    let class_position = match context {
        Context::Declaration | Context::Directive(_) => None,
        Context::Import(import) if import.kind() == ImportKind::OnDemand => resolved,
        Context::Import(_) => resolved.or(capital).or(identifiers.len().checked_sub(1)),
        Context::Code => Some(resolved.or(capital)?),
        Context::Documentation => resolved.or(capital),
    };
    let class = class_position.map(|position| {
        let span = identifiers[position];
        let declaration = resolved_at(&span).and_then(|it| it.symbols().find(|it| it.declared().kind.is_type()));
        QualifiedClass { span, declaration: declaration.cloned() }
    });
    identifiers.truncate(class_position.unwrap_or(identifiers.len()));
    if identifiers.is_empty() {
        return None;
    }
    let dotted = identifiers.iter().map(|span| span.of(text)).collect::<Vec<_>>().join(".");
    Some(PackageName { identifiers, dotted, context, class })
}
