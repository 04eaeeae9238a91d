//! From a Z-machine story to a finished disk image.

pub mod explore;
