//! The traits that embedders rely on. Losing one stops this file from compiling.

use std::fmt::Debug;
use std::fs::File;

use boghum::*;

fn shared<T: Send + Sync + Debug + 'static>() {}

fn value<T: Clone + Send + Sync + Debug + 'static>() {}

#[test]
fn the_codecs_and_the_matcher_cross_threads() {
    shared::<(B16Encoder, B16Decoder, DatagramEncoder, DatagramDecoder)>();
    shared::<(Trainer, DictionaryTrainer, CompressedGrep<File>)>();
    value::<(Table, Dictionary, Codebook, Scheme, EntryKind, Framing, Language)>();
    value::<(Pattern, PatternOptions, Matcher, CompressedLine, CompressedStats, ErrorKind)>();
}

#[test]
fn an_error_goes_into_the_usual_box_and_comes_back() {
    let boxed: Box<dyn std::error::Error + Send + Sync> = Table::builtin("?").unwrap_err().into();
    assert_eq!(boxed.downcast_ref::<Error>().map(Error::kind), Some(ErrorKind::Table));
}

#[cfg(feature = "archive")]
#[test]
fn an_archive_and_its_results_cross_threads() {
    // A writer holds the caller's progress function, which need not be `Sync`.
    fn moved<T: Send + Debug + 'static>() {}
    moved::<Writer>();
    shared::<(Search, Grep)>();
    value::<(Archive, WriteOptions, Summary, Stats, Message, Timestamp, Query, Order, Hit)>();
    value::<(Import, SearchStatistics, Deletions)>();
    #[cfg(feature = "import")]
    value::<(ImportOptions, Format, DateOrder)>();
}
