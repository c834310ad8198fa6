//! Why a request has no result, and the error code that tells the client so.

use lsp_server::{ErrorCode, ResponseError};
use thermos_navigate::Refusal;
use thermos_workspace::Error;

pub(crate) type Result<T> = std::result::Result<T, Failure>;

#[derive(Debug)]
pub(crate) struct Failure(pub(crate) ResponseError);

impl Failure {
    pub(crate) fn new(code: ErrorCode, message: impl ToString) -> Self {
        Self(ResponseError { code: code as i32, message: message.to_string(), data: None })
    }

    pub(crate) fn invalid_params(message: impl ToString) -> Self {
        Self::new(ErrorCode::InvalidParams, message)
    }

    pub(crate) fn no_document() -> Self {
        Self::invalid_params("the document's `uri` is missing")
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let code = match error {
            Error::Cancelled => ErrorCode::RequestCanceled,
            Error::Unsettled => ErrorCode::ContentModified,
            _ => ErrorCode::RequestFailed,
        };
        Self::new(code, error)
    }
}

impl From<Refusal> for Failure {
    fn from(Refusal(reason): Refusal) -> Self {
        Self::new(ErrorCode::RequestFailed, reason)
    }
}
