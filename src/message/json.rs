//! A message as one line of JSON.

use std::io::{self, Write};

use super::Message;

impl Message {
    /// Writes the message as a JSON object on one line, without a line end.
    ///
    /// This is the form that `boghum export` prints and that importing reads back unchanged.
    pub fn write_json(&self, mut out: impl Write) -> io::Result<()> {
        out.write_all(b"{")?;
        if let Some(id) = self.id() {
            string(&mut out, "\"id\":", id)?;
            out.write_all(b",")?;
        }
        string(&mut out, "\"text\":", self.text())?;
        if let Some(sender) = self.sender() {
            string(&mut out, ",\"from\":", sender)?;
        }
        if let Some(chat) = self.chat() {
            string(&mut out, ",\"chat\":", chat)?;
        }
        if let Some(date) = self.date() {
            write!(out, ",\"date\":\"{date}\"")?;
        }
        for (name, json) in self.fields() {
            string(&mut out, ",", name)?;
            out.write_all(b":")?;
            out.write_all(json.as_bytes())?;
        }
        out.write_all(b"}")
    }
}

fn string(out: &mut impl Write, before: &str, text: &str) -> io::Result<()> {
    out.write_all(before.as_bytes())?;
    Ok(serde_json::to_writer(out, text)?)
}
