//! One story on the host and on the C64 at once. At every wait for a key, the text, the screen and
//! dynamic memory must be the same on both.

use compiler::{Build, Compile, Options};
use emulator::{Player, Wait};
use media::Disk;
use runtime::Labelling;
use runtime::c64::{self, C64};
use testkit::Input;
use zmachine::text::zscii;
use zmachine::{ByteAddr, Config, FaultKind, Machine, Screen, Stop, Story, Style, Window};

pub const SEED: u32 = 1;
const HOST_BUDGET: u64 = 50_000_000;
const CYCLE_BUDGET: u64 = 2_000_000_000;
const CYCLES_PER_TENTH: u64 = 98_525;

/// Each machine asks for files in its own way, so the twins have none.
pub static WITHOUT_SAVES: runtime::Machine = C64.with_config(|| Config { saves: false, ..(C64.config)() });

/// How much of a story is compiled.
#[derive(Clone, Copy, Debug)]
pub enum Engine {
    Interpreted,
    /// The default build.
    Hot,
    /// Every block from this address on, as far as they fit.
    From(u32),
    /// A random share of the blocks, in percent, with the smallest cache.
    Subset {
        seed: u64,
        percent: u64,
    },
}

impl Engine {
    pub const ALL: Self = Self::From(0);

    pub fn build(self, story: &Story) -> Build {
        self.build_for(&WITHOUT_SAVES, story)
    }

    pub fn build_for(self, machine: &'static runtime::Machine, story: &Story) -> Build {
        let is_chosen = |ByteAddr(addr)| match self {
            Self::From(first) => addr >= first,
            Self::Subset { seed, percent } => {
                let mixed = (u64::from(addr) ^ seed << 20).wrapping_mul(0x9e37_79b9_7f4a_7c15);
                ((mixed ^ mixed >> 32).wrapping_mul(0xbf58_476d_1ce4_e5b9) >> 32) % 100 < percent
            }
            _ => false,
        };
        let labelling = labelling();
        let usual = Options { seed: Some(SEED), ..Options::new(machine, &labelling) };
        let empty = [compiler::explore::Session::default()];
        let unexplored =
            Options { compile: Compile::Only(&is_chosen), explore: false, walkthroughs: &empty, ..usual };
        let options = match self {
            Self::Hot => usual,
            Self::Interpreted => Options { compile: Compile::Nothing, ..unexplored },
            Self::From(_) => unexplored,
            Self::Subset { .. } => Options { max_cache_pages: Some(0), ..unexplored },
        };
        compiler::build(story, &options).unwrap()
    }
}

pub fn labelling() -> Labelling {
    Labelling { title: "test".to_owned(), boot_file: "test".to_owned(), free_directory_track: false }
}

pub struct Twins {
    pub host: Machine,
    pub c64: Player,
    /// The main text so far.
    pub text: String,
    pub stop: Stop,
    dynamic: usize,
    name: String,
}

impl Twins {
    /// Runs both up to the first wait.
    pub fn start(name: &str, story: &[u8], engine: Engine) -> Self {
        let story = Story::parse(story.to_vec()).unwrap();
        Self::boot(&format!("{name}, {engine:?}"), &story, &engine.build(&story))
    }

    pub fn boot(name: &str, story: &Story, build: &Build) -> Self {
        let disk = Disk::from_bytes(build.disks[0].bytes.clone()).unwrap();
        Self::join(name, story, build, Player::boot(disk, emulator::Options::default()).unwrap())
    }

    /// The same with a C64 that the caller has set up, and that has yet to pass the story's first wait.
    pub fn join(name: &str, story: &Story, build: &Build, c64: Player) -> Self {
        let stack_words = (build.budget.stack / 2) as u16;
        let mut host =
            Machine::new(story, Config { seed: Some(SEED), stack_words, ..(WITHOUT_SAVES.config)() });
        host.record_more_screens();
        let dynamic = build.image.address("dynamic").unwrap() as usize;
        let mut twins =
            Self { host, c64, text: String::new(), stop: Stop::Quit, dynamic, name: name.to_owned() };
        twins.settle();
        twins
    }

    pub fn is_waiting(&self) -> bool {
        matches!(self.stop, Stop::Line { .. } | Stop::Key { .. })
    }

    pub fn give(&mut self, input: &Input) {
        if let (Input::Tick, Stop::Line { timed: Some(tenths) } | Stop::Key { timed: Some(tenths) }) =
            (input, self.stop)
        {
            self.host.tick();
            self.c64.idle(u64::from(tenths) * CYCLES_PER_TENTH + CYCLES_PER_TENTH / 4).unwrap();
            self.settle();
        }
        for key in input.keys() {
            self.host.press(key);
            self.c64.press(petscii(key));
            self.settle();
        }
    }

