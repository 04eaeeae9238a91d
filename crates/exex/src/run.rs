//! `exex run`: a disk in the built-in emulator, with its main text on standard output.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use emulator::{Player, Wait};
use media::D64;

use crate::build::Settings;
use crate::input;

/// A story that runs for an hour of the machine's time without wanting input is taken to be stuck.
const PATIENCE: u64 = 3_600_000_000;
/// Well above any disk image.
const MAX_DISK_FILE: usize = 4 << 20;

#[derive(clap::Args)]
pub struct Args {
    /// A disk image, or a story to build one from with the default options
    #[arg(value_name = "DISK|STORY")]
    file: PathBuf,
    /// Type this file's lines, and exit when they are used up [default: read standard input]
    #[arg(long, value_name = "FILE")]
    commands: Option<PathBuf>,
    /// Report the machine's time for the commands, with a drive that takes none, in place of the text
    #[arg(long, requires = "commands")]
    timing: bool,
}

pub fn run(args: Args) -> Result<()> {
    let commands = args.commands.as_deref().map(input::read_commands).transpose()?;
    let disk = load_disk(&args.file)?;
    // No two starts of a real machine are alike, but a measurement must repeat.
    let usual = emulator::Options::default();
    let seed = if args.timing { usual.seed } else { RandomState::new().hash_one(()) };
    let outcome =
        Player::boot(disk, emulator::Options { seed, ..usual }).map_err(Into::into).and_then(|player| {
            match commands {
                Some(commands) if args.timing => time(player, &commands),
                Some(commands) => play(player, commands.into_iter().map(Ok), false),
                None => {
                    let mut lines = input::Lines::new(io::stdin().lock());
                    let lines = std::iter::from_fn(|| lines.next_line().transpose());
                    play(player, lines.map(|line| Ok(line?)), io::stdin().is_terminal())
                }
            }
        });
    outcome.with_context(|| args.file.display().to_string())
}

fn load_disk(path: &Path) -> Result<D64> {
    let bytes = input::read_file(path, MAX_DISK_FILE)?;
    let is_named_a_disk = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("d64"));
    match D64::from_bytes(bytes) {
        Ok(disk) => Ok(disk),
        Err(error) if is_named_a_disk => Err(error).with_context(|| path.display().to_string()),
        Err(_) => Ok(D64::from_bytes(Settings::default().build(path)?.disk)?),
    }
}

/// With `echoed`, the terminal has shown each command already.
fn play(mut player: Player, mut commands: impl Iterator<Item = Result<String>>, echoed: bool) -> Result<()> {
    let mut out = io::stdout().lock();
    let mut command = None;
    let mut at_line_start = true;
    let ending = loop {
        let wait = player.play(&command, PATIENCE);
        let text = player.take_text();
        let shown = match &command {
            Some(typed) if echoed => text.strip_prefix(&format!("{typed}\n")).unwrap_or(&text),
            _ => &text,
        };
        out.write_all(shown.as_bytes())?;
        out.flush()?;
        at_line_start = text.chars().last().map_or(at_line_start, |last| last == '\n');
        command =
            if matches!(wait, Ok(Wait::Line | Wait::Key)) { commands.next().transpose()? } else { None };
        if command.is_none() {
            break wait;
        }
    };
    if !at_line_start {
        writeln!(out)?;
    }
    match ending? {
        Wait::Fatal(message) => bail!("{message}"),
        Wait::DiskError => bail!("the disk cannot be read; build it again"),
        _ => Ok(()),
    }
}

fn time(mut player: Player, commands: &[String]) -> Result<()> {
    let timing = player.time_walkthrough(commands, PATIENCE)?;
    let (boot, mean, worst) =
        (timing.boot_seconds(), timing.mean_turn_seconds(), timing.worst_turn_seconds());
    writeln!(io::stderr(), "boot {boot:.2} s, mean turn {mean:.3} s, worst turn {worst:.3} s")?;
    Ok(())
}
