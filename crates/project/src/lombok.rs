//! `lombok.config`, whose settings hold for its folder and all below.

use thermos_syntax::Lombok;

use crate::builds::LOMBOK_CONFIG;
use crate::inputs::Disk;

/// Each folder that has a file, with the text of all the files that count there, outermost first.
pub(crate) fn read(disk: &Disk, files: &[String]) -> Vec<(String, String)> {
    let mut folders: Vec<_> =
        files.iter().filter_map(|file| file.strip_suffix(LOMBOK_CONFIG)).map(|it| it.trim_end_matches('/')).collect();
    folders.sort_by_key(|folder| folder.len());
    let effective = |folder: &str| {
        let mut texts = Vec::new();
        for text in disk.root.join(folder).ancestors().filter_map(|each| disk.text(&each.join(LOMBOK_CONFIG))) {
            let stops = Lombok::stops_bubbling(&text);
            texts.insert(0, text);
            if stops {
                break;
            }
        }
        texts.join("\n")
    };
    folders.into_iter().map(|folder| (folder.to_owned(), effective(folder))).collect()
}
