//! Ties the cache to the code that fills it, so that results of other analysis code are never served.

use std::path::PathBuf;

use thermos_storage::Cache;

/// The version of Thermos, and a digest of the sources of this crate and all below it, which `build.rs` takes.
pub const ANALYSIS_VERSION: &str = concat!(env!("CARGO_PKG_VERSION"), "+", env!("THERMOS_ANALYSIS_DIGEST"));
const _: () = assert!(ANALYSIS_VERSION.len() <= 32, "an archive's header has 32 bytes for the version");

/// The cache at `root`, as this build uses it.
pub fn cache_at(root: PathBuf) -> Cache {
    Cache::with_lasting_files(root, ANALYSIS_VERSION, &[thermos_project::SYNC_FILE])
}

/// `cache`, under this build's version whichever its maker gave it.
pub(crate) fn enforce(cache: Cache) -> Cache {
    if cache.version() == ANALYSIS_VERSION { cache } else { cache_at(cache.root().to_owned()) }
}
