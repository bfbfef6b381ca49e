//! Reading a file of messages.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};
use tantivy::time::format_description::well_known::Rfc3339;
use tantivy::time::{OffsetDateTime, UtcOffset};

/// One line of the file.
#[derive(Serialize, Deserialize)]
pub struct Message<'a> {
    #[serde(borrow)]
    pub id: Cow<'a, str>,
    #[serde(borrow)]
    pub text: Cow<'a, str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub chat: Option<String>,
    /// In RFC 3339.
    #[serde(borrow, skip_serializing_if = "Option::is_none")]
    pub date: Option<&'a str>,
}

impl Message<'_> {
    pub fn utc_date(&self) -> Result<Option<OffsetDateTime>> {
        let Some(date) = self.date else { return Ok(None) };
        Ok(Some(OffsetDateTime::parse(date, &Rfc3339)?.to_offset(UtcOffset::UTC)))
    }
}

pub fn for_each(path: &Path, mut take: impl FnMut(Message) -> Result<()>) -> Result<()> {
    let file = File::open(path).with_context(|| path.display().to_string())?;
    let mut reader = BufReader::with_capacity(1 << 20, file);
    let mut line = String::new();
    while reader.read_line(&mut line)? > 0 {
        take(serde_json::from_str(&line).with_context(|| format!("not a message: {line}"))?)?;
        line.clear();
    }
    Ok(())
}
