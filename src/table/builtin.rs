//! The tables that are compiled in.

use std::sync::OnceLock;

use super::Table;
use crate::error::{Error, ErrorKind, Result};
use crate::lang::Language;

struct Builtin {
    name: &'static str,
    tsv: &'static str,
    table: OnceLock<Table>,
}

macro_rules! builtins {
    ($($name:literal),*) => {
        [$(Builtin {
            name: $name,
            tsv: include_str!(concat!("../../tables/", $name, ".tsv")),
            table: OnceLock::new(),
        }),*]
    };
}

/// In the order of their IDs, from 1. A released table never changes, so a new one goes last.
static BUILTINS: [Builtin; 8] =
    builtins!["ug", "ug-syllables", "ug-b12", "kk", "ky", "uz", "tr", "vi"];

impl Builtin {
    fn named(name: &str) -> Option<&'static Builtin> {
        BUILTINS.iter().find(|builtin| builtin.name.eq_ignore_ascii_case(name))
    }

    fn with_id(id: u8) -> Option<&'static Builtin> {
        BUILTINS.get(usize::from(id).checked_sub(1)?)
    }

    fn table(&self) -> Table {
        let parse = || Table::parse(self.tsv.as_bytes(), self.name);
        self.table.get_or_init(|| parse().expect("a test parses every built-in table")).clone()
    }
}

impl Table {
    /// The built-in table of this name: `ug`, `ug-syllables`, `ug-b12`, `kk`, `ky`, `uz`, `tr` or
    /// `vi`.
    pub fn builtin(name: &str) -> Result<Table> {
        Builtin::named(name).map(Builtin::table).ok_or_else(|| {
            let names = BUILTINS.each_ref().map(|builtin| builtin.name).join(", ");
            Error::new(ErrorKind::Table, format!("unknown table {name:?}: use one of {names}"))
        })
    }

    /// Every built-in table, in the order of their IDs.
    pub fn builtins() -> impl Iterator<Item = Table> {
        BUILTINS.iter().map(Builtin::table)
    }

    /// The built-in B16 table of pieces for `language`.
    ///
    /// A language without one gets `uz`, whose entries are in unaccented Latin letters.
    pub fn for_language(language: Language) -> Table {
        let builtin = Builtin::named(language.tag()).or_else(|| Builtin::named("uz"));
        builtin.unwrap_or(&BUILTINS[0]).table()
    }

    /// Its name, if it is built in.
    pub fn name(&self) -> Option<&'static str> {
        Builtin::with_id(self.id()).map(|builtin| builtin.name)
    }

    /// What an error message calls this table.
    pub(crate) fn label(&self) -> String {
        Table::label_of(self.id())
    }

    /// What an error message calls the table with this ID.
    pub(crate) fn label_of(id: u8) -> String {
        match Builtin::with_id(id) {
            Some(builtin) => format!("table {} (ID {id})", builtin.name),
            None => format!("table ID {id}"),
        }
    }

    pub(crate) fn builtin_with_id(id: u8) -> Option<Table> {
        Builtin::with_id(id).map(Builtin::table)
    }
}

/// The table `ug`.
impl Default for Table {
    fn default() -> Table {
        Table::for_language(Language::default())
    }
}
