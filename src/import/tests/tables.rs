//! CSV and its relatives.

use super::*;

pub(super) const TABLE: &str = "Date,Sender,Message,Note
31.01.2024 09:30,Aygül,\"a, \"\"b\"\"; c\",1
01.02.2024 10:00,Erkin, سالام ,
02.02.2024 10:00,Erkin,,photo
";

#[test]
fn a_table_reads_the_same_as_any_spreadsheet_saves_it() {
    let clean = read(TABLE);
    let wanted = [
        r#"{"text":"a, \"b\"; c","from":"Aygül","date":"2024-01-31T09:30:00Z","Note":"1"}"#,
        r#"{"text":" سالام ","from":"Erkin","date":"2024-02-01T10:00:00Z","Note":""}"#,
    ];
    assert_eq!(clean.json(), wanted);
    let separated =
        |separator: &str| TABLE.replace("a, ", "a#").replace(',', separator).replace('#', ", ");
    let saved = [
        separated(";"),
        separated("\t"),
        separated("|"),
        separated(", "),
        format!("sep=^\n{}", separated("^")),
        format!("Family chat;;;\n;;;\nDate;2024\nMessage;export\n\n{};;;\n", separated(";")),
        format!("\"Title\" of it\n{TABLE}Total,,,3\n"),
        format!("```csv\n{TABLE}```\n"),
        TABLE.replace('\n', ",\n"),
        TABLE.replace("Date,Sender,Message", "DATE ,\"sender\",text "),
        TABLE.replace(",1\n", ",1\n\n  \nDate,Sender,Message,Note\n"),
    ];
    for table in saved {
        assert_eq!(read(&table).messages, clean.messages, "{table}");
    }
}

#[test]
fn any_cell_comes_back_as_the_csv_crate_wrote_it() {
    let mut rng = fastrand::Rng::with_seed(6);
    let pieces = ["\"", ",", ";", "\n", "\r\n", " ", "a", "ئا", "\t"];
    let mut cell = || (0..rng.usize(..9)).map(|_| rng.choice(pieces).unwrap()).collect::<String>();
    let texts: Vec<String> = (0..20_000).map(|_| cell() + "x" + &cell()).collect();
    let mut writer = ::csv::Writer::from_writer(b"id,text\n".to_vec());
    texts.iter().for_each(|text| writer.write_record(["1", text]).unwrap());
    assert_eq!(read(writer.into_inner().unwrap()).texts(), texts);
}

#[test]
fn odd_columns_are_all_kept() {
    let found =
        read("Date\tTime\ttext\ttext\t\tn\tn\n2024-03-01\t09:30\t\"Yes\" she said\tb\tc\t1\t2\n");
    let wanted = r#"{"text":"\"Yes\" she said","date":"2024-03-01T09:30:00Z","source_text":"b","column_5":"c","n":"1","n_2":"2"}"#;
    assert_eq!(found.json(), [wanted]);
    assert_eq!(
        read_as("a.CSV", "Text\n\"a, b\"\nc, d\n", &with(|_| ())).unwrap().texts(),
        ["a, b", "c, d"]
    );
    assert_eq!(read("label,text\n1,a\n0,b\n").texts(), ["a", "b"]);
    assert_eq!(read("Дата;Автор;Текст\n2024-03-01;a;b\n").dates(), ["2024-03-01T00:00:00Z"]);
}

#[test]
fn a_table_that_would_be_misread_is_refused() {
    refused("in", "id,text\n1,a\n2,\"b\n3,c\n", &["in:3:", "quote"]);
    refused("in", "id,text\n1,a\n2,\"b\n3,\"c\"\n", &["in:3:", "quote"]);
    refused("in", "id,text\n1,\"a\nb\"\n2,b, c, d\n", &["in:4:", "4 cells"]);
    refused("a.csv", "ug,en\na,b\n", &["a.csv:1:", "--text-field", "\"ug\", \"en\""]);
    refused("a.csv", "1,hello\n2,message\n3,bye\n", &["a.csv:1:", "--text-field"]);
    refused("in", "date;from;words\n2024-01-01;a;b\n", &["in:1:", "--text-field"]);
    let chosen = with(|it| it.text_field = Some("ug".into()));
    assert_eq!(read_as("in", "ug,en\na,b\n", &chosen).unwrap().texts(), ["a"]);
}
