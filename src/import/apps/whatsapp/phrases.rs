//! What WhatsApp itself writes into a chat, as patterns for `wildcard`, parted by `|`.
//!
//! They are in English, Turkish, Russian, Chinese, Arabic, German, Dutch, Kazakh and Uzbek, and the
//! most common ones in some more languages. What is in doubt is kept as a message.

use crate::import::wildcard;

/// Every notice is shorter.
const MAX_NOTICE_BYTES: usize = 600;

/// Android's `<Media omitted>`, without its brackets.
const OMITTED_TAGS: &str = "media *|multimedia *|*média*|*medien*|*mídia*|*medya*|*медиа*|*وسائط*|*رسانه*|*媒体*|*媒體*|\
    *メディア*|*미디어*|*phương tiện*|*omitted*|Файл пропущен|Файл қосылған жоқ|Fayl o'tkazib yuborildi|\
    *dahil edilmedi|Archivo omitido|Fichier omis|省略*";

/// Android's note after the name of a file, without its brackets.
const ATTACHED_NOTES: &str = "file attached|dosya ekli|файл добавлен|文件附件|附件|الملف مرفق|Datei angehängt|\
    қосымша файл|файл тіркелді|fayl biriktirildi|附件檔案|archivo adjunt*|fichier joint|arquivo anexado|\
    bestand bijgevoegd";

/// The word beside the name of a file in iOS's `<attached: …>`.
const ATTACHED_TAGS: &str = "attached|eklendi|прикреплено|附件|المُرفق|المرفق|Anhang|angehängt|adjunto|pièce jointe|anexado|\
    bijgevoegd|bijlage";

/// The tag after an edited message, without its brackets.
const EDITED_TAGS: &str = "This message was edited|Bu mesaj düzenlendi|Сообщение изменено|Это сообщение *изменено|\
    这条消息已经过编辑|此消息已编辑|此訊息已*編輯|تم تعديل هذه الرسالة|Diese Nachricht wurde bearbeitet|\
    *хат өзгертілді|*xabar tahrirlan*|Se editó este mensaje|Ce message a été modifié|Mensagem editada|\
    Dit bericht is bewerkt|Mensaje editado|Esta mensagem foi editada|Questo messaggio è stato modificato|\
    Pesan ini *diedit";

/// What iOS writes, after a mark of direction, for a file that was not exported.
const OMITTED: &str = "image omitted|video omitted|video note omitted|audio omitted|sticker omitted|GIF omitted|\
    document omitted|Contact card omitted|\
    görüntü dahil edilmedi|video dahil edilmedi|ses dahil edilmedi|çıkartma dahil edilmedi|GIF dahil edilmedi|\
    belge dahil edilmedi|kişi kartı dahil edilmedi|\
    изображение отсутствует|видео отсутствует|аудиофайл отсутствует|стикер не добавлен|GIF отсутствует|\
    документ отсутствует|карточка контакта отсутствует|\
    图像已忽略|照片已忽略|视频已忽略|音频已忽略|贴图已忽略|贴图已省略|文件已忽略|文档已忽略|文档已省略|GIF*已被忽略|联系人卡片已忽略|\
    圖片已略去|圖像已省略|影片已略去|影片已省略|音訊已略去|音訊已省略|貼圖已略去|貼圖已忽略|文件已略去|\
    لم يتم إدراج *|تم حذف الملصقات|\
    Bild weggelassen|Video weggelassen|Audio weggelassen|Sticker weggelassen|GIF weggelassen|Dokument weggelassen|\
    Kontaktkarte ausgelassen|\
    afbeelding weggelaten|video weggelaten|audio weggelaten|sticker weggelaten|GIF weggelaten|\
    document weggelaten|Visitekaartje weggelaten";

