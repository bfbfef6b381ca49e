//! SQLite's FTS5, with its default tokenizer.

use std::path::Path;

use anyhow::Result;
use rusqlite::Connection;

use super::{FIRST_HITS, MEMORY};
use crate::sample::messages;

pub fn index_lines(file: &Path, text: &Path) -> Result<()> {
    let mut database = Connection::open(file)?;
    database.pragma_update(None, "cache_size", -((MEMORY >> 10) as i64))?;
    database.execute("CREATE VIRTUAL TABLE messages USING fts5(text)", [])?;
    let transaction = database.transaction()?;
    let mut insert = transaction.prepare("INSERT INTO messages VALUES (?1)")?;
    for message in messages(text)? {
        insert.execute([message?])?;
    }
    drop(insert);
    println!("{}", transaction.last_insert_rowid());
    Ok(transaction.commit()?)
}

pub fn print_best(file: &Path, word: &str) -> Result<()> {
    let database = Connection::open(file)?;
    let select = format!("SELECT text FROM messages(?1) ORDER BY rank LIMIT {FIRST_HITS}");
    for text in database.prepare(&select)?.query_map([word], |row| row.get::<_, String>(0))? {
        println!("{}", text?);
    }
    Ok(())
}
