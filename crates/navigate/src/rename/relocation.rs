//! The edits that follow when files change their package: qualified names, imports, and modules' directives.

use rustc_hash::{FxHashMap, FxHashSet};
use thermos_index::{File, Name, Outline, Role};
use thermos_resolve::Declaration;
use thermos_syntax::ast::{self, View};
use thermos_syntax::{Flags, ImportKind, Span};

use super::affected::{Replacement, newline};
use super::draft::qualified;
use super::imports::{Imports, removal};
use super::moves::top_level_classes;
use super::{Affected, Attempt, Draft};
use crate::Navigator;
use crate::packages::{Context, PackageName, package_names};

/// A package that files leave or enter.
#[derive(Default)]
struct Package<'s> {
    staying: Vec<File<'s>>,
    /// Each with its new package.
    leaving: Vec<(File<'s>, String)>,
}

impl Package<'_> {
    /// Its new name, if all its files go to one package.
    fn successor(&self) -> Option<&str> {
        let (_, first) = self.leaving.first()?;
        (self.staying.is_empty() && self.leaving.iter().all(|(_, new)| new == first)).then_some(first)
    }
}

type Packages<'s> = FxHashMap<String, Package<'s>>;

impl<'s> Navigator<'s> {
    pub(super) fn relocate(&self, draft: &mut Draft) -> Attempt<()> {
        let packages = self.changing_packages(draft);
        if packages.is_empty() {
            return Ok(());
        }
        let mut wanted = Vec::new();
        for (name, package) in &packages {
            // They can use what is package-private without naming its class.
            wanted.extend(&package.staying);
            for class in package.leaving.iter().flat_map(|(file, _)| top_level_classes(*file)) {
                wanted.extend(self.mentioning(class.name()));
            }
            if package.staying.is_empty() && !package.leaving.is_empty() {
                draft.emptied_packages.push(name.clone());
            }
            if !package.leaving.is_empty() && !name.is_empty() {
                let text = if package.successor().is_some() { name.clone() } else { format!("{name}.*") };
                wanted.extend(self.files_spelling(name, &text)?);
            }
        }
        wanted.extend(self.snapshot.index().files().filter(|file| file.path().ends_with("module-info.java")));
        self.add_files(wanted, &mut draft.files)?;

        let mut replacements = Vec::new();
        for file in &draft.files {
            replacements.push(Rewriter::new(*self, draft, &packages, file).rewrite());
        }
        for (file, replacements) in draft.files.iter_mut().zip(replacements) {
            file.add_replacements(replacements);
        }
        Ok(())
    }

    fn changing_packages(&self, draft: &Draft) -> Packages<'s> {
        let mut packages = Packages::default();
        let mut moved = FxHashSet::default();
        for affected in &draft.files {
            if let (Some(new), Some(file)) = (&affected.new_package, self.snapshot.file_of(affected.document.origin)) {
                packages.entry(new.clone()).or_default();
                packages.entry(file.scope().to_owned()).or_default().leaving.push((file, new.clone()));
                moved.insert(file.key());
            }
        }
        if moved.is_empty() {
            return packages;
        }
        for file in self.snapshot.index().files().filter(|file| !moved.contains(&file.key())) {
            if let Some(package) = packages.get_mut(file.scope()) {
                package.staying.push(file);
            }
        }
        packages
    }
}

/// Works out the replacements in one file.
struct Rewriter<'r, 's> {
    navigator: Navigator<'s>,
    draft: &'r Draft,
    packages: &'r Packages<'s>,
    file: &'r Affected,
    old_package: String,
    /// The packages that the file imports on demand, before and after.
    old_on_demand: Vec<String>,
    new_on_demand: Vec<String>,
    /// Where a class is named with its package.
    qualified_classes: FxHashSet<Span>,
    imports: Imports<'r>,
    replacements: Vec<Replacement>,
}

impl<'r, 's> Rewriter<'r, 's> {
    fn new(navigator: Navigator<'s>, draft: &'r Draft, packages: &'r Packages<'s>, file: &'r Affected) -> Self {
        let tree = file.document.text.tree();
        Self {
            navigator,
            draft,
            packages,
            file,
            old_package: tree.unit().package().map(|package| package.names().dotted()).unwrap_or_default(),
            old_on_demand: Vec::new(),
            new_on_demand: vec!["java.lang".into()],
            qualified_classes: FxHashSet::default(),
            imports: Imports::new(tree),
            replacements: Vec::new(),
        }
    }

    fn new_package(&self) -> &str {
        self.file.new_package.as_deref().unwrap_or(&self.old_package)
    }

    fn rewrite(mut self) -> Vec<Replacement> {
        if let Some(package) = &self.file.new_package {
            self.replacements.extend(self.imports.declare_package(package));
        }
        for name in package_names(self.file.document.text.tree(), &self.file.analysis.occurrences) {
            match name.context {
                Context::Declaration => {}
                Context::Import(import) if name.class.is_none() => self.import_on_demand(&name, import),
                Context::Directive(directive) => self.directive(&name, directive),
                _ => self.qualifier(&name),
            }
        }
        self.import_simple_names();
        self.replacements.extend(self.imports.replacements());
        self.replacements
    }

