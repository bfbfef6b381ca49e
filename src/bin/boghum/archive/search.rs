//! `search`.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use boghum::{Archive, Order, Query, Zone};

use super::advice::after_search;
use super::hints;
use super::print::{PrintFlags, Printer};
use super::source::{SourceFlags, leave_open, with_shards};
use crate::failure::Failure;
use crate::terminal::note;

pub const EXAMPLES: &str = "\
Examples:
  boghum search كىتاب chats                     Every form of the word, in any script
  boghum search '\"ياخشى كىتاب\"' chats           These words in a row
  boghum search 'kitab* -from:Erkin date:2024' chats
  boghum search '(chay OR su) chat:work' chats mail --sort date
  boghum search --any 'ئەتە قاچان يولغا چىقىمىز؟' chats

A query also has *part*, *end, word~ (one slip), id:7 and date:2024-02..2024-03.";

/// The most characters shown of one message.
const SNIPPET: usize = 240;

#[derive(clap::Args)]
pub struct SearchArgs {
    /// Words, "phrases", wildcards and fields. Put -- before a query that begins with -
    query: String,
    /// Archives, folders of shards, compressed files or message files, searched as one collection
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Take QUERY as plain words, such as a pasted sentence, and rank the messages that hold any
    #[arg(long)]
    any: bool,
    /// The most hits to show, or 0 for all
    #[arg(long, value_name = "N", default_value_t = 10)]
    limit: usize,
    /// The order of the hits
    #[arg(long, value_name = "BY", default_value = "relevance")]
    sort: Sort,
    /// Show long messages whole, not as snippets
    #[arg(long)]
    full: bool,
    /// Also show, on standard error, the plan and the codes that the query became
    #[arg(long)]
    explain: bool,
    #[command(flatten)]
    print: PrintFlags,
    #[command(flatten)]
    source: SourceFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Sort {
    /// Best first
    Relevance,
    /// Newest first
    Date,
    /// Oldest first
    Oldest,
}

impl SearchArgs {
    /// Says whether there was a hit.
    pub fn run(mut self, zone: &Zone) -> Result<bool, Failure> {
        crate::wildcards::expand(&mut self.paths)?;
        hints::check_path_is_last("search", &self.query, &self.paths)?;
        let shards = with_shards(&self.paths)?;
        let paths: Vec<&Path> = shards.iter().flatten().map(PathBuf::as_path).collect();
        self.source.note_idle_flags(&paths);
        let query =
            if self.any { Query::any(&self.query) } else { Query::parse_in(&self.query, zone)? };
        let archives =
            paths.iter().map(|path| self.source.archive(path)).collect::<Result<Vec<_>, _>>()?;
        let search = Archive::search_all(&archives, &query)?;
        if self.explain {
            note(search.explain()?.trim_end());
        }
        let mut printer = Printer::new(&self.print, self.paths.len(), zone);
        if self.print.count {
            let mut rest = &archives[..];
            for (path, shards) in self.paths.iter().zip(&shards) {
                let own;
                (own, rest) = rest.split_at(shards.len());
                let count = if self.paths.len() == 1 {
                    search.count()
                } else {
                    Archive::search_all(own, &query)?.count()
                };
                printer.count(path, count)?;
            }
        } else {
            printer.details = true;
            printer.snippet = (!self.full).then_some(SNIPPET);
            self.show(&search, &paths, &archives, &mut printer)?;
        }
        printer.flush()?;
        if io::stdout().is_terminal() && !self.print.count && !printer.json {
            let shown = if self.limit == 0 { u64::MAX } else { self.limit as u64 };
            after_search(&search, shown, &self.query, self.any, &archives)?.iter().for_each(note);
        }
        let found = search.count() > 0;
        leave_open((search, archives));
        Ok(found)
    }

    fn show(
        &self,
        search: &boghum::Search,
        paths: &[&Path],
        archives: &[Archive],
        printer: &mut Printer,
    ) -> Result<(), Failure> {
        let order = match self.sort {
            Sort::Relevance => Order::Relevance,
            Sort::Date => Order::Date,
            Sort::Oldest => Order::Oldest,
        };
        let context = self.print.context;
        for hit in search.hits(order, ..if self.limit == 0 { usize::MAX } else { self.limit })? {
            let hit = hit?;
            let mut around = Vec::new();
            if context > 0 {
                printer.separate()?;
                let archive = &archives[hit.archive_index()];
                around = archive.conversation_by_date(hit.number(), context, context)?;
            }
            let path = paths[hit.archive_index()];
            let mut around = around.iter();
            let mut before = around.by_ref().take_while(|(number, _)| *number != hit.number());
            before.try_for_each(|(_, message)| printer.neighbour(path, message))?;
            printer.hit(path, &hit)?;
            around.try_for_each(|(_, message)| printer.neighbour(path, message))?;
        }
        Ok(())
    }
}
