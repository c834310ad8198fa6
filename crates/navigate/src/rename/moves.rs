//! Which files change their package, and where they go.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use thermos_index::{File, Outline, Symbol};
use thermos_resolve::{Declaration, Origin, Target};
use thermos_syntax::is_identifier;
use thermos_workspace::source_root;

use super::draft::qualified;
use super::plan::is_java;
use super::{Attempt, Draft, Renamed, refuse};
use crate::Navigator;

impl<'s> Navigator<'s> {
    pub(super) fn files_of_own_package(&self, package: &str) -> Attempt<Vec<File<'s>>> {
        let files: Vec<_> = self.files_below(package).collect();
        if files.is_empty() {
            return refuse(format!("The package `{package}` has no sources in the workspace."));
        }
        Ok(files)
    }

    pub(super) fn draft_package_rename(&self, old: &str, new: &str) -> Attempt<Draft> {
        let files = self.files_of_own_package(old)?;
        check_package_name(new)?;
        let new = match old.rsplit_once('.') {
            Some((outer, _)) if !new.contains('.') => qualified(outer, new),
            _ => new.to_owned(),
        };
        let mut draft = Draft::default();
        if new == old {
            return Ok(draft);
        }
        self.add_files(files.clone(), &mut draft.files)?;
        for file in &files {
            self.set_package(*file, format!("{new}{}", &file.scope()[old.len()..]), &mut draft);
        }
        draft.emptied_packages.push(old.to_owned());
        self.warn_of_resources(old, &files, &mut draft);
        carry_other_files(&mut draft);
        Ok(draft)
    }

    /// Code may load those by a path from its class or by a whole one, so neither moving nor leaving them is safe.
    fn warn_of_resources(&self, package: &str, files: &[File], draft: &mut Draft) {
        let roots: BTreeSet<_> = files.iter().filter_map(|file| source_root(*file).strip_suffix("/java")).collect();
        for root in roots {
            let folder = format!("{root}/resources/{}", package.replace('.', "/"));
            if self.absolute(&folder).is_dir() {
                draft.warnings.push(format!("the resources in {folder} stay where they are"));
            }
        }
    }

    pub(super) fn add_class_move(&self, class: &Declaration, package: &str, draft: &mut Draft) -> Attempt<()> {
        check_package_name(package)?;
        let name = class.name();
        if package == class.outline.container(class.symbol) {
            return Ok(());
        }
        let Some(file) = self.snapshot.file_of(class.origin).filter(|_| class.is_top_level()) else {
            return refuse(format!("`{name}` is declared in another class; only a top-level class can be moved."));
        };
        if file_stem(file) != name && top_level_classes(file).len() > 1 {
            return refuse(format!("`{name}` shares {} with other classes, and cannot be moved alone.", file.path()));
        }
        self.add_file_move(file, package, draft)
    }

    /// A file takes its twins along.
    fn add_file_move(&self, file: File<'s>, package: &str, draft: &mut Draft) -> Attempt<()> {
        let mut files = vec![file];
        for class in top_level_classes(file) {
            files.extend(self.twin_files(&class));
        }
        self.add_files(files.clone(), &mut draft.files)?;
        for file in files {
            self.set_package(file, package.to_owned(), draft);
        }
        Ok(())
    }

    /// The file must be in the draft. It stays where it is if its folder does not match its package.
    fn set_package(&self, file: File, package: String, draft: &mut Draft) {
        let folder = self.root_of(file).map(|root| package.split('.').fold(root, |folder, name| folder.join(name)));
        if folder.is_none() {
            draft.warnings.push(format!("{} stays where it is, as its folder does not match its package", file.path()));
        }
        let Some(affected) = draft.file_mut(Origin::File(file.key())) else { return };
        if let (Some(folder), Some(name)) = (folder, affected.path_afterwards().file_name()) {
            affected.new_path = Some(folder.join(name));
        }
        affected.new_package = Some(package);
    }

    pub(super) fn draft_moves(&self, moves: &[(PathBuf, PathBuf)]) -> Attempt<Draft> {
        let mut draft = Draft::default();
        let roots = self.source_roots();
        for file in self.snapshot.index().files() {
            let path = self.absolute(file.path());
            let Some((old, new)) = moves.iter().find(|(old, _)| path.starts_with(old)) else { continue };
            let new_path: PathBuf = new.iter().chain(path.iter().skip(old.iter().count())).collect();
            if !is_java(&new_path) || !new_path.starts_with(self.snapshot.root()) {
                continue;
            }
            self.add_file_rename(file, &new_path, &mut draft)?;
            // A folder that holds the whole source root takes the packages along as they are.
            let has_new_package = path.parent() != new_path.parent()
                && self.root_of(file).is_some_and(|root| !root.starts_with(old))
                && can_have_package(file);
            if has_new_package {
                match self.package_for(file, &new_path, &roots)? {
                    Some(package) if package == file.scope() => {}
                    Some(package) => self.add_file_move(file, &package, &mut draft)?,
                    None => draft.warnings.push(format!("{} leaves the source folders; its uses stay", file.path())),
                }
            }
            if let Some(affected) = draft.file_mut(Origin::File(file.key())) {
                affected.new_path = Some(new_path);
            }
        }
        Ok(draft)
    }

    /// Renames the class that a file is named after.
    fn add_file_rename(&self, file: File, new_path: &Path, draft: &mut Draft) -> Attempt<()> {
        let name = file_stem(file);
        let new_name = new_path.file_stem().unwrap_or_default().to_string_lossy();
        if name != new_name
            && let Some(class) = top_level_classes(file).into_iter().find(|class| class.name() == name)
        {
            let document = self.snapshot.document(file)?;
            let renamed = Renamed { document: &document, target: Target::Symbol(class), name: name.to_owned() };
            self.add_rename(&renamed, &new_name, draft)?;
        }
        Ok(())
    }

    /// The package that the folder of `new_path` stands for, below the innermost source root that has it.
    fn package_for(&self, file: File, new_path: &Path, roots: &[PathBuf]) -> Attempt<Option<String>> {
        let own_root = self.root_of(file);
        let folder = new_path.parent().unwrap_or(new_path);
        let below_roots = roots.iter().chain(&own_root).filter_map(|root| folder.strip_prefix(root).ok());
        let Some(below) = below_roots.min_by_key(|below| below.as_os_str().len()) else { return Ok(None) };
        let mut names = Vec::new();
        for name in below.iter().map(|name| name.to_string_lossy()) {
            if !is_identifier(&name) {
                return refuse(format!("`{name}` is not a legal name for a package."));
            }
            names.push(name);
        }
        Ok(Some(names.join(".")))
    }

    /// Those that the build declares, and those that the files' packages imply.
    fn source_roots(&self) -> Vec<PathBuf> {
        let declared = self.snapshot.project().modules.iter().flat_map(|module| &module.roots).map(String::as_str);
        let implied = self.snapshot.index().files().filter(|file| is_in_package_folder(*file)).map(source_root);
        let mut roots: Vec<_> = declared.chain(implied).collect();
        roots.sort_unstable();
        roots.dedup();
        roots.into_iter().map(|root| self.absolute(root)).collect()
    }

    /// The folder of the file's outermost package; `None` if its folders do not match its package.
    fn root_of(&self, file: File) -> Option<PathBuf> {
        (file.scope().is_empty() || is_in_package_folder(file)).then(|| self.absolute(source_root(file)))
    }

    fn absolute(&self, relative: &str) -> PathBuf {
        self.snapshot.root().iter().chain(Path::new(relative)).collect()
    }
}

