//! The block availability map, and the order in which the DOS hands out free blocks.
//!
//! For each track the disk has a count of its free sectors, and a bit for each sector, set if it is free.

use std::ops::Range;

use crate::geometry::Geometry;
use crate::{Block, Disk, Error, Format};

const TRACKS_ON_A_SIDE: u8 = Geometry::CBM_1541.tracks;
/// Where a 1571's header block has the counts of the second side.
const SECOND_SIDE_COUNTS: usize = 0xdd;
const TRACKS_IN_A_1581_MAP: usize = 40;
const FIRST_1581_ENTRY: usize = 0x10;

/// A copy of a disk's block availability map, such as a drive keeps in its RAM.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Bam {
    geometry: &'static Geometry,
    /// The bits of each track, from track 1.
    tracks: Vec<u64>,
}

impl Bam {
    pub(crate) fn formatted(geometry: &'static Geometry) -> Self {
        let tracks = (1..=mapped_tracks(geometry)).map(|track| all_sectors(geometry, track)).collect();
        let mut bam = Self { geometry, tracks };
        for &block in geometry.bam.iter().chain([&geometry.header, &geometry.first_directory_block]) {
            bam.take(block);
        }
        if geometry.format == Format::D71 {
            geometry.blocks_in(geometry.bam[1].track).for_each(|block| bam.take(block));
        }
        bam
    }

    /// The blocks of the disk that hold the map.
    pub fn home(&self) -> &'static [Block] {
        self.geometry.bam
    }

    /// Whether a block exists and is not in use.
    pub fn is_free(&self, block: Block) -> bool {
        self.bit(block).is_some_and(|(track, mask)| self.tracks[track] & mask != 0)
    }

    /// Marks a block as used.
    pub fn take(&mut self, block: Block) {
        if let Some((track, mask)) = self.bit(block) {
            self.tracks[track] &= !mask;
        }
    }

    /// Marks a block as free.
    pub fn free(&mut self, block: Block) {
        if let Some((track, mask)) = self.bit(block) {
            self.tracks[track] |= mask;
        }
    }

    /// The blocks left for files, as the last line of a directory listing counts them.
    pub fn blocks_free(&self) -> usize {
        self.file_tracks().map(|track| self.tracks[usize::from(track) - 1].count_ones() as usize).sum()
    }

    /// Takes the block that the DOS would choose to follow `last` in a file, or to start one.
    pub fn take_for_file(&mut self, last: Option<Block>) -> Option<Block> {
        let block = last.and_then(|last| self.block_after(last)).or_else(|| self.block_near_directory())?;
        self.take(block);
        Some(block)
    }

    /// The first free block of a track at or after `sector`, going round.
    pub(crate) fn free_block_from(&self, track: u8, sector: u8) -> Option<Block> {
        let sectors = self.geometry.sectors_in(track);
        // The DOS steps back by one whenever the interleave carries it past the end of the track.
        let start = sector.checked_sub(sectors).map_or(sector, |wrapped| wrapped.saturating_sub(1));
        (0..sectors)
            .map(|step| Block { track, sector: (start + step) % sectors })
            .find(|&block| self.is_free(block))
    }

    fn block_near_directory(&self) -> Option<Block> {
        self.file_tracks()
            .filter_map(|track| self.free_block_from(track, 0))
            .min_by_key(|block| block.track.abs_diff(self.geometry.header.track))
    }

    /// A file goes on in the same track, then away from the directory.
    fn block_after(&self, last: Block) -> Option<Block> {
        let sector = self.geometry.index(last).map(|_| last.sector + self.geometry.file_interleave)?;
        let free_in = |track| self.free_block_from(track, sector);
        if last.track < self.geometry.header.track {
            self.file_tracks().filter(|&track| track <= last.track).rev().find_map(free_in)
        } else {
            self.file_tracks().filter(|&track| track >= last.track).find_map(free_in)
        }
    }

    fn file_tracks(&self) -> impl DoubleEndedIterator<Item = u8> {
        (1..=mapped_tracks(self.geometry)).filter(|&track| !self.geometry.is_system_track(track))
    }

    fn bit(&self, Block { track, sector }: Block) -> Option<(usize, u64)> {
        (track <= mapped_tracks(self.geometry) && sector < self.geometry.sectors_in(track))
            .then(|| (usize::from(track) - 1, 1 << sector))
    }
}

