//! The test stories, run on the host interpreter.

mod assembler;
mod cases;
mod coverage;
mod host;
mod random;
