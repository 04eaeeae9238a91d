//! Where the tracks and sectors of a Commodore disk lie in its image.

use std::fmt;

/// Bytes in a block.
pub const BLOCK_SIZE: usize = 256;

/// The address of a block. Tracks count from 1 and sectors from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Block {
    pub track: u8,
    pub sector: u8,
}

impl fmt::Display for Block {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "track {}, sector {}", self.track, self.sector)
    }
}

/// A run of tracks that have the same number of sectors.
#[derive(Debug, PartialEq, Eq)]
struct Zone {
    last_track: u8,
    sectors: u8,
}

/// The shape of a disk, and its DOS's habits in filling it.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Geometry {
    zones: &'static [Zone],
    pub tracks: u8,
    /// The block with the disk's name and its availability map.
    pub header: Block,
    pub first_directory_block: Block,
    pub file_interleave: u8,
    pub directory_interleave: u8,
}

impl Geometry {
    pub const CBM_1541: Self = Self {
        zones: &[
            Zone { last_track: 17, sectors: 21 },
            Zone { last_track: 24, sectors: 19 },
            Zone { last_track: 30, sectors: 18 },
            Zone { last_track: 40, sectors: 17 },
        ],
        tracks: 35,
        header: Block { track: 18, sector: 0 },
        first_directory_block: Block { track: 18, sector: 1 },
        file_interleave: 10,
        directory_interleave: 3,
    };

    /// The head of a 1541 reaches five tracks that its DOS does not use.
    pub const CBM_1541_EXTENDED: Self = Self { tracks: 40, ..Self::CBM_1541 };

    /// Zero for a track that the disk does not have.
    pub fn sectors_in(&self, track: u8) -> u8 {
        if !(1..=self.tracks).contains(&track) {
            return 0;
        }
        self.zones.iter().find(|zone| track <= zone.last_track).map_or(0, |zone| zone.sectors)
    }

    pub fn block_count(&self) -> usize {
        self.blocks_before(self.tracks + 1)
    }

    /// The position of a block in the image, counted in blocks.
    pub fn index(&self, block: Block) -> Option<usize> {
        (block.sector < self.sectors_in(block.track))
            .then(|| self.blocks_before(block.track) + usize::from(block.sector))
    }

    pub fn blocks_in(&self, track: u8) -> impl Iterator<Item = Block> + use<> {
        (0..self.sectors_in(track)).map(move |sector| Block { track, sector })
    }

    fn blocks_before(&self, track: u8) -> usize {
        (1..track).map(|track| usize::from(self.sectors_in(track))).sum()
    }
}
