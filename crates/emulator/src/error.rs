/// Why a machine stopped short.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum Error {
    #[error("the disk does not boot: {0}")]
    Boot(String),
    #[error("the program ran the undocumented opcode ${opcode:02X} at ${address:04X}")]
    Opcode { opcode: u8, address: u16 },
    #[error("the program ran a BRK at ${address:04X}")]
    Break { address: u16 },
    #[error("the program ran ROM at ${address:04X}, for which the built-in emulator has no stand-in")]
    Rom { address: u16 },
    #[error("the program used device {device} through the KERNAL; the built-in emulator has only drives")]
    Device { device: u8 },
    #[error("the program ran for {cycles} cycles without waiting for a key, and is at ${address:04X}")]
    Busy { cycles: u64, address: u16 },
    #[error("no prompt echoed the first letter of {command:?}")]
    NoPrompt { command: String },
}
