//! The `exex` command.

mod input;
mod play;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

#[derive(Parser)]
#[command(version, about)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Play a story in the terminal
    Play(play::Args),
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Play(args) => play::run(args),
    };
    match outcome {
        Err(error) if !is_closed_pipe(&error) => {
            report("error", format_args!("{error:#}"));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// Whoever reads the output has seen enough, as `head` does.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// Writes a message to standard error. It may quote a file name, so control characters are masked.
fn report(severity: &str, message: impl std::fmt::Display) {
    let message = message.to_string().replace(|c: char| c.is_control() && c != '\n', "?");
    // With standard error gone there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{severity}: {message}");
}