impl Disk {
    /// A copy of the block availability map.
    pub fn bam(&self) -> Bam {
        let geometry = self.geometry;
        let bits_of = |track| {
            let (block, bytes) = TrackEntry::of(geometry, track).bits;
            let bits =
                self.system_block(block)[bytes].iter().rfold(0, |bits, &byte| bits << 8 | u64::from(byte));
            bits & all_sectors(geometry, track)
        };
        Bam { geometry, tracks: (1..=mapped_tracks(geometry)).map(bits_of).collect() }
    }

    /// Replaces the map with one that came from [`Self::bam`] on a disk of this format.
    pub fn set_bam(&mut self, bam: &Bam) {
        for (track, free) in (1..=mapped_tracks(self.geometry)).zip(&bam.tracks) {
            let TrackEntry { count, bits: (block, bytes) } = TrackEntry::of(self.geometry, track);
            self.system_block_mut(count.0)[count.1] = free.count_ones() as u8;
            let field = &mut self.system_block_mut(block)[bytes];
            field.copy_from_slice(&free.to_le_bytes()[..field.len()]);
        }
    }

    /// Whether the map has this block as free.
    pub fn is_free(&self, block: Block) -> bool {
        self.bam().is_free(block)
    }

    /// Marks a free block as used, so that no file takes it. It may be a spare one of the directory
    /// track, which leaves the directory less room to grow.
    pub fn allocate(&mut self, block: Block) -> Result<(), Error> {
        self.read_block(block)?;
        let mut bam = self.bam();
        if !bam.is_free(block) {
            return Err(Error::BlockInUse(block));
        }
        bam.take(block);
        self.set_bam(&bam);
        Ok(())
    }

    /// Marks a block as free.
    pub fn free(&mut self, block: Block) -> Result<(), Error> {
        self.read_block(block)?;
        let mut bam = self.bam();
        bam.free(block);
        self.set_bam(&bam);
        Ok(())
    }

    /// The blocks left for files, as the last line of a directory listing counts them.
    pub fn blocks_free(&self) -> usize {
        self.bam().blocks_free()
    }
}

/// Where a track's count and bits are.
struct TrackEntry {
    count: (Block, usize),
    bits: (Block, Range<usize>),
}

impl TrackEntry {
    fn of(geometry: &Geometry, track: u8) -> Self {
        let together = |block, at: usize, size| Self { count: (block, at), bits: (block, at + 1..at + size) };
        if geometry.format == Format::D81 {
            let index = usize::from(track) - 1;
            let block = geometry.bam[index / TRACKS_IN_A_1581_MAP];
            together(block, FIRST_1581_ENTRY + index % TRACKS_IN_A_1581_MAP * 6, 6)
        } else if let Some(index) = track.checked_sub(TRACKS_ON_A_SIDE + 1).map(usize::from) {
            Self {
                count: (geometry.header, SECOND_SIDE_COUNTS + index),
                bits: (geometry.bam[1], index * 3..index * 3 + 3),
            }
        } else {
            together(geometry.header, usize::from(track) * 4, 4)
        }
    }
}

/// The DOS has no entries for the extra tracks of an extended disk, so those are never free.
fn mapped_tracks(geometry: &Geometry) -> u8 {
    geometry.format.geometry().tracks
}

fn all_sectors(geometry: &Geometry, track: u8) -> u64 {
    (1 << geometry.sectors_in(track)) - 1
}
