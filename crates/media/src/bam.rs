//! The block availability map, and the order in which the DOS hands out free blocks.
//!
//! Each track has four bytes in the header block: a count of its free sectors, then a bit for
//! each sector, set if it is free.

use crate::geometry::Geometry;
use crate::{Block, D64, Error};

const ENTRY_SIZE: usize = 4;

/// The DOS has no entries for the tracks of an extended disk, so those are never free.
const MAPPED_TRACKS: u8 = Geometry::CBM_1541.tracks;

impl D64 {
    /// Whether the BAM offers this block to new files.
    pub fn is_free(&self, block: Block) -> bool {
        let (byte, mask) = bit(block);
        block.track <= MAPPED_TRACKS
            && self.geometry.index(block).is_some()
            && self.header()[byte] & mask != 0
    }

    /// Marks a free block as used, so that no file takes it.
    pub fn allocate(&mut self, block: Block) -> Result<(), Error> {
        self.read_block(block)?;
        if !self.is_free(block) {
            return Err(Error::BlockInUse(block));
        }
        self.mark(block, false);
        Ok(())
    }

    /// The blocks left for files, as the last line of a directory listing counts them.
    pub fn blocks_free(&self) -> usize {
        self.blocks().filter(|&block| block.track != Self::DIRECTORY_TRACK && self.is_free(block)).count()
    }

    pub(crate) fn format_bam(&mut self) {
        let reserved = [self.geometry.header, self.geometry.first_directory_block];
        for block in self.blocks() {
            self.mark(block, !reserved.contains(&block));
        }
    }

    /// Where a file starts: on the track nearest the directory that has room.
    pub(crate) fn first_file_block(&self) -> Option<Block> {
        (1..MAPPED_TRACKS)
            .flat_map(|distance| {
                [Self::DIRECTORY_TRACK.saturating_sub(distance), Self::DIRECTORY_TRACK + distance]
            })
            .find_map(|track| self.free_block_from(track, 0))
    }

    /// Where a file goes on: in the same track, then away from the directory, then anywhere.
    pub(crate) fn next_file_block(&self, last: Block) -> Option<Block> {
        let sector = last.sector + self.geometry.file_interleave;
        let free_in = |track| self.free_block_from(track, sector);
        let outwards = if last.track < Self::DIRECTORY_TRACK {
            (1..=last.track).rev().find_map(free_in)
        } else {
            (last.track..=MAPPED_TRACKS).find_map(free_in)
        };
        outwards.or_else(|| self.first_file_block())
    }

    /// The first free block of a track at or after `sector`, going round.
    pub(crate) fn free_block_from(&self, track: u8, sector: u8) -> Option<Block> {
        let sectors = self.sectors_in(track);
        // The DOS steps back by one whenever the interleave carries it past the end of the track.
        let start = sector.checked_sub(sectors).map_or(sector, |wrapped| wrapped.saturating_sub(1));
        (0..sectors)
            .map(|step| Block { track, sector: (start + step) % sectors })
            .find(|&block| self.is_free(block))
    }

    fn mark(&mut self, block: Block, free: bool) {
        let (byte, mask) = bit(block);
        let bits = &mut self.header_mut()[byte];
        *bits = if free { *bits | mask } else { *bits & !mask };
        let count = self.geometry.blocks_in(block.track).filter(|&block| self.is_free(block)).count();
        self.header_mut()[entry(block.track)] = count as u8;
    }
}

fn entry(track: u8) -> usize {
    usize::from(track) * ENTRY_SIZE
}

/// The offset in the header block, and the mask, of a block's bit.
fn bit(block: Block) -> (usize, u8) {
    (entry(block.track) + 1 + usize::from(block.sector / 8), 1 << (block.sector % 8))
}
