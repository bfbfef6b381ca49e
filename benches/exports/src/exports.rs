//! Exports as the apps lay them out, of made-up talk. A smaller one is the start of a larger one.

use std::fmt::Write;
use std::path::Path;
use std::{fs, io};

const SENDERS: [&str; 5] = ["Aygül", "Erkin", "دىلنۇر", "Bek", "Ana"];

/// How many files each chat has.
const PAGES: u64 = 20;

/// Messages of words drawn from a text, the same on every run.
pub struct Talk<'t> {
    words: Vec<&'t str>,
    random: fastrand::Rng,
    count: u64,
}

struct Said {
    number: u64,
    sender: &'static str,
    text: String,
}

impl<'t> Talk<'t> {
    pub fn new(text: &'t str) -> Option<Talk<'t>> {
        let words: Vec<&str> = text.split_whitespace().collect();
        (!words.is_empty()).then(|| Talk { words, random: fastrand::Rng::with_seed(1), count: 0 })
    }

    fn next(&mut self) -> Said {
        let length = self.random.usize(1..16);
        let words = (0..length).map(|_| self.words[self.random.usize(..self.words.len())]);
        let text = words.collect::<Vec<_>>().join(" ");
        self.count += 1;
        Said { number: self.count, sender: SENDERS[self.random.usize(..SENDERS.len())], text }
    }
}

#[derive(Clone, Copy)]
pub enum App {
    TelegramHtml,
    Facebook,
}

impl App {
    /// Writes files into `root` until they have so many `bytes`, and counts their messages.
    pub fn write(self, root: &Path, bytes: u64, mut talk: Talk) -> io::Result<u64> {
        let (mut written, mut files) = (0, 0);
        while written < bytes {
            let (chat, page) = (files / PAGES + 1, files % PAGES + 1);
            let (path, content) = match self {
                App::TelegramHtml => {
                    let page = if page == 1 { String::new() } else { page.to_string() };
                    (format!("chats/chat_{chat:03}/messages{page}.html"), telegram(chat, &mut talk))
                }
                App::Facebook => (
                    format!("messages/inbox/chat_{chat:03}/message_{page}.json"),
                    facebook(chat, &mut talk),
                ),
            };
            let path = root.join(path);
            fs::create_dir_all(path.parent().unwrap_or(root))?;
            fs::write(path, &content)?;
            written += content.len() as u64;
            files += 1;
        }
        Ok(talk.count)
    }
}

/// A page of 1,000 messages, as Telegram Desktop writes them.
fn telegram(chat: u64, talk: &mut Talk) -> String {
    let mut page = format!(
        "<!DOCTYPE html>\n<html>\n <body>\n  <div class=\"page_header\">\n   \
         <div class=\"text bold\">\nChat {chat}\n   </div>\n  </div>\n  \
         <div class=\"page_body chat_page\">\n   <div class=\"history\">\n"
    );
    for _ in 0..1000 {
        let Said { number, sender, text } = talk.next();
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        let [minute, hour, day] = [number % 60, number / 60 % 24, number / 1440];
        let [day, month, year] = [day % 28 + 1, day / 28 % 12 + 1, day / 336 + 2015];
        let _ = write!(
            page,
            r#"
     <div class="message default clearfix" id="message{number}">
      <div class="pull_left userpic_wrap">
       <div class="userpic userpic1" style="width: 42px; height: 42px">
        <div class="initials" style="line-height: 42px">
A
        </div>
       </div>
      </div>
      <div class="body">
       <div class="pull_right date details" title="{day:02}.{month:02}.{year} {hour:02}:{minute:02}:00 UTC+08:00">
{hour:02}:{minute:02}
       </div>
       <div class="from_name">
{sender}
       </div>
       <div class="text">
{text}
       </div>
      </div>
     </div>
"#
        );
    }
    page + "   </div>\n  </div>\n </body>\n</html>\n"
}

/// A file of 10,000 messages, newest first and before the chat's name, as Facebook writes them.
fn facebook(chat: u64, talk: &mut Talk) -> String {
    let message = |Said { number, sender, text }| {
        let (sender, text) = (bytewise(sender), bytewise(&text));
        let date = 1_700_000_000_000 - number * 60_007;
        format!(
            "    {{\n      \"sender_name\": \"{sender}\",\n      \"timestamp_ms\": {date},\n      \
             \"content\": \"{text}\",\n      \"is_geoblocked_for_viewer\": false\n    }}"
        )
    };
    let messages = (0..10_000).map(|_| message(talk.next())).collect::<Vec<_>>().join(",\n");
    format!(
        "{{\n  \"participants\": [{{\"name\": \"Ana\"}}],\n  \"messages\": [\n{messages}\n  ],\n  \
         \"title\": \"Chat {chat}\",\n  \"thread_path\": \"inbox/chat_{chat:03}\"\n}}\n"
    )
}

/// A JSON string's inside, in which each byte that is not plain ASCII has an escape of its own.
fn bytewise(text: &str) -> String {
    let mut json = String::new();
    for byte in text.bytes() {
        if (b' '..=b'~').contains(&byte) && !b"\"\\".contains(&byte) {
            json.push(byte.into());
        } else {
            let _ = write!(json, "\\u{byte:04x}");
        }
    }
    json
}
