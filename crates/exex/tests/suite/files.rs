//! Where the tests find their stories and commands.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

pub fn project_file(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// A file in `STORIES`.
pub fn outside_file(name: &str) -> PathBuf {
    let path = Path::new(&std::env::var_os("STORIES").expect("STORIES is set")).join(name);
    path.canonicalize().unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// A text file of the project.
pub fn read(path: &str) -> String {
    std::fs::read_to_string(project_file(path)).unwrap()
}

pub fn commands(walkthrough: &str) -> Vec<&str> {
    walkthrough.lines().filter(|line| !line.is_empty() && !line.starts_with('#')).collect()
}

/// Compiles an Inform 6 source of the project.
pub fn compile(source: &str, folder: &TempDir) -> PathBuf {
    let story = folder.path().join("story.z5");
    let output = Command::new(env!("INFORM6"))
        .args(["-v5", concat!("+include_path=", env!("INFORM6_LIBRARY"))])
        .args([&project_file(source), &story])
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stdout));
    story
}
