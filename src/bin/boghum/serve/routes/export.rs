//! A query's hits, or every message, as a file to save.

use std::io::BufWriter;

use axum::Router;
use axum::http::header;
use axum::response::IntoResponse;
use axum::routing::get;
use boghum::{Archive, Order, Query};
use serde::Deserialize;

use super::parameters::{Asked, SortParameter, query_parameters};
use crate::export::{Exporter, FileKind};
use crate::serve::answer::{Answer, Refusal};
use crate::serve::download::{Pipe, download};
use crate::serve::turns::Turns;

const CHUNK_BYTES: usize = 64 << 10;

query_parameters! {
    struct ExportParameters {
        r#as: DownloadKind,
        sort: Option<SortParameter>,
        title: Option<String>,
    }
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "lowercase")]
enum DownloadKind {
    Csv,
    Html,
}

pub fn router(archive: Archive) -> Router {
    // A download lasts as long as its reader likes, so it must not keep searches waiting.
    let turns = Turns::new();
    let handler = move |parameters: Asked<ExportParameters>| async move {
        export(archive, turns, parameters?.0).await
    };
    Router::new().route("/api/export", get(handler))
}

async fn export(archive: Archive, turns: Turns, asked: ExportParameters) -> Answer {
    let (kind, media) = match asked.r#as {
        DownloadKind::Csv => (FileKind::Csv, "text/csv; charset=utf-8"),
        DownloadKind::Html => (FileKind::Html, "text/html; charset=utf-8"),
    };
    let body = download(turns, move |cancel, pipe| {
        write(&archive.with_cancel(cancel), &asked, kind, pipe)
    });
    // Without a name here, a browser takes that of the link.
    let headers = [(header::CONTENT_TYPE, media), (header::CONTENT_DISPOSITION, "attachment")];
    Ok((headers, body.await?).into_response())
}

fn write(
    archive: &Archive,
    asked: &ExportParameters,
    kind: FileKind,
    pipe: Pipe,
) -> Result<(), Refusal> {
    let is_restricted = asked.q.is_some() || asked.r#where.is_some();
    let query = if is_restricted { asked.query()? } else { Query::everything() };
    let (search, zone) = (archive.search(&query)?, asked.zone()?);
    let hits = search.hits(asked.sort.map_or(Order::Oldest, Order::from), ..)?;
    let out = BufWriter::with_capacity(CHUNK_BYTES, pipe.begin()?);
    let mut exporter = Exporter::new(kind, out, asked.title.as_deref().unwrap_or("boghum"), &zone)?;
    for hit in hits {
        exporter.add(hit?.message())?;
    }
    exporter.finish()?;
    Ok(())
}
