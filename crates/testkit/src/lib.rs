//! Test stories for exex, and the assembler that makes them.
