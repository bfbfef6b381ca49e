//! Folders that the user may not list.

use std::fs::{self, Permissions};
use std::io;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;

use crate::folder::{Folder, Outcome};

/// Runs a command while the folder `name` has this mode, which binds even the superuser.
#[allow(unsafe_code)]
fn run_with(folder: &Folder, name: &str, mode: u32, args: &str) -> Outcome {
    let mut command = folder.command(args);
    // SAFETY: the child makes one system call, with numbers alone. Others than the superuser are
    // refused, and have nothing to give up.
    unsafe {
        command.pre_exec(|| {
            libc::prctl(libc::PR_SET_SECUREBITS, libc::SECBIT_NOROOT as libc::c_ulong);
            Ok(())
        });
    }
    let set_mode = |mode| fs::set_permissions(folder.path(name), Permissions::from_mode(mode));
    set_mode(mode).unwrap();
    let output = command.output().unwrap();
    set_mode(0o700).unwrap();
    Outcome::from(output)
}

fn denied(name: &str) -> String {
    format!("{name}: {}", io::Error::from_raw_os_error(libc::EACCES))
}

#[test]
fn an_archive_is_one_though_it_or_its_index_cannot_be_listed() {
    let folder = Folder::with_chats();
    for (name, mode) in [("a", 0o300), ("a/index", 0)] {
        assert_eq!(run_with(&folder, name, mode, "search -c kitab a").out, "3\n", "{name}");
        assert_eq!(run_with(&folder, name, mode, "grep -c bar a").out, "1\n", "{name}");
        let outcome = run_with(&folder, name, mode, "index a chats.jsonl");
        assert!(outcome.notes.contains(&denied(&format!("{name}/"))), "{outcome:?}");
    }
}

#[test]
fn an_input_that_cannot_be_reached_is_named_with_the_cause() {
    let folder = Folder::new();
    fs::create_dir_all(folder.path("in/shut")).unwrap();
    folder.write("in/notes.txt", "salam salam\n");
    folder.write("in/shut/more.txt", "xosh\n");
    // The second mode shows the names of the files, and lets none be opened.
    for (mode, place) in [(0, "in/shut"), (0o400, "in/shut/more.txt")] {
        for command in ["index a in", "search salam in", "train in -o mine.tsv"] {
            let outcome = run_with(&folder, "in/shut", mode, command);
            let says_so = outcome.notes.contains(&denied(place));
            assert!(outcome.status == 2 && says_so, "{command}: {outcome:?}");
        }
    }
    let notes = run_with(&folder, "in/shut", 0, "index a in --skip-bad").notes;
    assert!(notes.contains("Added 1 message") && notes.contains(&denied("in/shut")), "{notes}");
}
