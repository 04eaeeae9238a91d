//! `exex run`: a disk in the built-in emulator, with its main text on standard output.

use std::hash::{BuildHasher, RandomState};
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use emulator::{Player, Wait};
use media::Disk;

use crate::build::{Settings, format_named};
use crate::input;

/// A story that runs for an hour of the machine's time without wanting input is taken to be stuck.
const PATIENCE: u64 = 3_600_000_000;

#[derive(clap::Args)]
pub struct Args {
    /// A disk image or .prg file; all the disks of a set; or a story to build with the default options
    #[arg(required = true, num_args = 1..=3, value_name = "DISK|STORY")]
    files: Vec<PathBuf>,
    /// Type this file's lines, and exit when they are used up [default: read standard input]
    #[arg(long, value_name = "FILE")]
    commands: Option<PathBuf>,
    /// Report the machine's time for the commands, with a drive that takes none, in place of the text
    #[arg(long, requires = "commands")]
    timing: bool,
}

pub fn run(args: Args) -> Result<()> {
    let commands = args.commands.as_deref().map(input::read_commands).transpose()?;
    let disks = load_disks(&args.files)?;
    // No two starts of a real machine are alike, but a measurement must repeat.
    let usual = emulator::Options::default();
    let seed = if args.timing { usual.seed } else { RandomState::new().hash_one(()) };
    let outcome = boot(disks, emulator::Options { seed, ..usual }).and_then(|player| match commands {
        Some(commands) if args.timing => time(player, &commands),
        Some(commands) => play(player, commands.into_iter().map(Ok), false),
        None => {
            let mut lines = input::Lines::new(io::stdin().lock());
            let lines = std::iter::from_fn(|| lines.next_line().transpose());
            play(player, lines.map(|line| Ok(line?)), io::stdin().is_terminal())
        }
    });
    outcome.with_context(|| args.files[0].display().to_string())
}

/// The disks of a set; or else those that a story builds to.
fn load_disks(paths: &[PathBuf]) -> Result<Vec<Disk>> {
    match (paths.iter().map(|path| input::load_disk_or_program(path)).collect(), paths) {
        (Err(_), [story]) if format_named(story).is_none() && !input::is_named_a_program(story) => {
            let images = Settings::default().build(story, None)?.disks;
            Ok(images.into_iter().map(|image| Disk::from_bytes(image.bytes)).collect::<Result<_, _>>()?)
        }
        (disks, _) => disks,
    }
}

/// Boots from the first disk that has a file, with each of the others in a drive of its own.
fn boot(mut disks: Vec<Disk>, options: emulator::Options) -> Result<Player> {
    let is_empty = |disk: &Disk| disk.directory().is_ok_and(|entries| entries.is_empty());
    ensure!(
        !disks.iter().all(is_empty),
        "there is no file to start; if this is one disk of a set, name them all"
    );
    disks.sort_by_key(is_empty);
    let mut disks = disks.into_iter();
    let mut player = Player::boot(disks.next().context("no disk was named")?, options)?;
    for (disk, device) in disks.zip(options.device + 1..) {
        player.machine_mut().add_drive(options.drive, device, Some(disk))?;
    }
    Ok(player)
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
        Wait::DiskError => {
            let lines = player.screen().lines();
            let prompt: Vec<&str> = lines
                .iter()
                .map(|line| line.trim())
                .skip_while(|line| !line.contains("Press a key"))
                .take(2)
                .collect();
            bail!(
                "a disk is missing or damaged, and the screen says {:?}; name every disk of a set",
                prompt.join(" ").trim_end()
            )
        }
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
