//! Finds a JDK without running it.

use std::path::{Path, PathBuf};

use crate::LibraryPath;

/// A JDK has one of these: the image of JDK 9 and later, or the runtime of JDK 8.
const CORE_CLASSES: [&str; 3] = ["lib/modules", "jre/lib/rt.jar", "lib/rt.jar"];
const JDK_8_EXTRAS: [&str; 5] = ["jre/lib/jce.jar", "jre/lib/jsse.jar", "lib/jce.jar", "lib/jsse.jar", "lib/tools.jar"];
const SOURCES: [&str; 2] = ["lib/src.zip", "src.zip"];

#[derive(Debug, Clone, PartialEq)]
pub struct Jdk {
    pub home: PathBuf,
    /// What led to it, in words.
    pub found_through: &'static str,
    pub libraries: Vec<LibraryPath>,
}

impl Jdk {
    /// The first that is a JDK of: the `configured` folder, `JAVA_HOME`, and `java` on `PATH`. Also returns a
    /// warning if there is none, or if one had to be passed over.
    pub fn find(configured: Option<&Path>) -> (Option<Self>, Option<String>) {
        let java_home = std::env::var_os("JAVA_HOME").filter(|home| !home.is_empty()).map(PathBuf::from);
        let mut passed_over = None;
        for (home, source) in [(configured, "the settings"), (java_home.as_deref(), "JAVA_HOME")] {
            let Some(home) = home else { continue };
            if let Some(jdk) = Self::at(home, source) {
                return jdk.despite(passed_over);
            }
            passed_over.get_or_insert(format!("{}, from {source}, is not a JDK", home.display()));
        }
        if let Some(jdk) = Self::on_path() {
            return jdk.despite(passed_over);
        }
        let cause = passed_over.unwrap_or("no JDK was found".into());
        let warning =
            format!("{cause}, so names such as String stay unresolved. Set JAVA_HOME, or `jdk` in thermos.toml");
        (None, Some(warning))
    }

    /// The version that its `release` file states.
    pub fn version(&self) -> Option<String> {
        let release = std::fs::read_to_string(self.home.join("release")).ok()?;
        let quoted = release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?;
        Some(quoted.trim_matches('"').to_owned())
    }

    fn despite(self, passed_over: Option<String>) -> (Option<Self>, Option<String>) {
        let warning = passed_over.map(|cause| format!("{cause}; using {} instead", self.home.display()));
        (Some(self), warning)
    }

    fn on_path() -> Option<Self> {
        let program = if cfg!(windows) { "java.exe" } else { "java" };
        std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).find_map(|folder| {
            let java = dunce::canonicalize(folder.join(program)).ok()?;
            let bin = java.parent()?;
            Self::at(bin.parent()?, "PATH")
        })
    }

    fn at(folder: &Path, found_through: &'static str) -> Option<Self> {
        // A macOS bundle keeps its home further down.
        let in_bundle = folder.join("Contents/Home");
        let mut home = if in_bundle.is_dir() { in_bundle } else { folder.to_owned() };
        // In JDK 8, `java` is in the JRE inside the home.
        if home.ends_with("jre") {
            home.pop();
        }
        let home = dunce::canonicalize(home).ok()?;
        let existing = |names: &[&str]| -> Vec<PathBuf> {
            names.iter().map(|name| home.join(name)).filter(|path| path.is_file()).collect()
        };
        let mut classes = existing(&CORE_CLASSES);
        if classes.is_empty() {
            return None;
        }
        classes.extend(existing(&JDK_8_EXTRAS));
        let sources = existing(&SOURCES).into_iter().next();
        let libraries = classes.into_iter().map(|classes| LibraryPath { classes, sources: sources.clone() }).collect();
        Some(Self { home, found_through, libraries })
    }
}
