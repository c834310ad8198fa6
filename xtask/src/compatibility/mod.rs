//! Checks that what the release promised still holds: the crates' public API, and what it left in a cache.

mod api;
mod upgrade;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::tools;

/// The commit that was released.
const RELEASE: &str = "9420840";
const PUBLIC_CRATES: [&str; 3] = ["thermos_storage", "thermos_workspace", "thermos_navigate"];

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The checks to run [default: both]
    #[arg(value_parser = ["api", "upgrade"])]
    checks: Vec<String>,
    /// The released binary [default: it is built from its commit]
    #[arg(long, value_name = "BINARY")]
    released: Option<PathBuf>,
}

pub(crate) fn run(arguments: &Arguments) -> Result<()> {
    let checks = tools::chosen(&["api", "upgrade"], &arguments.checks);
    if checks.contains(&"api") {
        check_api()?;
    }
    if checks.contains(&"upgrade") {
        let released = match &arguments.released {
            Some(path) => path.canonicalize().with_context(|| format!("cannot find {}", path.display()))?,
            None => Tree::released()?.build_binary()?,
        };
        upgrade::check(&released, &tools::binary()?)?;
    }
    Ok(())
}

fn check_api() -> Result<()> {
    let released = Tree::released()?.promises()?;
    let present = Tree::present().promises()?;
    let broken: Vec<&str> = released.difference(&present).map(String::as_str).collect();
    ensure!(broken.is_empty(), "this was true at commit {RELEASE}, and is no longer:\n{}", broken.join("\n"));
    println!("all {} lines of the released API are still true", released.len());
    Ok(())
}

/// The repository's sources at one commit.
struct Tree {
    folder: PathBuf,
    is_released: bool,
}

impl Tree {
    fn present() -> Self {
        Self { folder: tools::repository(), is_released: false }
    }

    fn released() -> Result<Self> {
        let repository = tools::repository();
        tools::git(&repository, &["cat-file", "-e", &format!("{RELEASE}^{{commit}}")])
            .with_context(|| format!("this clone lacks the released commit {RELEASE}; run `git fetch --unshallow`"))?;
        let folder = tools::once(&format!("release-{RELEASE}"), |folder| {
            let archive = folder.join("sources.zip");
            tools::git(&repository, &["archive", &format!("--output={}", archive.display()), RELEASE])?;
            Ok(zip::ZipArchive::new(fs::File::open(&archive)?)?.extract(folder)?)
        })?;
        Ok(Self { folder, is_released: true })
    }

    /// Runs Cargo so that it takes the dependencies that the repository has compiled, and replaces none of the
    /// repository's own results. Returns the folder that has the results.
    fn cargo(&self, arguments: &[&str]) -> Result<PathBuf> {
        let shared = match std::env::var_os("CARGO_TARGET_DIR") {
            Some(folder) => std::path::absolute(folder)?,
            None => tools::repository().join("target"),
        };
        let results = shared.join("compatibility").join(if self.is_released { "released" } else { "present" });
        let mut cargo = tools::cargo();
        cargo.current_dir(&self.folder).args(arguments).args(["--quiet", "--locked", "--workspace"]);
        cargo.env("CARGO_BUILD_BUILD_DIR", &shared).env("CARGO_TARGET_DIR", &results);
        cargo.env("RUSTDOC", rustdoc_json());
        if self.is_released {
            // Cargo would take the two trees' crates for the same. A setting of its own tells `storage` apart, and with
            // it every crate above it.
            cargo.args(["--config", "profile.dev.package.thermos-storage.codegen-units=255"]);
        }
        tools::output(&mut cargo)?;
        Ok(results)
    }

    fn build_binary(&self) -> Result<PathBuf> {
        let results = self.cargo(&["build", "--bin", "thermos"])?;
        Ok(results.join("debug").join(format!("thermos{}", std::env::consts::EXE_SUFFIX)))
    }

    fn promises(&self) -> Result<BTreeSet<String>> {
        let results = self.cargo(&["doc", "--lib", "--no-deps"])?;
        let mut promises = BTreeSet::new();
        for name in PUBLIC_CRATES {
            let file = results.join(format!("doc/{name}.json"));
            promises.extend(api::promises(&file)?);
            // So that no later run can read this one's.
            fs::remove_file(file)?;
        }
        Ok(promises)
    }
}

fn rustdoc_json() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("rustdoc-json")
}
