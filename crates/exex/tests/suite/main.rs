//! Tests of the whole program.

mod engines;
mod files;
mod frotz;
mod stories;
mod twins;
