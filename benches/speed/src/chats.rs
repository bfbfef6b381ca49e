//! Reading the file of chats.

use std::borrow::Cow;
use std::fs::File;
use std::io::{BufRead, BufReader};
use std::path::Path;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

/// One line of the file.
#[derive(Serialize, Deserialize)]
pub struct ChatMessage<'a> {
    #[serde(borrow)]
    pub id: Cow<'a, str>,
    #[serde(borrow)]
    pub text: Cow<'a, str>,
    #[serde(borrow)]
    pub from: Cow<'a, str>,
    #[serde(borrow)]
    pub chat: Cow<'a, str>,
    /// In RFC 3339 and UTC.
    #[serde(borrow)]
    pub date: Cow<'a, str>,
}

pub fn for_each(path: &Path, mut take: impl FnMut(ChatMessage) -> Result<()>) -> Result<()> {
    let file = File::open(path).with_context(|| path.display().to_string())?;
    let (mut reader, mut line) = (BufReader::with_capacity(1 << 20, file), String::new());
    while reader.read_line(&mut line)? > 0 {
        take(serde_json::from_str(&line).with_context(|| format!("not a chat message: {line}"))?)?;
        line.clear();
    }
    Ok(())
}
