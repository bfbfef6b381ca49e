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

#[test]
fn long_dates_are_read_in_the_languages_of_google_takeout() {
    let spellings = [
        "2023. október 20., péntek 21:05:09 UTC",
        "piątek, 20 października 2023 21:05:09 UTC",
        "pátek 20. října 2023 v 21:05:09 UTC",
        "piatok 20. októbra 2023 o 21:05:09 UTC",
        "petak, 20. listopada 2023. u 21:05:09 (UTC)",
        "петък, 20 октомври 2023 г. в 21:05:09 ч. UTC",
        "пʼятниця, 20 жовтня 2023 р. о 21:05:09 UTC",
        "vineri, 20 octombrie 2023 la 21:05:09 UTC",
        "Παρασκευή 20 Οκτωβρίου 2023 στις 9:05:09 μ.μ. UTC",
        "vrijdag 20 oktober 2023 om 21:05:09 UTC",
        "fredag den 20. oktober 2023 kl. 21.05.09 UTC",
        "perjantai 20. lokakuuta 2023 klo 21.05.09 UTC",
        "reede, 20. oktoober 2023, kell 21:05:09 UTC",
        "piektdiena, 2023. gada 20. oktobris 21:05:09 UTC",
        "2023 m. spalio 20 d., penktadienis 21:05:09 UTC",
        "divendres, 20 d’octubre de 2023, a les 21:05:09 UTC",
        "Jumat, 20 Oktober 2023 pukul 21.05.09 UTC",
        "Biyernes, Oktubre 20, 2023 nang 9:05:09 PM UTC",
        "lúc 21:05:09 UTC Thứ Sáu, 20 tháng 10, 2023",
        "יום שישי, 20 באוקטובר 2023 בשעה 21:05:09 UTC",
        "शुक्रवार, 20 अक्टूबर 2023 को 9:05:09 pm UTC बजे",
        "วันศุกร์ที่ 20 ตุลาคม พ.ศ. 2566 เวลา 21 นาฬิกา 05 นาที 09 วินาที UTC",
        "2023年10月20日金曜日 21時05分09秒 UTC",
        "2023년 10월 20일 금요일 오후 9시 5분 9초 UTC",
        "2023年10月20日星期五 UTC 21:05:09",
    ];
    for spelling in spellings {
        assert_eq!(read(table(&[spelling])).dates(), ["2023-10-20T21:05:09Z"], "{spelling}");
    }
}

#[test]
fn a_month_that_two_languages_share_is_not_guessed() {
    let found =
        read(table(&["poniedziałek, 20 listopada 2023", "20. listopada 2023", "20 lip 2023"]));
    assert_eq!(found.dates(), ["2023-11-20T00:00:00Z", "", ""]);
}
