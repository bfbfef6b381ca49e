//! The words in dates: months, weekdays, times of day and zones, in lower case and without dots.

use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

/// English, Turkish, Uzbek, Russian, Kazakh, Uyghur, Arabic, German, French, Spanish, Portuguese,
/// Italian, Dutch and Indonesian.
const MONTHS: [&str; 12] = [
    "january ocak yanvar январь января қаңтар يانۋار يناير januar jänner janvier enero janeiro gennaio januari",
    "february şubat fevral февраль февраля ақпан فېۋرال فبراير februar février fevrier febrero fevereiro febbraio februari",
    "march mart март марта наурыз مارت مارس märz mrz mars marzo março maart mrt maret",
    "april nisan aprel апрель апреля сәуір ئاپرېل أبريل ابريل avril abril aprile",
    "may mayis май мая мамыр ماي مايو mai mayo maio maggio mei",
    "june haziran iyun июнь июня маусым ئىيۇن يونيو juni juin junio junho giugno",
    "july temmuz iyul июль июля шілде ئىيۇل يوليو juli juillet julio julho luglio",
    "august ağustos avgust август августа тамыз ئاۋغۇست أغسطس اغسطس août aout agosto augustus agustus",
    "september eylül sentabr sentyabr сентябрь сентября қыркүйек سېنتەبىر سبتمبر septembre septiembre setembro settembre",
    "october ekim oktabr oktyabr октябрь октября қазан ئۆكتەبىر أكتوبر اكتوبر oktober octobre octubre outubro ottobre",
    "november kasim noyabr ноябрь ноября қараша نويابىر نوفمبر novembre noviembre novembro",
    "december aralik dekabr декабрь декабря желтоқсан دېكابىر ديسمبر dezember décembre diciembre dezembro dicembre desember",
];

/// The month that `word` names in full or by its first three or more letters.
pub(super) fn month(word: &str) -> Option<i8> {
    word.chars().nth(2)?;
    let mut months =
        (1..).zip(MONTHS).filter(|(_, names)| names.split(' ').any(|name| name.starts_with(word)));
    months.next().filter(|_| months.next().is_none()).map(|(number, _)| number)
}

/// Whether `word` says nothing that the numbers do not: a weekday, "year", "at" and the like.
pub(super) fn is_filler(word: &str) -> bool {
    const FILLERS: &str = "t at of on the in st nd rd th er à às um uhr de del da la las klo kl om saat \
        г года год в ч ж жыл жылғы йил yil y ngày năm lúc يىلى يىل ئاينىڭ ئاي كۈنى سائەت في الساعة \
        年 月 日 号 년 월 일 星期 星期一 星期二 星期三 星期四 星期五 星期六 星期天 周 周一 周二 周三 周四 周五 周六 \
        曜 火曜 水曜 木曜 金曜 土曜 요 화요 수요 목요 금요 토요 \
        дүйсенбі сейсенбі сәрсенбі бейсенбі жұма сенбі жексенбі \
        dushanba seshanba chorshanba payshanba juma shanba yakshanba \
        الأحد الاثنين الثلاثاء الأربعاء الخميس الجمعة السبت \
        mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday sunday \
        пн вт ср чт пт сб вс понедельник вторник среда четверг пятница суббота воскресенье \
        pazartesi sali çarşamba perşembe cuma cumartesi pazar \
        دۈشەنبە سەيشەنبە چارشەنبە پەيشەنبە جۈمە شەنبە يەكشەنبە \
        montag dienstag mittwoch donnerstag freitag samstag sonntag \
        lundi mardi mercredi jeudi vendredi samedi dimanche \
        lunes martes miércoles jueves viernes sábado domingo \
        segunda terça quarta quinta sexta feira \
        lunedì martedì mercoledì giovedì venerdì sabato domenica alle ore";
    static WORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| FILLERS.split(' ').collect());
    WORDS.contains(word)
}

/// A part of the day, which turns an hour from 1 to 12 into one from 0 to 23.
#[derive(Clone, Copy)]
pub(super) enum PartOfDay {
    Morning,
    /// Either side of noon.
    Midday,
    Afternoon,
    /// Either side of midnight.
    Night,
}

impl PartOfDay {
    /// The period that these words name, joined without their dots and spaces.
    pub(super) fn named(words: &str) -> Option<PartOfDay> {
        const NAMES: [(PartOfDay, &str); 4] = [
            (
                PartOfDay::Morning,
                "am morning ص صباحا صباحًا صباحاً الصباح فجرًا قظ قبلازظهر چب چۈشتىنبۇرۇن öö öğledenönce \
                 sabah to то ertalab sa sáng тң таңкы таңғы таң дп утра vorm morgens vormittags mañana \
                 manhã madrugada 上午 凌晨 清晨 早上 午前 오전 새벽 πμ fm ap pg dop पूर्वाह्न सुबह לפנהצ",
            ),
            (
                PartOfDay::Midday,
                "noon 中午 дня mittags mediodía trưa दोपहर öğle öğlen ظهرًا ظهرا түскі талтүс \
                 kunduzi tushpayti",
            ),
            (
                PartOfDay::Afternoon,
                "pm afternoon evening م مساء مساءً المساء بعدالظهر بظ بعدازظهر چك چۈشتىنكېيىن ös \
                 öğledensonra akşam akşamüstü tk тк kechqurun ch chiều tối түштөнкийинки түстенкейінгі \
                 кешкі пп вечера nachm nachmittags abends tarde 下午 傍晚 午後 오후 μμ em ip ptg odp du \
                 अपराह्न शाम אחהצ",
            ),
            (
                PartOfDay::Night,
                "night midnight 晚上 半夜 午夜 ночи nachts mitternacht noche noite đêm 밤 रात gece \
                 geceyarisi ليلاً ليلًا ليلا منتصفالليل түнгі түнжарымы kechasi yarimtun",
            ),
        ];
        static PERIODS: LazyLock<FxHashMap<&str, PartOfDay>> = LazyLock::new(|| {
            let each = |(period, names): (PartOfDay, &'static str)| {
                names.split(' ').map(move |name| (name, period))
            };
            NAMES.into_iter().flat_map(each).collect()
        });
        PERIODS.get(words).copied()
    }

    pub(super) fn hour(self, hour: i64) -> Option<i64> {
        let afternoon = match self {
            PartOfDay::Morning => false,
            PartOfDay::Midday => !(10..12).contains(&hour),
            PartOfDay::Afternoon => true,
            PartOfDay::Night => hour >= 6 && hour != 12,
        };
        (hour <= 12 || afternoon).then_some(if hour > 12 {
            hour
        } else {
            hour % 12 + 12 * i64::from(afternoon)
        })
    }
}

/// The hours ahead of UTC of a zone whose abbreviation has one usual meaning.
pub(super) fn zone(word: &str) -> Option<i32> {
    Some(match word {
        "z" | "ut" | "utc" | "gmt" => 0,
        "cet" => 1,
        "cest" | "eet" => 2,
        "eest" | "msk" | "trt" => 3,
        "hkt" => 8,
        "jst" | "kst" => 9,
        "edt" => -4,
        "est" | "cdt" => -5,
        "mdt" => -6,
        "mst" | "pdt" => -7,
        "pst" => -8,
        _ => return None,
    })
}