/// The notices that stand under a sender's name, and that nobody would type.
const UNDER_A_NAME: &str = "This message was deleted|You deleted this message|This message was deleted by *admin*|\
    Missed voice call|Missed video call|live location shared|Waiting for this message|\
    Bu mesaj silindi|Bu mesajı sildiniz|Cevapsız sesli arama|Cevapsız görüntülü arama|Mevcut konum paylaşıldı|\
    Данное сообщение удалено|Это сообщение удалено|Вы удалили это сообщение|Вы удалили данное сообщение|\
    Пропущенный аудиозвонок|Пропущенный видеозвонок|Геоданные отправлены|\
    这条消息已被删除|此消息已删除|信息已删除|您已删除这条消息|你已删除这条消息|你已删除此消息|您删除这个信息|未接语音通话|未接视频通话|\
    此訊息已刪除|您已刪除此訊息|未接語音通話|未接視像通話|\
    تم حذف هذه الرسالة|لقد حذفت هذه الرسالة|لقد حذَفت هذه الرسالة|أنت حذفت هذه الرسالة|مكالمة صوتية فائتة|\
    مكالمة فيديو فائتة|تمت مشاركة الموقع المباشر|\
    Diese Nachricht wurde gelöscht|Du hast diese Nachricht gelöscht|Verpasster Sprachanruf|Verpasster Videoanruf|\
    Live-Standort wird geteilt|Diese Nachricht wurde von *Admin* gelöscht|\
    Du hast diese Nachricht als Admin gelöscht|You deleted this message as admin|\
    Dit bericht is verwijderd|Dit bericht is verwijderd door beheerder *|Je hebt dit bericht verwijderd|\
    U hebt dit bericht verwijderd|Gemiste spraakoproep|Gemiste video-oproep|live locatie gedeeld|\
    Бұл хат жойылды|Сіз бұл хатты жойдыңыз|Жауапсыз қоңырау|Жауапсыз видео қоңырау|қазіргі орынмен бөлісті|\
    Ushbu xabar o'chirildi|Siz ushbu xabarni o'chirdingiz|O'tkazib yub. *qo'ng'iroq|jonli joylashuv ulashildi|\
    Se eliminó este mensaje|Eliminaste este mensaje|Ce message a été supprimé|Mensagem apagada|\
    Vous avez supprimé ce message|Questo messaggio è stato eliminato|Hai eliminato questo messaggio";

/// The start of the notice that opens a chat, for a file that has lost its marks of direction.
const ENCRYPTION_NOTICES: [&str; 8] = [
    "Messages and calls are end-to-end encrypted.",
    "Mesajlar ve aramalar uçtan uca şifreli",
    "Сообщения и звонки защищены сквозным шифрованием.",
    "消息和通话已进行端到端加密",
    "消息和通话都进行端到端加密",
    "الرسائل والمكالمات مشفرة تمامًا بين الطرفين",
    "Nachrichten und Anrufe sind Ende-zu-Ende-verschlüsselt.",
    "Berichten en oproepen worden end-to-end versleuteld.",
];

/// A part of the notice that opens a chat.
const ENCRYPTED: [&str; 17] = [
    "end-to-end",
    "uçtan uca",
    "сквозным шифрованием",
    "端到端加密",
    "端对端加密",
    "端對端加密",
    "مشفرة تمام",
    "التشفير التام",
    "Ende-zu-Ende",
    "шифрлан",
    "шифрлау",
    "shifrlan",
    "extremo a extremo",
    "de bout en bout",
    "ponta a ponta",
    "رمزگذاری سرتاسری",
    "mã hóa đầu cuối",
];

