//! Tests of exploration and replay.
