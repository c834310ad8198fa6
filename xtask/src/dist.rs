//! `cargo xtask dist`: the release archive and the VS Code extension, for this platform, in `target/dist`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::Result;

use crate::tools;

/// What `thermos generate` writes, and where each goes in the archive.
const GENERATED: [(&str, &str); 5] = [
    ("man", "man/thermos.1"),
    ("bash", "completions/thermos.bash"),
    ("zsh", "completions/_thermos"),
    ("fish", "completions/thermos.fish"),
    ("powershell", "completions/thermos.ps1"),
];

pub(crate) struct Packages {
    pub(crate) archive: PathBuf,
    pub(crate) vsix: PathBuf,
}

pub(crate) fn run() -> Result<()> {
    let Packages { archive, vsix } = build()?;
    println!("{}", archive.display());
    println!("{}", vsix.display());
    Ok(())
}

pub(crate) fn build() -> Result<Packages> {
    let binary = tools::binary()?;
    let out = tools::repository().join("target/dist");
    fs::create_dir_all(&out)?;
    Ok(Packages { archive: archive(&binary, &out)?, vsix: extension(&binary, &out)? })
}

fn archive(binary: &Path, out: &Path) -> Result<PathBuf> {
    let name = format!("thermos-{}-{}", thermos_index::VERSION, tools::host()?);
    let repository = tools::repository();
    let stage = tempfile::tempdir()?;
    let folder = stage.path().join(&name);
    for (document, path) in GENERATED {
        tools::write(&folder.join(path), tools::output(Command::new(binary).args(["generate", document]))?)?;
    }
    fs::copy(binary, folder.join(format!("thermos{}", std::env::consts::EXE_SUFFIX)))?;
    for file in ["README.md", "LICENSE-MIT", "LICENSE-APACHE"] {
        fs::copy(repository.join(file), folder.join(file))?;
    }
    for part in ["docs", "editors/neovim/lsp", "editors/helix", "editors/emacs", "editors/zed", "editors/agents"] {
        tools::copy_folder(&repository.join(part), &folder.join(part))?;
    }
    let archive = out.join(format!("{name}.tar.gz"));
    tools::output(Command::new("tar").arg("czf").arg(&archive).arg(&name).current_dir(stage.path()))?;
    Ok(archive)
}

fn extension(binary: &Path, out: &Path) -> Result<PathBuf> {
    use std::env::consts::{ARCH, EXE_SUFFIX, OS};
    let folder = tools::repository().join("editors/vscode");
    // As VS Code names them.
    let system = OS.replace("macos", "darwin").replace("windows", "win32");
    let processor = ARCH.replace("x86_64", "x64").replace("aarch64", "arm64");
    let platform = format!("{system}-{processor}");
    let vsix = out.join(format!("thermos-{}-{platform}.vsix", thermos_index::VERSION));
    let npm = || Command::new(if cfg!(windows) { "npm.cmd" } else { "npm" });
    fs::create_dir_all(folder.join("out"))?;
    fs::copy(binary, folder.join(format!("out/thermos{EXE_SUFFIX}")))?;
    fs::copy(tools::repository().join("LICENSE-MIT"), folder.join("LICENSE"))?;
    if !folder.join("node_modules").is_dir() {
        tools::output(npm().args(["ci", "--ignore-scripts"]).current_dir(&folder))?;
    }
    tools::output(
        npm().args(["run", "package", "--", "--target", &platform, "--out"]).arg(&vsix).current_dir(&folder),
    )?;
    Ok(vsix)
}
