//! The facts about a 1541's ROM on which uploaded code relies: its variables, and what identifies it.

use super::board::RAM_SIZE;
use super::bus::{LISTEN, TALK};

/// Addresses in the drive's RAM.
pub mod var {
    /// A job code for each buffer, which the controller replaces with the result.
    pub const JOBS: usize = 0x00;
    /// The track and sector of each job.
    pub const JOB_BLOCKS: usize = 0x06;
    /// The ID that sectors must have.
    pub const MASTER_ID: usize = 0x12;
    /// The ID, track and sector of the last header read.
    pub const HEADER: usize = 0x16;
    /// The track on which the controller believes the head to be.
    pub const TRACK: usize = 0x22;
    pub const LISTEN_ADDRESS: usize = 0x77;
    pub const TALK_ADDRESS: usize = 0x78;
    pub const ATN_PENDING: usize = 0x7c;
    pub const COMMAND: usize = 0x0200;
    pub const COMMAND_LENGTH: usize = 0x0274;
    pub const BUFFERS: usize = 0x0300;
}

/// Where the reset vector leads.
pub const RESET: u16 = 0xeaa0;
/// Where the return address on the stack leads when `M-E` has called uploaded code.
pub const AFTER_EXECUTE: u16 = 0xc194;
/// The stack pointer before that address is pushed.
pub const STACK: u8 = 0x45;

/// The ROM appears twice.
const MIRROR: u16 = 0x4000;

const KNOWN: [(u16, &[u8]); 5] = [
    (0xc000, &[0x97]),
    (0xe5c4, b"154\xb1"),
    // A 1581 has its number in the mirror of this address.
    (0xe6e9, &[0x80, 0x20]),
    (0xfea0, &[0x0d]),
    (0xfffc, &RESET.to_le_bytes()),
];

/// The byte at an address of the ROM, if it is one by which programs tell the model of a drive.
pub fn byte(address: u16) -> Option<u8> {
    KNOWN
        .iter()
        .find_map(|(start, bytes)| bytes.get(usize::from((address | MIRROR).checked_sub(*start)?)))
        .copied()
}

pub fn set_variables(ram: &mut [u8; RAM_SIZE], device: u8) {
    ram[var::LISTEN_ADDRESS] = LISTEN | device;
    ram[var::TALK_ADDRESS] = TALK | device;
}
