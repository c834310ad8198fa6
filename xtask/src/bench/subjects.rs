//! The workspaces that are measured. All are made on first use and kept.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::tools;

pub(super) const COPIES: usize = 10;

/// The JDK's sources, committed to a repository of their own.
pub(super) fn jdk_workspace() -> Result<PathBuf> {
    let root = tools::once("bench/jdk", |root| {
        tools::unpack_sources(&tools::jdk()?.join("lib/src.zip"), "", root)?;
        tools::git(root, &["init"])?;
        tools::git(root, &["add", "."])?;
        tools::git(root, &["commit", "--message=sources"])?;
        Ok(())
    })?;
    tools::git(&root, &["checkout", "."])?;
    Ok(root)
}

/// Each copy's files differ from the others' in a last line.
pub(super) fn ten_times(original: &Path) -> Result<PathBuf> {
    tools::once("bench/ten-times", |root| {
        for file in sources(original) {
            let text = fs::read(&file)?;
            for copy in 0..COPIES {
                tools::write(
                    &root.join(format!("copy{copy}")).join(file.strip_prefix(original)?),
                    [&text, format!("// copy {copy}\n").as_bytes()].concat(),
                )?;
            }
        }
        Ok(())
    })
}

pub(super) fn spring_boot() -> Result<PathBuf> {
    tools::once("bench/spring-boot", |root| {
        tools::copy_folder(&tools::repository().join("fixtures/spring-boot"), root)?;
        tools::output(tools::maven(root)?.arg(format!("{}:resolve", crate::builds::DEPENDENCY_PLUGIN)))?;
        Ok(())
    })
}

pub(super) fn sources(root: &Path) -> Vec<PathBuf> {
    tools::files(root).into_iter().filter(|file| tools::is_java(file)).collect()
}
