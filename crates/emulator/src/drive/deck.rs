//! The disk in a drive, as blocks, with the faults that a test can give it.

use std::collections::BTreeSet;

use media::{BLOCK_SIZE, Block, Disk, Format};

use super::Model;
use super::dos::Status;

// The DOS's numbers for the ways in which a block fails to read.
pub const NO_HEADER: u8 = 20;
pub const NO_SYNC: u8 = 21;
pub const NO_DATA: u8 = 22;
pub const DATA_CHECKSUM: u8 = 23;
pub const HEADER_CHECKSUM: u8 = 27;
pub const WRONG_ID: u8 = 29;

/// Where a 1541 disk has the ID with which its sectors were formatted.
const ID_BLOCK: Block = Block { track: Disk::DIRECTORY_TRACK, sector: 0 };
const ID_OFFSET: usize = 0xa2;

#[derive(Clone)]
pub struct Deck {
    pub model: Model,
    pub disk: Option<Disk>,
    pub door_open: bool,
    pub write_protected: bool,
    pub unreadable: BTreeSet<Block>,
    pub blocks_read: u64,
    pub writes: Vec<Block>,
    /// How many more writes the power lasts for.
    pub writes_left: Option<u64>,
}

impl Deck {
    pub fn new(model: Model, disk: Option<Disk>) -> Self {
        Self {
            model,
            disk,
            door_open: false,
            write_protected: false,
            unreadable: BTreeSet::new(),
            blocks_read: 0,
            writes: Vec::new(),
            writes_left: None,
        }
    }

    /// The disk, if the drive can read it.
    pub fn loaded(&self) -> Result<&Disk, Status> {
        let fits = |disk: &&Disk| self.model == Model::Virtual || disk.image_format() == Format::D64;
        self.disk.as_ref().filter(fits).filter(|_| !self.door_open).ok_or(Status::NotReady)
    }

    /// The ID in the headers of a 1541 disk's sectors.
    pub fn id(&self) -> Option<[u8; 2]> {
        let header = self.loaded().ok()?.read_block(ID_BLOCK).ok()?;
        Some([header[ID_OFFSET], header[ID_OFFSET + 1]])
    }

    /// The number of the error with which a block fails to read.
    pub fn fault(&self, block: Block) -> Option<u8> {
        let recorded = self.disk.as_ref()?.read_error(block);
        recorded.or(self.unreadable.contains(&block).then_some(DATA_CHECKSUM))
    }

    pub fn read(&mut self, block: Block) -> Result<[u8; BLOCK_SIZE], Status> {
        let data = *self.loaded()?.read_block(block)?;
        self.blocks_read += 1;
        self.fault(block).map_or(Ok(data), |number| Err(Status::ReadError(number, block)))
    }

    pub fn write(&mut self, block: Block, data: &[u8; BLOCK_SIZE]) -> Result<(), Status> {
        self.loaded()?.read_block(block)?;
        if let Some(number @ (NO_HEADER | NO_SYNC | HEADER_CHECKSUM | WRONG_ID)) = self.fault(block) {
            return Err(Status::ReadError(number, block));
        }
        if self.write_protected {
            return Err(Status::WriteProtected(block));
        }
        if let Some(left) = &mut self.writes_left {
            *left = left.checked_sub(1).ok_or(Status::NotReady)?;
        }
        self.disk.as_mut().ok_or(Status::NotReady)?.write_block(block, data)?;
        self.writes.push(block);
        self.fault(block).map_or(Ok(()), |_| Err(Status::VerifyError(block)))
    }
}
