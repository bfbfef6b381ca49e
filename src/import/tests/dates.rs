//! Spellings of dates, their order and their zones.

use super::*;
use crate::import::DateOrder;

fn table(dates: &[&str]) -> String {
    dates.iter().fold("date\ttext\n".to_owned(), |table, date| table + date + "\tx\n")
}

#[test]
fn usual_spellings_give_the_same_moment() {
    let spellings = [
        "2024-03-17T21:30:00Z",
        "2024-03-17 21:30",
        "2024-03-18T05:30:00+08:00",
        "2024-03-17T16:30:00.000-0500",
        "2024-03-18T03:00+05:30[Asia/Kolkata]",
        "20240317T213000Z",
        "20240317213000",
        "2024/3/17 21:30:00 UTC",
        "17.03.2024 21:30",
        "17/3/24, 21.30",
        "17-03-2024 21h30",
        "3/17/2024 9:30:00 PM",
        "3/17/24 9:30\u{202F}p.\u{A0}m.",
        "21:30 17/03/2024",
        "17 Mar 2024 21:30",
        "17-MAR-24 21:30",
        "March 17th, 2024 at 9:30pm",
        "Sun, 17 Mar 2024 13:30:00 PST",
        "Sun Mar 17 16:30:00 -0500 2024",
        "Mon Mar 18 2024 05:30:00 GMT+0800 (China)",
        "17 марта 2024 г., 21:30",
        "17 Mart 2024 Pazar ÖS 9:30",
        "17. März 2024 um 21:30 Uhr",
        "17 de marzo de 2024, 9:30 de la noche",
        "yakshanba, 17-mart, 2024 21:30:00 (UTC)",
        "domenica 17 marzo 2024 alle ore 21:30:00 UTC",
        "17 tháng 3 năm 2024 9:30 CH",
        "2024年3月17日 下午9:30",
        "2024年3月17日21时30分",
        "2024. 3. 17. 오후 9:30",
        "2024-يىلى 3-ئاينىڭ 17-كۈنى 21:30",
        "17-مارت، 2024 9:30 چ.ك",
        "١٧\u{200F}/٣\u{200F}/٢٠٢٤، ٩:٣٠ م",
        "۲۰۲۴/۰۳/۱۷ ۲۱:۳۰",
        "２０２４／３／１７ ２１：３０",
        "1710711000",
        "1710711000.0",
        "1710711000000",
        "1710711000000000",
        "45368.8958333333",
        "45368,895833",
    ];
    for spelling in spellings {
        let found = read_as("in", table(&[spelling]), &with(|_| ()));
        assert_eq!(
            found.map(|it| it.dates()).ok(),
            Some(vec!["2024-03-17T21:30:00Z".to_owned()]),
            "{spelling}"
        );
    }
    let found = read(table(&[
        "1/1/24 12:05 AM",
        "1/1/24 12:05 PM",
        "2024-02-29 24:00",
        "1969-12-31T23:59:59.25Z",
        "n/a",
    ]));
    let moments = [
        "2024-01-01T00:05:00Z",
        "2024-01-01T12:05:00Z",
        "2024-03-01T00:00:00Z",
        "1969-12-31T23:59:59.25Z",
        "",
    ];
    assert_eq!(found.dates(), moments);
}

#[test]
fn an_unclear_date_is_reported_and_not_guessed() {
    let unclear = [
        "31/02/2024",
        "2024-13-01",
        "17/03/2567",
        "1402/12/27",
        "2024-03-17 25:00",
        "2024-03-17 9:30 xy",
        "2024-03-17 9:30 CST",
        "1.71071E+12",
        "2024",
        "March 2024",
        "17/03",
    ];
    for date in unclear {
        let found = read(table(&["2024-01-01", date]));
        assert_eq!(found.dates()[1], "", "{date}");
        assert!(found.flaws[0].starts_with("in:3:") && found.flaws[0].contains(date));
    }
}

#[test]
fn the_file_or_the_user_settles_the_order() {
    let open = table(&["2020-05-05", "01/02/2024", "2020-06-06T10:00:00Z"]);
    refused("in", &open, &["in:3:", "--date-order"]);
    let second =
        |table: String, options| read_as("in", table, &options).unwrap().dates()[1].clone();
    assert_eq!(second(open.clone() + "13/02/2024\tx", with(|_| ())), "2024-02-01T00:00:00Z");
    assert_eq!(second(open.clone() + "02/13/2024\tx", with(|_| ())), "2024-01-02T00:00:00Z");
    assert_eq!(
        second(open, with(|it| it.date_order = Some(DateOrder::Mdy))),
        "2024-01-02T00:00:00Z"
    );
    assert_eq!(
        second(table(&["", "24/03/17"]), with(|it| it.date_order = Some(DateOrder::Ymd))),
        "2024-03-17T00:00:00Z"
    );
    refused("in", table(&["13/02/2024", "02/13/2024"]), &["in:3:", "line 2", "--date-order"]);
}

#[test]
fn messages_wait_in_order_for_a_late_answer() {
    let long = "x".repeat(1000);
    let rows: String = (0..10_000).map(|id| format!("{id},01/02/2024,{long},n\n")).collect();
    let file = format!("id,date,text,note\n{rows}10000,02/13/2024,last,n\n");
    let found = stream("in", file.as_bytes(), &with(|_| ())).unwrap();
    assert_eq!(
        found,
        stream("in", file.as_bytes(), &with(|it| it.date_order = Some(DateOrder::Mdy))).unwrap()
    );
    assert_eq!(found.messages.len(), 10_001);
}

#[test]
fn a_time_without_a_zone_is_in_the_given_one() {
    let file = table(&["2024-01-15 12:00", "2024-07-15 12:00", "2024-07-15 12:00Z", "1721044800"]);
    let hours = |zone: &str| {
        let found = read_as("in", &file, &with(|it| it.timezone = Some(zone.into()))).unwrap();
        found.dates().iter().map(|date| &date[11..16]).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(hours("Europe/Berlin"), "11:00 10:00 12:00 12:00");
    assert_eq!(hours("-03:30"), "15:30 15:30 12:00 12:00");
    for zone in ["+08:00", "+8", "+0800", "UTC+8"] {
        assert_eq!(hours(zone), "04:00 04:00 12:00 12:00");
    }
}
