//! Tables: a header row, perhaps below titles, and a message in each row after it.
//!
//! `header` finds that row and the separator in the start of a file, and `rows` reads the cells.

mod header;
mod rows;

use csv::StringRecord;

use super::described::{Chat, Fields, Record};
use super::lines::is_blank;
use super::meaning::{Choice, Choices, FieldRole, Meaning, Rank};
use super::record::{self, Field, FieldValue};
use crate::error::{ErrorKind, Result};
use crate::import::Skip;
use crate::import::bytes::{HEAD_BYTES, NOT_UTF8, Window};
use crate::import::outlet::Outlet;
use header::TableLayout;
use rows::{Rows, Start};

struct TableColumn {
    name: String,
    /// It has no name in the file, and so is left out where it is blank.
    is_unnamed: bool,
    meaning: Option<Meaning>,
}

/// Whether `head` begins a table of messages, and not prose with commas in it.
pub(in crate::import) fn recognises(head: &str, choices: &Choices) -> bool {
    TableLayout::find(head, choices).is_some_and(|layout| layout.is_evident)
}

/// Reads a table of the user's own.
pub(in crate::import) fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let choices = Choices::of(outlet.job.options);
    each_row(window, outlet, &choices, |outlet, line, cells| {
        record::put(outlet, line, cells).map(drop)
    })
}

/// Reads an app's table, whose columns are these `fields`.
pub(in crate::import) fn read_described(
    window: &mut Window,
    outlet: &mut Outlet,
    fields: &Fields,
) -> Result<()> {
    let choices = Choices { text: fields.text.first().copied(), ..Choices::default() };
    each_row(window, outlet, &choices, |outlet, line, cells| {
        fields.put(outlet, line, &Record::Row(cells), &Chat::default())
    })
}

fn each_row(
    window: &mut Window,
    outlet: &mut Outlet,
    choices: &Choices,
    put: impl Fn(&mut Outlet, u64, &[Field]) -> Result<()>,
) -> Result<()> {
    let head = window.peek(HEAD_BYTES)?;
    let Some(layout) = TableLayout::find(&String::from_utf8_lossy(head), choices) else {
        // Nothing but empty rows, unless they fill all that was looked at.
        let is_empty =
            head.len() < HEAD_BYTES && head.iter().all(|byte| b",; \t\r\n".contains(byte));
        let why = "the table has neither a header row near its start nor columns of the numbers \
            given; to store its lines, add ‹format lines›";
        return if is_empty { Ok(()) } else { Err(window.error(ErrorKind::Input, why)) };
    };
    skip_titles(window, outlet, layout.line)?;
    let (mut rows, mut row) = (Rows::new(layout.dialect), StringRecord::new());
    let (mut header, mut columns) = (StringRecord::new(), Vec::new());
    loop {
        let start = match rows.next(window, &mut row) {
            Ok(Some(start)) => start,
            Ok(None) => return Ok(()),
            Err(error) if columns.is_empty() => return Err(error),
            Err(error) => {
                outlet.recover(window, error)?;
                window.skip_line()?;
                continue;
            }
        };
        // A code fence, or the mark that DOS programs end a file with.
        let is_ending = row.len() == 1 && matches!(&row[0], "```" | "\u{1A}");
        if is_ending || row.iter().all(is_blank) {
            outlet.skip(Skip::Blank);
            continue;
        }
        if columns.is_empty() {
            let has_header = layout.line > 0;
            header = if has_header { row.clone() } else { row.iter().map(|_| "").collect() };
            check_text(outlet, &start)?;
            columns = columns_of(&header, choices);
            check_columns(outlet, start.line, &columns, &row, choices)?;
            if has_header {
                continue;
            }
        }
        if columns.len() > 1 && row == header {
            outlet.skip(Skip::Notice);
            continue;
        }
        let outcome = check_text(outlet, &start).and_then(|()| {
            if row.iter().skip(columns.len()).all(is_blank) {
                return put(outlet, start.line, &cells(&columns, &row));
            }
            let why = format!(
                "this row has {} cells, but the first has {}; put double quotes around text that \
                 holds the separator, or add ‹format lines›",
                row.len(),
                columns.len()
            );
            Err(outlet.error(start.line, ErrorKind::Input, why))
        });
        outlet.job.recover(outcome)?;
    }
}

