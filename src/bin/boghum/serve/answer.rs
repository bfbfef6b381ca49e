//! What a route sends back: JSON, or a refusal in JSON.

use axum::extract::rejection::QueryRejection;
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use boghum::ErrorKind;
use serde::Serialize;

use crate::failure::flag;

pub type Answer = Result<Response, Refusal>;

pub fn json(body: &impl Serialize) -> Answer {
    Ok(typed(serde_json::to_string(body)?))
}

fn typed(json: String) -> Response {
    ([(header::CONTENT_TYPE, "application/json; charset=utf-8")], json).into_response()
}

/// Why a request is not answered, as a status and a sentence for a person.
#[derive(Debug)]
pub struct Refusal {
    status: StatusCode,
    cause: String,
}

impl Refusal {
    pub fn new(status: StatusCode, cause: impl ToString) -> Refusal {
        Refusal { status, cause: cause.to_string() }
    }
}

impl std::fmt::Display for Refusal {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(&self.cause)
    }
}

impl std::error::Error for Refusal {}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.status, typed(serde_json::json!({ "error": self.cause }).to_string())).into_response()
    }
}

impl From<boghum::Error> for Refusal {
    fn from(error: boghum::Error) -> Refusal {
        match error.kind() {
            ErrorKind::Query | ErrorKind::Limit => Refusal::new(StatusCode::BAD_REQUEST, error),
            _ => Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, error.describe(flag)),
        }
    }
}

impl From<serde_json::Error> for Refusal {
    fn from(error: serde_json::Error) -> Refusal {
        Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, error)
    }
}

impl From<std::io::Error> for Refusal {
    fn from(error: std::io::Error) -> Refusal {
        Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, error)
    }
}

impl From<QueryRejection> for Refusal {
    fn from(rejection: QueryRejection) -> Refusal {
        let cause = std::error::Error::source(&rejection).unwrap_or(&rejection);
        Refusal::new(StatusCode::BAD_REQUEST, format!("bad parameter: {cause}"))
    }
}
