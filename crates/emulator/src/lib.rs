//! Cycle-counting models of 8-bit machines that need no ROM.
