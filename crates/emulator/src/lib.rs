//! Cycle-counting models of 8-bit machines that need no ROM.
//!
//! [`C64`] runs the bytes of a disk and knows nothing of how they were made. [`Player`] sits at
//! its keyboard and follows the text tap of an exex runtime. `docs/emulator.md` says what is
//! modelled, and what the stand-ins for the KERNAL and the DOS cost.

mod c64;
mod chips;
pub mod cpu;
mod drive;
mod error;
mod player;

pub use c64::{C64, Key, Options, Screen, Stop};
pub use chips::vic::Video;
pub use drive::{Drive, Model};
pub use error::{DriveFault, Error};
pub use player::{Player, Timing, Wait};