    /// Types each command, pressing Return at any wait for a single key.
    pub fn play<'a>(&mut self, commands: impl IntoIterator<Item = &'a str>) {
        for command in commands {
            while matches!(self.stop, Stop::Key { .. }) {
                self.give(&Input::Key(zscii::NEWLINE));
            }
            assert!(self.is_waiting(), "{}: {:?} before {command:?}", self.name, self.stop);
            self.give(&Input::Line(command.to_owned()));
        }
    }

    /// Runs both up to the next wait, and compares them.
    pub fn settle(&mut self) {
        self.stop = self.host.run(HOST_BUDGET, &mut ());
        let mut pages = self.host.take_more_screens().into_iter();
        let wait = loop {
            match self.c64.run(CYCLE_BUDGET).unwrap_or_else(|error| panic!("{}: {error}", self.name)) {
                Wait::More => match pages.next() {
                    Some(page) => self.compare_screens(&page, false),
                    None => assert!(
                        matches!(self.stop, Stop::Fault(_)),
                        "{}: [MORE] on the C64 alone",
                        self.context()
                    ),
                },
                wait => break wait,
            }
            self.c64.press(b' ');
        };
        let (text, expected) = (self.c64.take_text(), self.host.take_text());
        assert_eq!(text, expected, "{}: the text ({wait:?})", self.context());
        self.text += &text;
        assert!(pages.next().is_none(), "{}: [MORE] on the host alone", self.context());

        match (self.stop, &wait) {
            (Stop::Line { .. }, Wait::Line) | (Stop::Key { .. }, Wait::Key) | (Stop::Quit, Wait::Quit) => {
                self.compare_screens(self.host.screen(), self.is_waiting());
                let memory = self.host.dynamic_memory();
                let ram = &self.c64.machine().ram()[self.dynamic..][..memory.len()];
                let difference = memory.iter().zip(ram).position(|(host, c64)| host != c64);
                assert_eq!(difference, None, "{}: dynamic memory", self.context());
            }
            // Frames differ in size, so the stacks run out at different places.
            (Stop::Fault(fault), Wait::Fatal(message)) if fault.kind == FaultKind::StackOverflow => {
                assert!(
                    message.starts_with("Fatal error: stack overflow at $"),
                    "{}: {message}",
                    self.context()
                );
            }
            (Stop::Fault(fault), Wait::Fatal(message)) => {
                assert_eq!(*message, format!("Fatal error: {fault}"), "{}", self.context());
                let shown = self.c64.screen().text().split_whitespace().collect::<Vec<_>>().join(" ");
                assert!(shown.ends_with(message), "{}: the error is not on the screen", self.context());
            }
            (stop, wait) => panic!("{}: {stop:?} on the host, but {wait:?} on the C64", self.context()),
        }
    }

    fn compare_screens(&self, host: &Screen, has_cursor: bool) {
        let c64 = self.c64.screen();
        let cursor = Some(host.cursor()).filter(|at| has_cursor && at.column < host.width());
        let cursor = cursor.map(|at| at.row * host.width() + at.column);
        for (at, cell) in host.cells().iter().enumerate() {
            let is_reversed = cell.style.contains(Style::REVERSE) != (cursor == Some(at));
            let expected = |char| c64::cell(char) | if is_reversed { emulator::Screen::REVERSE } else { 0 };
            // A character that the story's own table lacks has no plain form.
            let is_right = c64.codes[at] == expected(cell.char)
                || !cell.char.is_ascii() && c64.codes[at] == expected('?');
            let is_blank = cell.char == ' ' && !cell.style.contains(Style::REVERSE);
            assert!(
                is_right && (is_blank || c64.colours[at] == c64::colour(cell.foreground)),
                "{}: row {}, column {} is ${:02x} in colour {}, not {cell:?}\n{}",
                self.context(),
                at / host.width(),
                at % host.width(),
                c64.codes[at],
                c64.colours[at],
                c64.text()
            );
        }
        if host.window() == Window::Lower {
            assert_eq!(c64.background, c64::colour(host.background()), "{}: the background", self.context());
        }
    }

    fn context(&self) -> String {
        let recent: Vec<&str> = self.text.lines().rev().take(2).collect();
        format!("{}, after {recent:?}", self.name)
    }
}

fn petscii(key: u8) -> u8 {
    const FUNCTION_KEYS: [u8; 8] = [0x85, 0x89, 0x86, 0x8a, 0x87, 0x8b, 0x88, 0x8c];
    match key {
        zscii::NEWLINE => media::petscii::RETURN,
        zscii::DELETE => 0x14,
        zscii::ESCAPE => 0x03,
        zscii::CURSOR_UP => 0x91,
        zscii::CURSOR_DOWN => 0x11,
        zscii::CURSOR_LEFT => 0x9d,
        zscii::CURSOR_RIGHT => 0x1d,
        zscii::F1.. => FUNCTION_KEYS[usize::from(key - zscii::F1)],
        _ => media::petscii::from_char(key.into()).unwrap(),
    }
}
