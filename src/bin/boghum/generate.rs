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
pub struct Args {
    /// What to print
    kind: Kind,
}

#[derive(Clone, Copy, ValueEnum)]
enum Kind {
    Man,
    CompleteBash,
    CompleteZsh,
    CompleteFish,
    CompletePowershell,
}

impl Args {
    pub fn run<Cli: CommandFactory>(self) -> Result<(), Failure> {
        let mut out = Vec::new();
        let mut complete =
            |shell| clap_complete::generate(shell, &mut Cli::command(), "boghum", &mut out);
        match self.kind {
            Kind::Man => man(Cli::command(), &mut out)?,
            Kind::CompleteBash => complete(Shell::Bash),
            Kind::CompleteZsh => complete(Shell::Zsh),
            Kind::CompleteFish => complete(Shell::Fish),
            Kind::CompletePowershell => complete(Shell::PowerShell),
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
    page.render_synopsis_section(out)?;
    page.render_options_section(out)?;
    write_examples(&command, out)?;
    for subcommand in command.get_subcommands() {
        writeln!(out, ".SH \"BOGHUM {}\"", subcommand.get_name().to_uppercase())?;
        let (page, mut body) = (Man::new(subcommand.clone()), Vec::new());
        page.render_synopsis_section(&mut body)?;
        page.render_description_section(&mut body)?;
        page.render_options_section(&mut body)?;
        out.extend(String::from_utf8_lossy(&body).replace("\n.SH ", "\n.SS ").bytes());
        write_examples(subcommand, out)?;
    }
    Ok(())
}

/// Examples keep their lines and columns.
fn write_examples(command: &clap::Command, out: &mut Vec<u8>) -> io::Result<()> {
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    let text = examples.to_string().replace('\\', "\\e").replace('-', "\\-").replace('\n', "\n\\&");
    writeln!(out, ".PP\n.nf\n{text}\n.fi")
}
