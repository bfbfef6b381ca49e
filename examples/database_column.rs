//! Keeps compressed text in a column of one's own, and filters the rows without decoding them.
//!
//! It needs none of the crate's features. A vector stands in for the database's BLOB column.

use boghum::{B16Decoder, B16Encoder, Matcher, Pattern, Table};

const MESSAGES: [&str; 4] = [
    "بۇ كىتابنى ئوقۇدۇم",
    "ئەتە مەكتەپتە كۆرۈشەيلى",
    "ئۇنىڭ كىتابى ئۈستەلنىڭ ئۈستىدە",
    "ھاۋا بۈگۈن ناھايىتى ياخشى 🌞",
];

fn to_blob(units: &[u16]) -> Vec<u8> {
    units.iter().flat_map(|unit| unit.to_le_bytes()).collect()
}

fn read_blob(blob: &[u8], units: &mut Vec<u16>) {
    units.clear();
    units.extend(blob.as_chunks().0.iter().copied().map(u16::from_le_bytes));
}

fn main() -> boghum::Result<()> {
    // Nothing in a row names its table, so keep the name in the schema. A built-in never changes.
    let table = Table::builtin("ug")?;

    // INSERT. An encoder takes far longer to make than to use, so one serves every row.
    let (mut encoder, mut units) = (B16Encoder::new(&table)?, Vec::new());
    let mut column = Vec::new();
    for message in MESSAGES {
        units.clear();
        encoder.encode(message, &mut units);
        column.push(to_blob(&units));
    }
    let (plain, stored) = (MESSAGES.concat().len(), column.concat().len());
    println!("{plain} bytes of UTF-8 take {stored}");

    // SELECT … WHERE text LIKE '%تاب%'. The pattern may begin and end inside a code.
    let mut matcher = Matcher::new(&table, &Pattern::literal("تاب")?);
    let (decoder, mut found) = (B16Decoder::new(&table)?, Vec::new());
    for (row, blob) in column.iter().enumerate() {
        read_blob(blob, &mut units);
        if matcher.is_match(&units) {
            let mut text = String::new();
            decoder.decode(&units, &mut text)?;
            println!("row {row}: {text}");
            found.push(text);
        }
    }
    assert_eq!(found, [MESSAGES[0], MESSAGES[2]]);
    Ok(())
}
