//! A disk that lacks what a virtual machine's shared folder or a network drive may lack. The kernel
//! is told to refuse those calls.

use std::thread;

use seccompiler::SeccompCmpOp::MaskedEq;
use seccompiler::{
    BpfProgram, SeccompAction, SeccompCmpArgLen, SeccompCondition, SeccompFilter, SeccompRule,
};

use crate::folder::{CHATS, Folder};

/// Makes a system call fail on this thread and in the programs that it starts, if the call fits `rules`
/// or there are none.
fn refuse(call: i64, rules: Vec<SeccompRule>, error: i32) {
    let (others, refused) = (SeccompAction::Allow, SeccompAction::Errno(error as u32));
    let processor = std::env::consts::ARCH.try_into().unwrap();
    let filter = SeccompFilter::new([(call, rules)].into(), others, refused, processor).unwrap();
    seccompiler::apply_filter(&BpfProgram::try_from(filter).unwrap()).unwrap();
}

fn with_flag(argument: u8, flag: u64) -> Vec<SeccompRule> {
    let is_set = SeccompCondition::new(argument, SeccompCmpArgLen::Dword, MaskedEq(flag), flag);
    vec![SeccompRule::new(vec![is_set.unwrap()]).unwrap()]
}

fn on_a_shared_folder(test: fn(&Folder)) {
    let limited = move || {
        refuse(libc::SYS_renameat2, with_flag(4, libc::RENAME_NOREPLACE.into()), libc::EINVAL);
        refuse(libc::SYS_linkat, Vec::new(), libc::EPERM);
        refuse(libc::SYS_fchmod, Vec::new(), libc::EPERM);
        refuse(libc::SYS_mmap, with_flag(3, libc::MAP_SHARED as u64), libc::ENODEV);
        let folder = Folder::new();
        folder.write("chats.jsonl", CHATS);
        let linked = std::fs::hard_link(folder.path("chats.jsonl"), folder.path("link"));
        assert_eq!(linked.unwrap_err().raw_os_error(), Some(libc::EPERM));
        test(&folder);
    };
    thread::spawn(limited).join().unwrap();
}

#[test]
fn an_archive_is_made_searched_and_changed_there() {
    on_a_shared_folder(|folder| {
        folder.succeeds("index a chats.jsonl");
        folder.succeeds("delete a id:2 --yes");
        folder.succeeds("compact a");
        folder.succeeds("verify a");
        assert_eq!(folder.succeeds("search -c kitab a").out, "2\n");
    });
}

#[test]
fn a_file_is_written_there_and_replaces_none() {
    on_a_shared_folder(|folder| {
        folder.succeeds("train chats.jsonl --scheme ngram -o words.ngram");
        folder.succeeds("compress --table words.ngram chats.jsonl -o chats.bgm");
        folder.fails("compress chats.jsonl -o chats.bgm", "exists already");
        assert_eq!(folder.succeeds("decompress --table words.ngram chats.bgm").out, CHATS);
        assert_eq!(folder.files("").len(), 3);
    });
}

/// Runs `test` on a disk where every sync fails with `error`, beside the archive `a`.
fn where_syncs_fail(error: i32, test: fn(&Folder)) {
    let limited = move || {
        let folder = Folder::with_chats();
        folder.write("more.txt", "yene bir kitab\n");
        refuse(libc::SYS_fsync, Vec::new(), error);
        test(&folder);
    };
    thread::spawn(limited).join().unwrap();
}

#[test]
fn a_disk_that_cannot_sync_is_written_to() {
    for error in [libc::ENOTSUP, libc::EINVAL, libc::ENOSYS, libc::ENOTTY] {
        where_syncs_fail(error, |folder| {
            folder.succeeds("index new chats.jsonl");
            folder.succeeds("compact new");
            folder.succeeds("verify new");
            folder.succeeds("export new -o out.jsonl");
            assert_eq!(std::fs::read_to_string(folder.path("out.jsonl")).unwrap(), CHATS);
        });
    }
}

#[test]
fn a_sync_that_really_fails_stops_the_change() {
    where_syncs_fail(libc::ENOSPC, |folder| {
        let cause = std::io::Error::from_raw_os_error(libc::ENOSPC).to_string();
        folder.fails("index new chats.jsonl", &cause);
        folder.fails("export a -o out.jsonl", &cause);
        let outcome = folder.run("index a more.txt");
        assert!(outcome.status == 2 && outcome.notes.contains(&cause), "{outcome:?}");
        assert_eq!(folder.succeeds("export a").out, CHATS);
    });
}
