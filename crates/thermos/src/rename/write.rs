//! Applies all of a rename or none of it. Each new text is written beside its file first, with a copy of the old. What
//! is left to do then is to rename files, and each of those steps can be taken back.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use tempfile::TempPath;

use super::Change;

/// An edit that is ready to take its file's place.
struct Staged<'c> {
    change: &'c Change,
    /// With its links resolved, so that those stay links.
    target: PathBuf,
    new: TempPath,
    old: TempPath,
}

/// A step that has been taken.
enum Step<'c> {
    Replaced { target: PathBuf, old: TempPath },
    Overwritten { target: PathBuf, old: &'c [u8] },
    MadeFolder(PathBuf),
    Moved { from: &'c Path, to: &'c Path },
}

/// The folders below `root` that the moves leave empty are removed.
pub(super) fn all_or_none(changes: &[Change], root: &Path) -> Result<()> {
    let mut steps = Vec::new();
    if let Err(error) = apply(changes, &mut steps) {
        let failures: Vec<_> = steps.into_iter().rev().filter_map(|step| undo(step).err()).collect();
        if failures.is_empty() {
            return Err(error.context("nothing was changed"));
        }
        let failures: Vec<_> = failures.iter().map(|failure| format!("{failure:#}")).collect();
        return Err(error.context(format!("the rename is partly applied ({})", failures.join("; "))));
    }
    // This deletes the copies, which would keep their folders from being empty.
    drop(steps);
    for change in changes.iter().filter(|change| change.new_path.is_some()) {
        for folder in change.path.ancestors().skip(1).take_while(|folder| *folder != root) {
            if fs::remove_dir(folder).is_err() {
                break;
            }
        }
    }
    Ok(())
}

fn apply<'c>(changes: &'c [Change], steps: &mut Vec<Step<'c>>) -> Result<()> {
    let mut edits = Vec::new();
    for change in changes.iter().filter(|change| change.old != change.new) {
        edits.push(stage(change).with_context(|| format!("cannot write {}", change.path.display()))?);
    }
    for edit in edits {
        let path = edit.change.path.display();
        replace(edit, steps).with_context(|| format!("cannot write {path}"))?;
    }
    for change in changes {
        if let Some(to) = &change.new_path {
            let from = &change.path;
            move_file(from, to, steps)
                .with_context(|| format!("cannot move {} to {}", from.display(), to.display()))?;
        }
    }
    Ok(())
}

fn stage(change: &Change) -> Result<Staged<'_>> {
    let target = dunce::canonicalize(&change.path)?;
    let metadata = fs::metadata(&target)?;
    ensure!(!metadata.permissions().readonly(), "it is read-only");
    let beside = |bytes: &[u8]| -> io::Result<TempPath> {
        let mut file = tempfile::Builder::new().prefix(".thermos-").tempfile_in(target.parent().unwrap_or(&target))?;
        file.write_all(bytes)?;
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, so the group is set by itself.
            _ = fchown(file.as_file(), None, Some(metadata.gid()));
            _ = fchown(file.as_file(), Some(metadata.uid()), None);
        }
        file.as_file().set_permissions(metadata.permissions())?;
        Ok(file.into_temp_path())
    };
    let new = beside(&change.new)?;
    let old = beside(&change.old)?;
    Ok(Staged { change, target, new, old })
}

fn replace<'c>(Staged { change, target, new, old }: Staged<'c>, steps: &mut Vec<Step<'c>>) -> Result<()> {
    let current = fs::read(&target)?;
    // It has been written under another of its names.
    if current == change.new {
        return Ok(());
    }
    ensure!(current == change.old, "it has changed since it was read; try again");
    if has_hard_links(&target)? {
        steps.push(Step::Overwritten { target: target.clone(), old: &change.old });
        fs::write(&target, &change.new)?;
    } else {
        new.persist(&target)?;
        steps.push(Step::Replaced { target, old });
    }
    Ok(())
}

#[cfg(unix)]
fn has_hard_links(path: &Path) -> io::Result<bool> {
    Ok(std::os::unix::fs::MetadataExt::nlink(&fs::metadata(path)?) > 1)
}

/// Stable Rust cannot count the links here, and writing in place keeps them.
#[cfg(not(unix))]
fn has_hard_links(_: &Path) -> io::Result<bool> {
    Ok(true)
}

fn move_file<'c>(from: &'c Path, to: &'c Path, steps: &mut Vec<Step<'c>>) -> Result<()> {
    // Where case is ignored, a new name can find the file itself.
    if to.symlink_metadata().is_ok() && fs::canonicalize(to).ok() != fs::canonicalize(from).ok() {
        bail!("that exists");
    }
    if from.parent() != to.parent() && fs::read_link(from).is_ok_and(|target| target.is_relative()) {
        bail!("it is a relative link, which would lead elsewhere from there");
    }
    let missing: Vec<_> = to.ancestors().skip(1).take_while(|folder| !folder.exists()).collect();
    for folder in missing.into_iter().rev() {
        fs::create_dir(folder)?;
        steps.push(Step::MadeFolder(folder.to_owned()));
    }
    fs::rename(from, to)?;
    steps.push(Step::Moved { from, to });
    Ok(())
}

fn undo(step: Step) -> Result<()> {
    let cannot_restore = |path: &Path| format!("cannot restore {}", path.display());
    match step {
        Step::Replaced { target, old } => old.persist(&target).with_context(|| cannot_restore(&target)),
        Step::Overwritten { target, old } => {
            let is_intact = fs::read(&target).is_ok_and(|current| current == old);
            if is_intact { Ok(()) } else { fs::write(&target, old).with_context(|| cannot_restore(&target)) }
        }
        Step::MadeFolder(folder) => {
            fs::remove_dir(&folder).with_context(|| format!("cannot remove {}", folder.display()))
        }
        Step::Moved { from, to } => fs::rename(to, from).with_context(|| cannot_restore(from)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn change(root: &Path, name: &str, new_name: Option<&str>) -> Change {
        fs::write(root.join(name), "old").unwrap();
        Change {
            path: root.join(name),
            new_path: new_name.map(|it| root.join(it)),
            old: "old".into(),
            new: "new".into(),
        }
    }

    fn contents(root: &Path) -> Vec<String> {
        let describe = |entry: fs::DirEntry| {
            format!("{}={}", entry.file_name().display(), fs::read_to_string(entry.path()).unwrap_or_default())
        };
        let mut contents: Vec<_> = fs::read_dir(root).unwrap().flatten().map(describe).collect();
        contents.sort();
        contents
    }

    #[test]
    fn a_file_that_changed_meanwhile_stops_everything() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        let changes = [change(root, "A", None), change(root, "B", None)];
        fs::write(root.join("B"), "typed").unwrap();
        let error = all_or_none(&changes, root).unwrap_err();
        assert!(format!("{error:#}").contains("has changed since it was read"), "{error:#}");
        assert_eq!(contents(root), ["A=old", "B=typed"]);
    }

    #[test]
    fn a_move_that_fails_takes_the_earlier_steps_back() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        let changes = [change(root, "A", Some("p/q/A")), change(root, "B", Some("C"))];
        fs::write(root.join("C"), "other").unwrap();
        assert_eq!(all_or_none(&changes, root).unwrap_err().to_string(), "nothing was changed");
        assert_eq!(contents(root), ["A=old", "B=old", "C=other"]);
    }
}
