//! Tables: a header row, perhaps below titles, and a message in each row after it.

mod header;
mod rows;

use csv::StringRecord;

use super::bytes::{HEAD_BYTES, Window};
use super::lines::is_blank;
use super::outlet::Outlet;
use super::record::{self, Field, Value};
use super::{ImportOptions, Skip};
use crate::error::{ErrorKind, Result};
use header::Layout;
use rows::Rows;

/// Whether `head` begins a table of messages, and not prose with commas in it.
pub(super) fn recognises(head: &[u8], options: &ImportOptions) -> bool {
    Layout::find(head, options.text_field.as_deref()).is_some_and(|layout| layout.is_evident)
}

pub(super) fn read(window: &mut Window, outlet: &mut Outlet) -> Result<()> {
    let text_field = outlet.job.options.text_field.as_deref();
    let Some(layout) = Layout::find(window.peek(HEAD_BYTES)?, text_field) else {
        // Nothing but empty rows, unless they fill all that was looked at.
        let why =
            "the table has no header row near its start; to store its lines, add --format lines";
        let head = window.peek(HEAD_BYTES)?;
        let is_empty =
            head.len() < HEAD_BYTES && head.iter().all(|byte| b",; \t\r\n".contains(byte));
        return if is_empty { Ok(()) } else { Err(window.error(ErrorKind::Input, why)) };
    };
    for _ in 1..layout.line {
        let Some(line) = window.next_line()? else { break };
        let is_empty =
            window.text(line.text)?.chars().all(|it| it.is_whitespace() || ",;|\"".contains(it));
        outlet.skip(if is_empty { Skip::Blank } else { Skip::Notice });
        window.advance(line.with_end);
    }
    let mut rows = Rows::new(layout.dialect);
    let (mut header, mut row) = (StringRecord::new(), StringRecord::new());
    rows.next(window, &mut header)?;
    let names: Vec<&str> = header.iter().map(str::trim).collect();
    if !layout.has_text {
        let why = record::no_text_field(names.into_iter(), text_field);
        return Err(outlet.error(layout.line, ErrorKind::Input, why));
    }
    let meanings: Vec<_> = names.iter().map(|name| record::meaning(name, text_field)).collect();
    let numbered: Vec<String> =
        (1..=names.len()).map(|number| format!("column_{number}")).collect();
    while let Some(line) = rows.next(window, &mut row)? {
        // A code fence, or the mark that DOS programs end a file with.
        let is_ending = row.len() == 1 && matches!(&row[0], "```" | "\u{1A}");
        if is_ending || row.iter().all(is_blank) {
            outlet.skip(Skip::Blank);
        } else if names.len() > 1 && row == header {
            outlet.skip(Skip::Notice);
        } else if !row.iter().skip(names.len()).all(is_blank) {
            let why = format!(
                "this row has {} cells, but the header at line {} has {}; put double quotes around \
                 text that holds the separator, or add --format lines",
                row.len(),
                layout.line,
                names.len()
            );
            return Err(outlet.error(line, ErrorKind::Input, why));
        } else {
            let cells = row.iter().take(names.len()).enumerate();
            let fields = cells.filter(|&(at, cell)| !(names[at].is_empty() && is_blank(cell))).map(
                |(at, cell)| {
                    let name = if names[at].is_empty() { &numbered[at] } else { names[at] };
                    Field { name, meaning: meanings[at], value: Value::Cell(cell) }
                },
            );
            record::put(outlet, line, &fields.collect::<Vec<_>>())?;
        }
    }
    Ok(())
}
