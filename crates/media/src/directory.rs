//! The directory: a chain of blocks with eight entries in each.

use std::ops::Range;

use crate::name::NAME_SIZE;
use crate::{Bam, Block, Disk, Error, FILE_BLOCK_SIZE, FileBlock, Name};

const ENTRY_SIZE: usize = 32;

// Fields of an entry. The first two bytes of a block's first entry are the block's link.
const TYPE: usize = 2;
const TRACK: usize = 3;
const SECTOR: usize = 4;
const NAME: Range<usize> = 5..5 + NAME_SIZE;
/// Where the index of a file of records starts.
const SIDE_TRACK: usize = 21;
const SIDE_SECTOR: usize = 22;
const LENGTH: usize = 30;

/// The type byte of a slot that holds no file.
const VACANT: u8 = 0;
const CLOSED: u8 = 0x80;
const LOCKED: u8 = 0x40;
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
    /// False for a file whose writing never ended, which a listing marks with `*`.
    pub closed: bool,
    /// A locked file cannot be scratched. A listing marks it with `<`.
    pub locked: bool,
}

impl Entry {
    /// A closed file that is not locked.
    pub fn new(name: Name, file_type: FileType, first_block: Block, blocks: u16) -> Self {
        Self { name, file_type, first_block, blocks, closed: true, locked: false }
    }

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
            closed: slot[TYPE] & CLOSED != 0,
            locked: slot[TYPE] & LOCKED != 0,
        })
    }

    fn write_to(&self, slot: &mut [u8; ENTRY_SIZE]) {
        let flag = |set, bit| if set { bit } else { 0 };
        slot[TYPE] = flag(self.closed, CLOSED) | flag(self.locked, LOCKED) | self.file_type as u8;
        slot[TRACK] = self.first_block.track;
        slot[SECTOR] = self.first_block.sector;
        self.name.write_to(&mut slot[NAME]);
        slot[LENGTH..].copy_from_slice(&self.blocks.to_le_bytes());
    }
}

/// Where an entry is.
#[derive(Clone, Copy)]
struct Slot {
    block: Block,
    index: usize,
}

impl Disk {
    /// The files, in the order that a listing shows them.
    pub fn directory(&self) -> Result<Vec<Entry>, Error> {
        Ok(self.entries()?.into_iter().map(|(_, entry)| entry).collect())
    }

