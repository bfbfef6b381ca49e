//! A system that has no thread to give.

use crate::folder::Folder;

#[test]
fn without_threads_every_command_gives_the_same_answer() {
    let (folder, other) = (Folder::new(), Folder::new());
    let line =
        |number: usize| format!("بۇ كىتاب ياخشى {number} {}\n", "چاي بار ".repeat(number % 9));
    let lines: String = (0..60_000).map(line).collect();
    folder.write("lines.txt", &lines);
    other.write("lines.txt", &lines);
    let commands = [
        "index a lines.txt --table ug -j 3",
        "grep -c ى␣1 a -j 3",
        "grep ى␣1 a -j 3",
        "search \"چاي␣بار␣چاي\" a -j 3 --limit 500",
        "compact a -j 3",
        "verify a",
        "export a",
    ];
    for command in commands {
        let usual = folder.succeeds(command).out;
        // No system has room for a stack of this size.
        let mut starved = other.command(command);
        let starved = starved.env("RUST_MIN_STACK", (1u64 << 60).to_string()).output().unwrap();
        assert!(starved.status.success(), "{command}: {starved:?}");
        assert!(starved.stdout == usual.as_bytes(), "{command}");
    }
}
