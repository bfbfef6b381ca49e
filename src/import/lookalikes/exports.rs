//! The exports that are recognised but not read, and the files that belong to each.

use crate::import::apps::Head;
use crate::import::dates::leading_date;
use crate::import::shapes::{html, json};
use crate::import::wildcard;

/// An app's export that no reader fits. Its paths are patterns for `wildcard`.
pub(in crate::import) struct KnownExport {
    recognises: fn(&Head) -> bool,
    pub(in crate::import) what: &'static str,
    pub(in crate::import) advice: &'static str,
    /// Where the recognised file lies under the export's root, unless it is in the root itself.
    marks: &'static [&'static str],
    /// The export's other files under that root, besides a README.
    side_files: &'static [&'static str],
    /// Whether its messages are in `.js` files, which are otherwise passed over.
    pub(in crate::import) is_in_scripts: bool,
}

impl KnownExport {
    const ONE_FILE: KnownExport = KnownExport {
        recognises: |_| false,
        what: "",
        advice: "",
        marks: &[],
        side_files: &[],
        is_in_scripts: false,
    };

    /// The root, with its last `/`, of the export whose file was recognised at `path`.
    pub(in crate::import) fn root<'p>(&self, path: &'p str) -> &'p str {
        let marked = self.marks.iter().find_map(|mark| wildcard::before(mark, path));
        marked.unwrap_or_else(|| path.trim_end_matches(|letter| letter != '/'))
    }

    /// Whether the file at this path from the root is one of the export's side files.
    pub(in crate::import) fn holds(&self, path: &str) -> bool {
        let mut patterns = self.side_files.iter().chain(&["README*"]);
        patterns.any(|pattern| wildcard::matches_path(pattern, path))
    }
}

/// The known export that `head` begins.
pub(in crate::import) fn export(head: &Head) -> Option<&'static KnownExport> {
    KNOWN.iter().find(|known| (known.recognises)(head))
}

const AS_JSON: &str = "export it again as JSON";
const CONVERT: &str = "convert it to JSON Lines or CSV";

const SNAPCHAT: &str = "an export of Snapchat";
const SNAPCHAT_PAGES: [&str; 3] =
    ["html/chat_history.html", "html/chat_history/*.html", "html/snap_history.html"];
const SNAPCHAT_FILES: [&str; 7] = [
    "json/**",
    "html/**",
    "chat_media/**",
    "memories/**",
    "*_history.json",
    "account.json",
    "friends.json",
];

