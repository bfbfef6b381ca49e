use super::*;
use crate::index::NameField;

fn parse(source: &str) -> Result<Node> {
    super::parse(source, &Zone::default())
}

fn shown(node: &Node) -> String {
    let list = |nodes: &[Node], between| nodes.iter().map(shown).collect::<Vec<_>>().join(between);
    let value = |value: &TypedValue| match value {
        TypedValue::Words(text) => format!("<{text}>"),
        TypedValue::Whole(text) => format!("=<{text}>"),
    };
    let second = |at: &i128| at.div_euclid(1_000_000_000).clamp(i64::MIN.into(), i64::MAX.into());
    match node {
        Node::LoosePhrase(text) => format!("loose<{text}>"),
        Node::AnyWord(text) => format!("any<{text}>"),
        Node::Number(digits) => format!("number<{digits}>"),
        Node::Field(name, wanted) => format!("field.{name}{}", value(wanted)),
        Node::Word(text) | Node::Link(text) => format!("<{text}>"),
        Node::Phrase(text) => format!("phrase<{text}>"),
        Node::Wildcard(parts) => format!("like<{}>", parts.join("%")),
        Node::Fuzzy(text) => format!("near<{text}>"),
        Node::Name(NameField::Sender, name) => format!("from{}", value(name)),
        Node::Name(NameField::Chat, name) => format!("chat{}", value(name)),
        Node::Id(text) => format!("id<{text}>"),
        Node::Date(range) => format!("{:?}", second(range.start())..=second(range.end())),
        Node::And(nodes) => format!("[{}]", list(nodes, " & ")),
        Node::Or(nodes) => format!("[{}]", list(nodes, " | ")),
        Node::Not(node) => format!("!{}", shown(node)),
    }
}

fn check(cases: &[(&str, &str)]) {
    for (query, tree) in cases {
        assert_eq!(shown(&parse(query).expect(query)), *tree, "{query}");
    }
}

#[test]
fn operators_group_as_documented() {
    check(&[
        ("a b OR c AND d", "[[<a> & <b>] | [<c> & <d>]]"),
        ("(a OR b)c or", "[[<a> | <b>] & <c> & <or>]"),
        ("a NOT b NOT NOT c", "[<a> & !<b> & <c>]"),
        ("-\"a b\" -(c OR(d)) NOT(e)", "[!phrase<a b> & ![<c> | <d>] & !<e>]"),
        ("a* *b *c**d* *", "[like<a%> & like<%b> & like<%c%d%> & like<%>]"),
        ("(\"a b\"~) «c»~", "[loose<a b> & loose<c>]"),
        ("a (555) ٠١٤-2987 -1", "[<a> & [[<555> & <٠١٤-2987>] | number<5550142987>] & !<1>]"),
        ("555 014 a 2987", "[<555> & <014> & <a> & <2987>]"),
        ("a~ (b~1)", "[near<a> & near<b>]"),
        ("\u{200F}-\u{200E}سۇ\u{A0}\u{202B}OR\u{202C} چاي*\u{200F}", "[!<سۇ> | like<چاي%>]"),
    ]);
}

