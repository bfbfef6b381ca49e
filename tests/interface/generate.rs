//! The help, the man page and the completions, which all come from the flags.

use std::process::Command;

fn printed(args: &[&str]) -> String {
    let output = Command::new(env!("CARGO_BIN_EXE_boghum")).args(args).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{args:?}: {output:?}");
    String::from_utf8(output.stdout).unwrap()
}

/// Each command that `--help` lists, with its own help.
fn commands() -> Vec<(String, String)> {
    let help = printed(&["--help"]);
    let rows = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let names = rows.map_while(|row| row.strip_prefix("  ")?.split(' ').next());
    let names = names.filter(|name| !["", "help"].contains(name));
    let commands = Vec::from_iter(names.map(|name| (name.into(), printed(&[name, "--help"]))));
    assert!(commands.len() >= 16, "{help}");
    commands
}

/// The long flags that a command's help defines, without their dashes.
fn flags(help: &str) -> impl Iterator<Item = &str> {
    let rows = help.lines().filter(|line| line.starts_with("  -") || line.starts_with("      --"));
    rows.filter_map(|row| row.split_once("--")?.1.split(' ').next())
}

#[test]
fn every_command_begins_its_help_with_its_summary() {
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let list = words(&printed(&["--help"]));
    for (name, help) in commands() {
        let summary = words(help.split("\n\n").next().unwrap());
        assert!(list.contains(&format!(" {name} {summary} ")), "{name}: {summary}");
    }
}

#[test]
fn every_command_has_an_example() {
    for (name, help) in commands() {
        let examples = help.split_once("\nExamples:\n").map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("boghum {name}")), "{help}");
    }
}

#[test]
fn the_man_page_has_every_command_with_its_flags_and_examples() {
    let page = printed(&["generate", "man"]).replace("\\-", "-");
    assert_eq!(page.matches("\n.TH ").count(), 1);
    for (name, help) in commands() {
        let title = format!("\"BOGHUM {}\"\n", name.to_uppercase());
        let section = page.split("\n.SH ").find(|section| section.starts_with(&title));
        let section = section.unwrap_or_else(|| panic!("no section for {name}"));
        assert!(section.contains(&format!(".SS SYNOPSIS\n.nf\n\\&boghum {name}")), "{section}");
        assert!(section.contains(".SS EXAMPLES\n"), "{section}");
        for flag in flags(&help).filter(|flag| *flag != "help") {
            assert!(section.contains(&format!("--{flag}")), "{name} --{flag}");
        }
    }
}

#[test]
fn every_shell_completes_every_command_and_flag() {
    let commands = commands();
    for (shell, dashes) in [("bash", "--"), ("zsh", "--"), ("fish", "-l "), ("powershell", "--")] {
        let script = printed(&["generate", &format!("complete-{shell}")]);
        for (name, help) in &commands {
            assert!(script.contains(name), "{shell}: {name}");
            for flag in flags(help) {
                assert!(script.contains(&format!("{dashes}{flag}")), "{shell}: {name} --{flag}");
            }
        }
    }
}

#[test]
fn the_guide_shows_every_command() {
    let guide = include_str!("../../docs/guide.md");
    for (name, _) in commands() {
        assert!(guide.contains(&format!("boghum {name}")), "{name}");
    }
}
