//! SQLite's FTS5, with its default tokenizer. It stores every field, and indexes only the text.

use std::path::Path;

use anyhow::Result;
use rusqlite::Connection;

use super::{FIRST_HITS, MEMORY};
use crate::messages::{self, Message};

pub fn index(file: &Path, input: &Path) -> Result<()> {
    let mut database = Connection::open(file)?;
    database.pragma_update(None, "cache_size", -((MEMORY >> 10) as i64))?;
    let columns = "text, id UNINDEXED, sender UNINDEXED, chat UNINDEXED, date UNINDEXED";
    database.execute(&format!("CREATE VIRTUAL TABLE messages USING fts5({columns})"), [])?;
    let transaction = database.transaction()?;
    let mut insert = transaction.prepare("INSERT INTO messages VALUES (?1, ?2, ?3, ?4, ?5)")?;
    messages::for_each(input, |Message { id, text, from, chat, date }| {
        Ok(insert.execute((text, id, from, chat, date)).map(drop)?)
    })?;
    drop(insert);
    println!("{}", transaction.last_insert_rowid());
    Ok(transaction.commit()?)
}

pub fn print_best(file: &Path, word: &str) -> Result<()> {
    let database = Connection::open(file)?;
    let select = format!("SELECT text FROM messages(?1) ORDER BY rank LIMIT {FIRST_HITS}");
    for text in database
        .prepare(&select)?
        .query_map([format!("\"{word}\"")], |row| row.get::<_, String>(0))?
    {
        println!("{}", text?);
    }
    Ok(())
}
