//! What a field's name says about it: whether it is the text, the sender or the date, and how surely.

use crate::import::ImportOptions;

/// What a field can be to a message.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FieldRole {
    Id,
    Text,
    Sender,
    Chat,
    Date,
}

/// How surely a name has its role. The surest field that has a value takes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Rank {
    /// The name that `export` writes.
    Own,
    /// That name in another letter case.
    Recased,
    Usual,
    /// `time`, which may also be a duration or the time of day alone.
    Time,
    /// The field also stays under its own name, unless it is the text.
    Likely,
    Possible,
    /// It is no date by itself, but may be the time that a date lacks.
    TimeOfDay,
}

/// What a field's name says about it.
#[derive(Clone, Copy)]
pub(super) struct Meaning {
    pub(super) role: FieldRole,
    pub(super) rank: Rank,
}

/// The fields that the user has named, each by its name, its path or its column's number.
#[derive(Clone, Copy, Default, PartialEq)]
pub(in crate::import) struct Choices<'c> {
    pub(in crate::import) text: Option<&'c str>,
    pub(in crate::import) sender: Option<&'c str>,
    pub(in crate::import) date: Option<&'c str>,
    pub(in crate::import) chat: Option<&'c str>,
}

#[derive(Clone, Copy)]
pub(super) struct Choice<'c> {
    pub(super) role: FieldRole,
    pub(super) name: &'c str,
    pub(super) flag: &'static str,
}

impl<'c> Choices<'c> {
    pub(in crate::import) fn of(options: &'c ImportOptions) -> Choices<'c> {
        Choices {
            text: options.text_field.as_deref(),
            sender: options.from_field.as_deref(),
            date: options.date_field.as_deref(),
            chat: options.chat_field.as_deref(),
        }
    }

    pub(super) fn each(&self) -> impl Iterator<Item = Choice<'c>> + use<'c> {
        let choice = |role, name: Option<&'c str>, flag| Some(Choice { role, name: name?, flag });
        let all = [
            choice(FieldRole::Text, self.text, "‹text_field›"),
            choice(FieldRole::Sender, self.sender, "‹from_field›"),
            choice(FieldRole::Date, self.date, "‹date_field›"),
            choice(FieldRole::Chat, self.chat, "‹chat_field›"),
        ];
        all.into_iter().flatten()
    }

    /// What a field with this name is. A role that the user has given away goes to no other field.
    pub(super) fn meaning(&self, name: &str) -> Option<Meaning> {
        let exact = self.each().find(|choice| choice.name == name).map(|it| it.meaning());
        let recased = || {
            let is_same =
                |choice: &Choice| choice.name.trim().to_lowercase() == name.trim().to_lowercase();
            self.each().find(is_same).map(|it| Meaning { role: it.role, rank: Rank::Recased })
        };
        let is_free = |usual: &Meaning| self.each().all(|choice| choice.role != usual.role);
        exact.or_else(recased).or_else(|| usual_meaning(name).filter(is_free))
    }
}

impl Choice<'_> {
    pub(super) fn meaning(&self) -> Meaning {
        Meaning { role: self.role, rank: Rank::Own }
    }

    /// The place of the column that this gives by its number from 1.
    pub(super) fn column(&self) -> Option<usize> {
        self.name.parse::<usize>().ok()?.checked_sub(1)
    }
}

pub(super) fn own_role(name: &str) -> Option<FieldRole> {
    Some(match name {
        "id" => FieldRole::Id,
        "text" => FieldRole::Text,
        "from" => FieldRole::Sender,
        "chat" => FieldRole::Chat,
        "date" => FieldRole::Date,
        _ => return None,
    })
}

fn usual_meaning(name: &str) -> Option<Meaning> {
    if let Some(role) = own_role(name) {
        return Some(Meaning { role, rank: Rank::Own });
    }
    if name.len() > 64 {
        return None;
    }
    let letters = name.chars().filter(|letter| letter.is_alphanumeric());
    let plain: String =
        letters.flat_map(char::to_lowercase).filter(|&letter| letter != '\u{307}').collect();
    if let Some(role) = own_role(&plain) {
        let same_letters = name.trim().chars().count() == plain.len();
        let rank = if same_letters { Rank::Recased } else { Rank::Likely };
        return Some(Meaning { role, rank });
    }
    let (role, rank) = match plain.as_str() {
        "message" | "body" => (FieldRole::Text, Rank::Usual),
        "content" | "contents" | "msg" | "messagetext" | "messagebody" | "messagecontent"
        | "fulltext" | "تېكىست" | "ئۇچۇر" | "мәтін" | "хабарлама" | "билдирүү" | "текст"
        | "сообщение" | "matn" | "xabar" | "mesaj" | "metin" | "nộidung" | "tinnhắn" | "内容"
        | "消息" | "nachricht" | "mensaje" | "mensagem" | "texto" | "texte" => {
            (FieldRole::Text, Rank::Likely)
        }
        "comment" | "caption" | "sentence" | "tweet" => (FieldRole::Text, Rank::Possible),
        "sender" | "author" => (FieldRole::Sender, Rank::Usual),
        "sendername"
        | "authorname"
        | "fromname"
        | "ئەۋەتكۈچى"
        | "жіберуші"
        | "жөнөтүүчү"
        | "отправитель"
        | "автор"
        | "yuboruvchi"
        | "gönderen"
        | "kimden"
        | "ngườigửi"
        | "发送者"
        | "发件人"
        | "absender"
        | "remitente"
        | "expéditeur" => (FieldRole::Sender, Rank::Likely),
        "user" | "username" | "nick" | "speaker" | "name" => (FieldRole::Sender, Rank::Possible),
        "chatname" | "conversation" => (FieldRole::Chat, Rank::Likely),
        "channel" | "room" => (FieldRole::Chat, Rank::Possible),
        "messageid" | "msgid" => (FieldRole::Id, Rank::Likely),
        "timestamp" | "datetime" => (FieldRole::Date, Rank::Usual),
        "time" => (FieldRole::Date, Rank::Time),
        "createdat" | "sentat" | "timestampms" | "dateunixtime" | "messagedate" | "datesent"
        | "چېسلا" | "күні" | "дата" | "sana" | "tarih" | "ngày" | "日期" | "datum" | "fecha" => {
            (FieldRole::Date, Rank::Likely)
        }
        "ts" | "created" | "sent" | "ۋاقىت" | "уақыт" | "время" | "vaqt" | "saat" | "thờigian"
        | "时间" | "uhrzeit" | "hora" | "heure" => (FieldRole::Date, Rank::Possible),
        _ => return None,
    };
    Some(Meaning { role, rank })
}
