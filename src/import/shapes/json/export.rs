//! An app's JSON: an array of messages in a chat's object, which may be one of a list of chats.

use super::links::{Directory, Links};
use super::nested::SeenMessages;
use super::scan;
use crate::error::{Error, ErrorKind, Result};
use crate::import::bytes::Window;
use crate::import::outlet::Outlet;
use crate::import::shapes::described::{Chat, Fields, Record};
use crate::import::shapes::raw_json::{self, Members};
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
    /// The key under which a message holds a list of further messages, such as its replies.
    pub(in crate::import) nested: Option<&'static str>,
    /// How the file itself gives names to the ids in its messages.
    pub(in crate::import) links: Option<Links>,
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
    directory: Directory,
    seen: SeenMessages,
}

impl JsonExport {
    pub(in crate::import) const ONE_CHAT: JsonExport = JsonExport {
        chats: &[],
        messages: "messages",
        about_chat: &[],
        chat: |_, _| Chat::default(),
        nested: None,
        links: None,
        fields: Fields::NONE,
    };

    pub(in crate::import) fn read(&self, window: &mut Window, outlet: &mut Outlet) -> Result<()> {
        let mut reading = ExportPass {
            export: self,
            has_list: false,
            has_records: false,
            has_fitting: false,
            directory: Directory::default(),
            seen: SeenMessages::default(),
        };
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
        // Messages wait here while the name of their chat or their sender may still follow them.
        let mut waiting = None;
        let links = export.links.as_ref();
        let mut has_names = false;
        self.directory = Directory::default();
        let outcome = scan::members(window, |window, key, first| {
            if key == export.messages && first == b'[' {
                self.has_list = true;
                let chat = export.chat_from(&about, outlet);
                let is_chat_known = chat.name.is_some() || export.about_chat.is_empty();
                return scan::elements(window, |window, _| {
                    scan::app_record(window, outlet, |outlet, line, json| {
                        let lacks_names =
                            !has_names && links.is_some_and(|links| links.may_need_list(json));
                        if is_chat_known && !lacks_names && waiting.is_none() {
                            return self.message(outlet, line, json, &chat);
                        }
                        waiting.get_or_insert_with(ImportSpool::new).push(line, json.as_bytes())
                    })
                });
            }
            // Programs in Go write an empty list as null.
            if key == export.messages && window.peek(4)? == b"null" {
                self.has_list = true;
            }
            if let Some(links) = links
                && links.is_list(key)
                && first == b'['
            {
                has_names = true;
                return self.names(window, outlet, links);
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

    /// Reads the list of names at the front.
    fn names(&mut self, window: &mut Window, outlet: &mut Outlet, links: &Links) -> Result<()> {
        scan::elements(window, |window, _| {
            scan::app_record(window, outlet, |outlet, line, json| {
                scan::with_members(outlet, line, json, |outlet, members| {
                    let noted = links.note(&Record::Object(members), &mut self.directory);
                    noted.map_err(|why| outlet.error(line, ErrorKind::Limit, why))
                })
            })
        })
    }

    /// Reads a record that stands among the messages, and those nested in it.
    fn message(&mut self, outlet: &mut Outlet, line: u64, json: &str, chat: &Chat) -> Result<()> {
        let export = self.export;
        scan::with_members(outlet, line, json, |outlet, members| {
            let record = Record::Object(members);
            self.has_records = true;
            if let Some(links) = &export.links
                && links.is_earlier_record(&record)
            {
                let noted = links.note(&record, &mut self.directory);
                return noted.map_err(|why| outlet.error(line, ErrorKind::Limit, why));
            }
            self.has_fitting = self.has_fitting || export.fields.fit(&record);
            let Some(key) = export.nested else { return self.put(outlet, line, members, chat) };
            let job = outlet.job;
            if !self.seen.is_copy(&record, &export.fields, chat) {
                job.recover(self.put(outlet, line, members, chat))?;
            }
            // The limit on the nesting of JSON bounds this recursion.
            raw_json::items(members.get(key).unwrap_or_default())
                .try_for_each(|inner| job.recover(self.message(outlet, line, inner, chat)))
        })
    }

    /// Passes on one message, with the names that the file has given to its ids.
    fn put(&self, outlet: &mut Outlet, line: u64, members: &Members, chat: &Chat) -> Result<()> {
        let fields = &self.export.fields;
        let record = Record::Object(members);
        let Some(links) = &self.export.links else {
            return fields.put(outlet, line, &record, chat);
        };
        let resolved = (links.resolve)(&record, &self.directory);
        for flaw in &resolved.flaws {
            outlet.flaw(line, flaw);
        }
        let added: Vec<_> = resolved
            .members
            .iter()
            .filter_map(|(name, text)| Some((*name, raw_json::quote(text.as_ref()?))))
            .collect();
        let added = added.iter().map(|(name, json)| ((*name).into(), json.as_str()));
        let members = Members(added.chain(members.0.iter().cloned()).collect());
        fields.put(outlet, line, &Record::Object(&members), resolved.chat.as_ref().unwrap_or(chat))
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
