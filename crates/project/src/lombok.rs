//! `lombok.config`, whose settings hold for its folder and all below.

use std::path::{Path, PathBuf};

use thermos_syntax::Lombok;

use crate::builds::LOMBOK_CONFIG;
use crate::inputs::{Disk, normalize};

/// Links can lead imports round in a circle that the paths do not show.
const MAX_FILES: usize = 256;

/// Each folder that has a file, with the text of all the files that count there, outermost first.
pub(crate) fn read(disk: &Disk, files: &[String]) -> Vec<(String, String)> {
    let folders = files.iter().filter_map(|file| file.strip_suffix(LOMBOK_CONFIG));
    let mut folders: Vec<_> = folders.map(|folder| folder.trim_end_matches('/')).collect();
    folders.sort_by_key(|folder| folder.len());
    folders.into_iter().map(|folder| (folder.to_owned(), effective_config(disk, &disk.root.join(folder)))).collect()
}

fn effective_config(disk: &Disk, folder: &Path) -> String {
    let mut texts = Vec::new();
    let mut seen = Vec::new();
    for ancestor in folder.ancestors() {
        let Some(text) = with_imports(disk, &ancestor.join(LOMBOK_CONFIG), &mut seen) else { continue };
        let stops_bubbling = Lombok::stops_bubbling(&text);
        texts.insert(0, text);
        if stops_bubbling {
            break;
        }
    }
    texts.join("\n")
}

/// The text of a file, after that of the files that it imports. A file counts once, where it has the most weight.
fn with_imports(disk: &Disk, path: &Path, seen: &mut Vec<PathBuf>) -> Option<String> {
    let path = normalize(path);
    if seen.contains(&path) || seen.len() >= MAX_FILES {
        return None;
    }
    let own = disk.text(&path)?;
    seen.push(path.clone());
    let imports: Vec<_> = Lombok::imports(&own).filter(|it| !it.ends_with(".jar") && !it.ends_with(".zip")).collect();
    let mut texts = vec![own.clone()];
    for import in imports.into_iter().rev() {
        texts.extend(with_imports(disk, &path.parent()?.join(import), seen));
    }
    texts.reverse();
    Some(texts.join("\n"))
}