    /// The blocks that hold the entries.
    pub fn directory_blocks(&self) -> Result<Vec<Block>, Error> {
        self.chain(self.geometry.first_directory_block)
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
    ///
    /// Nothing about the entry is checked, so it may be a line of directory art.
    pub fn add_entry(&mut self, entry: &Entry) -> Result<(), Error> {
        let mut last = self.geometry.first_directory_block;
        for block in self.directory_blocks()? {
            let slots = self.block_mut(block)?.as_chunks_mut::<ENTRY_SIZE>().0;
            if let Some(slot) = slots.iter_mut().find(|slot| slot[TYPE] == VACANT) {
                slot[TYPE..].fill(0);
                entry.write_to(slot);
                return Ok(());
            }
            last = block;
        }
        let sector = last.sector + self.geometry.directory_interleave;
        let Some(block) = self.bam().free_block_from(self.directory_track(), sector) else {
            return Err(Error::DirectoryFull { files: self.directory()?.len() });
        };
        self.allocate(block)?;
        self.format_directory_block(block)?;
        self.block_mut(last)?[..TYPE].copy_from_slice(&[block.track, block.sector]);
        self.add_entry(entry)
    }

    /// Changes the entry that has exactly this name, and nothing else on the disk.
    pub fn update_entry(&mut self, name: &Name, change: impl FnOnce(&mut Entry)) -> Result<(), Error> {
        let found = self.entries()?.into_iter().find(|(_, entry)| entry.name == *name);
        let (slot, mut entry) = found.ok_or_else(|| Error::FileNotFound(name.clone()))?;
        change(&mut entry);
        entry.write_to(self.slot_mut(slot)?);
        Ok(())
    }

    /// Locks a file against scratching, or unlocks it.
    pub fn set_locked(&mut self, name: impl Into<Name>, locked: bool) -> Result<(), Error> {
        self.update_entry(&name.into(), |entry| entry.locked = locked)
    }

    /// Gives a file a name that no other has.
    pub fn rename(&mut self, old: impl Into<Name>, new: impl Into<Name>) -> Result<(), Error> {
        let new = self.unused_name(new.into())?;
        self.update_entry(&old.into(), |entry| entry.name = new)
    }

    /// Removes the files that fit a pattern and are not locked, and returns how many there were.
    ///
    /// The chain of an unclosed file cannot be trusted, so its blocks stay as the map has them.
    /// On an error the disk is unchanged.
    pub fn scratch(&mut self, pattern: impl Into<Name>) -> Result<usize, Error> {
        let pattern = pattern.into();
        let mut doomed = self.entries()?;
        doomed.retain(|(_, entry)| !entry.locked && entry.name.matches(&pattern));
        let mut bam = self.bam();
        for (slot, entry) in doomed.iter().filter(|(_, entry)| entry.closed) {
            self.blocks_of(*slot, entry)?.into_iter().for_each(|block| bam.free(block));
        }
        for (slot, _) in &doomed {
            self.slot_mut(*slot)?[TYPE] = VACANT;
        }
        self.set_bam(&bam);
        Ok(doomed.len())
    }

    /// Does what the DOS's `V` does: removes unclosed files, and frees every block that neither a
    /// file nor the directory chains. On an error the disk is unchanged.
    pub fn validate(&mut self) -> Result<(), Error> {
        let (closed, unclosed): (Vec<_>, Vec<_>) =
            self.entries()?.into_iter().partition(|(_, entry)| entry.closed);
        let mut used = self.directory_blocks()?;
        for (slot, entry) in &closed {
            used.extend(self.blocks_of(*slot, entry)?);
        }
        for (slot, _) in unclosed {
            self.slot_mut(slot)?[TYPE] = VACANT;
        }
        let mut bam = Bam::formatted(self.geometry);
        used.into_iter().for_each(|block| bam.take(block));
        self.set_bam(&bam);
        Ok(())
    }

    pub(crate) fn unused_name(&self, name: Name) -> Result<Name, Error> {
        let taken = self.directory()?.iter().any(|entry| entry.name == name);
        if taken { Err(Error::FileExists(name)) } else { Ok(name) }
    }

    pub(crate) fn format_directory_block(&mut self, block: Block) -> Result<(), Error> {
        self.write_block(block, &FileBlock { next: None, data: &[0; FILE_BLOCK_SIZE] }.to_bytes())
    }

    fn entries(&self) -> Result<Vec<(Slot, Entry)>, Error> {
        let mut entries = Vec::new();
        for block in self.directory_blocks()? {
            for (index, slot) in self.read_block(block)?.as_chunks().0.iter().enumerate() {
                entries.extend(Entry::parse(slot).map(|entry| (Slot { block, index }, entry)));
            }
        }
        Ok(entries)
    }

    fn slot_mut(&mut self, slot: Slot) -> Result<&mut [u8; ENTRY_SIZE], Error> {
        Ok(&mut self.block_mut(slot.block)?.as_chunks_mut().0[slot.index])
    }

    /// A file's data and index. A chain that starts on track 0 is empty.
    fn blocks_of(&self, slot: Slot, entry: &Entry) -> Result<Vec<Block>, Error> {
        let bytes = &self.read_block(slot.block)?[slot.index * ENTRY_SIZE..];
        let index = Block { track: bytes[SIDE_TRACK], sector: bytes[SIDE_SECTOR] };
        let mut blocks = Vec::new();
        for first in [entry.first_block, index].into_iter().filter(|first| first.track != 0) {
            blocks.extend(self.chain(first)?);
        }
        Ok(blocks)
    }
}
