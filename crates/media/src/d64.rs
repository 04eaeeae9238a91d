//! The image of a 1541 disk, as blocks.

use std::fmt;
use std::ops::Range;

use crate::geometry::Geometry;
use crate::name::{NAME_SIZE, PADDING};
use crate::{BLOCK_SIZE, Block, Error, Name};

// Fields of the header block.
const FORMAT: usize = 2;
const LABEL: Range<usize> = 0x90..0xab;
const TITLE: Range<usize> = 0x90..0x90 + NAME_SIZE;
const ID: Range<usize> = 0xa2..0xa4;
const DOS_TYPE: Range<usize> = 0xa5..0xa7;

/// The error bytes that stand for the DOS's read errors, 20 to 29.
const READ_ERROR_BYTES: Range<u8> = 2..12;
const FIRST_READ_ERROR: u8 = 20;

/// A 1541 disk.
#[derive(Clone, PartialEq, Eq)]
pub struct D64 {
    pub(crate) geometry: &'static Geometry,
    /// Every block in order, then perhaps an error byte for each.
    image: Vec<u8>,
}

impl D64 {
    /// The track that holds the directory and the block availability map (BAM).
    pub const DIRECTORY_TRACK: u8 = Geometry::CBM_1541.header.track;

    /// An empty 35-track disk. The title is cut to 16 characters and the ID to 2.
    pub fn format(title: &str, id: &str) -> Self {
        let geometry = &Geometry::CBM_1541;
        let mut disk = Self { geometry, image: vec![0; geometry.block_count() * BLOCK_SIZE] };
        let header = disk.header_mut();
        header[0] = geometry.first_directory_block.track;
        header[1] = geometry.first_directory_block.sector;
        header[FORMAT] = b'A';
        header[LABEL].fill(PADDING);
        Name::from_ascii(title).write_to(&mut header[TITLE]);
        Name::from_ascii(id).write_to(&mut header[ID]);
        header[DOS_TYPE].copy_from_slice(b"2A");
        disk.format_bam();
        disk.format_directory_block(geometry.first_directory_block).expect("the geometry has this block");
        disk
    }

    /// Opens an image of 35 or 40 tracks, with or without error bytes.
    pub fn from_bytes(bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let image = bytes.into();
        let bytes = image.len();
        [&Geometry::CBM_1541, &Geometry::CBM_1541_EXTENDED]
            .into_iter()
            .find(|shape| {
                [BLOCK_SIZE, BLOCK_SIZE + 1].map(|size| size * shape.block_count()).contains(&bytes)
            })
            .map(|geometry| Self { geometry, image })
            .ok_or(Error::NotAnImage { bytes })
    }

    /// The contents of the image file.
    pub fn bytes(&self) -> &[u8] {
        &self.image
    }

    /// The name at the head of the directory.
    pub fn title(&self) -> Name {
        Name::from_petscii(&self.header()[TITLE])
    }

    /// The two codes by which the DOS tells one disk from another.
    pub fn id(&self) -> Name {
        Name::from_petscii(&self.header()[ID])
    }

    /// The number of the last track.
    pub fn tracks(&self) -> u8 {
        self.geometry.tracks
    }

    /// The number of sectors in a track: zero if the disk has no such track.
    pub fn sectors_in(&self, track: u8) -> u8 {
        self.geometry.sectors_in(track)
    }

    /// Every block of the disk, from track 1 upwards.
    pub fn blocks(&self) -> impl Iterator<Item = Block> + use<> {
        let geometry = self.geometry;
        (1..=geometry.tracks).flat_map(|track| geometry.blocks_in(track))
    }

    /// The contents of a block.
    pub fn read_block(&self, block: Block) -> Result<&[u8; BLOCK_SIZE], Error> {
        let index = self.geometry.index(block).ok_or(Error::NoSuchBlock(block))?;
        Ok(&self.image.as_chunks().0[index])
    }

    /// Replaces the contents of a block, and leaves the BAM as it is.
    pub fn write_block(&mut self, block: Block, data: &[u8; BLOCK_SIZE]) -> Result<(), Error> {
        *self.block_mut(block)? = *data;
        Ok(())
    }

    /// The DOS error, 20 to 29, that the image's error bytes record for a block.
    pub fn read_error(&self, block: Block) -> Option<u8> {
        let byte = self.image.get(self.geometry.block_count() * BLOCK_SIZE + self.geometry.index(block)?)?;
        READ_ERROR_BYTES.contains(byte).then(|| byte - READ_ERROR_BYTES.start + FIRST_READ_ERROR)
    }

    pub(crate) fn block_mut(&mut self, block: Block) -> Result<&mut [u8; BLOCK_SIZE], Error> {
        let index = self.geometry.index(block).ok_or(Error::NoSuchBlock(block))?;
        Ok(&mut self.image.as_chunks_mut().0[index])
    }

    pub(crate) fn header(&self) -> &[u8; BLOCK_SIZE] {
        self.read_block(self.geometry.header).expect("the geometry has this block")
    }

    pub(crate) fn header_mut(&mut self) -> &mut [u8; BLOCK_SIZE] {
        self.block_mut(self.geometry.header).expect("the geometry has this block")
    }
}

impl fmt::Debug for D64 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "D64(\"{}\", {} blocks free)", self.title(), self.blocks_free())
    }
}