#[test]
fn quotes_come_in_many_shapes() {
    check(&[
        (
            "“a b” «c» »d« „e“ 「f」",
            "[phrase<a b> & phrase<c> & phrase<d> & phrase<e> & phrase<f>]",
        ),
        ("\"a OR (b*”", "phrase<a OR (b*>"),
        (r#"from:"a \"b\" ” \\" "c\d""#, r#"[from<a "b" ” \> & phrase<c\d>]"#),
    ]);
}

#[test]
fn fields_take_a_word_a_quote_or_a_group() {
    check(&[
        ("FROM:a -Chat:«b c» id:-7", "[from<a> & !chat<b c> & id<-7>]"),
        ("from: OR id:date:1*", "[from<OR> & id<date:1*>]"),
        ("from:(a OR \"b c\") d", "[[from<a> | from<b c>] & <d>]"),
        ("from:=a* chat:=(b OR \"c d\")", "[from=<a*> & [chat=<b> | chat=<c d>]]"),
        ("Field.To:a -field.room:=12 field.:b", "[field.To<a> & !field.room=<12> & <field.:b>]"),
        ("id:٤٢", "[id<٤٢> | id<42>]"),
        ("date:1970", "0..=31535999"),
        ("date:١٩٧٠-٠١-٠٢", "86400..=172799"),
        ("date:2024-02..2024/3", "1706745600..=1711929599"),
        ("date:..1969.12.31", "-9223372036854775808..=-1"),
        ("date:1970..", "0..=9223372036854775807"),
        ("date:0000..9999", "-62167219200..=253402300799"),
    ]);
}

#[test]
fn text_that_only_looks_like_syntax_is_text() {
    for text in
        ["12:30", "a-b", "to:me", "--help", "f(x)", "3~5", "~a", "*\u{FE0F}\u{20E3}", "ok:)"]
    {
        check(&[(text, &format!("<{text}>"))]);
    }
    for link in ["https://a.org/~b/c_(d)?e=*&f~", "a.org/b)", "http://a/(b"] {
        check(&[(link, &format!("<{link}>"))]);
    }
    check(&[
        ("(x OR https://a.org/b_(c))", "[<x> | <https://a.org/b_(c)>]"),
        ("a - b :) :-( ;))) ... -", "[<a> & <b>]"),
        ("(a :)) OR !!", "<a>"),
    ]);
}

#[test]
fn an_error_names_its_place_and_cause() {
    let cases = [
        ("سۇ \"b", 4, "never closed"),
        ("a (b (c)", 3, "never closed"),
        ("a(", 2, "never closed"),
        ("a b)", 4, "closes nothing"),
        (")", 1, "closes nothing"),
        ("a ()", 3, "empty"),
        ("a OR", 3, "OR needs"),
        ("(a AND)", 4, "AND needs"),
        ("OR a", 1, "before"),
        ("a NOT", 3, "negation"),
        ("a from:", 3, "needs a name"),
        ("chat:\"\"", 6, "needs a name"),
        ("from:ay*", 6, "whole words"),
        ("a*~", 1, "not both"),
        ("a~2", 1, "one edit"),
        ("\"a b\"~3", 6, "not with quotes"),
        ("\"a b\"*", 6, "not with quotes"),
        ("from:\"a b\"~", 6, "not with quotes"),
        ("from:=", 1, "needs a name"),
        ("date:2023-02-29", 6, "no such date"),
        ("date:1.2.2024", 6, "2024-02-29"),
        ("date:..", 6, "2024-02-29"),
        ("date:2024..2023", 6, "ends before"),
        (":)", 1, "grep"),
    ];
    for (query, position, cause) in cases {
        let error = parse(query).expect_err(query);
        let message = error.to_string();
        assert_eq!(error.kind(), ErrorKind::Query);
        assert!(message.starts_with(&format!("character {position} ")), "{query}: {message}");
        assert_eq!(error.position().map(|at| query[..at].chars().count() + 1), Some(position));
        assert!(message.contains(cause), "{query}: {message}");
    }
    assert_eq!(parse(" ").unwrap_err().to_string(), "the query is empty");
}

#[test]
fn the_caret_stands_under_the_place() {
    let message = parse("北\x1B (a").unwrap_err().to_string();
    assert_eq!(message.lines().skip(1).collect::<Vec<_>>(), ["  北\\u{1b} (a", "           ^"]);
    let long = format!("{0} ({0}", "a".repeat(1000));
    assert!(parse(&long).unwrap_err().to_string().len() < 200);
}

#[test]
fn limits_are_exact() {
    type OfSize = fn(usize) -> String;
    let queries: [(usize, OfSize); 4] = [
        (MAX_CHARACTERS, |count| "ك".repeat(count)),
        (MAX_TERMS, |count| "a ".repeat(count)),
        (MAX_DEPTH, |count| format!("{}a{}", "-(".repeat(count), ")".repeat(count))),
        (MAX_WILDCARD, |count| format!("{}*", "ك".repeat(count - 1))),
    ];
    for (limit, query) in queries {
        assert!(parse(&query(limit)).is_ok());
        assert_eq!(parse(&query(limit + 1)).unwrap_err().kind(), ErrorKind::Limit);
    }
    check(&[(&format!("{}a", "NOT ".repeat(2001)), "!<a>")]);
}

#[test]
fn any_text_is_parsed_or_refused_without_control_characters() {
    let pieces = [
        "a", "سۇ", " ", " ", "(", ")", "\"", "«", "”", "\\", "-", "*", "~", ":", "/", ".", "OR",
        "NOT", "from:", "field.", "=", "date:", "2024", "\u{200F}", "\x1B", "（",
    ];
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..50_000 {
        let query: String =
            (0..rng.usize(..9)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        if let Err(error) = parse(&query) {
            assert!(!error.to_string().contains(['\x1B', '\u{200F}']), "{query:?}");
        }
    }
}
