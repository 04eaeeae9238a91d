//! A stand-in for a 1541 and its DOS, which answers the serial bus at once.
//!
//! It reads files, opens `#` buffers, and obeys `U1`, `B-P` and `I`. Not emulated: the drive's CPU
//! and mechanics, directory listings, and writing: the disk is write-protected.

use std::collections::{BTreeSet, VecDeque};

use media::{BLOCK_SIZE, Block, D64, Name, petscii};

// Bytes sent with ATN low. The low bits of the first two are a device, and of the last three a channel.
pub(crate) const LISTEN: u8 = 0x20;
pub(crate) const TALK: u8 = 0x40;
pub(crate) const UNLISTEN: u8 = 0x3f;
pub(crate) const UNTALK: u8 = 0x5f;
pub(crate) const DATA: u8 = 0x60;
pub(crate) const CLOSE: u8 = 0xe0;
pub(crate) const OPEN: u8 = 0xf0;

const SAVE_CHANNEL: usize = 1;
const COMMAND_CHANNEL: usize = 15;
const BUFFERS: usize = 4;
const LONGEST_COMMAND: usize = 41;

/// The DOS's error for a block whose checksum is wrong.
const CHECKSUM_ERROR: u8 = 23;

/// What the command channel reports.
#[derive(Clone, Copy)]
enum Status {
    Ok,
    ReadError(u8, Block),
    WriteProtected,
    BadParameters,
    UnknownCommand,
    LongCommand,
    FileNotFound,
    IllegalBlock(Block),
    NoChannel,
    NotReady,
}

impl Status {
    fn message(self) -> VecDeque<u8> {
        let nowhere = Block { track: 0, sector: 0 };
        let (number, text, Block { track, sector }) = match self {
            Self::Ok => (0, " OK", nowhere),
            Self::ReadError(number, block) => (number, "READ ERROR", block),
            Self::WriteProtected => (26, "WRITE PROTECT ON", nowhere),
            Self::BadParameters => (30, "SYNTAX ERROR", nowhere),
            Self::UnknownCommand => (31, "SYNTAX ERROR", nowhere),
            Self::LongCommand => (32, "SYNTAX ERROR", nowhere),
            Self::FileNotFound => (62, "FILE NOT FOUND", nowhere),
            Self::IllegalBlock(block) => (66, "ILLEGAL TRACK OR SECTOR", block),
            Self::NoChannel => (70, "NO CHANNEL", nowhere),
            Self::NotReady => (74, "DRIVE NOT READY", nowhere),
        };
        format!("{number:02},{text},{track:02},{sector:02}\r").into_bytes().into()
    }
}

#[derive(Clone)]
enum Channel {
    File(VecDeque<u8>),
    Buffer { data: Box<[u8; BLOCK_SIZE]>, pointer: u8 },
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Idle,
    Listening,
    /// Listening to the name of what to open.
    Opening,
    Talking,
}

/// A byte from a talker.
pub(crate) struct Sent {
    pub byte: u8,
    pub last: bool,
}

/// The disk drive of a machine, with the faults that a test can give it.
#[derive(Clone)]
pub struct Drive {
    device: u8,
    connected: bool,
    disk: Option<D64>,
    unreadable: BTreeSet<Block>,
    blocks_read: u64,
    role: Role,
    channel: usize,
    channels: [Option<Channel>; COMMAND_CHANNEL],
    /// The name or command being received.
    heard: Vec<u8>,
    status: VecDeque<u8>,
}

impl Drive {
    pub(crate) fn new(device: u8, disk: D64) -> Self {
        Self {
            device,
            connected: true,
            disk: Some(disk),
            unreadable: BTreeSet::new(),
            blocks_read: 0,
            role: Role::Idle,
            channel: 0,
            channels: Default::default(),
            heard: Vec::new(),
            status: Status::Ok.message(),
        }
    }

    /// The blocks read so far: those of the files opened, the boot file too, and one for each `U1`.
    pub fn blocks_read(&self) -> u64 {
        self.blocks_read
    }

