//! The directory: a chain of blocks with eight entries in each.

use std::ops::Range;

use crate::name::NAME_SIZE;
use crate::{BLOCK_SIZE, Block, D64, Error, Name};

const ENTRY_SIZE: usize = 32;

// Fields of an entry. The first two bytes of a block's first entry are the block's link.
const TYPE: usize = 2;
const TRACK: usize = 3;
const SECTOR: usize = 4;
const NAME: Range<usize> = 5..5 + NAME_SIZE;
const LENGTH: usize = 30;

/// The type byte of a slot that holds no file.
const VACANT: u8 = 0;
const CLOSED: u8 = 0x80;
const TYPE_MASK: u8 = 0x07;

/// The kinds of file that the DOS knows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileType {
    /// Listed but not loadable, as in directory art.
    Del = 0,
    /// Sequential data.
    Seq = 1,
    /// A program, whose first two bytes are its load address.
    Prg = 2,
    /// Sequential data of a kind that its owner defines.
    Usr = 3,
    /// Records. Only the data is read and written here, not the side sectors that index it.
    Rel = 4,
}

/// A file in the directory.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Entry {
    pub name: Name,
    pub file_type: FileType,
    pub first_block: Block,
    /// The length in blocks that the directory claims.
    pub blocks: u16,
}

impl Entry {
    fn parse(slot: &[u8; ENTRY_SIZE]) -> Option<Self> {
        let file_type = match slot[TYPE] & TYPE_MASK {
            1 => FileType::Seq,
            2 => FileType::Prg,
            3 => FileType::Usr,
            4 => FileType::Rel,
            _ => FileType::Del,
        };
        (slot[TYPE] != VACANT).then(|| Self {
            name: Name::from_petscii(&slot[NAME]),
            file_type,
            first_block: Block { track: slot[TRACK], sector: slot[SECTOR] },
            blocks: u16::from_le_bytes([slot[LENGTH], slot[LENGTH + 1]]),
        })
    }

    fn write_to(&self, slot: &mut [u8; ENTRY_SIZE]) {
        slot[TYPE..].fill(0);
        slot[TYPE] = CLOSED | self.file_type as u8;
        slot[TRACK] = self.first_block.track;
        slot[SECTOR] = self.first_block.sector;
        self.name.write_to(&mut slot[NAME]);
        slot[LENGTH..].copy_from_slice(&self.blocks.to_le_bytes());
    }
}

impl D64 {
    /// The files, in the order that a listing shows them.
    pub fn directory(&self) -> Result<Vec<Entry>, Error> {
        let mut entries = Vec::new();
        for block in self.chain(self.geometry.first_directory_block)? {
            entries.extend(self.read_block(block)?.as_chunks().0.iter().filter_map(Entry::parse));
        }
        Ok(entries)
    }

    /// The first file that the DOS would open for a pattern: see [`Name::matches`].
    pub fn find_file(&self, pattern: impl Into<Name>) -> Result<Entry, Error> {
        let pattern = pattern.into();
        self.directory()?
            .into_iter()
            .find(|entry| entry.file_type != FileType::Del && entry.name.matches(&pattern))
            .ok_or(Error::FileNotFound(pattern))
    }

    /// Puts an entry in the first vacant slot, adding a block to the directory if there is none.
    pub(crate) fn add_entry(&mut self, entry: &Entry) -> Result<(), Error> {
        let mut last = self.geometry.first_directory_block;
        for block in self.chain(last)? {
            let slots = self.block_mut(block)?.as_chunks_mut::<ENTRY_SIZE>().0;
            if let Some(slot) = slots.iter_mut().find(|slot| slot[TYPE] == VACANT) {
                entry.write_to(slot);
                return Ok(());
            }
            last = block;
        }
        let sector = last.sector + self.geometry.directory_interleave;
        let Some(block) = self.free_block_from(Self::DIRECTORY_TRACK, sector) else {
            return Err(Error::DirectoryFull { files: self.directory()?.len() });
        };
        self.allocate(block)?;
        self.format_directory_block(block)?;
        self.link(last, block)?;
        self.add_entry(entry)
    }

    pub(crate) fn format_directory_block(&mut self, block: Block) -> Result<(), Error> {
        self.write_last_block(block, &[0; BLOCK_SIZE - 2])
    }
}
