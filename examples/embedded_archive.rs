//! Keeps a program's messages in an archive on disk: adds, searches, greps and deletes.

use std::error::Error;

use boghum::{Archive, Language, Message, Order, Pattern};

const CHAT: [(&str, &str, &str); 4] = [
    ("2024-03-01T09:30:00Z", "Aygül", "بۇ كىتابنى ئوقۇدۇم"),
    ("2024-03-01T09:32:00Z", "Erkin", "Kitabingni manga bérip turamsen?"),
    ("2024-03-01T09:35:00Z", "Aygül", "بولىدۇ، ئەتە كىتابخانىدا كۆرۈشەيلى"),
    ("2024-03-02T14:00:00Z", "Erkin", "مەن يېتىپ كەلدىم"),
];

fn main() -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("chats");
    let archive = match Archive::exists(&path) {
        true => Archive::open(&path)?,
        false => Archive::create(&path, Language::Uyghur)?,
    };

    // A commit waits for the disk, so it pays to add many messages to one writer.
    let mut writer = archive.writer()?;
    for (date, sender, text) in CHAT {
        writer.add(Message::new(text).with_sender(sender).with_date(date.parse()?))?;
    }
    writer.commit()?;

    // A search finds a word in all its forms and scripts, but not the words derived from it.
    let search = archive.search(&"kitab date:2024-03".parse()?)?;
    assert_eq!(search.count(), 2);
    for hit in search.hits(Order::Date, ..10)? {
        let hit = hit?;
        let (sender, text) = (hit.message().sender().unwrap_or("?"), hit.message().text());
        let words: Vec<&str> = hit.ranges().into_iter().map(|range| &text[range]).collect();
        println!("{sender} wrote {words:?} in: {text}");
    }

    // A grep finds exactly these letters, wherever they stand.
    for hit in archive.grep(&Pattern::literal("خانى")?)?.hits() {
        let conversation = archive.conversation(hit?.number(), 1, 1)?;
        assert_eq!(conversation.len(), 3);
        for (number, message) in conversation {
            println!("{number}: {}", message.text());
        }
    }

    // A commit would hide the deleted messages; a compaction also erases them from the files.
    let mut writer = archive.writer()?;
    writer.delete(&"from:Erkin".parse()?)?;
    writer.compact()?;
    assert_eq!(archive.stats()?.messages, 2);
    Ok(())
}