    /// Makes reads of a block fail with error 23, or succeed again.
    pub fn set_unreadable(&mut self, block: Block, unreadable: bool) {
        if unreadable {
            self.unreadable.insert(block);
        } else {
            self.unreadable.remove(&block);
        }
    }

    /// Switches the drive off or on. Switched off, it forgets its channels.
    pub fn set_connected(&mut self, connected: bool) {
        self.connected = connected;
        if !connected {
            self.role = Role::Idle;
            self.channels = Default::default();
            self.heard.clear();
            self.status = Status::Ok.message();
        }
    }

    /// Puts in another disk, or none, and returns the one that was there.
    pub fn swap_disk(&mut self, disk: Option<D64>) -> Option<D64> {
        std::mem::replace(&mut self.disk, disk)
    }

    /// Takes a byte sent with ATN low, and returns whether anything on the bus answered.
    pub(crate) fn attention(&mut self, byte: u8) -> bool {
        if !self.connected {
            return false;
        }
        if byte < DATA {
            if byte == UNLISTEN {
                self.finish_listening();
            }
            self.role = match byte.checked_sub(self.device) {
                Some(LISTEN) => Role::Listening,
                Some(TALK) => Role::Talking,
                _ => Role::Idle,
            };
        } else if self.role != Role::Idle {
            self.channel = usize::from(byte & 0x0f);
            match byte & 0xf0 {
                OPEN => self.role = Role::Opening,
                CLOSE if self.channel == COMMAND_CHANNEL => self.channels = Default::default(),
                CLOSE => self.channels[self.channel] = None,
                _ => {}
            }
        }
        true
    }

    /// Takes a byte of data, and returns whether the drive was listening.
    pub(crate) fn listen(&mut self, byte: u8) -> bool {
        match (self.role, self.channels.get_mut(self.channel)) {
            (Role::Idle | Role::Talking, _) => return false,
            (Role::Opening, _) | (Role::Listening, None) => {
                if self.heard.len() <= LONGEST_COMMAND {
                    self.heard.push(byte);
                }
            }
            (Role::Listening, Some(Some(Channel::Buffer { data, pointer }))) => {
                data[usize::from(*pointer)] = byte;
                *pointer = pointer.wrapping_add(1);
            }
            (Role::Listening, Some(_)) => self.status = Status::WriteProtected.message(),
        }
        true
    }

    /// The next byte of the channel that the drive was told to talk on, if it has one.
    pub(crate) fn talk(&mut self) -> Option<Sent> {
        if self.role != Role::Talking {
            return None;
        }
        let Some(channel) = self.channels.get_mut(self.channel) else {
            let sent = next(&mut self.status);
            if self.status.is_empty() {
                self.status = Status::Ok.message();
            }
            return sent;
        };
        match channel.as_mut()? {
            Channel::File(rest) => next(rest),
            Channel::Buffer { data, pointer } => {
                let byte = data[usize::from(*pointer)];
                *pointer = pointer.wrapping_add(1);
                Some(Sent { byte, last: *pointer == 0 })
            }
        }
    }

    /// The first file of the disk, as `LOAD"*"` fetches it.
    pub(crate) fn first_file(&mut self) -> Result<Vec<u8>, String> {
        self.read_file(b"*").map_err(|status| {
            let message: String = status.message().into_iter().map(char::from).collect();
            format!("the drive answers LOAD with \"{}\"", message.trim_end())
        })
    }

    fn finish_listening(&mut self) {
        let heard = std::mem::take(&mut self.heard);
        let outcome = match heard.as_slice() {
            [] => return,
            long if long.len() > LONGEST_COMMAND => Err(Status::LongCommand),
            command if self.channel == COMMAND_CHANNEL => self.obey(command),
            name => self.open(name),
        };
        self.status = outcome.err().unwrap_or(Status::Ok).message();
    }

