//! Z-machine story files and the reference interpreter.
