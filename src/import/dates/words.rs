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

/// The forms that a long date has in Hungarian, Polish, Czech, Slovak, Slovene, Croatian, Serbian,
/// Bulgarian, Ukrainian, Romanian, Greek, Swedish, Danish, Finnish, Estonian, Latvian, Lithuanian,
/// Catalan, Filipino, Malay, Hebrew, Hindi and Thai. They count only in full, since their short forms
/// clash: `lip` is July in Polish and June in Croatian.
const WHOLE_MONTHS: [&str; 12] = [
    "január stycznia ledna januára siječnja јануар януари січня ianuarie ιανουαρίου tammikuuta \
     jaanuar janvāris sausio gener בינואר जनवरी มกราคม",
    "február lutego února februára veljače фебруар февруари лютого februarie φεβρουαρίου \
     helmikuuta veebruar februāris vasario febrer pebrero בפברואר फ़रवरी फरवरी กุมภาพันธ์",
    "március marca března marec ožujka березня martie μαρτίου marts maaliskuuta märts kovo març \
     marso mac במרץ मार्च มีนาคม",
    "április kwietnia dubna apríla travnja април квітня aprilie απριλίου huhtikuuta aprill \
     aprīlis balandžio d’abril באפריל अप्रैल เมษายน",
    "május maja května mája maj svibnja мај травня μαΐου toukokuuta maijs gegužės maig במאי मई \
     พฤษภาคม",
    "június czerwca června júna junij lipnja јун юни червня iunie ιουνίου kesäkuuta juuni \
     jūnijs birželio juny hunyo ביוני जून มิถุนายน",
    "július lipca července júla julij srpnja јул юли липня iulie ιουλίου heinäkuuta juuli \
     jūlijs liepos juliol hulyo julai ביולי जुलाई กรกฎาคม",
    "augusztus sierpnia srpna augusta kolovoza серпня αυγούστου augusti elokuuta augusts \
     rugpjūčio d’agost ogos באוגוסט अगस्त สิงหาคม",
    "szeptember września září septembra rujna septembar септембар септември вересня septembrie \
     σεπτεμβρίου syyskuuta septembris rugsėjo setembre setyembre בספטמבר सितंबर กันยายน",
    "október października října októbra oktobar октобар октомври жовтня octombrie οκτωβρίου \
     lokakuuta oktoober oktobris spalio d’octubre oktubre באוקטובר अक्टूबर अक्तूबर ตุลาคม",
    "listopada listopadu novembra studenoga studenog novembar новембар ноември листопада \
     noiembrie νοεμβρίου marraskuuta novembris lapkričio nobyembre בנובמבר नवंबर พฤศจิกายน",
    "grudnia prosince decembra prosinca decembar децембар декември грудня decembrie δεκεμβρίου \
     joulukuuta detsember decembris gruodžio desembre disyembre disember בדצמבר दिसंबर ธันวาคม",
];

const CROATIAN_WEEKDAYS: &str = "ponedjeljak utorak srijeda četvrtak petak subota nedjelja";

/// The month that `word` names in full or by its first three or more letters.
pub(super) fn month(word: &str) -> Option<i8> {
    static WHOLE: LazyLock<FxHashMap<&str, i8>> = LazyLock::new(|| {
        let each =
            |(number, names): (i8, &'static str)| names.split(' ').map(move |name| (name, number));
        (1..).zip(WHOLE_MONTHS).flat_map(each).collect()
    });
    if let Some(&number) = WHOLE.get(word) {
        return Some(number);
    }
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
        lunedì martedì mercoledì giovedì venerdì sabato domenica alle ore \
        hétfő kedd szerda csütörtök péntek szombat vasárnap \
        poniedziałek wtorek środa czwartek piątek sobota niedziela r o \
        pondělí úterý středa čtvrtek pátek neděle v pondelok utorok streda štvrtok piatok nedeľa \
        ponedeljek torek sreda četrtek petek nedelja ob ponedeljak u \
        понедељак уторак четвртак петак субота недеља у понеделник сряда четвъртък петък събота неделя \
        понеділок вівторок середа четвер пʼятниця п’ятниця неділя р о \
        luni marți miercuri joi vineri sâmbătă duminică \
        δευτέρα τρίτη τετάρτη πέμπτη παρασκευή σάββατο κυριακή στις \
        maandag dinsdag woensdag donderdag vrijdag zaterdag zondag \
        måndag tisdag onsdag torsdag fredag lördag söndag mandag tirsdag lørdag søndag den \
        maanantai tiistai keskiviikko torstai perjantai lauantai sunnuntai \
        maanantaina tiistaina keskiviikkona torstaina perjantaina lauantaina sunnuntaina \
        esmaspäev teisipäev kolmapäev neljapäev reede laupäev pühapäev kell \
        pirmdiena otrdiena trešdiena ceturtdiena piektdiena sestdiena svētdiena gada plkst \
        pirmadienis antradienis trečiadienis ketvirtadienis penktadienis šeštadienis sekmadienis \
        dilluns dimarts dimecres dijous divendres dissabte diumenge les \
        senin selasa rabu kamis jumat sabtu minggu pukul isnin khamis jumaat ahad pada \
        miyerkules huwebes biyernes sabado linggo nang \
        thứ hai ba tư sáu bảy chủ nhật \
        יום ראשון שני שלישי רביעי חמישי שישי שבת בשעה \
        सोमवार मंगलवार बुधवार गुरुवार शुक्रवार शनिवार रविवार को पर बजे \
        วันจันทร์ที่ วันอังคารที่ วันพุธที่ วันพฤหัสบดีที่ วันศุกร์ที่ วันเสาร์ที่ วันอาทิตย์ที่ \
        พ ค ศ เวลา น นาที วินาที";
    static WORDS: LazyLock<FxHashSet<&str>> =
        LazyLock::new(|| FILLERS.split(' ').chain(CROATIAN_WEEKDAYS.split(' ')).collect());
    WORDS.contains(word)
}

pub(super) fn is_croatian_weekday(word: &str) -> bool {
    CROATIAN_WEEKDAYS.split(' ').any(|weekday| weekday == word)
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
                 manhã madrugada 上午 凌晨 清晨 早上 午前 오전 새벽 πμ fm ap pg dop पूर्वाह्न सुबह לפנהצ ก่อนเที่ยง",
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
                 अपराह्न शाम אחהצ หลังเที่ยง",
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
