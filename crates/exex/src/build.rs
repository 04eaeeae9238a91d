//! `exex build`: from a story file to disk images.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use clap::builder::{PossibleValue, PossibleValuesParser};
use compiler::explore::Session;
use compiler::{Build, Compile, Options};
use media::Name;
use runtime::c64::C64;
use runtime::{Labelling, Machine};

use crate::{input, output};

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Target {
    /// Commodore 64
    #[default]
    C64,
}

impl Target {
    fn machine(self) -> &'static Machine {
        match self {
            Self::C64 => &C64,
        }
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// The story file, of version 1 to 5, 7 or 8
    story: PathBuf,
    /// Where to write the disk; those of a set get -boot, -story, -1 or -2 added [default: the story's
    /// name, in the current folder]
    #[arg(short, long, value_name = "PATH")]
    output: Option<PathBuf>,
    #[command(flatten)]
    settings: Settings,
}

/// How to build.
#[derive(clap::Args, Default)]
pub struct Settings {
    /// The machine to build for
    #[arg(short, long, value_enum, default_value_t, ignore_case = true)]
    target: Target,
    /// What to put the story on [default: the first that it fits]
    #[arg(long, value_name = "KIND", value_parser = media_names(), ignore_case = true)]
    media: Option<String>,
    /// Commands of a real game, one a line, to add to the profile; may be given several times
    #[arg(long, value_name = "FILE")]
    walkthrough: Vec<PathBuf>,
    /// Draw the same random numbers at every boot, and the same as `exex play --seed N`
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Interpret everything
    #[arg(long)]
    no_compile: bool,
    /// Read the disk through the KERNAL alone
    #[arg(long)]
    no_fast_loader: bool,
    /// The name of the disk [default: the story file's]
    #[arg(long, value_name = "NAME", value_parser = directory_name)]
    title: Option<String>,
    /// The name of the file that boots [default: the title]
    #[arg(long, value_name = "NAME", value_parser = directory_name)]
    boot_file: Option<String>,
    /// Put nothing but the directory on its track, to leave room for directory art
    #[arg(long)]
    free_directory_track: bool,
}

fn media_names() -> PossibleValuesParser {
    PossibleValuesParser::new(
        C64.media.iter().map(|medium| PossibleValue::new(medium.name).help(medium.description)),
    )
}

fn directory_name(name: &str) -> Result<String, media::Error> {
    Name::for_new_file(name).map(|_| name.to_owned())
}

impl Settings {
    pub fn build(&self, path: &Path) -> Result<Build> {
        let story = input::load_story(path)?;
        let session = |file: &PathBuf| Ok(Session::from_commands(&input::read_commands(file)?));
        let walkthroughs = self.walkthrough.iter().map(session).collect::<Result<Vec<_>>>()?;
        let title = self.title.clone().unwrap_or_else(|| title(path));
        let boot_file = self.boot_file.clone().unwrap_or_else(|| title.clone());
        let labelling = Labelling { title, boot_file, free_directory_track: self.free_directory_track };
        let machine = self.target.machine();
        let options = Options {
            medium: self
                .media
                .as_ref()
                .and_then(|name| machine.media.iter().find(|medium| medium.name.eq_ignore_ascii_case(name))),
            fast_loader: !self.no_fast_loader,
            seed: self.seed,
            compile: if self.no_compile { Compile::Nothing } else { Compile::Hot },
            walkthroughs: &walkthroughs,
            ..Options::new(machine, &labelling)
        };
        compiler::build(&story, &options).with_context(|| format!("{} does not fit", path.display()))
    }
}

/// The story file's name, in the characters that every directory can show.
fn title(story: &Path) -> String {
    let stem = story.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let words: Vec<&str> =
        stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let title: String = words.join(" ").chars().take(Name::MAX_LENGTH).collect();
    if title.is_empty() { "story".to_owned() } else { title.trim_end().to_owned() }
}

/// Where each disk of a build goes.
fn paths(args: &Args, build: &Build) -> Vec<PathBuf> {
    let name =
        Path::new(args.story.file_name().unwrap_or_default()).with_extension(build.medium.format.extension());
    let path = match &args.output {
        Some(folder) if folder.is_dir() => folder.join(name),
        other => other.clone().unwrap_or(name),
    };
    let with_suffix = |suffix: &str| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(suffix);
        name.extend(path.extension().into_iter().flat_map(|extension| [".".as_ref(), extension]));
        path.with_file_name(name)
    };
    build.disks.iter().map(|disk| with_suffix(&disk.suffix)).collect()
}

pub fn run(args: Args) -> Result<()> {
    let build = args.settings.build(&args.story)?;
    let paths = paths(&args, &build);
    for path in &paths {
        let mut inputs = args.settings.walkthrough.iter().chain([&args.story]);
        ensure!(
            !inputs.any(|input| output::is_same_file(input, path)),
            "{}: the disk would overwrite a file that it is built from; choose another name with -o",
            path.display()
        );
    }
    output::write_all_or_none(
        paths.iter().map(PathBuf::as_path).zip(build.disks.iter().map(|disk| &disk.bytes[..])),
    )?;

    let kb = |bytes: u32| format!("{:.1}", f64::from(bytes) / 1024.0);
    let names: Vec<String> = paths.iter().map(|path| crate::printable(path.display())).collect();
    let (budget, machine) = (build.budget, args.settings.target.machine());
    let mut out = io::stdout().lock();
    writeln!(out, "Wrote {}: {}, for the {}.", names.join(", "), build.medium.description, machine.name)?;
    writeln!(
        out,
        "RAM in KB: runtime {}, compiled code {} ({} instructions), stack {}, dynamic memory {}, cache {}, free {}.",
        kb(budget.runtime),
        kb(budget.compiled),
        build.compiled_instructions,
        kb(budget.stack),
        kb(budget.dynamic),
        kb(budget.cache),
        kb(budget.free)
    )?;
    writeln!(out, "Start it with LOAD\"*\",8 and RUN, or try it here with: exex run {}", names[0])?;
    Ok(())
}
