//! Stock tantivy and SQLite FTS5 as programs, so that they too are timed as whole processes.

use std::path::{Path, PathBuf};

use anyhow::Result;
use rusqlite::Connection;
use tantivy::collector::TopDocs;
use tantivy::query::QueryParser;
use tantivy::schema::{STORED, Schema, TEXT};
use tantivy::{Document, Index, TantivyDocument, doc};

use crate::sample::messages;
use crate::timing::threads;

/// What boghum has by default.
const MEMORY: usize = 512 << 20;

/// Indexing prints the number of messages stored, and searching the ten best.
#[derive(clap::Subcommand)]
pub enum Peer {
    #[command(hide = true)]
    TantivyIndex { index: PathBuf, text: PathBuf },
    #[command(hide = true)]
    TantivySearch { index: PathBuf, words: String },
    #[command(hide = true)]
    Fts5Index { index: PathBuf, text: PathBuf },
    #[command(hide = true)]
    Fts5Search { index: PathBuf, words: String },
}

impl Peer {
    pub fn run(self) -> Result<()> {
        match self {
            Peer::TantivyIndex { index, text } => tantivy_index(&index, &text),
            Peer::TantivySearch { index, words } => tantivy_search(&index, &words),
            Peer::Fts5Index { index, text } => fts5_index(&index, &text),
            Peer::Fts5Search { index, words } => fts5_search(&index, &words),
        }
    }
}

fn tantivy_index(folder: &Path, text: &Path) -> Result<()> {
    let mut schema = Schema::builder();
    let field = schema.add_text_field("text", TEXT | STORED);
    let index = Index::create_in_dir(folder, schema.build())?;
    let mut writer = index.writer_with_num_threads(threads().min(8), MEMORY)?;
    for message in messages(text)? {
        writer.add_document(doc!(field => message?))?;
    }
    writer.commit()?;
    writer.wait_merging_threads()?;
    println!("{}", index.reader()?.searcher().num_docs());
    Ok(())
}

fn tantivy_search(folder: &Path, words: &str) -> Result<()> {
    let index = Index::open_in_dir(folder)?;
    let schema = index.schema();
    let mut parser = QueryParser::for_index(&index, vec![schema.get_field("text")?]);
    parser.set_conjunction_by_default();
    let reader = index.reader_builder().reload_policy(tantivy::ReloadPolicy::Manual).try_into()?;
    let searcher = tantivy::IndexReader::searcher(&reader);
    for (_, address) in
        searcher.search(&parser.parse_query(words)?, &TopDocs::with_limit(10).order_by_score())?
    {
        println!("{}", searcher.doc::<TantivyDocument>(address)?.to_json(&schema));
    }
    Ok(())
}

fn fts5_index(folder: &Path, text: &Path) -> Result<()> {
    let mut database = Connection::open(folder.join("fts5.db"))?;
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

fn fts5_search(folder: &Path, words: &str) -> Result<()> {
    let database = Connection::open(folder.join("fts5.db"))?;
    let mut select = database.prepare("SELECT text FROM messages(?1) ORDER BY rank LIMIT 10")?;
    for text in select.query_map([words], |row| row.get::<_, String>(0))? {
        println!("{}", text?);
    }
    Ok(())
}