/// The notices about a group or a contact. Android gives them no sender, and iOS a mark of direction.
const ABOUT_THE_CHAT: &str = "@ added @|@ removed @|@ left|@ was added|@ were added|@ was removed|@ joined using *|\
    @ joined from *|@ created group *|@ created this group|Group creator created *|@ changed the subject *|\
    @ changed the group *|@ changed this group's *|@ deleted this group's *|@ changed the settings *|\
    @ changed their phone number*|@ changed to +*|@ turned o* disappearing messages*|@ turned o* admin approval*|\
    @ updated the message timer*|@ pinned a message|@ started a call|@ started a video call|@ is a contact|\
    You're now an admin|You're no longer an admin|Your security code with *|You *blocked this *|\
    Disappearing messages were *|This business *|This chat is with *|You received a view once *|\
    * grubunu oluşturdu|* grubunu oluşturdunuz|@ sizi ekledi|* kişisini ekledi*|* kişisini çıkardı*|@ ayrıldı|\
    * bağlantısıyla katıldı*|* olarak değiştirdi*|* simgesini değiştirdi*|* güvenlik kodu* değişti*|\
    *üreli mesajlar* *|\
    * создал(-а) группу*|Вы создали группу*|* добавил(-а) *|* удалил(-а) *|* изменил(-а) *|* вышел(-ла)*|\
    * покинул(-а) *|Вы добавили @|Вы удалили @|Вы вышли|Вы изменили *групп*|Ваш код безопасности *|\
    *创建了*群组*|*添加了你|*邀请链接加入*|*更改了*群组*|*安全代码已更改*|*已成为联系人|*已退出|\
    *أنشأ* المجموعة*|*رمز أمانك*|*رابط الدعوة*|\
    * die Gruppe * erstellt|@ hat @ hinzugefügt|Du hast @ hinzugefügt|@ hat @ entfernt|Du hast @ entfernt|\
    * die Gruppe verlassen|* den Betreff * geändert|* das Gruppenbild *|* den Gruppennamen *|\
    * die Gruppenbeschreibung *|Deine Sicherheitsnummer *|@ ist ein Kontakt|\
    @ hat eine Nachricht fixiert|Du hast eine Nachricht fixiert|@ ha*t eine Nachricht angeheftet|\
    @ wurde hinzugefügt|@ ist *Einladungslink* beigetreten|Du bist jetzt *Admin|@ hat die Telefonnummer *|\
    @ ha*t selbstlöschende Nachrichten *|@ ha*t einen *anruf gestartet|Du hast diesen Kontakt *|\
    @ heeft @ toegevoegd|@ heeft @ verwijderd|Je hebt @ toegevoegd|Je hebt @ verwijderd|@ heeft je toegevoegd|\
    @ heeft u toegevoegd|@ heeft de groep *|@ heeft deze groep *|Je hebt de groep *|@ heeft de groeps* gewijzigd*|\
    @ heeft het onderwerp *|@ heeft een bericht vastgezet|Je hebt een bericht vastgezet|Je beveiligingscode voor *|\
    Je bent nu *beheerder|@ neemt deel via *|@ is een contact";

/// Calls, which iOS lists under a name and after a mark of direction.
const CALLS: &str = "Voice call|Video call|Voice call, *|Video call, *|Voice call. *|Video call. *|Missed * call*|\
    Silenced * call*|Group call|Group call, *|Group call. *|Group v* call|Group v* call, *|Group v* call. *|\
    Voice chat, *|Voice chat. *|\
    Sesli arama*|Görüntülü arama*|Cevapsız * arama*|Аудиозвонок*|Видеозвонок*|Пропущенный *звонок*|\
    语音通话*|视频通话*|未接*通话*|مكالمة صوتية*|مكالمة فيديو*|\
    Sprachanruf*|Videoanruf*|Verpasster *anruf*|Gruppen*anruf|Gruppen*anruf, *|Gruppen*anruf. *|\
    Spraakoproep*|Video-oproep*|Videogesprek, *|Videogesprek. *|Groepsoproep*|Gemiste *oproep*|Gemist *gesprek*";

