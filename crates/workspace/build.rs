//! Takes the digest of the analysis code: this crate and all below it.
//!
//! It is taken here because an edit of any of that code recompiles this crate anyway. The crates below get it as a
//! value, through the cache's version, so an edit of the resolver does not recompile the parser.

use std::path::Path;
use std::{env, process};

fn main() {
    let folder = env::var_os("CARGO_MANIFEST_DIR").expect("Cargo runs this script");
    let repository = Path::new(&folder).ancestors().nth(2).expect("this crate is in the folder `crates`");
    let digest = match thermos_source_digest::of_package(repository, env!("CARGO_PKG_NAME")) {
        Ok(digest) => digest,
        Err(error) => {
            eprintln!("cannot take the digest of the analysis code: {error}");
            process::exit(1);
        }
    };
    for file in &digest.files {
        // Relative, so that a copied or moved target folder watches the checkout that it is in.
        let file = Path::new("../..").join(file.strip_prefix(repository).unwrap_or(file));
        println!("cargo::rerun-if-changed={}", file.display());
    }
    println!("cargo::rustc-env=THERMOS_ANALYSIS_DIGEST={:016x}", digest.value);
}
