//! Tests of the whole program.

mod disks;
mod engines;
mod files;
mod frotz;
mod paging;
mod stories;
mod twins;