    fn open(&mut self, request: &[u8]) -> Result<(), Status> {
        self.channels[self.channel] = None;
        if self.channels.iter().flatten().count() == BUFFERS {
            return Err(Status::NoChannel);
        }
        let channel = if request.starts_with(b"#") {
            Channel::Buffer { data: Box::new([0; BLOCK_SIZE]), pointer: 1 }
        } else {
            let mut fields = after_colon(request).unwrap_or(request).split(|&byte| byte == b',');
            let name = fields.next().unwrap_or_default();
            if self.channel == SAVE_CHANNEL || fields.any(|field| matches!(field, [b'W' | b'A', ..])) {
                return Err(Status::WriteProtected);
            }
            Channel::File(self.read_file(name)?.into())
        };
        self.channels[self.channel] = Some(channel);
        Ok(())
    }

    fn obey(&mut self, command: &[u8]) -> Result<(), Status> {
        let command = command.strip_suffix(&[petscii::RETURN]).unwrap_or(command);
        match command {
            [b'I', ..] => {
                self.channels = Default::default();
                self.disk.as_ref().map(drop).ok_or(Status::NotReady)
            }
            [b'U', b'1' | b'A', rest @ ..] => {
                let [channel, _drive, track, sector] = parameters(rest)?;
                self.buffer(channel)?;
                let block = self.read_block(Block { track, sector })?;
                *self.buffer(channel)? = Channel::Buffer { data: Box::new(block), pointer: 0 };
                Ok(())
            }
            [b'B', b'-', b'P', rest @ ..] => {
                let [channel, position] = parameters(rest)?;
                if let Channel::Buffer { pointer, .. } = self.buffer(channel)? {
                    *pointer = position;
                }
                Ok(())
            }
            [b'U', b'2' | b'B', ..] | [b'B', b'-', b'W', ..] | [b'S' | b'N' | b'R' | b'C' | b'V', ..] => {
                Err(Status::WriteProtected)
            }
            _ => Err(Status::UnknownCommand),
        }
    }

    fn buffer(&mut self, channel: u8) -> Result<&mut Channel, Status> {
        match self.channels.get_mut(usize::from(channel)) {
            Some(Some(buffer @ Channel::Buffer { .. })) => Ok(buffer),
            _ => Err(Status::NoChannel),
        }
    }

    fn read_block(&mut self, block: Block) -> Result<[u8; BLOCK_SIZE], Status> {
        let disk = self.disk.as_ref().ok_or(Status::NotReady)?;
        let data = disk.read_block(block)?;
        self.blocks_read += 1;
        match disk.read_error(block).or(self.unreadable.contains(&block).then_some(CHECKSUM_ERROR)) {
            Some(number) => Err(Status::ReadError(number, block)),
            None => Ok(*data),
        }
    }

    fn read_file(&mut self, pattern: &[u8]) -> Result<Vec<u8>, Status> {
        let disk = self.disk.as_ref().ok_or(Status::NotReady)?;
        let pattern = Name::from_petscii(pattern);
        let blocks = disk.chain(disk.find_file(pattern.clone())?.first_block)?;
        let data = disk.read_file(pattern)?;
        for block in blocks {
            self.read_block(block)?;
        }
        Ok(data)
    }
}

impl From<media::Error> for Status {
    fn from(error: media::Error) -> Self {
        match error {
            media::Error::NoSuchBlock(block) | media::Error::EndlessChain(block) => Self::IllegalBlock(block),
            _ => Self::FileNotFound,
        }
    }
}

fn next(bytes: &mut VecDeque<u8>) -> Option<Sent> {
    bytes.pop_front().map(|byte| Sent { byte, last: bytes.is_empty() })
}

fn after_colon(text: &[u8]) -> Option<&[u8]> {
    text.iter().position(|&byte| byte == b':').map(|colon| &text[colon + 1..])
}

/// The decimal numbers after a command's name, parted by spaces or commas.
fn parameters<const N: usize>(text: &[u8]) -> Result<[u8; N], Status> {
    let numbers: Option<Vec<u8>> = after_colon(text)
        .unwrap_or(text)
        .split(|byte| b" ,".contains(byte))
        .filter(|digits| !digits.is_empty())
        .map(|digits| str::from_utf8(digits).ok()?.parse().ok())
        .collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or(Status::BadParameters)
}
