//! What the command channel obeys.

use media::{Block, Disk, Entry, Name, petscii};

use super::status::NOWHERE;
use super::volume::write_changes;
use super::{Channel, Dos, Request, Status, Stream, after_colon};
use crate::cpu::Bus;
use crate::drive::board::Board;
use crate::drive::rom::var;

/// `U3` to `U8` call a table of jumps here.
const USER_JUMPS: u16 = 0x0500;
const CURSOR_RIGHT: u8 = 0x1d;
/// The microseconds that a true 1541 is measured to take for `U1` besides the read.
const DIRECT_READ: u64 = 150_000;

impl Dos {
    pub(super) fn obey(&mut self, board: &mut Board, command: &[u8]) -> Result<(), Status> {
        match command {
            [b'I', ..] => self.initialise(board),
            [b'V', ..] => self.validate(board),
            [b'S', ..] => self.scratch(board, names(command)?),
            [b'R', ..] => self.rename(board, names(command)?),
            [b'N', ..] => self.format(board, names(command)?),
            [b'B', b'-', verb, rest @ ..] => self.obey_block(board, *verb, rest),
            // The letters A to J stand for the digits from 1.
            [b'U', which, rest @ ..] => self.obey_user(board, which & 0x0f, rest),
            _ => Err(Status::UnknownCommand),
        }
    }

    /// Takes a command from after its `M-`. A virtual drive has only RAM, and runs nothing.
    pub(super) fn obey_memory(&mut self, board: &mut Board, command: &[u8]) -> Result<(), Status> {
        let &[verb, low, high, ref rest @ ..] = command else { return Err(Status::UnknownCommand) };
        let start = u16::from_le_bytes([low, high]);
        let addresses = (0..=u8::MAX).map(|offset| start.wrapping_add(offset.into()));
        let real = board.has_mechanism();
        match (verb, rest) {
            (b'W', [count, data @ ..]) => {
                for (address, &byte) in addresses.zip(data).take((*count).into()) {
                    if real || board.ram_at(address).is_some() {
                        board.write(address, byte);
                    }
                }
            }
            (b'R', _) => {
                let count = match *rest {
                    [] | [petscii::RETURN] => 1,
                    [0, ..] => usize::MAX,
                    [count, ..] => count.into(),
                };
                let read =
                    |address| if real { board.read(address) } else { board.ram_at(address).unwrap_or(0) };
                self.reply = addresses.take(count).map(read).collect();
            }
            (b'E', _) => self.execute(board, start),
            _ => return Err(Status::UnknownCommand),
        }
        Ok(())
    }

    fn obey_user(&mut self, board: &mut Board, number: u8, rest: &[u8]) -> Result<(), Status> {
        match (number, rest) {
            // A 1571's change of mode, and a 1541's of bus speed, make no difference here.
            (0, _) | (9, [b'+' | b'-']) => {}
            (1, _) => drop(self.read_into_buffer(board, rest)?),
            (2, _) => {
                let (channel, block) = channel_and_block(board, rest)?;
                let (buffer, pointer) = self.direct(channel)?;
                *pointer = 0;
                let data = *board.buffer(buffer);
                board.write_block(block, &data)?;
                // The map in RAM must not undo what a program writes over the one on the disk.
                if self.bam.as_ref().is_some_and(|bam| bam.home().contains(&block)) {
                    self.bam = Some(board.deck.loaded()?.bam());
                }
            }
            (3..=8, _) => self.execute(board, USER_JUMPS + 3 * u16::from(number - 3)),
            (9, _) => *self = Self::new(),
            (10, _) => self.request = Some(Request::Reset),
            _ => return Err(Status::UnknownCommand),
        }
        Ok(())
    }

    fn obey_block(&mut self, board: &mut Board, verb: u8, rest: &[u8]) -> Result<(), Status> {
        match verb {
            b'P' => {
                let [channel, position] = parameters(rest)?;
                *self.direct(channel)?.1 = position;
            }
            b'E' => {
                let buffer = self.read_into_buffer(board, rest)?;
                self.execute(board, (var::BUFFERS + (buffer << 8)) as u16);
            }
            b'A' | b'F' => {
                let [_drive, track, sector] = parameters(rest)?;
                let block = Block { track, sector };
                let disk = self.mount(board)?;
                disk.read_block(block)?;
                let mut later = disk.blocks().filter(|&other| other > block);
                let bam = self.bam(board)?;
                match verb {
                    b'F' => bam.free(block),
                    _ if bam.is_free(block) => bam.take(block),
                    _ => {
                        return Err(Status::NoBlock(
                            later.find(|&next| bam.is_free(next)).unwrap_or(NOWHERE),
                        ));
                    }
                }
            }
            _ => return Err(Status::UnknownCommand),
        }
        Ok(())
    }

