//! Paths to URIs and back. One path has many spellings; a reply uses the client's own.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_encode};
use url::Url;

/// Everything but RFC 3986's unreserved characters, as VS Code does it.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// `None` unless it is a `file:` URI.
pub(crate) fn to_path(uri: &str) -> Option<PathBuf> {
    Url::parse(uri).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()
}

pub(crate) fn from_path(path: &Path) -> String {
    let root = path.ancestors().last().unwrap_or(path);
    below(
        Url::from_file_path(root).map_or("file:///".into(), String::from).as_str(),
        path.strip_prefix(root).unwrap_or(path),
    )
}

fn below(folder: &str, relative: &Path) -> String {
    let mut uri = folder.strip_suffix('/').unwrap_or(folder).to_owned();
    for part in relative {
        uri.push('/');
        uri.extend(percent_encode(part.as_encoded_bytes(), ESCAPED));
    }
    uri
}

/// The URIs that the client gave for its folders and open documents, by canonical path.
#[derive(Clone, Default)]
pub(crate) struct Spellings(Arc<HashMap<PathBuf, String>>);

impl Spellings {
    pub(crate) fn learn(&mut self, path: PathBuf, uri: String) {
        Arc::make_mut(&mut self.0).insert(path, uri);
    }

    pub(crate) fn forget(&mut self, path: &Path) {
        Arc::make_mut(&mut self.0).remove(path);
    }

    pub(crate) fn uri(&self, path: &Path) -> String {
        let known =
            path.ancestors().find_map(|ancestor| Some(below(self.0.get(ancestor)?, path.strip_prefix(ancestor).ok()?)));
        known.unwrap_or_else(|| from_path(path))
    }
}
