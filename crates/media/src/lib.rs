//! Disk images and their file systems, read and written.
//!
//! ```
//! use exex_media::{Block, D64, FileType};
//!
//! let mut disk = D64::format("demo", "01");
//! let page = Block { track: 1, sector: 0 };
//! disk.allocate(page)?;
//! disk.write_block(page, &[0xaa; 256])?;
//! disk.add_file("boot", FileType::Prg, &[0x01, 0x08, 0x60])?;
//! assert_eq!(disk.read_file("*")?, [0x01, 0x08, 0x60]);
//! assert_eq!(disk.blocks_free(), 662);
//! # Ok::<(), exex_media::Error>(())
//! ```

mod bam;
mod d64;
mod directory;
mod error;
mod file;
mod geometry;
mod name;
pub mod petscii;

pub use d64::D64;
pub use directory::{Entry, FileType};
pub use error::Error;
pub use geometry::{BLOCK_SIZE, Block};
pub use name::Name;
