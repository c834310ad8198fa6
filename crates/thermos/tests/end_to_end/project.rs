//! A workspace and a cache in a temporary folder, with no JDK unless a test gives one.

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use thermos_test_client::{Client, at};

pub(crate) const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures");

pub(crate) struct Project {
    _folder: tempfile::TempDir,
    /// Holds the workspace and the cache, and stands for the home folder.
    pub(crate) home: PathBuf,
    pub(crate) root: PathBuf,
    pub(crate) cache: PathBuf,
}

pub(crate) struct Ran {
    pub(crate) status: i32,
    pub(crate) out: String,
    pub(crate) err: String,
}

impl Project {
    pub(crate) fn new(files: &[(&str, &str)]) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let home = dunce::canonicalize(folder.path()).unwrap();
        let project = Self { root: home.join("work space+é"), cache: home.join("cache"), home, _folder: folder };
        fs::create_dir(&project.root).unwrap();
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub(crate) fn of_fixture(name: &str) -> Self {
        let (project, fixture) = (Self::new(&[]), Path::new(FIXTURES).join(name));
        files(&fixture)
            .iter()
            .for_each(|file| project.write(file.strip_prefix(&fixture).unwrap(), fs::read(file).unwrap()));
        project
    }

    pub(crate) fn write(&self, name: impl AsRef<Path>, content: impl AsRef<[u8]>) {
        let path = self.root.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }

    pub(crate) fn write_zip(&self, name: &str, entries: &[(&str, &[u8])]) {
        let mut zip = zip::ZipWriter::new(std::io::Cursor::new(Vec::new()));
        for (entry, content) in entries {
            zip.start_file(*entry, zip::write::SimpleFileOptions::default()).unwrap();
            zip.write_all(content).unwrap();
        }
        self.write(name, zip.finish().unwrap().into_inner());
    }

    pub(crate) fn command(&self, arguments: &[&str]) -> Command {
        let mut command =
            Command::new(std::env::var_os("THERMOS_BINARY").unwrap_or(env!("CARGO_BIN_EXE_thermos").into()));
        command
            .args(arguments)
            .current_dir(&self.root)
            .env_clear()
            .env("THERMOS_CACHE_DIR", &self.cache)
            .env(if cfg!(windows) { "USERPROFILE" } else { "HOME" }, &self.home)
            // Without it, Windows has no sockets.
            .envs(std::env::var_os("SYSTEMROOT").map(|root| ("SYSTEMROOT", root)));
        command
    }

    pub(crate) fn run(&self, arguments: &[&str]) -> Ran {
        run(&mut self.command(arguments))
    }

    /// The output of a command that must find something.
    #[track_caller]
    pub(crate) fn out(&self, arguments: &[&str]) -> String {
        let ran = self.run(arguments);
        assert_eq!(ran.status, 0, "{arguments:?}: {}", ran.err);
        ran.out
    }

    #[track_caller]
    pub(crate) fn json(&self, arguments: &[&str]) -> Value {
        serde_json::from_str(&self.out(&[arguments, &["--json"]].concat())).unwrap()
    }

    /// The files found, parsed and resolved.
    #[track_caller]
    pub(crate) fn index(&self) -> [u64; 3] {
        let report = self.json(&["index"]);
        ["files", "parsed", "resolved"].map(|key| report[key].as_u64().unwrap())
    }

    pub(crate) fn server(&self) -> Client {
        Client::start(&mut self.command(&["lsp"]), &self.root)
    }

    /// Asks at a position, and returns each place as `file:line:column`, from zero.
    #[track_caller]
    pub(crate) fn places(
        &self,
        server: &mut Client,
        method: &str,
        (file, line, column): (&str, u32, u32),
    ) -> Vec<String> {
        let found = server.request(&format!("textDocument/{method}"), at(&self.root.join(file), line, column));
        let place = |location: &Value| {
            let (path, start) = (thermos_test_client::path(&location["uri"]), &location["range"]["start"]);
            format!(
                "{}:{}:{}",
                path.strip_prefix(&self.root)
                    .unwrap_or(&path)
                    .to_string_lossy()
                    .replace(std::path::MAIN_SEPARATOR, "/"),
                start["line"],
                start["character"]
            )
        };
        found.as_array().unwrap().iter().map(place).collect()
    }

    /// The cache's files whose names contain `part`.
    pub(crate) fn cached(&self, part: &str) -> Vec<PathBuf> {
        files(&self.cache)
            .into_iter()
            .filter(|file| file.file_name().unwrap().to_string_lossy().contains(part))
            .collect()
    }
}

pub(crate) fn run(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { status: output.status.code().unwrap(), out, err }
}

pub(crate) fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(folder).sort_by_file_name().into_iter().flatten();
    entries.filter(|entry| entry.file_type().is_file()).map(walkdir::DirEntry::into_path).collect()
}

/// Waits for something that a server does in the background.
#[track_caller]
pub(crate) fn eventually(condition: impl Fn() -> bool) {
    assert!(
        (0..6_000).any(|_| condition() || (std::thread::sleep(std::time::Duration::from_millis(10)), false).1),
        "it never happened"
    );
}