    fn execute(&mut self, board: &Board, address: u16) {
        self.request = board.has_mechanism().then_some(Request::Execute(address));
    }

    fn read_into_buffer(&mut self, board: &mut Board, text: &[u8]) -> Result<usize, Status> {
        let (channel, block) = channel_and_block(board, text)?;
        let (buffer, pointer) = self.direct(channel)?;
        *board.buffer(buffer) = board.read_block(block)?;
        board.work(DIRECT_READ);
        *pointer = 0;
        Ok(buffer)
    }

    /// The buffer and the pointer of a channel opened with `#`.
    fn direct(&mut self, channel: u8) -> Result<(usize, &mut u8), Status> {
        match self.channels.get_mut(usize::from(channel)) {
            Some(Some(Channel { buffer, stream: Stream::Direct(pointer) })) => Ok((*buffer, pointer)),
            _ => Err(Status::NoChannel),
        }
    }

    fn initialise(&mut self, board: &mut Board) -> Result<(), Status> {
        self.channels = Default::default();
        self.bam = None;
        self.mount(board).map(drop)
    }

    fn validate(&mut self, board: &mut Board) -> Result<(), Status> {
        self.initialise(board)?;
        for entry in self.search(board, None)?.directory()?.iter().filter(|entry| entry.closed) {
            self.trace(board, entry.first_block)?;
        }
        self.edit(board, Disk::validate)?;
        self.write_bam(board)
    }

    /// Each file's entry goes first, and then its blocks.
    fn scratch(&mut self, board: &mut Board, patterns: &[u8]) -> Result<(), Status> {
        let patterns: Vec<_> = patterns.split(|&byte| byte == b',').map(without_drive).collect();
        let doomed =
            |entry: &Entry| !entry.locked && patterns.iter().any(|pattern| entry.name.matches(pattern));
        let mut files = 0;
        for entry in self.search(board, None)?.directory()?.into_iter().filter(doomed) {
            files += self.edit(board, |disk| disk.scratch(entry.name))?;
            if entry.closed {
                self.trace(board, entry.first_block)?;
            }
            self.write_bam(board)?;
        }
        self.report(Status::Scratched(files as u8));
        Ok(())
    }

    fn rename(&mut self, board: &mut Board, names: &[u8]) -> Result<(), Status> {
        let names: Vec<_> = names.split(|&byte| byte == b'=').map(without_drive).collect();
        let [new, old] = names.try_into().map_err(|_| Status::BadParameters)?;
        if new.is_pattern() || old.is_pattern() {
            return Err(Status::BadParameters);
        }
        self.search(board, None)?;
        self.edit(board, |disk| disk.rename(old, new))
    }

    /// Without an ID, only the directory and the map are cleared.
    fn format(&mut self, board: &mut Board, label: &[u8]) -> Result<(), Status> {
        self.initialise(board)?;
        let mut fields = label.split(|&byte| byte == b',').map(Name::from_petscii);
        let (title, id) = (fields.next().ok_or(Status::NoName)?, fields.next());
        let old = board.deck.loaded()?;
        let blank = Disk::new(old.image_format(), title, id.clone().unwrap_or_else(|| old.id()));
        let (system, rest): (Vec<_>, Vec<_>) =
            blank.blocks().partition(|block| blank.is_system_track(block.track));
        for block in rest.into_iter().filter(|_| id.is_some()).chain(system) {
            write_changes(board, &blank, std::iter::once(block))?;
            board.learn_id();
        }
        self.initialise(board)
    }
}

fn names(command: &[u8]) -> Result<&[u8], Status> {
    after_colon(command).ok_or(Status::NoName)
}

fn without_drive(name: &[u8]) -> Name {
    Name::from_petscii(after_colon(name).unwrap_or(name))
}

/// Refuses a block that the disk lacks before the head goes looking for it.
fn channel_and_block(board: &Board, text: &[u8]) -> Result<(u8, Block), Status> {
    let [channel, _drive, track, sector] = parameters(text)?;
    let block = Block { track, sector };
    if let Ok(disk) = board.deck.loaded() {
        disk.read_block(block)?;
    }
    Ok((channel, block))
}

/// The decimal numbers after a command's name.
fn parameters<const N: usize>(text: &[u8]) -> Result<[u8; N], Status> {
    let numbers: Option<Vec<u8>> = after_colon(text)
        .unwrap_or(text)
        .split(|byte| [b' ', b',', CURSOR_RIGHT].contains(byte))
        .filter(|digits| !digits.is_empty())
        .map(|digits| str::from_utf8(digits).ok()?.parse().ok())
        .collect();
    numbers.and_then(|numbers| numbers.try_into().ok()).ok_or(Status::BadParameters)
}
