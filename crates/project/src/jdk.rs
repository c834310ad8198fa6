//! Finds a JDK without running it.

use std::path::{Path, PathBuf};

use crate::LibraryPath;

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
            match Self::at(home, source) {
                Some(jdk) => return jdk.despite(passed_over),
                None => passed_over.get_or_insert(format!("{}, from {source}, is not a JDK", home.display())),
            };
        }
        let on_path = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).find_map(|folder| {
            let java = dunce::canonicalize(folder.join(if cfg!(windows) { "java.exe" } else { "java" })).ok()?;
            Self::at(java.parent()?.parent()?, "PATH")
        });
        on_path.map(|jdk| jdk.despite(passed_over.clone())).unwrap_or_else(|| {
            let cause = passed_over.unwrap_or("no JDK was found".into());
            (
                None,
                Some(format!(
                    "{cause}, so names such as String stay unresolved. Set JAVA_HOME, or `jdk` in thermos.toml"
                )),
            )
        })
    }

    /// The version that its `release` file states.
    pub fn version(&self) -> Option<String> {
        let release = std::fs::read_to_string(self.home.join("release")).ok()?;
        Some(release.lines().find_map(|line| line.strip_prefix("JAVA_VERSION="))?.trim_matches('"').to_owned())
    }

    fn despite(self, passed_over: Option<String>) -> (Option<Self>, Option<String>) {
        let warning = passed_over.map(|cause| format!("{cause}; using {} instead", self.home.display()));
        (Some(self), warning)
    }

    fn at(home: &Path, found_through: &'static str) -> Option<Self> {
        // A macOS bundle keeps its home further down; in JDK 8, `java` is in the JRE inside it.
        let home = Some(home.join("Contents/Home")).filter(|inner| inner.is_dir()).unwrap_or(home.to_owned());
        let home = dunce::canonicalize(home.parent().filter(|_| home.ends_with("jre")).unwrap_or(&home)).ok()?;
        let existing =
            |names: &[&str]| names.iter().map(|name| home.join(name)).filter(|path| path.is_file()).collect::<Vec<_>>();
        let mut classes = existing(&["lib/modules", "jre/lib/rt.jar", "lib/rt.jar"]);
        classes.first()?;
        classes.extend(existing(&[
            "jre/lib/jce.jar",
            "jre/lib/jsse.jar",
            "lib/jce.jar",
            "lib/jsse.jar",
            "lib/tools.jar",
        ]));
        let sources = existing(&["lib/src.zip", "src.zip"]).into_iter().next();
        let libraries = classes.into_iter().map(|classes| LibraryPath { classes, sources: sources.clone() }).collect();
        Some(Self { home, found_through, libraries })
    }
}
