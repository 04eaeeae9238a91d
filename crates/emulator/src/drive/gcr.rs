//! The bytes that pass under a 1541's head, in its group code.

use media::Block;

use super::deck::{self, Deck};

/// Microseconds for a turn at 300 rpm.
pub const REVOLUTION: u64 = 200_000;

pub const SYNC: u8 = 0xff;
const GAP: u8 = 0x55;
const SYNC_BYTES: usize = 5;
const HEADER_GAP_BYTES: usize = 9;
const HEADER_MARK: u8 = 0x08;
const DATA_MARK: u8 = 0x07;

/// Two syncs, the header, its gap and the data.
pub const SECTOR_BYTES: u64 = 354;

/// Five bits for each four, chosen so that neither three zeros nor a sync's ten ones can occur.
const GROUPS: [u8; 16] =
    [0x0a, 0x0b, 0x12, 0x13, 0x0e, 0x0f, 0x16, 0x17, 0x09, 0x19, 0x1a, 0x1b, 0x0d, 0x1d, 0x1e, 0x15];

/// One of the four rates at which bits are recorded. The outer tracks have the highest, 3.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Density(pub u8);

impl Density {
    pub fn of(track: u8) -> Self {
        Self(match track {
            ..=17 => 3,
            18..=24 => 2,
            25..=30 => 1,
            31.. => 0,
        })
    }

    /// Microseconds for a byte.
    pub fn byte_time(self) -> u64 {
        32 - 2 * u64::from(self.0)
    }

    /// Bytes from the start of one sector to that of the next.
    pub fn sector_pitch(self) -> u64 {
        SECTOR_BYTES + [9, 12, 17, 8][usize::from(self.0)]
    }
}

/// A track from the start of sector 0, with its faults. It is empty if nothing is recorded there.
pub fn track(deck: &Deck, track: u8) -> Vec<u8> {
    let (Ok(disk), Some(id)) = (deck.loaded(), deck.id()) else { return Vec::new() };
    let density = Density::of(track);
    let mut bytes = Vec::new();
    for block in (0..).map(|sector| Block { track, sector }) {
        let Ok(data) = disk.read_block(block) else { break };
        let end = bytes.len() + density.sector_pitch() as usize;
        add_sector(&mut bytes, block, id, data, deck.fault(block));
        bytes.resize(end, GAP);
    }
    if !bytes.is_empty() {
        bytes.resize(REVOLUTION.div_ceil(density.byte_time()) as usize, GAP);
    }
    bytes
}

fn add_sector(bytes: &mut Vec<u8>, block: Block, id: [u8; 2], data: &[u8], fault: Option<u8>) {
    let spoil = |number, byte: u8| if fault == Some(number) { !byte } else { byte };
    let sync = [if fault == Some(deck::NO_SYNC) { GAP } else { SYNC }; SYNC_BYTES];
    let address = [block.sector, block.track, id[1], spoil(deck::WRONG_ID, id[0])];
    let header = [spoil(deck::NO_HEADER, HEADER_MARK), spoil(deck::HEADER_CHECKSUM, checksum(&address))];
    bytes.extend(sync);
    bytes.extend(encode(&[&header[..], &address, &[0x0f; 2]].concat()));
    bytes.extend([GAP; HEADER_GAP_BYTES]);
    bytes.extend(sync);
    let (mark, sum) = (spoil(deck::NO_DATA, DATA_MARK), spoil(deck::DATA_CHECKSUM, checksum(data)));
    bytes.extend(encode(&[&[mark], data, &[sum, 0, 0]].concat()));
}

fn checksum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, byte| sum ^ byte)
}

/// Makes five bytes of each four.
fn encode(bytes: &[u8]) -> impl Iterator<Item = u8> {
    bytes.chunks(4).flat_map(|four| {
        let nibbles = four.iter().flat_map(|byte| [byte >> 4, byte & 0x0f]);
        let bits = nibbles.fold(0, |bits, nibble| bits << 5 | u64::from(GROUPS[usize::from(nibble)]));
        bits.to_be_bytes().into_iter().skip(3)
    })
}
