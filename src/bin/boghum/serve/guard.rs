//! Which requests are let in, and what every answer tells the browser.

use axum::Router;
use axum::body::HttpBody;
use axum::extract::Request;
use axum::http::{HeaderValue, Method, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};

use super::answer::Refusal;

/// The names and values of a request's headers stay under this together.
pub const MAX_HEADER_BYTES: usize = 1 << 20;

/// With trusted types required and none allowed, the browser refuses to read any string as HTML.
const POLICY: &str = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; \
    connect-src 'self'; base-uri 'none'; form-action 'self'; frame-ancestors 'none'; \
    require-trusted-types-for 'script'; trusted-types 'none'";

const HEADERS: [(&str, &str); 7] = [
    ("allow", "GET, HEAD"),
    ("cache-control", "no-store"),
    ("content-security-policy", POLICY),
    ("cross-origin-opener-policy", "same-origin"),
    ("cross-origin-resource-policy", "same-origin"),
    ("referrer-policy", "no-referrer"),
    ("x-content-type-options", "nosniff"),
];

pub fn around(site: Router) -> Router {
    site.fallback(async || Refusal::new(StatusCode::NOT_FOUND, "there is nothing at this path"))
        .layer(middleware::from_fn(guard))
}

async fn guard(request: Request, next: Next) -> Response {
    let mut response = match refusal(&request) {
        _ if header_bytes(&request) >= MAX_HEADER_BYTES => {
            StatusCode::REQUEST_HEADER_FIELDS_TOO_LARGE.into_response()
        }
        Some(refusal) => refusal.into_response(),
        None => next.run(request).await,
    };
    for (name, value) in HEADERS {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    response
}

fn header_bytes(request: &Request) -> usize {
    request.headers().iter().map(|(name, value)| name.as_str().len() + value.len()).sum()
}

fn refusal(request: &Request) -> Option<Refusal> {
    if !is_addressed_here(request) {
        Some(Refusal::new(StatusCode::FORBIDDEN, "the Host must be 127.0.0.1 or localhost"))
    } else if is_made_by_another_site(request) {
        Some(Refusal::new(StatusCode::FORBIDDEN, "pages of other sites may not ask this server"))
    } else if !matches!(*request.method(), Method::GET | Method::HEAD) {
        Some(Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "only GET and HEAD are answered"))
    } else if !request.body().is_end_stream() {
        Some(Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, "a request may not have a body"))
    } else {
        None
    }
}

/// A site can point its own name at 127.0.0.1, and the browser would then let it read the answers.
/// Only the name that it asks for gives it away.
fn is_addressed_here(request: &Request) -> bool {
    let mut hosts = request.headers().get_all(header::HOST).iter();
    let (Some(host), None) = (hosts.next(), hosts.next()) else { return false };
    host.to_str().is_ok_and(is_loopback)
        && request.uri().authority().is_none_or(|authority| is_loopback(authority.as_str()))
}

/// Any port passes, because a tunnel such as `ssh -L` may arrive from another.
fn is_loopback(host: &str) -> bool {
    let name = match host.rsplit_once(':') {
        Some((name, port)) if port.parse::<u16>().is_ok() => name,
        _ => host,
    };
    name == "127.0.0.1" || name.eq_ignore_ascii_case("localhost")
}

/// Another site cannot read an answer, but it could time one. It may only link to the page.
fn is_made_by_another_site(request: &Request) -> bool {
    let site = request.headers().get("sec-fetch-site");
    request.uri().path() != "/" && site.is_some_and(|site| site != "same-origin" && site != "none")
}
