//! An app's JSON: an array of messages in a chat's object, which may be one of a list of chats.

use super::scan;
use crate::error::{Error, ErrorKind, Result};
use crate::import::bytes::Window;
use crate::import::outlet::Outlet;
use crate::import::shapes::described::{Chat, Fields, Record};
use crate::import::shapes::raw_json::Members;
use crate::import::source::Source;
use crate::import::spool::ImportSpool;

pub(in crate::import) struct JsonExport {
    /// The paths of the arrays of chats, in a file that holds several.
    pub(in crate::import) chats: &'static [&'static str],
    /// The key of a chat's messages, or nothing if each outermost object is a message. An outermost
    /// array always holds messages.
    pub(in crate::import) messages: &'static str,
    /// The keys of a chat's object that `chat` is given.
    pub(in crate::import) about_chat: &'static [&'static str],
    pub(in crate::import) chat: fn(&Record, &Source) -> Chat,
    pub(in crate::import) fields: Fields,
}

/// The reading of one file.
struct ExportPass<'e> {
    export: &'e JsonExport,
    /// Whether a list of chats or of messages has been found.
    has_list: bool,
    has_records: bool,
    /// Whether any record has had the app's fields.
    has_fitting: bool,
}

impl JsonExport {
    pub(in crate::import) const ONE_CHAT: JsonExport = JsonExport {
        chats: &[],
        messages: "messages",
        about_chat: &[],
        chat: |_, _| Chat::default(),
        fields: Fields::NONE,
    };

    pub(in crate::import) fn read(&self, window: &mut Window, outlet: &mut Outlet) -> Result<()> {
        let mut reading =
            ExportPass { export: self, has_list: false, has_records: false, has_fitting: false };
        let nameless = self.chat_from(&[], outlet);
        while let Some(first) = scan::next_outermost(window)? {
            let line = window.line();
            reading.has_list = first == b'[' || self.messages.is_empty();
            match first {
                b'[' => reading.messages(window, outlet, &nameless)?,
                _ if self.messages.is_empty() => {
                    let outcome = scan::app_record(window, outlet, |outlet, line, json| {
                        reading.message(outlet, line, json, &nameless)
                    });
                    scan::resume(window, outlet, outcome)?;
                }
                b'{' => reading.chat(window, outlet, self.chats)?,
                _ => return Err(scan::unexpected(window, "an object or an array")),
            }
            if !reading.has_list {
                return Err(no_messages(outlet, line));
            }
        }
        if reading.has_records && !reading.has_fitting {
            Err(no_messages(outlet, 1))
        } else {
            Ok(())
        }
    }

    fn chat_from(&self, about: &[About], outlet: &Outlet) -> Chat {
        let members = Members(about.iter().map(|it| (it.key.into(), it.json.as_str())).collect());
        (self.chat)(&Record::Object(&members), &outlet.source)
    }
}

fn no_messages(outlet: &Outlet, line: u64) -> Error {
    let why = "this has no chats or messages where its app puts them; export again with chats \
        ticked, or choose another ‹format›";
    outlet.error(line, ErrorKind::Input, why)
}

/// A member of a chat's object.
struct About {
    key: &'static str,
    json: String,
}

impl ExportPass<'_> {
    /// Reads the object at the front, which is a chat or holds lists of chats at these `paths`.
    fn chat(&mut self, window: &mut Window, outlet: &mut Outlet, paths: &[&str]) -> Result<()> {
        let (export, mut about) = (self.export, Vec::<About>::new());
        // Messages wait here while their chat's name may still follow them.
        let mut waiting = None;
        let outcome = scan::members(window, |window, key, first| {
            if key == export.messages && first == b'[' {
                self.has_list = true;
                let chat = export.chat_from(&about, outlet);
                if chat.name.is_some() || export.about_chat.is_empty() {
                    return self.messages(window, outlet, &chat);
                }
                let spool = waiting.get_or_insert_with(ImportSpool::new);
                return scan::elements(window, |window, _| {
                    scan::app_record(window, outlet, |_, line, json| {
                        spool.push(line, json.as_bytes())
                    })
                });
            }
            let Some(key) = export.about_chat.iter().find(|wanted| **wanted == key) else {
                return self.lists(window, outlet, paths, key, first);
            };
            let length = scan::measure(window)?.length;
            about.retain(|earlier| earlier.key != *key);
            about.push(About { key, json: outlet.text(window, length)?.into_owned() });
            window.advance(length);
            Ok(())
        });
        if let Some(spool) = waiting.filter(|_| outcome.is_ok() || outlet.job.skips_bad()) {
            let (chat, job) = (export.chat_from(&about, outlet), outlet.job);
            spool.drain(job, |line, json| {
                job.recover(self.message(outlet, line, &String::from_utf8_lossy(json), &chat))
            })?;
        }
        outcome
    }

    /// Reads the value of `key` if one of `paths` leads through it to chats, and else skips it.
    fn lists(
        &mut self,
        window: &mut Window,
        outlet: &mut Outlet,
        paths: &[&str],
        key: &str,
        first: u8,
    ) -> Result<()> {
        let deeper: Vec<&str> =
            paths.iter().filter_map(|path| path.strip_prefix(key)?.strip_prefix('.')).collect();
        match first {
            b'[' if paths.contains(&key) => {
                self.has_list = true;
                scan::elements(window, |window, first| match first {
                    b'{' => self.chat(window, outlet, &[]),
                    _ => Err(scan::unexpected(window, "a chat")),
                })
            }
            b'{' if !deeper.is_empty() => scan::members(window, |window, key, first| {
                self.lists(window, outlet, &deeper, key, first)
            }),
            _ => scan::skip(window),
        }
    }

    fn messages(&mut self, window: &mut Window, outlet: &mut Outlet, chat: &Chat) -> Result<()> {
        scan::elements(window, |window, _| {
            scan::app_record(window, outlet, |outlet, line, json| {
                self.message(outlet, line, json, chat)
            })
        })
    }

    fn message(&mut self, outlet: &mut Outlet, line: u64, json: &str, chat: &Chat) -> Result<()> {
        scan::with_members(outlet, line, json, |outlet, members| {
            let (record, fields) = (Record::Object(members), &self.export.fields);
            self.has_records = true;
            self.has_fitting = self.has_fitting || fields.fit(&record);
            fields.put(outlet, line, &record, chat)
        })
    }
}

/// Calls `each` with the outermost object of a side file, or with every one in its array.
pub(in crate::import) fn each_record(
    window: &mut Window,
    mut each: impl FnMut(&Record),
) -> Result<()> {
    let mut object = |window: &mut Window, _| {
        let length = scan::measure(window)?.length;
        let members = serde_json::from_str(window.text(length)?);
        each(&Record::Object(&members.map_err(|_| scan::unexpected(window, "an object"))?));
        window.advance(length);
        Ok(())
    };
    match scan::next_outermost(window)? {
        Some(b'[') => scan::elements(window, object),
        Some(first) => object(window, first),
        None => Ok(()),
    }
}
