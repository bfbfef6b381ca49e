//! The man page and shell completions, made from the flags.

use std::io::{self, Write};

use clap::{CommandFactory, ValueEnum};
use clap_complete::Shell;
use clap_mangen::Man;

use crate::failure::Failure;

pub const EXAMPLES: &str = "\
Examples:
  boghum generate man > boghum.1
  boghum generate complete-bash > ~/.local/share/bash-completion/completions/boghum
  boghum generate complete-fish > ~/.config/fish/completions/boghum.fish";

#[derive(clap::Args)]
pub struct GenerateArgs {
    /// What to print
    kind: Generated,
}

#[derive(Clone, Copy, ValueEnum)]
enum Generated {
    Man,
    CompleteBash,
    CompleteZsh,
    CompleteFish,
    CompletePowershell,
}

impl GenerateArgs {
    pub fn run<Cli: CommandFactory>(self) -> Result<(), Failure> {
        let mut out = Vec::new();
        let mut complete =
            |shell| clap_complete::generate(shell, &mut Cli::command(), "boghum", &mut out);
        match self.kind {
            Generated::Man => man(Cli::command(), &mut out)?,
            Generated::CompleteBash => complete(Shell::Bash),
            Generated::CompleteZsh => complete(Shell::Zsh),
            Generated::CompleteFish => complete(Shell::Fish),
            Generated::CompletePowershell => complete(Shell::PowerShell),
        }
        Ok(io::stdout().write_all(&out)?)
    }
}

/// One page, with a section for each command.
fn man(command: clap::Command, out: &mut Vec<u8>) -> io::Result<()> {
    let mut command = command.disable_help_subcommand(true);
    command.build();
    let page = Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    write_synopsis(&command, out)?;
    writeln!(out, ".SH COMMANDS")?;
    for subcommand in command.get_subcommands() {
        let about = subcommand.get_about().map(ToString::to_string).unwrap_or_default();
        writeln!(out, ".TP 14\n.B {}\n{}", roff(subcommand.get_name()), roff(&about))?;
    }
    page.render_options_section(out)?;
    write_examples(&command, out)?;
    for subcommand in command.get_subcommands() {
        let (page, mut body) = (Man::new(subcommand.clone()), Vec::new());
        write_synopsis(subcommand, &mut body)?;
        page.render_description_section(&mut body)?;
        page.render_options_section(&mut body)?;
        write_examples(subcommand, &mut body)?;
        let body = format!("\n{}", String::from_utf8_lossy(&body)).replace("\n.SH ", "\n.SS ");
        write!(out, ".SH \"BOGHUM {}\"{body}", subcommand.get_name().to_uppercase())?;
    }
    Ok(())
}

/// The usage that `--help` shows. `Man`'s own lists every flag without its value.
fn write_synopsis(command: &clap::Command, out: &mut Vec<u8>) -> io::Result<()> {
    let usage = command.clone().render_usage().to_string();
    write_lines("SYNOPSIS", usage.trim_start_matches("Usage:"), out)
}

fn write_examples(command: &clap::Command, out: &mut Vec<u8>) -> io::Result<()> {
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    write_lines("EXAMPLES", examples.to_string().trim_start_matches("Examples:\n"), out)
}

/// A section that keeps its lines and columns.
fn write_lines(title: &str, text: &str, out: &mut Vec<u8>) -> io::Result<()> {
    writeln!(out, ".SH {title}\n.nf")?;
    text.lines().try_for_each(|line| writeln!(out, "{}", roff(line.trim_start())))?;
    writeln!(out, ".fi")
}

/// A line as roff has to be given it, so that what is shown can be pasted into a shell.
fn roff(line: &str) -> String {
    let line = line.replace('\\', "\\e").replace('-', "\\-");
    format!("\\&{}", line.replace('\'', "\\(aq").replace('`', "\\(ga").replace('~', "\\(ti"))
}
