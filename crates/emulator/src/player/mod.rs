//! Someone at the keyboard of a C64 that runs an exex disk.

mod tap;
mod timing;

use media::{Disk, petscii};

use self::tap::Tap;
pub use self::timing::Timing;
use crate::{C64, Error, Options, Screen, Stop};

/// Why the program has stopped for the player.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Wait {
    /// The story is reading a line.
    Line,
    /// The story is reading a key. A program that does not use the tap always waits so.
    Key,
    /// The screen is full, and shows `[MORE]`.
    More,
    /// A read failed. The screen says why, and a key tries again.
    DiskError,
    /// The story has quit.
    Quit,
    /// The story has died, with this message.
    Fatal(String),
    /// The program has reset the machine.
    Reset,
}

/// A C64, with the text and the waits that its program reports through the tap.
#[derive(Clone)]
pub struct Player {
    machine: C64,
    tap: Tap,
}

impl Player {
    /// Loads the disk's first file, ready to [`run`](Self::run).
    pub fn boot(disk: Disk, options: Options) -> Result<Self, Error> {
        let mut machine = C64::boot(disk, options)?;
        machine.watch(tap::ADDRESSES);
        Ok(Self { machine, tap: Tap::default() })
    }

    /// Runs until the program has taken every queued key and waits for another.
    ///
    /// If that takes more than `budget` cycles the error is [`Error::Busy`], and the machine can run on.
    pub fn run(&mut self, budget: u64) -> Result<Wait, Error> {
        let stop = self.machine.run(budget);
        self.follow_tap();
        match stop? {
            Stop::WaitingForKey => Ok(self.tap.wait()),
            Stop::Reset => Ok(Wait::Reset),
            Stop::OutOfTime => Err(Error::Busy { cycles: budget, address: self.machine.cpu().pc }),
        }
    }

    /// Lets `cycles` pass, whether or not the program is waiting.
    pub fn idle(&mut self, cycles: u64) -> Result<(), Error> {
        let stop = self.machine.idle(cycles);
        self.follow_tap();
        stop.map(drop)
    }

    /// Queues a key.
    pub fn press(&mut self, petscii: u8) {
        self.machine.press(petscii);
    }

    /// Queues the keys for some text: lower case unshifted, upper case shifted, a newline as Return.
    /// Characters that have no key are left out.
    pub fn type_text(&mut self, text: &str) {
        keys(text).for_each(|key| self.press(key));
    }

    /// Answers each wait with the next command, and returns the wait that is left unanswered.
    ///
    /// A line wait gets the command and Return, and a key wait gets its first key, or Return if it
    /// is empty. `[MORE]` gets a space. Play ends when the commands are used up, at any other wait, or
    /// with [`Error::Busy`] once `patience` cycles pass with no wait but `[MORE]`.
    pub fn play(
        &mut self,
        commands: impl IntoIterator<Item: AsRef<str>>,
        patience: u64,
    ) -> Result<Wait, Error> {
        let mut wait = self.run_past_more(patience)?;
        for command in commands {
            let strokes = match wait {
                Wait::Line => usize::MAX,
                Wait::Key => 1,
                _ => break,
            };
            // One key at a time, lest a [MORE] in the middle of the line swallow the next.
            for key in keys(command.as_ref()).chain([petscii::RETURN]).take(strokes) {
                self.press(key);
                wait = self.run_past_more(patience)?;
                if !matches!(wait, Wait::Line | Wait::Key) {
                    break;
                }
            }
        }
        Ok(wait)
    }

    /// The main text printed since the last call, with no control character but `\n`.
    /// A fatal error's message is not part of it: see [`Wait::Fatal`].
    pub fn take_text(&mut self) -> String {
        self.tap.take_text()
    }

    /// What the screen shows.
    pub fn screen(&self) -> Screen {
        self.machine.screen()
    }

    /// The cycles since `LOAD` began.
    pub fn cycles(&self) -> u64 {
        self.machine.cycles()
    }

    /// The machine, for its RAM, registers, drive and histogram.
    pub fn machine(&self) -> &C64 {
        &self.machine
    }

    /// The machine, to give its drive a fault or to start a histogram.
    pub fn machine_mut(&mut self) -> &mut C64 {
        &mut self.machine
    }

    /// The pages share one budget, so that a story which prints for ever is stopped too.
    fn run_past_more(&mut self, patience: u64) -> Result<Wait, Error> {
        let end = self.cycles().saturating_add(patience);
        loop {
            match self.run(end.saturating_sub(self.cycles())) {
                Ok(Wait::More) => self.press(b' '),
                Err(Error::Busy { address, .. }) => return Err(Error::Busy { cycles: patience, address }),
                outcome => return outcome,
            }
        }
    }

    fn follow_tap(&mut self) {
        for (address, value) in self.machine.take_writes() {
            self.tap.write(address, value);
        }
    }
}

fn keys(text: &str) -> impl Iterator<Item = u8> {
    text.chars().filter_map(petscii::from_char)
}