/// The names of an export's file, folder or zip file, with `*` for the chat.
const FILE_NAMES: &str = "WhatsApp Chat with *|WhatsApp Chat - *|* ile WhatsApp Sohbeti|WhatsApp Sohbeti - *|\
    Чат WhatsApp с контактом *|Чат WhatsApp с *|与*的 WhatsApp 聊天|与*的WhatsApp聊天|与*的 WhatsApp 对话|\
    與*的 WhatsApp 對話|دردشة في واتساب مع *|محادثة واتساب مع *|دردشة واتساب مع *|WhatsApp Chat mit *|\
    WhatsApp-Chat mit *|Chat de WhatsApp con *|Discussion WhatsApp avec *|Conversa do WhatsApp com *|\
    Chat WhatsApp con *|Chat WhatsApp dengan *|Cuộc trò chuyện WhatsApp với *|\
    WhatsApp-chat met *";

/// A mark of direction, which WhatsApp puts around dates, names and numbers.
pub(super) fn is_mark(letter: char) -> bool {
    matches!(letter, '\u{200E}' | '\u{200F}' | '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}' | '\u{61C}' | '\u{FEFF}')
}

pub(super) fn bare(text: &str) -> &str {
    text.trim_matches(|letter: char| is_mark(letter) || letter.is_whitespace())
}

fn is_among(patterns: &str, text: &str) -> bool {
    let text = bare(text).trim_end_matches(['.', '。']);
    !text.contains('\n') && patterns.split('|').any(|pattern| wildcard::matches(pattern, text))
}

pub(super) fn is_notice_under_a_name(text: &str) -> bool {
    let opens_chat = || ENCRYPTION_NOTICES.iter().any(|start| bare(text).starts_with(start));
    (text.len() < 80 && is_among(UNDER_A_NAME, text)) || (!text.contains('\n') && opens_chat())
}

pub(super) fn is_about_encryption(text: &str) -> bool {
    ENCRYPTED.iter().any(|part| text.contains(part))
}

/// `text` without its marks of direction, and with plain spaces.
fn unmarked(text: &str) -> String {
    text.replace(is_mark, "").replace(['\u{A0}', '\u{202F}'], " ")
}

pub(super) fn is_about_the_chat(text: &str) -> bool {
    if text.len() >= MAX_NOTICE_BYTES {
        return false;
    }
    let plain = unmarked(text);
    is_about_encryption(text) || is_among(ABOUT_THE_CHAT, &plain) || is_among(CALLS, &plain)
}

/// Whether `text` is known as a notice of Android's. Somebody's list of plans may have a "Video
/// call" or an "end-to-end test" in the same place, so those do not count.
pub(super) fn is_notice_without_a_name(text: &str) -> bool {
    let is_long = text.len() > 60;
    text.len() < MAX_NOTICE_BYTES
        && ((is_long && is_about_encryption(text)) || is_among(ABOUT_THE_CHAT, &unmarked(text)))
}

/// Whether `text`, which iOS has put under the name of `sender` and after a mark, is a notice.
pub(super) fn is_marked_notice(text: &str, sender: &str) -> bool {
    if text.len() >= MAX_NOTICE_BYTES {
        return false;
    }
    let plain = unmarked(text);
    // `@` does not match a name in small letters, but the sender's is known to be one.
    let after_name = plain.strip_prefix(&unmarked(sender)).filter(|rest| rest.starts_with(' '));
    is_about_the_chat(text)
        || is_among(UNDER_A_NAME, &plain)
        || after_name.is_some_and(|rest| is_among(ABOUT_THE_CHAT, &format!("Name{rest}")))
}

/// The chat that a file with this `stem` holds.
pub(super) fn chat_in(stem: &str) -> Option<&str> {
    FILE_NAMES.split('|').find_map(|pattern| wildcard::starred(pattern, stem))
}

/// The text before the `<tag>` that `text` ends in, and that tag.
fn split_tag(text: &str) -> Option<(&str, &str)> {
    bare(text)
        .strip_suffix('>')
        .and(text.rsplit_once('<'))
        .map(|(before, tag)| (before, bare(tag).trim_end_matches('>')))
}