    /// A class that cannot be resolved follows its package: it is likely to be generated from the classes there.
    fn qualifier(&mut self, name: &PackageName<'r>) {
        self.qualified_classes.extend(name.class.as_ref().map(|class| class.span));
        let declaration = name.class.as_ref().and_then(|class| class.declaration.as_ref());
        let new = match declaration {
            Some(class) => self.draft.package_afterwards(class),
            None => self.packages.get(&name.dotted).and_then(Package::successor).unwrap_or(&name.dotted),
        };
        let class_span = name.class.as_ref().map(|class| class.span);
        if let Context::Import(import) = name.context
            && import.kind() == ImportKind::Single
            && import.names().next_back().map(|last| last.span()) == class_span
            && name.dotted != self.old_package
            && new == self.new_package()
        {
            self.imports.remove(import);
        } else if let (Some(class), "") = (class_span, new) {
            let span = Span { start: name.span().start, end: class.start };
            self.replacements.push(Replacement { span, text: String::new() });
        } else if new != name.dotted {
            self.replacements.push(Replacement { span: name.span(), text: new.to_owned() });
        }
    }

    /// A package without classes cannot be imported (JLS 7.5.2).
    fn import_on_demand(&mut self, name: &PackageName, import: ast::Import<'r>) {
        self.old_on_demand.push(name.dotted.clone());
        let package = self.packages.get(&name.dotted).filter(|package| !package.leaving.is_empty());
        let Some(package) = package.filter(|package| !self.sees_a_class_of(package)) else {
            self.new_on_demand.push(name.dotted.clone());
            return;
        };
        // A package that has classes already would bring those into scope too.
        let is_fresh = |new: &&str| !new.is_empty() && self.packages.get(*new).is_some_and(|it| it.staying.is_empty());
        match package.successor().filter(is_fresh) {
            Some(new) => {
                self.new_on_demand.push(new.to_owned());
                self.replacements.push(Replacement { span: name.span(), text: new.to_owned() });
            }
            None => self.imports.remove(import),
        }
    }

    fn sees_a_class_of(&self, package: &Package) -> bool {
        self.navigator.snapshot.resolve_from(self.file.document.origin, |resolver| {
            let mut classes = package.staying.iter().flat_map(|file| top_level_classes(*file));
            classes.any(|class| resolver.has_class(class.outline.name(Outline::SCOPE), Name::of(class.name())))
        })
    }

    /// What was exported or opened stays so, and an empty package cannot be (JLS 7.7.2).
    fn directive(&mut self, name: &PackageName, directive: ast::Directive) {
        let Some(package) = self.packages.get(&name.dotted) else { return };
        let snapshot = self.navigator.snapshot;
        let Some(module_info) = snapshot.file_of(self.file.document.origin) else { return };
        let folder = module_info.path().trim_end_matches("module-info.java");
        let is_in_module = |file: &File| match snapshot.module_of(module_info) {
            Some(module) => snapshot.module_of(*file) == Some(module),
            None => file.path().starts_with(folder),
        };
        let mut successors: Vec<_> =
            package.leaving.iter().filter(|(file, _)| is_in_module(file)).map(|(_, new)| new.as_str()).collect();
        if successors.is_empty() {
            return;
        }
        successors.sort_unstable();
        successors.dedup();
        successors.retain(|new| !new.is_empty() && !has_sibling_for(directive, new));

        let text = self.file.document.text.as_str();
        let span = directive.node().span();
        let is_emptied = !package.staying.iter().any(|it| is_in_module(it) && !top_level_classes(*it).is_empty());
        if is_emptied {
            self.replacements.push(match successors.pop() {
                Some(new) => Replacement { span: name.span(), text: new.to_owned() },
                None => removal(text, span),
            });
        }
        let before = &text[..span.start as usize];
        let indent = &before[before.trim_end_matches([' ', '\t']).len()..];
        let keyword = Span { start: span.start, end: name.span().start }.of(text);
        let rest = Span { start: name.span().end, end: span.end }.of(text);
        for new in successors {
            let line = format!("{}{indent}{keyword}{new}{rest}", newline(text));
            self.replacements.push(Replacement::insertion(span.end, line));
        }
    }

    fn import_simple_names(&mut self) {
        let text = self.file.document.text.as_str();
        for occurrence in &self.file.analysis.occurrences {
            let span = occurrence.span;
            let Some(class) = occurrence.symbols().find(|it| it.is_top_level() && it.name() == span.of(text)) else {
                continue;
            };
            if self.qualified_classes.contains(&span) || !self.loses_scope(class) {
                continue;
            }
            let package = self.draft.package_afterwards(class);
            // Documentation may link to a class that cannot be imported.
            if occurrence.role == Some(Role::Doc) && !class.flags().contains(Flags::PUBLIC) {
                self.replacements.push(Replacement::insertion(span.start, format!("{package}.")));
            } else {
                self.imports.add(qualified(package, self.draft.name_afterwards(class)));
            }
        }
    }

    /// Whether the file will need an import of `class` that it has not needed, and can have one.
    fn loses_scope(&self, class: &Declaration) -> bool {
        let old = class.outline.text(Outline::SCOPE);
        let new = self.draft.package_afterwards(class);
        let is_concerned = old != new || old == self.old_package || self.old_on_demand.iter().any(|it| it == old);
        let is_in_scope = new == self.new_package() || self.new_on_demand.iter().any(|it| it == new);
        let is_own = class.origin == self.file.document.origin;
        is_concerned && !is_in_scope && !is_own && !new.is_empty() && !self.imports.has_single(class.name())
    }
}

/// Whether the module has another directive of the same kind, for `package`.
fn has_sibling_for(directive: ast::Directive, package: &str) -> bool {
    let Some(View::Module(module)) = directive.node().parent().map(|parent| parent.view()) else { return false };
    module.directives().any(|other| other.kind() == directive.kind() && other.subject().names().dotted() == package)
}
