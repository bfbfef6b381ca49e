//! Stock tantivy: positions for the text, whole names and ids as terms, a fast date column and
//! every field stored, with its default merging, compression and caches.

use std::ops::Bound;
use std::path::Path;

use anyhow::{Context, Result};
use boghum::Language;
use tantivy::collector::{Collector, Count, TopDocs};
use tantivy::query::{BooleanQuery, Occur, PhraseQuery, Query, RangeQuery, TermQuery};
use tantivy::schema::{FAST, Field, IndexRecordOption, STORED, STRING, Schema, TEXT, Value};
use tantivy::time::format_description::well_known::Rfc3339;
use tantivy::time::{Duration, OffsetDateTime};
use tantivy::{
    DateTime, DocAddress, Document, Index, IndexReader, IndexWriter, Order, ReloadPolicy, Searcher,
    TantivyDocument, Term,
};

use super::{Answer, FIRST_HITS, MEMORY, tokens};
use crate::messages;
use crate::questions::{Clause, Question};
use crate::timing::threads;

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

/// Writes on as many threads and in as much memory as boghum does by default.
pub fn index(folder: &Path, input: &Path, language: Language) -> Result<()> {
    std::fs::create_dir(folder)?;
    let fields = Fields::new();
    let index = Index::create_in_dir(folder, fields.schema.clone())?;
    index.tokenizers().register("default", tokens::analyzer(language));
    // tantivy refuses to give a thread less than 15 MB.
    let mut writer: IndexWriter = index.writer_with_num_threads(threads().min(32), MEMORY)?;
    messages::for_each(input, |message| {
        let mut document = TantivyDocument::new();
        document.add_text(fields.text, &message.text);
        document.add_text(fields.id, &message.id);
        if let Some(sender) = &message.from {
            document.add_text(fields.from, sender);
        }
        if let Some(chat) = &message.chat {
            document.add_text(fields.chat, chat);
        }
        if let Some(date) = message.utc_date()? {
            document.add_date(fields.date, DateTime::from_utc(date));
        }
        Ok(writer.add_document(document).map(drop)?)
    })?;
    writer.commit()?;
    writer.wait_merging_threads()?;
    println!("{}", index.reader()?.searcher().num_docs());
    Ok(())
}

/// How tantivy gets both the count and the first hits.
#[derive(Clone, Copy)]
pub enum Passes {
    /// Both collectors see every hit, as in tantivy's examples and its Python package.
    One,
    /// It counts without scoring, which for one term is a look in the dictionary. Then it ranks, and
    /// may skip the blocks that cannot reach the first places.
    Two,
}

/// An open index.
pub struct Stock {
    fields: Fields,
    searcher: Searcher,
}

impl Stock {
    /// It searches on one thread, as it does by default.
    pub fn open(folder: &Path) -> Result<Stock> {
        let index = Index::open_in_dir(folder)?;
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
        let scored = |word: &str| -> Box<dyn Query> {
            Box::new(TermQuery::new(self.term(word), IndexRecordOption::WithFreqs))
        };
        let name = |field, name| {
            Box::new(TermQuery::new(Term::from_field_text(field, name), IndexRecordOption::Basic))
        };
        Ok(match clause {
            Clause::Word(word) | Clause::Without(word) => scored(word),
            Clause::AnyOf(words) | Clause::Bare { terms: words, .. } => match &words[..] {
                [only] => scored(only),
                _ => Box::new(BooleanQuery::new_multiterms_query(terms(words))),
            },
            Clause::WordAndOptional { word, optional } => {
                let mut clauses = vec![(Occur::Must, scored(word))];
                clauses.extend(optional.iter().map(|word| (Occur::Should, scored(word))));
                Box::new(BooleanQuery::new(clauses))
            }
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

    fn whole_query(&self, clauses: &[Clause]) -> Result<Box<dyn Query>> {
        if let [only] = clauses {
            return self.query(only);
        }
        let mut parts = Vec::new();
        for clause in clauses {
            let is_negated = matches!(clause, Clause::Without(_));
            parts
                .push((if is_negated { Occur::MustNot } else { Occur::Must }, self.query(clause)?));
        }
        Ok(Box::new(BooleanQuery::new(parts)))
    }

    /// The count, and where the hits that `first` picks are stored.
    fn collect<Key: Send + 'static>(
        &self,
        query: &dyn Query,
        first: impl Collector<Fruit = Vec<(Key, DocAddress)>>,
        passes: Passes,
    ) -> Result<(usize, Vec<DocAddress>)> {
        let (count, hits) = match passes {
            Passes::One => self.searcher.search(query, &(Count, first))?,
            Passes::Two => (query.count(&self.searcher)?, self.searcher.search(query, &first)?),
        };
        Ok((count, hits.into_iter().map(|(_, address)| address).collect()))
    }

    /// Builds the query, counts its hits and fetches the first ones.
    pub fn answer(&self, question: &Question, passes: Passes) -> Result<Answer> {
        let query = self.whole_query(&question.clauses)?;
        let first = TopDocs::with_limit(FIRST_HITS);
        let is_newest_first = question.kind.is_newest_first();
        let (count, addresses) = if is_newest_first {
            self.collect(
                &*query,
                first.order_by_fast_field::<DateTime>("date", Order::Desc),
                passes,
            )?
        } else {
            self.collect(&*query, first.order_by_score(), passes)?
        };
        let count = count as u64 + question.hits_without_term;
        let mut answer = Answer { count, fetched: addresses.len(), dates: Vec::new() };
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