/// Passes over the lines above the header.
fn skip_titles(window: &mut Window, outlet: &mut Outlet, header_line: u64) -> Result<()> {
    for _ in 1..header_line {
        let Some(line) = window.next_line()? else { break };
        let is_empty =
            window.text(line.text)?.chars().all(|it| it.is_whitespace() || ",;|\"".contains(it));
        outlet.skip(if is_empty { Skip::Blank } else { Skip::Notice });
        window.advance(line.with_end);
    }
    Ok(())
}

fn check_text(outlet: &Outlet, row: &Start) -> Result<()> {
    match (row.is_text, outlet.mends_text) {
        (true, _) => {}
        (false, true) => outlet.stray_bytes(row.line),
        (false, false) => return Err(outlet.error(row.line, ErrorKind::Input, NOT_UTF8)),
    }
    Ok(())
}

fn columns_of(header: &StringRecord, choices: &Choices) -> Vec<TableColumn> {
    let column = |(at, name): (usize, &str)| {
        let name = name.trim();
        // A number is a column's name if the header has it, and else its place.
        let is_place = |choice: &Choice| {
            choice.column() == Some(at) && header.iter().all(|it| it.trim() != choice.name)
        };
        let meaning = choices.each().find(is_place).map(|choice| choice.meaning());
        TableColumn {
            name: if name.is_empty() { format!("column_{}", at + 1) } else { name.to_owned() },
            is_unnamed: name.is_empty(),
            meaning: meaning.or_else(|| choices.meaning(name)),
        }
    };
    let mut columns: Vec<TableColumn> = header.iter().enumerate().map(column).collect();
    // The time of day may have a column of its own, which a chosen date still needs.
    let is_date = |meaning: Option<Meaning>| meaning.is_some_and(|it| it.role == FieldRole::Date);
    let date = columns.iter().position(|column| is_date(column.meaning));
    if let Some(next) =
        date.filter(|_| choices.date.is_some()).and_then(|at| columns.get_mut(at + 1))
    {
        let may_be_time = next.is_unnamed || is_date(Choices::default().meaning(&next.name));
        let time_of_day = Meaning { role: FieldRole::Date, rank: Rank::TimeOfDay };
        next.meaning = next.meaning.or(may_be_time.then_some(time_of_day));
    }
    columns
}

/// Checks that the text, and every other field that the user has chosen, has a column.
fn check_columns(
    outlet: &Outlet,
    line: u64,
    columns: &[TableColumn],
    first: &StringRecord,
    choices: &Choices,
) -> Result<()> {
    let fields: Vec<Field> =
        columns.iter().zip(first).map(|(column, cell)| column.field(cell)).collect();
    let has_text = fields.iter().any(|field| field.has_role(FieldRole::Text));
    let lacking = choices
        .each()
        .find(|choice| !choice.is_among(&fields))
        .map(|choice| choice.lacking(&fields));
    let fault = lacking.or_else(|| (!has_text).then(|| record::no_text_field(&fields)));
    fault.map_or(Ok(()), |why| Err(outlet.error(line, ErrorKind::Input, why)))
}

fn cells<'r>(columns: &'r [TableColumn], row: &'r StringRecord) -> Vec<Field<'r>> {
    let filled =
        columns.iter().zip(row).filter(|(column, cell)| !(column.is_unnamed && is_blank(cell)));
    filled.map(|(column, cell)| column.field(cell)).collect()
}

impl TableColumn {
    fn field<'r>(&'r self, cell: &'r str) -> Field<'r> {
        Field { name: &self.name, meaning: self.meaning, value: FieldValue::Cell(cell) }
    }
}
