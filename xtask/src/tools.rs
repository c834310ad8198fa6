//! Outside programs, and the folders that tasks work in.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("xtask is in the repository").to_owned()
}

/// For corpora and tools, which are kept between runs. It is outside the repository, so that no build tool and no
/// `git` mistakes them for part of it.
pub(crate) fn work_folder(name: &str) -> Result<PathBuf> {
    let folder = std::env::var_os("THERMOS_WORK_DIR")
        .map_or(std::env::temp_dir().join("thermos-work"), PathBuf::from)
        .join(name);
    fs::create_dir_all(&folder)?;
    Ok(folder.canonicalize()?)
}

/// A work folder that `make` fills, unless it has once run to its end.
pub(crate) fn once(name: &str, make: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let folder = work_folder(name)?;
    let ready = folder.with_extension("ready");
    if !ready.exists() {
        make(&folder)?;
        fs::write(ready, "")?;
    }
    Ok(folder)
}

/// A work folder that is a Python environment with these packages.
pub(crate) fn python_packages(name: &str, packages: &[&str]) -> Result<PathBuf> {
    once(name, |folder| {
        output(Command::new("python3").args(["-m", "venv", "."]).current_dir(folder))?;
        output(Command::new(folder.join("bin/pip")).arg("install").args(packages)).map(drop)
    })
}

/// Those of `all` that were `named`; with no names, all of them.
pub(crate) fn chosen(all: &[&'static str], named: &[String]) -> Vec<&'static str> {
    all.iter().copied().filter(|it| named.is_empty() || named.iter().any(|name| name == it)).collect()
}

pub(crate) fn cargo() -> Command {
    let mut cargo = Command::new(std::env::var_os("CARGO").unwrap_or("cargo".into()));
    cargo.current_dir(repository()).stderr(std::process::Stdio::inherit());
    cargo
}

/// This machine's target triple.
pub(crate) fn host() -> Result<String> {
    Ok(output(Command::new("rustc").args(["--print", "host-tuple"]))?.trim().into())
}

/// Runs `command` to its end, and returns its standard output.
pub(crate) fn output(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {:?}", command.get_program()))?;
    let [stdout, stderr] = [output.stdout, output.stderr].map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
    ensure!(
        output.status.success(),
        "{command:?} failed:\n{stderr}{}",
        &stdout[stdout.floor_char_boundary(stdout.len().saturating_sub(4000))..]
    );
    Ok(stdout)
}

/// Runs git in `folder`, with settings that let it commit on any machine and leave nothing running.
pub(crate) fn git(folder: &Path, arguments: &[&str]) -> Result<String> {
    let settings = ["user.name=xtask", "user.email=xtask@example.invalid", "commit.gpgsign=false", "gc.auto=0"];
    output(Command::new("git").args(settings.iter().flat_map(|it| ["-c", it])).args(arguments).current_dir(folder))
}

/// The JDK of the corpora: `JAVA_HOME` if it is 25 or later with sources, else any such under `/usr/lib/jvm`.
pub(crate) fn jdk() -> Result<PathBuf> {
    let is_new = |home: &PathBuf| {
        let release = fs::read_to_string(home.join("release")).unwrap_or_default();
        let major = release
            .split_once("JAVA_VERSION=\"")
            .and_then(|(_, rest)| rest.split(['.', '"', '-']).next()?.parse::<u32>().ok());
        major >= Some(25) && home.join("lib/src.zip").is_file()
    };
    let installed = fs::read_dir("/usr/lib/jvm").into_iter().flatten().flatten().map(|entry| entry.path());
    let mut homes = std::env::var_os("JAVA_HOME").map(PathBuf::from).into_iter().chain(installed);
    homes.find(is_new).context("this needs a JDK 25 or later with lib/src.zip; set JAVA_HOME")
}

/// Maven, quiet, on that JDK.
pub(crate) fn maven(folder: &Path) -> Result<Command> {
    let mut command = Command::new("mvn");
    command.args(["--batch-mode", "--quiet"]).current_dir(folder).env("JAVA_HOME", jdk()?);
    Ok(command)
}

/// Unpacks the Java files of `archive` whose names start with `prefix`.
pub(crate) fn unpack_sources(archive: &Path, prefix: &str, into: &Path) -> Result<()> {
    let mut zip = zip::ZipArchive::new(fs::File::open(archive).with_context(|| archive.display().to_string())?)?;
    for at in 0..zip.len() {
        let mut entry = zip.by_index(at)?;
        let is_wanted = |name: &PathBuf| {
            name.starts_with(prefix) && name.extension().is_some_and(|it| it == "java") && !name.starts_with("META-INF")
        };
        if let Some(path) = entry.enclosed_name().filter(is_wanted).map(|name| into.join(name)) {
            fs::create_dir_all(path.parent().unwrap_or(into))?;
            std::io::copy(&mut entry, &mut fs::File::create(path)?)?;
        }
    }
    Ok(())
}

/// The files below `folder`, sorted.
pub(crate) fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path).collect()
}

/// Writes a file, and makes its folder.
pub(crate) fn write(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    Ok(fs::write(path, content)?)
}

pub(crate) fn copy_folder(from: &Path, to: &Path) -> Result<()> {
    files(from).iter().try_for_each(|file| write(&to.join(file.strip_prefix(from)?), fs::read(file)?))
}

/// `THERMOS_BINARY`, or else the release binary, which is built now.
pub(crate) fn binary() -> Result<PathBuf> {
    std::env::var_os("THERMOS_BINARY")
        .map_or_else(|| build("release", &[]), |path| Ok(Path::new(&path).canonicalize()?))
}

pub(crate) fn build(profile: &str, more: &[&str]) -> Result<PathBuf> {
    let mut cargo = cargo();
    cargo
        .args(["build", "--locked", "--package", "thermos", "--message-format", "json", "--profile", profile])
        .args(more);
    let messages = output(&mut cargo)?;
    let executable =
        |line: &str| Some(PathBuf::from(serde_json::from_str::<serde_json::Value>(line).ok()?["executable"].as_str()?));
    messages.lines().rev().find_map(executable).context("cargo built no executable")
}
