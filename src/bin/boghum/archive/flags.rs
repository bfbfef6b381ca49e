//! The flags that several commands share.

use std::path::PathBuf;

use boghum::{Codebook, DateOrder, Format, ImportOptions, Language, Query, WriteOptions, Zone};

use crate::allocator;
use crate::failure::Failure;

#[derive(clap::Args)]
pub struct ThreadsFlag {
    /// How many threads to use [default: one per core]
    #[arg(short = 'j', long, value_name = "N", default_value_t = 0, hide_default_value = true)]
    pub threads: usize,
}

#[derive(clap::Args)]
pub struct TableFlag {
    /// A built-in table's name, or the file of a table or a dictionary
    #[arg(long, value_name = "NAME|FILE")]
    table: Option<PathBuf>,
}

impl TableFlag {
    pub fn is_given(&self) -> bool {
        self.table.is_some()
    }

    pub fn open(&self) -> Result<Option<Codebook>, Failure> {
        Ok(self.table.as_ref().map(Codebook::open).transpose()?)
    }
}

#[derive(clap::Args)]
pub struct WhereFlag {
    /// Take only the messages that this query finds, as in `search`
    #[arg(id = "where", long = "where", value_name = "QUERY", allow_hyphen_values = true)]
    query: Option<String>,
}

impl WhereFlag {
    pub fn is_given(&self) -> bool {
        self.query.is_some()
    }

    pub fn query(&self, zone: &Zone) -> Result<Option<Query>, Failure> {
        let query = self.query.as_ref().map(|query| Query::parse_in(query, zone));
        query.transpose().map_err(|error| Failure::new(format!("--where: {error}")))
    }
}

// How message files are read.
#[derive(clap::Args)]
#[command(next_help_heading = "Reading message files")]
pub struct ReadFlags {
    /// The messages' language: ug, kk, ky, uz, tr, vi, or und for any other [default: ug]
    #[arg(long)]
    pub lang: Option<Language>,
    /// auto, lines, text (a file is one message), jsonl, csv, mbox, or an app: apple-mail, discord,
    /// element, facebook, google-chat, imessage, instagram, irc, line, qq, signal, skype, slack,
    /// sms, telegram, vk, wechat or whatsapp
    #[arg(long, default_value_t)]
    format: Format,
    /// The encoding of files that are neither UTF-8 nor UTF-16, such as gb18030 or windows-1251
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// The field that holds the text: its name, a path such as content.body, or a column's number
    #[arg(long, value_name = "NAME")]
    text_field: Option<String>,
    /// The same for the sender
    #[arg(long, value_name = "NAME")]
    from_field: Option<String>,
    /// The same for the date
    #[arg(long, value_name = "NAME")]
    date_field: Option<String>,
    /// The same for the chat
    #[arg(long, value_name = "NAME")]
    chat_field: Option<String>,
    /// How to read a date such as 01/02/2024: dmy, mdy or ymd
    #[arg(long, value_name = "ORDER")]
    date_order: Option<DateOrder>,
    /// The zone of times that have none, such as +06:00 or Asia/Urumqi [default: UTC]
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    timezone: Option<String>,
    /// Pass over each record or file that cannot be read, and say where it is and why
    #[arg(long)]
    skip_bad: bool,
}

impl ReadFlags {
    /// The names of the flags that were given.
    pub fn given(&self) -> impl Iterator<Item = &'static str> {
        let flags = [
            ("--lang", self.lang.is_some()),
            ("--format", self.format != Format::default()),
            ("--encoding", self.encoding.is_some()),
            ("--text-field", self.text_field.is_some()),
            ("--from-field", self.from_field.is_some()),
            ("--date-field", self.date_field.is_some()),
            ("--chat-field", self.chat_field.is_some()),
            ("--skip-bad", self.skip_bad),
            ("--date-order", self.date_order.is_some()),
            ("--timezone", self.timezone.is_some()),
        ];
        flags.into_iter().filter_map(|(name, is_given)| is_given.then_some(name))
    }

    pub fn options(&self) -> ImportOptions {
        let mut options = ImportOptions::default();
        options.format = self.format;
        options.encoding.clone_from(&self.encoding);
        options.text_field.clone_from(&self.text_field);
        options.from_field.clone_from(&self.from_field);
        options.date_field.clone_from(&self.date_field);
        options.chat_field.clone_from(&self.chat_field);
        options.skip_bad = self.skip_bad;
        options.date_order = self.date_order;
        options.timezone.clone_from(&self.timezone);
        options
    }
}

// How an archive is written.
#[derive(clap::Args)]
pub struct WriteFlags {
    /// The memory to stay within, such as 64M or 2G
    #[arg(long, value_name = "SIZE", default_value = "512M", value_parser = size)]
    memory: usize,
    #[command(flatten)]
    table: TableFlag,
    #[command(flatten)]
    pub threads: ThreadsFlag,
}

impl WriteFlags {
    pub fn options(&self) -> Result<WriteOptions, Failure> {
        let mut options = WriteOptions::default();
        options.memory = self.memory;
        allocator::stay_within(self.memory);
        options.table = self.table.open()?.map(|codebook| codebook.table().cloned()).transpose()?;
        Ok(options)
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let shift = match unit.to_ascii_uppercase().trim_end_matches('B').trim_end_matches('I') {
        "" => Some(0),
        "K" => Some(10),
        "M" => Some(20),
        "G" => Some(30),
        _ => None,
    };
    let bytes =
        number.trim().parse::<f64>().ok().zip(shift).map(|(n, shift)| n * f64::from(1 << shift));
    bytes
        .filter(|bytes| *bytes >= 0.0)
        .map(|bytes| bytes as usize)
        .ok_or("write a size such as 512M or 2G")
}
