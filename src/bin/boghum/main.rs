//! The `boghum` command: what does a person type and see? It uses only the library's public API.
//!
//! The commands are in `archive` for archives, `codecs` for tables and compressed files, `serve`
//! for the search page, and `generate` for the man page and completions. Each defines its flags
//! beside its code, and ends with an exit status or a `failure`.
//!
//! The rest serves them all. On the way in, `wildcards` expands `*.json` on Windows and `opening`
//! opens an archive. On the way out, `terminal` keeps messages from acting on the screen, `output`
//! writes a file whole or not at all, `export` writes CSV and HTML, `clock` shows times, and
//! `progress` draws bars. `interrupt` makes Ctrl-C a clean stop. `allocator` and `system` hold the
//! command's unsafe code.

mod allocator;
mod archive;
mod clock;
mod codecs;
mod export;
mod failure;
mod generate;
mod interrupt;
mod opening;
mod output;
mod progress;
mod serve;
mod system;
mod terminal;
mod wildcards;

use clap::Parser;

use failure::Failure;

const EXAMPLES: &str = "\
Examples:
  boghum index chats result.json     Import an export into the archive `chats`
  boghum search kitab chats          Find a word in all its forms and scripts
  boghum grep -c 2024 chats          Count the messages that hold a string
  boghum serve chats                 Search in a browser

The exit status is 0 for success or a hit, 1 for no hit, and 2 for an error.";

/// Keeps messages compressed, and searches them without decompressing.
#[derive(Parser)]
#[command(name = "boghum", version, after_help = EXAMPLES, max_term_width = 100)]
#[command(args_override_self = true)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    zone: clock::ZoneFlag,
}

// With `defer`, only the command that is run has its flags built. A doc comment on a struct of flags
// would then replace the summary of its command, so those structs have plain comments.
#[derive(clap::Subcommand)]
#[command(defer = true)]
enum Command {
    #[command(flatten)]
    Archive(Box<archive::ArchiveCommand>),
    /// Browse and search an archive in a browser, on this computer alone
    Serve(serve::ServeArgs),
    #[command(flatten)]
    Codecs(codecs::CodecCommand),
    /// Print the man page or a shell's completions
    #[command(after_help = generate::EXAMPLES)]
    Generate(generate::GenerateArgs),
}

fn main() {
    let succeeded = |()| 0;
    let Cli { command, zone } = Cli::parse();
    match command {
        _ if zone.tz.is_none() => {}
        Command::Archive(_) => {}
        Command::Serve(_) => {
            terminal::note("boghum: --tz has no effect here: the page uses the browser's time zone")
        }
        _ => terminal::note("boghum: --tz has no effect on this command"),
    }
    let status = match command {
        Command::Archive(command) => command.run(&zone),
        Command::Serve(args) => args.run().map(succeeded),
        Command::Codecs(command) => command.run().map(succeeded),
        Command::Generate(args) => args.run::<Cli>().map(succeeded),
    };
    system::exit(status.unwrap_or_else(Failure::report))
}
