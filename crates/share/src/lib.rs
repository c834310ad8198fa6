//! Moves an index between machines, as a pack in a file or through a remote cache.
//!
//! Both hold the same things: compressed archives under the SHA-256 of their bytes, and one inventory that lists them.

mod commits;
mod http;
mod inventory;
mod pack;
mod parallel;
mod remote;
mod settings;

pub use pack::{export, import};
pub use remote::Remote;

/// Says what happened. It never names the remote or its credentials.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    is_without_commit: bool,
}

impl Error {
    fn new(message: String) -> Self {
        Self { message, is_without_commit: false }
    }

    /// Whether the workspace is not in a git repository with a commit, so that no remote can have its index.
    pub fn is_without_commit(&self) -> bool {
        self.is_without_commit
    }
}

type Result<T> = std::result::Result<T, Error>;

impl From<thermos_workspace::Error> for Error {
    fn from(error: thermos_workspace::Error) -> Self {
        Self::new(error.to_string())
    }
}

impl From<thermos_storage::LoadError> for Error {
    fn from(reason: thermos_storage::LoadError) -> Self {
        if reason.is_foreign() {
            Self::new(format!("{reason}. Make the index again with this version of Thermos, on this kind of machine"))
        } else {
            Self::new(format!("the index is not valid: {reason}"))
        }
    }
}

/// What has travelled.
#[derive(Debug, Clone, Default, serde::Serialize)]
#[non_exhaustive]
pub struct Transfer {
    /// The archives that make up the index.
    pub objects: usize,
    /// Those that the other side lacked.
    pub transferred: usize,
    /// Their compressed size.
    pub bytes: u64,
    /// The commit under which a remote has the index.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub commit: Option<String>,
}
