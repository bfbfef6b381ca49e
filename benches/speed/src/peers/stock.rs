//! Stock tantivy: positions for the text, whole names and ids as terms, a fast date column and
//! every field stored, with its default merging, compression and caches.

use std::ops::Bound;
use std::path::Path;

use anyhow::{Context, Result};
use tantivy::collector::{Count, TopDocs};
use tantivy::query::{BooleanQuery, PhraseQuery, Query, RangeQuery, TermQuery};
use tantivy::schema::{FAST, Field, IndexRecordOption, STORED, STRING, Schema, TEXT, Value};
use tantivy::time::format_description::well_known::Rfc3339;
use tantivy::time::{Duration, OffsetDateTime};
use tantivy::{
    DateTime, DocAddress, Document, Index, IndexReader, IndexWriter, Order, ReloadPolicy, Searcher,
    TantivyDocument, Term,
};

use super::{Answer, FIRST_HITS, MEMORY, tokens};
use crate::chats;
use crate::sample::messages;
use crate::timing::threads;
use crate::workload::{Clause, Question};

struct Fields {
    schema: Schema,
    text: Field,
    id: Field,
    from: Field,
    chat: Field,
    date: Field,
}

impl Fields {
    fn new() -> Fields {
        let mut schema = Schema::builder();
        Fields {
            text: schema.add_text_field("text", TEXT | STORED),
            id: schema.add_text_field("id", STRING | STORED),
            from: schema.add_text_field("from", STRING | STORED),
            chat: schema.add_text_field("chat", STRING | STORED),
            date: schema.add_date_field("date", FAST | STORED),
            schema: schema.build(),
        }
    }
}

fn build(folder: &Path, fill: impl FnOnce(&Fields, &IndexWriter) -> Result<()>) -> Result<()> {
    std::fs::create_dir(folder)?;
    let fields = Fields::new();
    let index = Index::create_in_dir(folder, fields.schema.clone())?;
    index.tokenizers().register("default", tokens::analyzer());
    let mut writer = index.writer_with_num_threads(threads().min(8), MEMORY)?;
    fill(&fields, &writer)?;
    writer.commit()?;
    writer.wait_merging_threads()?;
    println!("{}", index.reader()?.searcher().num_docs());
    Ok(())
}

pub fn index_chats(folder: &Path, chats: &Path) -> Result<()> {
    build(folder, |fields, writer| {
        chats::for_each(chats, |message| {
            let mut document = TantivyDocument::new();
            document.add_text(fields.text, message.text);
            document.add_text(fields.id, message.id);
            document.add_text(fields.from, message.from);
            document.add_text(fields.chat, message.chat);
            let date = OffsetDateTime::parse(&message.date, &Rfc3339)?;
            document.add_date(fields.date, DateTime::from_utc(date));
            Ok(writer.add_document(document).map(drop)?)
        })
    })
}

pub fn index_lines(folder: &Path, text: &Path) -> Result<()> {
    build(folder, |fields, writer| {
        for message in messages(text)? {
            writer.add_document(tantivy::doc!(fields.text => message?))?;
        }
        Ok(())
    })
}

/// An open index.
pub struct Stock {
    fields: Fields,
    searcher: Searcher,
}

impl Stock {
    /// By default tantivy searches on one thread. With more it spreads the segments over a pool.
    pub fn open(folder: &Path, threads: usize) -> Result<Stock> {
        let mut index = Index::open_in_dir(folder)?;
        if threads > 1 {
            index.set_multithread_executor(threads)?;
        }
        let reader: IndexReader =
            index.reader_builder().reload_policy(ReloadPolicy::Manual).try_into()?;
        Ok(Stock { fields: Fields::new(), searcher: reader.searcher() })
    }

    pub fn messages(&self) -> u64 {
        self.searcher.num_docs()
    }

    pub fn segments(&self) -> usize {
        self.searcher.segment_readers().len()
    }

    /// How many messages hold this term.
    pub fn holders(&self, word: &str) -> u64 {
        self.searcher.doc_freq(&self.term(word)).unwrap_or(0)
    }

    fn term(&self, word: &str) -> Term {
        Term::from_field_text(self.fields.text, word)
    }

    /// Built directly, which is quicker than tantivy's parser.
    fn query(&self, clause: &Clause) -> Result<Box<dyn Query>> {
        let terms = |words: &[String]| words.iter().map(|word| self.term(word)).collect();
        let name = |field, name| {
            Box::new(TermQuery::new(Term::from_field_text(field, name), IndexRecordOption::Basic))
        };
        Ok(match clause {
            Clause::Word(word) => {
                Box::new(TermQuery::new(self.term(word), IndexRecordOption::WithFreqs))
            }
            Clause::AnyOf(words) => Box::new(BooleanQuery::new_multiterms_query(terms(words))),
            Clause::Phrase(words) => Box::new(PhraseQuery::new(terms(words))),
            Clause::Chat(chat) => name(self.fields.chat, chat),
            Clause::Sender(sender) => name(self.fields.from, sender),
            Clause::Id(id) => name(self.fields.id, id),
            Clause::Date(date) => {
                let is_year = date.len() == 4;
                let start = format!("{date}{}T00:00:00Z", if is_year { "-01-01" } else { "" });
                let start = OffsetDateTime::parse(&start, &Rfc3339)?;
                let end = if is_year {
                    start.replace_year(start.year() + 1)?
                } else {
                    start + Duration::DAY
                };
                let term = |date| Term::from_field_date(self.fields.date, DateTime::from_utc(date));
                Box::new(RangeQuery::new(Bound::Included(term(start)), Bound::Excluded(term(end))))
            }
        })
    }

    /// Builds the query, counts its hits and fetches the first ones.
    pub fn answer(&self, question: &Question) -> Result<Answer> {
        let query = match &question.clauses[..] {
            [only] => self.query(only)?,
            all => {
                let clauses = all.iter().map(|clause| self.query(clause)).collect::<Result<_>>()?;
                Box::new(BooleanQuery::intersection(clauses))
            }
        };
        let (first, is_newest_first) =
            (TopDocs::with_limit(FIRST_HITS), question.kind.is_newest_first());
        let (count, addresses): (usize, Vec<DocAddress>) = if is_newest_first {
            let newest = first.order_by_fast_field::<DateTime>("date", Order::Desc);
            let (count, hits) = self.searcher.search(&query, &(Count, newest))?;
            (count, hits.into_iter().map(|(_, address)| address).collect())
        } else {
            let (count, hits) = self.searcher.search(&query, &(Count, first.order_by_score()))?;
            (count, hits.into_iter().map(|(_, address)| address).collect())
        };
        let mut answer =
            Answer { count: count as u64, fetched: addresses.len(), dates: Vec::new() };
        for address in addresses {
            let document: TantivyDocument = std::hint::black_box(self.searcher.doc(address)?);
            if is_newest_first {
                let date = document.get_first(self.fields.date).and_then(|date| date.as_datetime());
                answer.dates.push(date.context("a hit has no date")?.into_timestamp_secs());
            }
        }
        Ok(answer)
    }

    pub fn print_best(&self, word: &str) -> Result<()> {
        let query = self.query(&Clause::Word(word.to_lowercase()))?;
        let best = TopDocs::with_limit(FIRST_HITS).order_by_score();
        for (_, address) in self.searcher.search(&query, &best)? {
            let document: TantivyDocument = self.searcher.doc(address)?;
            println!("{}", document.to_json(&self.fields.schema));
        }
        Ok(())
    }
}
