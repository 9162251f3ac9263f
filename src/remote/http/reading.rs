//! Reads the path and the body of a request, within limits.

use std::time::Duration;

use axum::{
    body::{Body, Bytes, HttpBody},
    extract::{self, FromRequest, FromRequestParts},
    http::{StatusCode, request::Parts},
};
use http_body_util::{BodyExt, LengthLimitError, Limited};
use serde::de::DeserializeOwned;

use super::error::{Error, Result, SEE_DESCRIPTION};

/// Room for the longest text with every character escaped.
const JSON_LIMIT: usize = 256 << 10;
const BODY_TIME: Duration = Duration::from_secs(10);

/// As axum's `Path`, but it refuses with an error in JSON.
pub struct Path<T>(pub T);

impl<T: DeserializeOwned + Send, S: Send + Sync> FromRequestParts<S> for Path<T> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let extract::Path(path) = extract::Path::from_request_parts(parts, state).await?;
        Ok(Self(path))
    }
}

pub async fn read(body: Body, limit: usize) -> Result<Bytes> {
    let too_large = || {
        Error::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            format!("The body is over {} KiB.", limit >> 10),
            "Send less.",
        )
    };
    if body.size_hint().lower() > limit as u64 {
        return Err(too_large());
    }
    match tokio::time::timeout(BODY_TIME, Limited::new(body, limit).collect()).await {
        Ok(Ok(body)) => Ok(body.to_bytes()),
        Ok(Err(error)) if error.is::<LengthLimitError>() => Err(too_large()),
        Ok(Err(_)) => Err(Error::new(
            StatusCode::BAD_REQUEST,
            "The body broke off.",
            "Send it again.",
        )),
        Err(_) => Err(Error::new(
            StatusCode::REQUEST_TIMEOUT,
            "The body took over ten seconds.",
            "Send it again.",
        )),
    }
}

/// A body that is a JSON object. Content-Type is not checked, since the token already keeps out a web page's form.
pub struct Given<T>(pub T);

impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Given<T> {
    type Rejection = Error;

    async fn from_request(request: extract::Request, _: &S) -> Result<Self> {
        let bytes = read(request.into_body(), JSON_LIMIT).await?;
        let bytes = bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(&bytes);
        let mut object: serde_json::Map<_, _> = serde_json::from_slice(bytes).map_err(|error| {
            Error::new(
                StatusCode::BAD_REQUEST,
                format!("The body is not a JSON object in UTF-8: {error}."),
                SEE_DESCRIPTION,
            )
        })?;
        for (name, value) in &mut object {
            // A value that is to be shown keeps its decimals.
            if name != "value" {
                make_whole_number_an_integer(value);
            }
        }
        serde_path_to_error::deserialize(serde_json::Value::Object(object))
            .map(Self)
            .map_err(|error| {
                Error::new(
                    StatusCode::UNPROCESSABLE_ENTITY,
                    format!("The body is not right: {error}."),
                    SEE_DESCRIPTION,
                )
            })
    }
}

/// JSON Schema counts 13.0 as an integer, and templates write integers in that way.
fn make_whole_number_an_integer(value: &mut serde_json::Value) {
    let Some(number) = value.as_f64() else {
        return;
    };
    let integer = number as u32;
    if f64::from(integer) == number {
        *value = integer.into();
    }
}
