//! `exex build`: from a story file to a disk image.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use compiler::explore::Session;
use compiler::{Build, Compile, Options};
use runtime::Machine;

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
            Self::C64 => &runtime::c64::C64,
        }
    }
}

#[derive(clap::Args)]
pub struct Args {
    /// The story file, of version 1 to 5, 7 or 8
    story: PathBuf,
    /// Where to write the disk [default: the story's name with .d64, in the current folder]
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
    /// Commands of a real game, one a line, to add to the profile; may be given several times
    #[arg(long, value_name = "FILE")]
    walkthrough: Vec<PathBuf>,
    /// Draw the same random numbers at every boot, and the same as `exex play --seed N`
    #[arg(long, value_name = "N")]
    seed: Option<u32>,
    /// Interpret everything
    #[arg(long)]
    no_compile: bool,
}

impl Settings {
    pub fn build(&self, path: &Path) -> Result<Build> {
        let story = input::load_story(path)?;
        let session = |file: &PathBuf| Ok(Session::from_commands(&input::read_commands(file)?));
        let walkthroughs = self.walkthrough.iter().map(session).collect::<Result<Vec<_>>>()?;
        let title = title(path);
        let options = Options {
            seed: self.seed,
            compile: if self.no_compile { Compile::Nothing } else { Compile::Hot },
            walkthroughs: &walkthroughs,
            ..Options::new(self.target.machine(), &title)
        };
        compiler::build(&story, &options).with_context(|| format!("{} does not fit", path.display()))
    }
}

/// The story file's name, in the characters that every directory can show.
fn title(story: &Path) -> String {
    let stem = story.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let words: Vec<&str> =
        stem.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    if words.is_empty() { "story".to_owned() } else { words.join(" ") }
}

pub fn run(args: Args) -> Result<()> {
    let name = Path::new(args.story.file_name().unwrap_or_default()).with_extension("d64");
    let path = match args.output {
        Some(folder) if folder.is_dir() => folder.join(name),
        other => other.unwrap_or(name),
    };
    let mut inputs = args.settings.walkthrough.iter().chain([&args.story]);
    ensure!(
        !inputs.any(|input| output::is_same_file(input, &path)),
        "{}: the disk would overwrite a file that it is built from; choose another name with -o",
        path.display()
    );
    let build = args.settings.build(&args.story)?;
    output::write_whole(&path, &build.disk).with_context(|| path.display().to_string())?;

    let kb = |bytes: u32| format!("{:.1}", f64::from(bytes) / 1024.0);
    let (budget, path) = (build.budget, crate::printable(path.display()));
    let mut out = io::stdout().lock();
    writeln!(
        out,
        "Wrote {path} for the {}, with {} instructions compiled.",
        args.settings.target.machine().name,
        build.compiled_instructions
    )?;
    writeln!(
        out,
        "RAM in KB: runtime {}, compiled code {}, stack {}, dynamic memory {}, cache {}, free {}.",
        kb(budget.runtime),
        kb(budget.compiled),
        kb(budget.stack),
        kb(budget.dynamic),
        kb(budget.cache),
        kb(budget.free)
    )?;
    writeln!(out, "Start it with LOAD\"*\",8 and RUN, or try it here with: exex run {path}")?;
    Ok(())
}
