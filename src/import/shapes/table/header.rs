//! Which row of a table is its header, and what separates its cells?

use std::cmp::Reverse;

use csv::StringRecord;

use super::rows::{Dialect, Rows};
use crate::import::bytes::Window;
use crate::import::shapes::lines::is_blank;
use crate::import::shapes::meaning::{Choices, FieldRole, Rank};

const SEPARATORS: [u8; 4] = [b',', b';', b'\t', b'|'];

/// The header is looked for in this many rows that are not empty, and judged by those below it.
const HEADER_ROWS: usize = 30;
const SAMPLE_ROWS: usize = 80;

pub(super) struct TableLayout {
    pub(super) dialect: Dialect,
    /// The line of the header, or 0 if there is none.
    pub(super) line: u64,
    /// The content alone shows that this is a table.
    pub(super) is_evident: bool,
}

struct TableRow {
    line: u64,
    cells: StringRecord,
}

impl TableRow {
    fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !is_blank(cell)).count()
    }
}

impl TableLayout {
    /// The likeliest header in `head`: the first of those that name the most parts of a message.
    pub(super) fn find(text: &str, choices: &Choices) -> Option<TableLayout> {
        let Some(last) = choices.each().filter_map(|choice| choice.column()).max() else {
            return TableLayout::with_header(text, choices);
        };
        // Columns that are chosen by number may still have a header: one of usual names, or of
        // numbers, as a data frame has.
        let by_name = |name: &&str| name.parse::<usize>().is_err();
        let named = Choices { text: choices.text.filter(by_name), ..Choices::default() };
        let usual = TableLayout::with_header(text, &named)
            .filter(|layout| layout.is_evident || named.text.is_some());
        usual.or_else(|| TableLayout::by_width(text, last + 1))
    }

    /// The separator that gives the rows of `text` one width most often, of at least `columns`.
    fn by_width(text: &str, columns: usize) -> Option<TableLayout> {
        let judged = [b',', b'|', b';', b'\t'].into_iter().filter_map(|separator| {
            let dialect = Dialect { separator, padded: false };
            let rows = sample(text, dialect);
            let first = &rows.first().filter(|first| first.cells.len() >= columns)?.cells;
            let percent =
                rows.iter().filter(|row| row.cells.len() == first.len()).count() * 100 / rows.len();
            let is_numbered = first
                .iter()
                .filter(|cell| !cell.is_empty())
                .zip(0..)
                .all(|(cell, at)| cell.parse() == Ok(at));
            let line = if is_numbered && first.len() > 1 { rows[0].line } else { 0 };
            Some(((first.len() > 1, percent), TableLayout { dialect, line, is_evident: true }))
        });
        judged.max_by_key(|(merit, _)| *merit).map(|(_, layout)| layout)
    }

    fn with_header(text: &str, choices: &Choices) -> Option<TableLayout> {
        let first = text.lines().next().unwrap_or_default().split('\r').next()?.trim_matches('"');
        let declared = match first.as_bytes() {
            [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', separator] if *separator != b'"' => {
                Some([*separator])
            }
            _ => None,
        };
        let mut best = None;
        for &separator in declared.as_ref().map_or(&SEPARATORS[..], |one| one) {
            let mut rows = sample(text, Dialect { separator, padded: false });
            rows.retain(|row| declared.is_none() || row.line > 1);
            for at in 0..rows.len().min(HEADER_ROWS) {
                let Some(HeaderCandidate { mut layout, has_text, roles }) =
                    judge(text, &rows, at, separator, choices)
                else {
                    continue;
                };
                layout.is_evident |= declared.is_some();
                let merit = (has_text, roles, Reverse(layout.line), rows[at].cells.len());
                if best.as_ref().is_none_or(|(known, _)| merit > *known) {
                    best = Some((merit, layout));
                }
            }
        }
        best.map(|(_, layout)| layout)
    }
}

/// The first rows of `text` that are not empty.
fn sample(text: &str, dialect: Dialect) -> Vec<TableRow> {
    let (mut window, mut reader) = (Window::new("", text.as_bytes()), Rows::new(dialect));
    let rows = std::iter::from_fn(|| {
        let mut cells = StringRecord::new();
        let line = reader.next(&mut window, &mut cells).ok()??.line;
        Some(TableRow { line, cells })
    });
    rows.filter(|row| row.filled() > 0).take(SAMPLE_ROWS).collect()
}

/// A row that may be the header.
struct HeaderCandidate {
    layout: TableLayout,
    has_text: bool,
    /// How many parts of a message it names.
    roles: usize,
}

/// Judges `rows[at]` as the header.
fn judge(
    text: &str,
    rows: &[TableRow],
    at: usize,
    separator: u8,
    choices: &Choices,
) -> Option<HeaderCandidate> {
    let header = &rows[at];
    // Prose has such words too, but with punctuation about them.
    let is_name = |name: &&str| {
        choices.each().any(|choice| choice.name == name.trim())
            || !name.contains(['.', '!', '?', ',', ';', '|'])
    };
    let meanings: Vec<_> = header
        .cells
        .iter()
        .filter(is_name)
        .filter_map(|name| choices.meaning(name.trim()))
        .collect();
    let names = |role| meanings.iter().any(|it| it.role == role);
    let roles =
        [FieldRole::Id, FieldRole::Text, FieldRole::Sender, FieldRole::Chat, FieldRole::Date]
            .into_iter()
            .filter(|&role| names(role))
            .count();
    // Rows of data above it would be dropped as titles, so one familiar word is not enough.
    let is_widest = rows[..at].iter().all(|title| title.filled() < header.filled());
    if at > 0 && (roles == 0 || (roles == 1 && !is_widest)) {
        return None;
    }
    let others = header.cells.iter().skip(1).filter(|name| !name.is_empty());
    let padded =
        others.map(|name| name.starts_with(' ')).reduce(|all, one| all && one).unwrap_or(false);
    // In a table of one column, a comma is text.
    let separator = if header.cells.len() == 1 { b'\x1F' } else { separator };
    let dialect = Dialect { separator, padded };
    let again = padded.then(|| sample(text, dialect));
    let below: Vec<_> =
        again.as_deref().unwrap_or(rows).iter().filter(|row| row.line > header.line).collect();
    let width = header.filled()..=header.cells.len() + 1;
    let alike = below.iter().filter(|row| width.contains(&row.cells.len())).count();
    let has_text = names(FieldRole::Text);
    let is_evident = if header.cells.len() == 1 {
        has_text && choices.text.is_some()
    } else if roles >= 2 {
        (has_text || alike > 0) && alike * 2 >= below.len() && at <= 12
    } else {
        let is_usual =
            meanings.iter().any(|it| it.role == FieldRole::Text && it.rank <= Rank::Likely);
        let is_exact = below.iter().all(|row| row.cells.len() == header.cells.len());
        let is_terse = header.cells.iter().all(|name| name.split_whitespace().count() <= 3);
        is_usual
            && is_terse
            && at <= 3
            && alike > 0
            && (if padded { is_exact && alike > 2 } else { alike * 10 >= below.len() * 9 })
    };
    Some(HeaderCandidate {
        layout: TableLayout { dialect, line: header.line, is_evident },
        has_text,
        roles,
    })
}