/// The written top-level classes of a file.
pub(super) fn top_level_classes(file: File) -> Vec<Declaration> {
    let outline: Arc<Outline> = Arc::new(file.outline());
    let classes = outline.iter().filter(|(_, it)| it.parent.is_none() && it.kind.is_type() && !it.implicit);
    classes.map(|(id, _)| Declaration::new(Origin::File(file.key()), outline.clone(), id)).collect()
}

/// A module's declaration and a compact source file cannot (JLS 7.3).
fn can_have_package(file: File) -> bool {
    let is_class = |symbol: &Symbol| symbol.kind.is_type() && !symbol.implicit;
    file.outline().symbols().iter().filter(|symbol| symbol.parent.is_none()).all(is_class)
}

fn file_stem(file: File<'_>) -> &str {
    file.path().rsplit('/').next().unwrap_or_default().trim_end_matches(".java")
}

fn is_in_package_folder(file: File) -> bool {
    source_root(file) != file.path().rsplit_once('/').map_or("", |(folder, _)| folder)
}

fn check_package_name(name: &str) -> Attempt<()> {
    if !name.split('.').all(is_identifier) {
        return refuse(format!("`{name}` is not a legal name for a package."));
    }
    Ok(())
}

/// What lies beside a package's sources, such as `package.html`, goes with them. Class files are out of date then.
fn carry_other_files(draft: &mut Draft) {
    let mut folders = Vec::new();
    for file in &draft.files {
        folders.extend(file.document.path.parent().zip(file.new_path.as_deref().and_then(Path::parent)));
    }
    folders.sort();
    folders.dedup();
    for (old, new) in folders {
        for entry in std::fs::read_dir(old).into_iter().flatten().flatten() {
            let path = entry.path();
            if path.is_file() && !is_java(&path) && path.extension().is_none_or(|extension| extension != "class") {
                draft.other_files.entry(path).or_default().new_path = Some(new.join(entry.file_name()));
            }
        }
    }
}
