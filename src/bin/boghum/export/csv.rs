//! CSV as Excel needs it: with a byte order mark, dates that it knows, and no cell that it would run.

use std::io::{self, Write};

use boghum::{Message, Zone};

use crate::clock::LocalTime;
use crate::terminal::counted;

/// Without the mark, Excel reads UTF-8 in the computer's old code page.
const HEADER: &str = "\u{FEFF}id,date,chat,from,text\r\n";
/// The most UTF-16 units in a cell. Excel spills more into a new row, where they could be a formula.
const MAX_CELL_UNITS: usize = 32_767;
const MAX_ROWS: u64 = 1 << 20;

pub struct Sheet {
    zone: Zone,
    rows: u64,
    /// The messages that took more than one row.
    long_messages: u64,
    row: String,
}

impl Sheet {
    pub fn begin(zone: &Zone, out: &mut impl Write) -> io::Result<Sheet> {
        out.write_all(HEADER.as_bytes())?;
        Ok(Sheet { zone: zone.clone(), rows: 1, long_messages: 0, row: String::new() })
    }

    /// Writes a row. What is too long for a cell goes on in the next, beside the same other cells.
    pub fn add(&mut self, message: &Message, out: &mut impl Write) -> io::Result<()> {
        let date = message.date().map(|date| LocalTime::new(date, &self.zone).to_string());
        let details = [message.id(), date.as_deref(), message.chat(), message.sender()];
        let [id, date, chat, sender] = details.map(Option::unwrap_or_default);
        let columns = [id, date, chat, sender, message.text()].map(cells);
        let rows = columns.iter().map(Vec::len).max().unwrap_or(1);
        for number in 0..rows {
            self.row.clear();
            for (column, cells) in columns.iter().enumerate() {
                let is_repeated = cells.len() == 1 && column + 1 < columns.len();
                let cell = cells.get(if is_repeated { 0 } else { number });
                self.row.push_str(if column == 0 { "" } else { "," });
                push_quoted(cell.map_or("", String::as_str), &mut self.row);
            }
            self.row.push_str("\r\n");
            out.write_all(self.row.as_bytes())?;
        }
        self.rows += rows as u64;
        self.long_messages += u64::from(rows > 1);
        Ok(())
    }

    pub fn warnings(&self) -> Vec<String> {
        let long = counted(self.long_messages, "message");
        let (rows, most) = (counted(self.rows, "row"), counted(MAX_ROWS, "row"));
        let warnings = [
            (self.long_messages > 0)
                .then(|| format!("{long} took several rows, being too long for a cell of Excel")),
            (self.rows > MAX_ROWS).then(|| format!("the file has {rows}, and Excel opens {most}")),
        ];
        warnings.into_iter().flatten().collect()
    }
}

/// Whether a spreadsheet could take a cell that begins so for a formula. Some pass over blanks
/// first, and East Asian ones take the wide signs too.
fn begins_formula(text: &str) -> bool {
    let is_blank = |c: char| c.is_whitespace() || c.is_control() || c == '"' || c == '\u{FEFF}';
    text.trim_start_matches(is_blank).starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠'])
}

/// Whether a formula would reach beyond itself: a function, another program or another sheet.
fn calls_something(formula: &str) -> bool {
    let after_name = |pair: &[u8]| pair[0].is_ascii_alphanumeric() && pair[1] == b'(';
    formula.as_bytes().windows(2).any(after_name) || formula.contains('|') && formula.contains('!')
}

/// A text as one or more cells, with an apostrophe wherever a formula could begin.
fn cells(text: &str) -> Vec<String> {
    // Where Excel expects semicolons between cells it ignores the quotes of all but the first, so
    // a cell begins after each semicolon and line break. Lists and smileys there are left alone.
    let mut guarded = String::with_capacity(text.len());
    for (place, piece) in text.split_inclusive([';', '\n', '\r']).enumerate() {
        if place > 0 && begins_formula(piece) && calls_something(piece) {
            guarded.push('\'');
        }
        guarded.push_str(piece);
    }
    let (mut cells, mut rest) = (Vec::new(), guarded.as_str());
    while cells.is_empty() || !rest.is_empty() {
        let (cell, after) = rest.split_at(fitting(rest));
        let needs_guard = cell.starts_with(['\t', '\r']) || begins_formula(cell);
        cells.push(if needs_guard { format!("'{cell}") } else { cell.to_owned() });
        rest = after;
    }
    cells
}

/// How many bytes of `text` fit in a cell after an apostrophe.
fn fitting(text: &str) -> usize {
    if text.len() < MAX_CELL_UNITS {
        return text.len();
    }
    let mut units = 0;
    let is_past = |&(_, c): &(usize, char)| {
        units += c.len_utf16();
        units >= MAX_CELL_UNITS
    };
    text.char_indices().find(is_past).map_or(text.len(), |(at, _)| at)
}

fn push_quoted(cell: &str, row: &mut String) {
    if cell.bytes().any(|byte| matches!(byte, b',' | b'"' | b'\n' | b'\r' | b';' | b'\t')) {
        row.extend(["\"", &cell.replace('"', "\"\""), "\""]);
    } else {
        row.push_str(cell);
    }
}
