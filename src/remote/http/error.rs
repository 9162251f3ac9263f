//! Every error as JSON, with its cause and what to try.

use axum::{
    Json,
    extract::rejection::{PathRejection, QueryRejection},
    http::StatusCode,
    response::{IntoResponse, Response},
};
use serde::Serialize;
use utoipa::ToSchema;

use crate::{
    problem::Problem,
    remote::request::{Cause, Refusal},
};

pub const SEE_DESCRIPTION: &str = "GET /v1/openapi.json describes every request.";
/// The most characters of an error. A parser's message quotes what it was given, which may be long.
const LONGEST_CAUSE: usize = 600;

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Error {
    #[serde(skip)]
    status: StatusCode,
    /// What happened.
    pub error: String,
    /// What to try.
    advice: String,
}

impl Error {
    pub fn new(status: StatusCode, what: impl AsRef<str>, advice: impl Into<String>) -> Self {
        Self {
            status,
            error: what.as_ref().chars().take(LONGEST_CAUSE).collect(),
            advice: advice.into(),
        }
    }
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        // The guard reads this copy for its list of requests.
        let copy = axum::Extension(self.clone());
        (self.status, copy, Json(self)).into_response()
    }
}

impl From<Refusal> for Error {
    fn from(Refusal { cause, problem, .. }: Refusal) -> Self {
        let status = match cause {
            Cause::Wrong => StatusCode::UNPROCESSABLE_ENTITY,
            Cause::Unknown => StatusCode::NOT_FOUND,
            Cause::Ambiguous => StatusCode::CONFLICT,
            Cause::TooMany => StatusCode::TOO_MANY_REQUESTS,
            Cause::Unavailable => StatusCode::SERVICE_UNAVAILABLE,
            Cause::Failed => StatusCode::BAD_GATEWAY,
            Cause::TimedOut => StatusCode::GATEWAY_TIMEOUT,
        };
        Self::new(status, problem.what, problem.advice)
    }
}

/// A problem with no other cause is one with the content that was sent.
impl From<Problem> for Error {
    fn from(problem: Problem) -> Self {
        Cause::Wrong.of(problem).into()
    }
}

impl From<PathRejection> for Error {
    fn from(rejection: PathRejection) -> Self {
        Self::new(
            StatusCode::BAD_REQUEST,
            format!("{rejection}."),
            "Write names in UTF-8, with %20 for a space.",
        )
    }
}

impl From<QueryRejection> for Error {
    fn from(rejection: QueryRejection) -> Self {
        Self::new(
            StatusCode::BAD_REQUEST,
            format!("{rejection}."),
            SEE_DESCRIPTION,
        )
    }
}
