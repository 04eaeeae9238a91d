//! The whole terminal, as a grid of cells and a source of keys.
//!
//! It is put back as it was on every way out: a return, an error, a panic, a signal, and Ctrl-Z.

mod picture;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use anyhow::{Context, Result};
use crossterm::event::{self, KeyCode, KeyEvent, KeyEventKind, KeyModifiers};
use crossterm::{cursor, execute, style, terminal};
use signal_hook::consts;
use zmachine::text::zscii;

pub use picture::{Look, Picture, Spot};

/// How soon a signal is noticed.
const LONGEST_WAIT: Duration = Duration::from_millis(100);
/// Given no time at all, crossterm does not look for an event.
const SHORTEST_WAIT: Duration = Duration::from_micros(200);
const FUNCTION_KEYS: u8 = 12;

static IS_TAKEN: AtomicBool = AtomicBool::new(false);

pub enum Event {
    Key(KeyEvent),
    Resized,
    /// Ctrl-C, a signal to end, or the end of the terminal.
    Leave,
}

pub struct Terminal {
    shown: Picture,
    signalled: Arc<AtomicBool>,
}

/// Whether a person is at both ends, with a terminal that can move its cursor.
pub fn is_available() -> bool {
    io::stdin().is_terminal()
        && io::stdout().is_terminal()
        && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

/// See no-color.org.
pub fn wants_colour() -> bool {
    std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

/// The Z-machine's code for a key that types no character.
pub fn special_key(key: KeyCode) -> Option<u8> {
    Some(match key {
        KeyCode::Enter => zscii::NEWLINE,
        KeyCode::Backspace | KeyCode::Delete => zscii::DELETE,
        KeyCode::Esc => zscii::ESCAPE,
        KeyCode::Up => zscii::CURSOR_UP,
        KeyCode::Down => zscii::CURSOR_DOWN,
        KeyCode::Left => zscii::CURSOR_LEFT,
        KeyCode::Right => zscii::CURSOR_RIGHT,
        KeyCode::F(number @ 1..=FUNCTION_KEYS) => zscii::F1 + number - 1,
        _ => return None,
    })
}

/// The letter that was pressed with Ctrl. AltGr, which types characters, may come as Ctrl and Alt.
pub fn control_letter(key: KeyEvent) -> Option<char> {
    key.code.as_char().filter(|_| key.modifiers - KeyModifiers::SHIFT == KeyModifiers::CONTROL)
}

impl Terminal {
    pub fn open() -> Result<Self> {
        let signalled = Arc::new(AtomicBool::new(false));
        #[cfg(unix)]
        signal_hook::flag::register(consts::SIGHUP, Arc::clone(&signalled))?;
        for &signal in consts::TERM_SIGNALS {
            signal_hook::flag::register(signal, Arc::clone(&signalled))?;
        }
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            report_panic(panic);
        }));
        let terminal = Self { shown: Picture::default(), signalled };
        take().context("cannot use the terminal")?;
        Ok(terminal)
    }

    /// Columns and rows.
    pub fn size(&self) -> (usize, usize) {
        match terminal::size() {
            Ok((columns @ 1.., rows @ 1..)) => (columns.into(), rows.into()),
            _ => (80, 24),
        }
    }

    /// Shows a picture, by redrawing the rows that differ from the last.
    pub fn draw(&mut self, picture: Picture) {
        if picture != self.shown {
            let mut out = BufWriter::new(io::stdout().lock());
            let drawn = picture.write(&self.shown, self.size(), &mut out).and_then(|()| out.flush());
            self.signalled.fetch_or(drawn.is_err(), Ordering::Relaxed);
            self.shown = picture;
        }
    }

    /// The next event, if one comes within `patience` or a tenth of a second.
    pub fn event(&mut self, patience: Duration) -> Option<Event> {
        if self.signalled.load(Ordering::Relaxed) {
            return Some(Event::Leave);
        }
        let is_ready = event::poll(patience.clamp(SHORTEST_WAIT, LONGEST_WAIT));
        let Ok(event) = is_ready.and_then(|is_ready| is_ready.then(event::read).transpose()) else {
            return Some(Event::Leave);
        };
        match event? {
            event::Event::Key(key) if key.kind != KeyEventKind::Release => match control_letter(key) {
                Some('c') => return Some(Event::Leave),
                Some('z') => suspend(),
                Some('l') => {}
                // A line feed, as when keys were typed before the terminal was taken.
                Some('j') => return Some(Event::Key(KeyCode::Enter.into())),
                _ => return Some(Event::Key(key)),
            },
            event::Event::Resize(..) => {}
            _ => return None,
        }
        self.shown = Picture::default();
        Some(Event::Resized)
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        give_back();
    }
}

fn take() -> io::Result<()> {
    IS_TAKEN.store(true, Ordering::Relaxed);
    terminal::enable_raw_mode()?;
    execute!(io::stdout(), terminal::EnterAlternateScreen, terminal::DisableLineWrap)
}

/// If this fails the terminal has gone, and there is nothing to put back.
fn give_back() {
    if IS_TAKEN.swap(false, Ordering::Relaxed) {
        let plain = style::SetAttribute(style::Attribute::Reset);
        let _ = execute!(
            io::stdout(),
            plain,
            cursor::Show,
            terminal::EnableLineWrap,
            terminal::LeaveAlternateScreen
        );
        let _ = terminal::disable_raw_mode();
    }
}

/// Stops until the shell says to go on.
fn suspend() {
    #[cfg(unix)]
    {
        give_back();
        let _ = signal_hook::low_level::raise(consts::SIGTSTP).and_then(|()| take());
    }
}
