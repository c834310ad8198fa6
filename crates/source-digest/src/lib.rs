//! For a build script: a digest of the code that a crate of this repository is made from.
//!
//! It covers the crate, the repository's crates below it, and the locked versions of all their other dependencies.
//! Tests, comments, line endings, the folder, the platform and the profile make no difference.

mod modules;
mod packages;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};
use std::{fs, io};

use xxhash_rust::xxh3::Xxh3Default;

pub struct SourceDigest {
    pub value: u64,
    /// The files that were read. While none of them changes, neither does the value.
    pub files: Vec<PathBuf>,
}

/// The digest of `package`, which `[workspace.dependencies]` in the `Cargo.toml` of `repository` must list.
pub fn of_package(repository: &Path, package: &str) -> io::Result<SourceDigest> {
    let mut digester = Digester::default();
    packages::add_with_dependencies(&mut digester, repository, package)?;
    Ok(SourceDigest { value: digester.hasher.digest(), files: digester.files })
}

#[derive(Default)]
struct Digester {
    hasher: Xxh3Default,
    files: Vec<PathBuf>,
}

impl Digester {
    fn add(&mut self, text: &str) {
        self.hasher.update(text.as_bytes());
        // No UTF-8 text has this byte, so "ab", "c" differs from "a", "bc".
        self.hasher.update(&[0xff]);
    }

    /// The file's text, with LF line endings. It is not added to the digest.
    fn read(&mut self, file: &Path) -> io::Result<String> {
        self.files.push(file.to_owned());
        match fs::read_to_string(file) {
            Ok(text) => Ok(text.replace("\r\n", "\n")),
            Err(error) => Err(io::Error::new(error.kind(), format!("cannot read {}: {error}", file.display()))),
        }
    }
}
