//! Files: chains of blocks, each of which starts with the track and sector of the next.
//!
//! In the last block the track is 0, and the sector is the offset of the last byte in use.

use std::collections::HashSet;

use crate::{BLOCK_SIZE, Block, Disk, Entry, Error, FileType, Name};

const LINK_SIZE: usize = 2;

/// What a block of a file holds besides its link.
pub const FILE_BLOCK_SIZE: usize = BLOCK_SIZE - LINK_SIZE;

/// One block of a chain.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FileBlock<'a> {
    pub next: Option<Block>,
    /// [`FILE_BLOCK_SIZE`] bytes, or fewer in the last block.
    pub data: &'a [u8],
}

impl<'a> FileBlock<'a> {
    /// Takes a block apart.
    pub fn parse(bytes: &'a [u8; BLOCK_SIZE]) -> Self {
        match *bytes {
            [0, last, ..] => {
                Self { next: None, data: bytes.get(LINK_SIZE..=last.into()).unwrap_or_default() }
            }
            [track, sector, ..] => Self { next: Some(Block { track, sector }), data: &bytes[LINK_SIZE..] },
        }
    }

    /// Puts a block together from as much of the data as fits.
    pub fn to_bytes(self) -> [u8; BLOCK_SIZE] {
        let data = &self.data[..self.data.len().min(FILE_BLOCK_SIZE)];
        let end = LINK_SIZE + data.len();
        let link = self.next.map_or([0, (end - 1) as u8], |next| [next.track, next.sector]);
        let mut bytes = [0; BLOCK_SIZE];
        bytes[..LINK_SIZE].copy_from_slice(&link);
        bytes[LINK_SIZE..end].copy_from_slice(data);
        bytes
    }
}

impl Disk {
    /// The blocks that a file of some length takes.
    pub fn blocks_for(bytes: usize) -> usize {
        bytes.div_ceil(FILE_BLOCK_SIZE).max(1)
    }

    /// Writes a file into free blocks, placed as the DOS would place them.
    ///
    /// The name is converted by [`Name::from_ascii`]. On an error the disk is unchanged.
    pub fn add_file(&mut self, name: &str, file_type: FileType, data: &[u8]) -> Result<(), Error> {
        let checked = self.unused_name(Name::for_new_file(name)?)?;
        let (needed, mut bam) = (Self::blocks_for(data.len()), self.bam());
        let mut chain = Vec::new();
        while chain.len() < needed {
            let Some(block) = bam.take_for_file(chain.last().copied()) else {
                return Err(Error::DiskFull { name: checked, needed, free: self.blocks_free() });
            };
            chain.push(block);
        }
        self.add_file_at(name, file_type, data, &chain)
    }

    /// Writes a file into the free blocks given, in their order. There must be [`Self::blocks_for`]
    /// the data. On an error the disk is unchanged.
    pub fn add_file_at(
        &mut self,
        name: &str,
        file_type: FileType,
        data: &[u8],
        chain: &[Block],
    ) -> Result<(), Error> {
        let name = self.unused_name(Name::for_new_file(name)?)?;
        let needed = Self::blocks_for(data.len());
        if chain.len() != needed {
            return Err(Error::WrongChain { name, needed, given: chain.len() });
        }
        let mut disk = self.clone();
        for (at, &block) in chain.iter().enumerate() {
            let piece = FileBlock { next: chain.get(at + 1).copied(), data: &data[at * FILE_BLOCK_SIZE..] };
            disk.allocate(block)?;
            disk.write_block(block, &piece.to_bytes())?;
        }
        disk.add_entry(&Entry::new(name, file_type, chain[0], needed as u16))?;
        *self = disk;
        Ok(())
    }

    /// The contents of the first file that fits a pattern: see [`Name::matches`].
    pub fn read_file(&self, pattern: impl Into<Name>) -> Result<Vec<u8>, Error> {
        let mut data = Vec::new();
        for block in self.chain(self.find_file(pattern)?.first_block)? {
            data.extend(FileBlock::parse(self.read_block(block)?).data);
        }
        Ok(data)
    }

    /// The blocks of the chain that starts at `first`, in order.
    pub fn chain(&self, first: Block) -> Result<Vec<Block>, Error> {
        let mut blocks = Vec::new();
        let mut seen = HashSet::new();
        let mut block = first;
        while seen.insert(block) {
            blocks.push(block);
            let Some(next) = FileBlock::parse(self.read_block(block)?).next else { return Ok(blocks) };
            block = next;
        }
        Err(Error::EndlessChain(block))
    }
}
