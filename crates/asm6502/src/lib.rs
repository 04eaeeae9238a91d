//! A 6502 assembler and linker as a library.
