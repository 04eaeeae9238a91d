//! What the command channel reports.

use media::Block;

use crate::drive::Model;
use crate::drive::deck::WRONG_ID;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Ok,
    Scratched(u8),
    ReadError(u8, Block),
    VerifyError(Block),
    WriteProtected(Block),
    BadParameters,
    UnknownCommand,
    LongCommand,
    BadName,
    NoName,
    FileUnclosed,
    FileNotFound,
    FileExists,
    WrongType,
    /// A block is in use, and this is the next that is not.
    NoBlock(Block),
    IllegalBlock(Block),
    NoChannel,
    DiskFull,
    PoweredOn,
    NotReady,
}

pub const NOWHERE: Block = Block { track: 0, sector: 0 };

impl Status {
    pub fn number(self) -> u8 {
        self.parts(Model::Virtual).0
    }

    pub fn message(self, model: Model) -> String {
        let (number, text, Block { track, sector }) = self.parts(model);
        format!("{number:02},{text},{track:02},{sector:02}\r")
    }

    fn parts(self, model: Model) -> (u8, &'static str, Block) {
        match self {
            Self::Ok => (0, " OK", NOWHERE),
            Self::Scratched(files) => (1, " FILES SCRATCHED", Block { track: files, sector: 0 }),
            Self::ReadError(WRONG_ID, block) => (WRONG_ID, " DISK ID MISMATCH", block),
            Self::ReadError(number, block) => (number, "READ ERROR", block),
            Self::VerifyError(block) => (25, " WRITE ERROR", block),
            Self::WriteProtected(block) => (26, " WRITE PROTECT ON", block),
            Self::BadParameters => (30, "SYNTAX ERROR", NOWHERE),
            Self::UnknownCommand => (31, "SYNTAX ERROR", NOWHERE),
            Self::LongCommand => (32, "SYNTAX ERROR", NOWHERE),
            Self::BadName => (33, "SYNTAX ERROR", NOWHERE),
            Self::NoName => (34, "SYNTAX ERROR", NOWHERE),
            Self::FileUnclosed => (60, " WRITE FILE OPEN", NOWHERE),
            Self::FileNotFound => (62, " FILE NOT FOUND", NOWHERE),
            Self::FileExists => (63, " FILE EXISTS", NOWHERE),
            Self::WrongType => (64, " FILE TYPE MISMATCH", NOWHERE),
            Self::NoBlock(block) => (65, "NO BLOCK", block),
            Self::IllegalBlock(block) => (66, "ILLEGAL TRACK OR SECTOR", block),
            Self::NoChannel => (70, "NO CHANNEL", NOWHERE),
            Self::DiskFull => (72, " DISK FULL", NOWHERE),
            Self::PoweredOn if model == Model::Cbm1541 => (73, "CBM DOS V2.6 1541", NOWHERE),
            Self::PoweredOn => (73, "VIRTUAL DRIVE", NOWHERE),
            Self::NotReady => (74, "DRIVE NOT READY", NOWHERE),
        }
    }
}

impl From<media::Error> for Status {
    fn from(error: media::Error) -> Self {
        use media::Error::*;
        match error {
            NoSuchBlock(block) | EndlessChain(block) => Self::IllegalBlock(block),
            BlockInUse(_) => Self::NoBlock(NOWHERE),
            DiskFull { .. } | DirectoryFull { .. } | WrongChain { .. } => Self::DiskFull,
            FileExists(_) => Self::FileExists,
            FileNotFound(_) => Self::FileNotFound,
            BadName(_) => Self::BadName,
            NotAnImage { .. } => Self::NotReady,
        }
    }
}
