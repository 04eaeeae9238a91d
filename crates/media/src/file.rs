//! Files: chains of blocks, each of which starts with the track and sector of the next.
//!
//! In the last block the track is 0, and the sector is the offset of the last byte in use.

use std::collections::HashSet;

use crate::{BLOCK_SIZE, Block, D64, Entry, Error, FileType, Name};

const LINK_SIZE: usize = 2;
const DATA_SIZE: usize = BLOCK_SIZE - LINK_SIZE;

impl D64 {
    /// Writes a file into free blocks, placed as the DOS would place them.
    ///
    /// The name is converted by [`Name::from_ascii`]. On an error the disk is unchanged.
    pub fn add_file(&mut self, name: &str, file_type: FileType, data: &[u8]) -> Result<(), Error> {
        let name = Name::for_new_file(name)?;
        if self.directory()?.iter().any(|entry| entry.name == name) {
            return Err(Error::FileExists(name));
        }
        let needed = data.len().div_ceil(DATA_SIZE).max(1);
        let full = || Error::DiskFull { name: name.clone(), needed, free: self.blocks_free() };

        let mut disk = self.clone();
        let mut pieces = data.chunks(DATA_SIZE);
        let first_block = disk.first_file_block().ok_or_else(full)?;
        disk.allocate(first_block)?;
        disk.write_last_block(first_block, pieces.next().unwrap_or_default())?;
        let mut last = first_block;
        for piece in pieces {
            let block = disk.next_file_block(last).ok_or_else(full)?;
            disk.allocate(block)?;
            disk.write_last_block(block, piece)?;
            disk.link(last, block)?;
            last = block;
        }
        disk.add_entry(&Entry { name, file_type, first_block, blocks: needed as u16 })?;
        *self = disk;
        Ok(())
    }

    /// The contents of the first file that fits a pattern: see [`Name::matches`].
    pub fn read_file(&self, pattern: impl Into<Name>) -> Result<Vec<u8>, Error> {
        let mut data = Vec::new();
        for block in self.chain(self.find_file(pattern)?.first_block)? {
            let bytes = self.read_block(block)?;
            let end = if bytes[0] == 0 { usize::from(bytes[1]) + 1 } else { BLOCK_SIZE };
            data.extend(bytes.get(LINK_SIZE..end).unwrap_or_default());
        }
        Ok(data)
    }

    /// The blocks of the chain that starts at `first`, in order.
    pub fn chain(&self, first: Block) -> Result<Vec<Block>, Error> {
        let mut blocks = Vec::new();
        let mut seen = HashSet::new();
        let mut block = first;
        while seen.insert(block) {
            let &[track, sector, ..] = self.read_block(block)?;
            blocks.push(block);
            if track == 0 {
                return Ok(blocks);
            }
            block = Block { track, sector };
        }
        Err(Error::EndlessChain(block))
    }

    /// Makes a block the end of a chain, holding up to 254 bytes.
    pub(crate) fn write_last_block(&mut self, block: Block, data: &[u8]) -> Result<(), Error> {
        let end = LINK_SIZE + data.len();
        let bytes = self.block_mut(block)?;
        bytes.fill(0);
        bytes[1] = (end - 1) as u8;
        bytes[LINK_SIZE..end].copy_from_slice(data);
        Ok(())
    }

    pub(crate) fn link(&mut self, from: Block, to: Block) -> Result<(), Error> {
        self.block_mut(from)?[..LINK_SIZE].copy_from_slice(&[to.track, to.sector]);
        Ok(())
    }
}
