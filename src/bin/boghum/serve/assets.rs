//! The page's files, compiled in.

use axum::Router;
use axum::http::header;
use axum::routing::get;

const SCRIPT: &str = "text/javascript; charset=utf-8";

/// Each file's path, media type and content.
const FILES: &[(&str, &str, &str)] = &[
    ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
    ("/icon.svg", "image/svg+xml", include_str!("page/icon.svg")),
    ("/style.css", "text/css; charset=utf-8", include_str!("page/style.css")),
    ("/address.js", SCRIPT, include_str!("page/address.js")),
    ("/api.js", SCRIPT, include_str!("page/api.js")),
    ("/chart.js", SCRIPT, include_str!("page/chart.js")),
    ("/chats.js", SCRIPT, include_str!("page/chats.js")),
    ("/clock.js", SCRIPT, include_str!("page/clock.js")),
    ("/conversation.js", SCRIPT, include_str!("page/conversation.js")),
    ("/counts.js", SCRIPT, include_str!("page/counts.js")),
    ("/dom.js", SCRIPT, include_str!("page/dom.js")),
    ("/filters.js", SCRIPT, include_str!("page/filters.js")),
    ("/help.js", SCRIPT, include_str!("page/help.js")),
    ("/keys.js", SCRIPT, include_str!("page/keys.js")),
    ("/labels.js", SCRIPT, include_str!("page/labels.js")),
    ("/main.js", SCRIPT, include_str!("page/main.js")),
    ("/message.js", SCRIPT, include_str!("page/message.js")),
    ("/offers.js", SCRIPT, include_str!("page/offers.js")),
    ("/problem.js", SCRIPT, include_str!("page/problem.js")),
    ("/reader.js", SCRIPT, include_str!("page/reader.js")),
    ("/results.js", SCRIPT, include_str!("page/results.js")),
    ("/saving.js", SCRIPT, include_str!("page/saving.js")),
    ("/settings.js", SCRIPT, include_str!("page/settings.js")),
    ("/text.js", SCRIPT, include_str!("page/text.js")),
];

pub fn router() -> Router {
    FILES.iter().fold(Router::new(), |router, &(path, media, content)| {
        router.route(path, get(move || async move { ([(header::CONTENT_TYPE, media)], content) }))
    })
}
