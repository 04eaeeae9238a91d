//! The Z-machine runtime for 6502 machines.
