use crate::{Block, Name};

/// Why a disk could not be read or changed.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("not a disk image: it has {bytes} bytes, and a D64 has 174848, a D71 349696 and a D81 819200")]
    NotAnImage { bytes: usize },
    #[error("the disk has no {0}")]
    NoSuchBlock(Block),
    #[error("{0} is already in use")]
    BlockInUse(Block),
    #[error("the disk is full: \"{name}\" needs {needed} blocks and {free} are free")]
    DiskFull { name: Name, needed: usize, free: usize },
    #[error("\"{name}\" needs {needed} blocks, and its chain has {given}")]
    WrongChain { name: Name, needed: usize, given: usize },
    #[error("the directory is full: it holds {files} files")]
    DirectoryFull { files: usize },
    #[error("the disk already has a file named \"{0}\"")]
    FileExists(Name),
    #[error("the disk has no file that matches \"{0}\"")]
    FileNotFound(Name),
    #[error("\"{0}\" cannot name a file: use 1 to 16 letters, digits or signs, and none of \" * ? , : =")]
    BadName(String),
    #[error("the disk is damaged: a chain of blocks comes back to {0}")]
    EndlessChain(Block),
}
