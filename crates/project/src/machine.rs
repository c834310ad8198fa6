//! What a build depends on besides files: the user's home folder and the environment's variables.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// Tests make one of their own, so that the machine that they run on has no say.
#[derive(Clone)]
pub(crate) struct Machine {
    pub(crate) home: Option<PathBuf>,
    pub(crate) environment: fn(&str) -> Option<OsString>,
}

impl Machine {
    pub(crate) fn current() -> Self {
        Self { home: std::env::home_dir(), environment: |name| std::env::var_os(name) }
    }

    pub(crate) fn home(&self) -> &Path {
        self.home.as_deref().unwrap_or(Path::new("/"))
    }

    pub(crate) fn variable(&self, name: &str) -> Option<String> {
        (self.environment)(name)?.into_string().ok()
    }

    pub(crate) fn gradle_home(&self) -> PathBuf {
        match (self.environment)("GRADLE_USER_HOME") {
            Some(folder) => folder.into(),
            None => self.home().join(".gradle"),
        }
    }
}
