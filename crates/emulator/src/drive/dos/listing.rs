//! The two things that the name `$` opens.

use media::{Block, Disk, Entry, FileBlock, FileType, Name};

use super::Status;

const LOAD_ADDRESS: u16 = 0x0401;
/// BASIC makes its own links between lines, so any but zero will do.
const LINK: u16 = 0x0101;
const REVERSE_ON: u8 = 0x12;
const NAME_WIDTH: usize = 16;
const FILE_LINE_WIDTH: usize = 27;
const LAST_LINE_WIDTH: usize = 25;

/// The directory as a BASIC program. The filter is patterns between commas, then perhaps `=` and a type.
pub fn program(disk: &Disk, filter: &[u8], blocks_free: usize) -> Result<Vec<u8>, Status> {
    let mut halves = filter.split(|&byte| byte == b'=');
    let patterns: Vec<_> =
        halves.next().unwrap_or_default().split(|&byte| byte == b',').map(Name::from_petscii).collect();
    let initial = halves.next().and_then(<[u8]>::first);
    let wanted = |entry: &Entry| {
        patterns.iter().any(|pattern| entry.name.matches(pattern))
            && initial.is_none_or(|&letter| letter == type_name(entry.file_type)[0])
    };

    let id: Vec<u8> = disk.id_and_type().iter().map(|&code| code & 0x7f).collect();
    let title = padded(disk.title().petscii(), NAME_WIDTH);
    let mut lines = vec![(0, [&[REVERSE_ON, b'"'][..], &title, b"\" ", &id].concat())];
    lines.extend(disk.directory()?.into_iter().filter(wanted).map(|entry| (entry.blocks, file_line(&entry))));
    lines.push((blocks_free as u16, padded(b"BLOCKS FREE.", LAST_LINE_WIDTH)));

    let mut bytes = LOAD_ADDRESS.to_le_bytes().to_vec();
    for (number, text) in lines {
        bytes.extend([&LINK.to_le_bytes()[..], &number.to_le_bytes(), &text, &[0]].concat());
    }
    bytes.extend([0, 0]);
    Ok(bytes)
}

/// The header block and the directory's blocks, without their links.
pub fn raw(disk: &Disk) -> Result<Vec<u8>, Status> {
    let mut bytes = Vec::new();
    for block in disk.chain(Block { track: disk.directory_track(), sector: 0 })? {
        bytes.extend(FileBlock::parse(disk.read_block(block)?).data);
    }
    Ok(bytes)
}

fn file_line(entry: &Entry) -> Vec<u8> {
    let indent = [10, 100, 1000].into_iter().filter(|&limit| entry.blocks < limit).count();
    let mark = |shown, sign| [if shown { sign } else { b' ' }];
    let line = [
        &padded(b"", indent)[..],
        &padded(&[b"\"", entry.name.petscii(), b"\""].concat(), NAME_WIDTH + 2),
        &mark(!entry.closed, b'*'),
        type_name(entry.file_type),
        &mark(entry.locked, b'<'),
    ];
    padded(&line.concat(), FILE_LINE_WIDTH)
}

fn type_name(file_type: FileType) -> &'static [u8; 3] {
    match file_type {
        FileType::Del => b"DEL",
        FileType::Seq => b"SEQ",
        FileType::Prg => b"PRG",
        FileType::Usr => b"USR",
        FileType::Rel => b"REL",
    }
}

fn padded(text: &[u8], width: usize) -> Vec<u8> {
    text.iter().copied().chain(std::iter::repeat(b' ')).take(width).collect()
}