static KNOWN: [KnownExport; 14] = [
    KnownExport {
        recognises: |head| head.text.starts_with("========") && head.text.contains("Guild: "),
        what: "a Discord chat as text",
        advice: AS_JSON,
        side_files: &["*_Files/**"],
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: |head| is_page_with(head, &["chatlog__"]),
        what: "a Discord chat as HTML",
        advice: AS_JSON,
        side_files: &["*_Files/**"],
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: |head| {
            let is_numbered = wildcard::matches("message_#.html", head.source.file());
            is_page_with(head, if is_numbered { &["<div"] } else { &["_a6-g", "_2lej"] })
        },
        what: "a Facebook or Instagram chat as HTML",
        advice: AS_JSON,
        marks: &[
            "your_*/messages/*/*/message_#.html",
            "messages/*/*/message_#.html",
            "inbox/*/message_#.html",
        ],
        side_files: &["your_*/**", "messages/**", "inbox/**", "files/**", "**/no-data.txt"],
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: |head| is_page_with(head, &["mx_EventTile", "mx_RoomView"]),
        what: "an Element chat as HTML",
        advice: AS_JSON,
        side_files: &["files/**"],
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: |head| is_page_with(head, &["sent iMessage", ".iMessage"]),
        what: "an iMessage chat as HTML",
        advice: "export it again with -f txt",
        side_files: &["attachments/**"],
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: |head| {
            head.has("conversations.0.conversation") || head.has("conversation_state")
        },
        what: "an export of Google Hangouts",
        advice: "export Google Chat instead, which has taken over its chats",
        marks: &["Hangouts/*.json"],
        side_files: &["Hangouts/**"],
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: |head| {
            let first =
                head.text.trim_start().strip_prefix('{').and_then(|it| it.split('"').nth(1));
            first.is_some_and(|key| key.ends_with("@s.whatsapp.net") || key.ends_with("@g.us"))
        },
        what: "the JSON of WhatsApp-Chat-Exporter",
        advice: "use WhatsApp's own Export chat",
        side_files: &["WhatsApp/**", "AppDomainGroup-*/**"],
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: |head| {
            let start = head.text.trim_start();
            start.starts_with("window.YTD.") || start.starts_with("window.__THAR_CONFIG")
        },
        what: "a part of an archive from Twitter or X",
        advice: "to keep your posts, remove all before the first [ in tweets.js, and import that \
            file with ‹text_field tweet.full_text›",
        marks: &["data/*.js"],
        side_files: &["data/**", "assets/**", "*_media/**"],
        is_in_scripts: true,
    },
    KnownExport {
        recognises: |head| {
            let first = head.lines().next().unwrap_or_default();
            let cells: Vec<&str> =
                first.splitn(5, ',').map(|cell| cell.trim_matches('"')).collect();
            matches!(cells[..], [day, time, _, number, _]
                if number.starts_with('+') && leading_date(&format!("{day} {time}")).is_some())
        },
        what: "a Viber chat, which is a table without a header",
        advice: "add ‹date_field 1› ‹from_field 3› ‹text_field 5›",
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: |head| head.has("chatInfo") && head.has("chunked"),
        what: "the manifest of an export by qq-chat-exporter",
        advice: "import the folder that holds it",
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: |head| head.text.starts_with("BEGIN:VMSG"),
        what: "text messages in the vMessage format",
        advice: CONVERT,
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: is_snapchat_json,
        what: SNAPCHAT,
        advice: CONVERT,
        marks: &["json/*.json"],
        side_files: &SNAPCHAT_FILES,
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: |head| {
            let is_at_mark = |mark: &&str| wildcard::before(mark, head.source.path).is_some();
            SNAPCHAT_PAGES.iter().any(is_at_mark)
                && is_page_with(head, &["Snap", "snap", "Chat History"])
        },
        what: SNAPCHAT,
        advice: CONVERT,
        marks: &SNAPCHAT_PAGES,
        side_files: &SNAPCHAT_FILES,
        ..KnownExport::ONE_FILE
    },
    KnownExport {
        recognises: is_kakaotalk,
        what: "a KakaoTalk chat",
        advice: "export it on a Mac, which writes CSV, or convert it to JSON Lines or CSV",
        marks: &["KakaoTalk_Chat*/*.txt"],
        side_files: &["KakaoTalk_Chat*/**"],
        ..KnownExport::ONE_FILE
    },
];

fn is_page_with(head: &Head, marks: &[&str]) -> bool {
    html::root(head.text).is_some() && marks.iter().any(|mark| head.text.contains(mark))
}

/// Whether `head` begins a list of chats or snaps for each friend or, in older exports, for what
/// was received and what was sent.
fn is_snapchat_json(head: &Head) -> bool {
    json::outer_members(head.text).any(|(name, list)| {
        let has = |path: &str| json::peek(list, path).is_some();
        matches!(name, "Received Saved Chat History" | "Received Chat History")
            || (has("0.Media Type") && has("0.Created") && (has("0.From") || has("0.To")))
    })
}

/// Whether `head` begins with KakaoTalk's title and date, or with its messages in Korean.
fn is_kakaotalk(head: &Head) -> bool {
    // On iOS the title is the name of the file.
    const TITLES: [&str; 3] = ["*카카오톡*", "*KakaoTalk*", "Talk_*"];
    const SAVED: [&str; 2] = ["저장한 날짜*:*", "Date Saved*:*"];
    // Windows, Android, and two forms of iOS. `오*` is 오전 or 오후, before or after noon.
    const MESSAGES: [&str; 4] = [
        "[*] [오* #:#] *",
        "#년 #월 #일 오* #:#, * : *",
        "#. #. #. 오* #:#, * : *",
        "오* #:#, * : *",
    ];
    let lines: Vec<&str> =
        head.lines().map(str::trim).filter(|it| !it.is_empty()).take(10).collect();
    let top = &lines[..lines.len().min(3)];
    let has = |patterns: &[&str]| top.iter().any(|line| wildcard::matches_any(patterns, line));
    let has_title = has(&TITLES) || wildcard::matches_any(&TITLES, head.source.file());
    if has_title && has(&SAVED) {
        return true;
    }
    // The start of a line is enough, and bounds the work of a pattern with several stars.
    let is_message = |line: &str| {
        let start: String = line.chars().take(64).collect();
        wildcard::matches_any(&MESSAGES, &start)
    };
    let messages = lines.iter().filter(|line| is_message(line)).count();
    messages >= 2 && messages * 3 >= lines.len()
}
