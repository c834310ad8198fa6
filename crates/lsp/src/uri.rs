//! Paths to URIs and back. One path has many spellings; a reply uses the client's own.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};
use url::Url;

/// Everything but RFC 3986's unreserved characters, as VS Code does it.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// The scheme of a wrapped URI. It never leaves the server.
const WRAPPER: &str = "x-thermos-as-spelt:";

/// A [`Uri`] has to follow RFC 3986. But some clients leave spaces or letters beyond ASCII unescaped, and know a
/// document by no other spelling. Such a URI is wrapped in a valid one, and is [`unwrapped`] as a message is written.
pub(crate) fn to_protocol(spelling: &str) -> Uri {
    spelling.parse().unwrap_or_else(|_| {
        let wrapped = format!("{WRAPPER}{}", percent_encode(spelling.as_bytes(), ESCAPED));
        wrapped.parse().expect("everything after the scheme is escaped")
    })
}

/// The client's spelling, if `text` is a URI that [`to_protocol`] has wrapped.
#[inline]
pub(crate) fn unwrapped(text: &str) -> Option<String> {
    let escaped = text.strip_prefix(WRAPPER)?;
    Some(percent_decode_str(escaped).decode_utf8_lossy().into_owned())
}

/// `None` unless it is a `file:` URI.
pub(crate) fn to_path(uri: &str) -> Option<PathBuf> {
    Url::parse(uri).ok().filter(|url| url.scheme() == "file")?.to_file_path().ok()
}

pub(crate) fn from_path(path: &Path) -> String {
    let root = path.ancestors().last().unwrap_or(path);
    let root_uri = Url::from_file_path(root).map_or("file:///".into(), String::from);
    below(&root_uri, path.strip_prefix(root).unwrap_or(path))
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

    /// Starts with the client's spelling of the path itself, or of the nearest folder above it.
    pub(crate) fn uri(&self, path: &Path) -> String {
        for ancestor in path.ancestors() {
            if let Some(spelling) = self.0.get(ancestor)
                && let Ok(relative) = path.strip_prefix(ancestor)
            {
                return below(spelling, relative);
            }
        }
        from_path(path)
    }
}
