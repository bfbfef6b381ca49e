//! The routes under `/api`, which `docs/page.md` promises.
//!
//! Each is a function from the archive and its parameters to an answer. `hits` has those that run a
//! query, `chats` those for browsing without one, and `export` the one that sends a file.
//! `parameters` holds what they take in common.

mod chats;
mod export;
mod hits;
mod parameters;

use axum::Router;
use axum::routing::get;
use boghum::Archive;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::answer::{Answer, json};
use super::turns::Turns;
use parameters::Asked;

pub fn router(archive: Archive) -> Router {
    let routes = Routes { router: export::router(archive.clone()), archive, turns: Turns::new() };
    routes
        .with("/api/search", hits::search)
        .with("/api/dates", hits::dates)
        .with("/api/counts", hits::counts)
        .with("/api/suggestions", hits::suggestions)
        .with("/api/chats", chats::chats)
        .with("/api/senders", chats::senders)
        .with("/api/chat", chats::chat)
        .with("/api/conversation", chats::conversation)
        .with("/api/archive", about)
        .router
}

struct Routes {
    router: Router,
    archive: Archive,
    turns: Turns,
}

impl Routes {
    /// Adds a route that reads its parameters, waits for a turn and then asks `answer`.
    fn with<P>(self, path: &str, answer: fn(&Archive, P) -> Answer) -> Routes
    where
        P: DeserializeOwned + Send + 'static,
    {
        let (archive, turns) = (self.archive.clone(), self.turns.clone());
        let handler = move |parameters: Asked<P>| async move {
            let asked = parameters?.0;
            turns.take(move |cancel| answer(&archive.with_cancel(cancel), asked)).await
        };
        Routes { router: self.router.route(path, get(handler)), ..self }
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct NoParameters {}

fn about(archive: &Archive, _: NoParameters) -> Answer {
    let (language, messages) = (archive.language().to_string(), archive.stats()?.messages);
    json(&serde_json::json!({ "language": language, "messages": messages }))
}
