//! A patch in git's form, which `patch -p1` takes too. It has the files' own bytes, whatever their encoding.

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use similar::{Algorithm, DiffTag};

use super::Change;

const CONTEXT_LINES: usize = 3;

/// Paths start at the top of the repository, or else at `root`: `git apply` passes over any others in silence.
pub(super) fn unified(changes: &[Change], root: &Path) -> Vec<u8> {
    let top = root.ancestors().find(|folder| folder.join(".git").exists()).unwrap_or(root);
    let mut patch = Vec::new();
    let mut patched = HashSet::new();
    for change in changes {
        // Neither tool writes through a link.
        let target =
            dunce::canonicalize(&change.path).ok().filter(|it| it.starts_with(top) && change.new_path.is_none());
        let old = target.unwrap_or_else(|| change.path.clone());
        if !patched.insert(old.clone()) {
            continue;
        }
        let new = change.new_path.as_ref().unwrap_or(&old);
        let old_name = name("a/", &old, top);
        let new_name = name("b/", new, top);
        let mut header = format!("diff --git {old_name} {new_name}\n");
        if change.new_path.is_some() {
            header += &format!("rename from {}\nrename to {}\n", name("", &old, top), name("", new, top));
        }
        if change.old != change.new {
            header += &format!("--- {old_name}\n+++ {new_name}\n");
        }
        patch.extend(header.bytes());
        write_hunks(&change.old, &change.new, &mut patch);
    }
    patch
}

/// Quoted as in C if it has anything but plain characters.
fn name(prefix: &str, path: &Path, top: &Path) -> String {
    let parts: Vec<_> = path.strip_prefix(top).unwrap_or(path).iter().map(|part| part.as_encoded_bytes()).collect();
    let mut name = prefix.to_owned();
    for byte in parts.join(&b'/') {
        if matches!(byte, b' '..=b'~') && !matches!(byte, b'"' | b'\\') {
            name.push(byte.into());
        } else {
            name += &format!("\\{byte:03o}");
        }
    }
    if name.contains([' ', '\\']) { format!("\"{name}\"") } else { name }
}

/// For both tools, only a line feed ends a line.
fn write_hunks(old: &[u8], new: &[u8], patch: &mut Vec<u8>) {
    let old: Vec<_> = old.split_inclusive(|byte| *byte == b'\n').collect();
    let new: Vec<_> = new.split_inclusive(|byte| *byte == b'\n').collect();
    for hunk in similar::group_diff_ops(similar::capture_diff_slices(Algorithm::Myers, &old, &new), CONTEXT_LINES) {
        let (Some(first), Some(last)) = (hunk.first(), hunk.last()) else { continue };
        let old_lines = line_range(first.old_range().start..last.old_range().end);
        let new_lines = line_range(first.new_range().start..last.new_range().end);
        patch.extend(format!("@@ -{old_lines} +{new_lines} @@\n").bytes());
        for operation in &hunk {
            if operation.tag() == DiffTag::Equal {
                write_lines(b' ', &old[operation.old_range()], patch);
            } else {
                write_lines(b'-', &old[operation.old_range()], patch);
                write_lines(b'+', &new[operation.new_range()], patch);
            }
        }
    }
}

/// An empty range is named by the line before it.
fn line_range(lines: Range<usize>) -> String {
    format!("{},{}", lines.start + usize::from(!lines.is_empty()), lines.len())
}

fn write_lines(sign: u8, lines: &[&[u8]], patch: &mut Vec<u8>) {
    for line in lines {
        patch.push(sign);
        patch.extend(*line);
        if !line.ends_with(b"\n") {
            patch.extend(b"\n\\ No newline at end of file\n");
        }
    }
}
