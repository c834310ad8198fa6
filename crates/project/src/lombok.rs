//! `lombok.config`, whose settings hold for its folder and all below.

use std::path::Path;

use thermos_syntax::Lombok;

use crate::builds::LOMBOK_CONFIG;
use crate::inputs::Disk;

/// Each folder that has a file, with the text of all the files that count there, outermost first.
pub(crate) fn read(disk: &Disk, files: &[String]) -> Vec<(String, String)> {
    let folders = files.iter().filter_map(|file| file.strip_suffix(LOMBOK_CONFIG));
    let mut folders: Vec<_> = folders.map(|folder| folder.trim_end_matches('/')).collect();
    folders.sort_by_key(|folder| folder.len());
    folders.into_iter().map(|folder| (folder.to_owned(), effective_config(disk, &disk.root.join(folder)))).collect()
}

fn effective_config(disk: &Disk, folder: &Path) -> String {
    let mut texts = Vec::new();
    for ancestor in folder.ancestors() {
        let Some(text) = disk.text(&ancestor.join(LOMBOK_CONFIG)) else { continue };
        let stops_bubbling = Lombok::stops_bubbling(&text);
        texts.insert(0, text);
        if stops_bubbling {
            break;
        }
    }
    texts.join("\n")
}
