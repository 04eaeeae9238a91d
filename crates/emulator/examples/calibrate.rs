//! Writes the disks on which the stand-ins are calibrated, and prints the built-in emulator's
//! figures for them, to be compared with those of `tools/referee`. See `docs/emulator.md`.

#[path = "../tests/emulator/programs/mod.rs"]
mod programs;

use std::error::Error;
use std::path::PathBuf;
use std::{env, fs};

use exex_emulator::{Options, Player};
use programs::{parrot, stopwatch};

const PATIENCE: u64 = 10_000_000;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(env::args_os().nth(1).ok_or("usage: calibrate FOLDER")?);
    let commands = ["look around"; 200];
    fs::create_dir_all(&folder)?;
    fs::write(folder.join("stopwatch.d64"), stopwatch::disk().bytes())?;
    fs::write(folder.join("stopwatch.txt"), "x\n")?;
    fs::write(folder.join("parrot.d64"), parrot::disk().bytes())?;
    fs::write(folder.join("parrot.txt"), commands.join("\n"))?;

    let mut player = Player::boot(stopwatch::disk(), Options::default())?;
    player.run(PATIENCE)?;
    let screen = player.screen().text();
    println!("{}\n", screen.trim_end());
    for (step, cycles) in stopwatch::readings(&screen) {
        println!("{cycles:5}  {step}");
    }

    let timing = Player::boot(parrot::disk(), Options::default())?.time_walkthrough(commands, PATIENCE)?;
    let total = timing.video.seconds(timing.turns.iter().sum());
    println!("\nparrot: boot {:.2} s, total {total:.2} s", timing.boot_seconds());
    Ok(())
}
