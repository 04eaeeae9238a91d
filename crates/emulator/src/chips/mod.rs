//! The chips around the CPU. Each is told the time, and catches up with it.

pub mod cia;
pub mod sid;
pub mod vic;
