//! Why a question has no answer.

#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    #[error("the request was cancelled")]
    Cancelled,
    #[error("the files keep changing; try again")]
    Unsettled,
    /// Says what happened, to which file.
    #[error("{0}")]
    Input(String),
}

pub type Result<T> = std::result::Result<T, Error>;