/// The file that iOS names in `<attached: 00000012-PHOTO.jpg>`, in any language. Turkish has the
/// word last, and no colon.
fn file_in_tag(tag: &str) -> Option<&str> {
    let (word, file) = tag.split_once([':', '：']).or(tag.rsplit_once(' ').map(|(a, b)| (b, a)))?;
    let file = bare(file);
    let is_numbered = wildcard::matches_any(&["000#-*", "*-WA0#.*"], file);
    (file.contains('.') && (is_numbered || is_among(ATTACHED_TAGS, word))).then_some(file)
}

/// The file that Android names in `IMG-20240301-WA0001.jpg (file attached)`, in any language.
fn file_in_line(line: &str) -> Option<&str> {
    let (file, note) = bare(line).strip_suffix(')')?.rsplit_once(" (")?;
    let file = bare(file);
    (is_among(ATTACHED_NOTES, note) || (file.contains("-WA0") && !file.contains(' ')))
        .then_some(file)
}

/// The file that a message's first line says is attached.
pub(super) fn attached_file(line: &str) -> Option<&str> {
    split_tag(line).and_then(|(_, tag)| file_in_tag(tag)).or_else(|| file_in_line(line))
}

/// Whether `tag`, which ends a message after the text `before`, says that it was edited.
fn is_mark_of_edit(before: &str, tag: &str) -> bool {
    // iOS puts a mark of direction before it, which shows it in any language.
    let is_marked = before.ends_with(" \u{200E}") || before.ends_with(" \u{200F}");
    let sentence = tag.trim_end_matches('.');
    let is_sentence = tag.len() < 120
        && (sentence.contains(' ') || !sentence.is_ascii())
        && !sentence
            .contains(|it: char| it.is_numeric() || it.is_ascii_punctuation() || it == '\n');
    is_among(EDITED_TAGS, tag) || (is_marked && is_sentence)
}

/// What somebody typed of `text`, which may be the caption of an attachment, or nothing.
pub(super) fn typed(mut text: &str) -> &str {
    let trimmed = |it| str::trim_end_matches(it, |letter| letter == ' ' || is_mark(letter));
    if let Some((before, _)) = split_tag(text).filter(|(before, tag)| is_mark_of_edit(before, tag))
    {
        text = trimmed(before);
    }
    // Android puts its placeholder on a line before the caption.
    let (first, caption) = text.split_once('\n').unwrap_or((text, ""));
    if let Some(file) = file_in_line(first) {
        return if bare(caption) == file { "" } else { caption };
    }
    let is_omitted = |(before, tag): (&str, &str)| {
        bare(before).is_empty()
            && !tag.contains("://")
            && !tag.contains('>')
            && is_among(OMITTED_TAGS, tag)
    };
    if split_tag(first).is_some_and(is_omitted) {
        return caption;
    }
    // iOS puts it after the caption, or after the name and size of a document.
    let attached =
        split_tag(text).filter(|(_, tag)| file_in_tag(tag).is_some()).map(|(before, _)| before);
    let omitted = || {
        let (before, last) =
            trimmed(text).rsplit_once(['\u{200E}', '\u{200F}']).unwrap_or(("", text));
        (last.len() < 80 && is_among(OMITTED, last)).then_some(before)
    };
    match attached.or_else(omitted).map(trimmed) {
        Some(before) if is_document(before) => "",
        Some(caption) => caption.trim_end_matches('\n'),
        None => text,
    }
}

/// Whether this is `ders.pdf` or `ders.pdf • 3 pages`, and so no caption.
fn is_document(text: &str) -> bool {
    const ENDINGS: &str =
        "csv doc docx epub json key m4a md mp3 mp4 pdf ppt pptx rar rtf txt vcf xls xlsx zip";
    let (name, size) = text.rsplit_once(" • ").unwrap_or((text, ""));
    let has_ending =
        |(_, ending): (&str, &str)| ENDINGS.split(' ').any(|it| it.eq_ignore_ascii_case(ending));
    let is_counted = size.starts_with(is_mark) && size.contains(char::is_numeric);
    !text.contains('\n')
        && !text.contains("://")
        && (is_counted || bare(name).rsplit_once('.').is_some_and(has_ending))
}
