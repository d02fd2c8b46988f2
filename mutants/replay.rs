//! The test that judges a mutant: each vector must have the outcome that its folder names.
//!
//! It is built in `pomcert-theories`, with the three files of the checker that it needs, so that a
//! mutant rebuilds no reader.

#![allow(dead_code)]

#[path = "../../src/certificate.rs"]
mod certificate;
#[path = "../../src/complete_run.rs"]
mod complete_run;
#[path = "../../src/statement.rs"]
mod statement;

use std::io::Write;
use std::path::{Path, PathBuf};
use std::{env, fs, thread};

use certificate::Certificate;

/// In the folder of the vectors, the list of those that have caught a mutant.
const CATCHERS: &str = "catchers.txt";

/// Tests run by name, so this is the first. None need run once a mutant is caught.
#[test]
fn a_vector_that_caught_one_mutant_has_its_outcome() {
    std::panic::set_hook(Box::new(|failure| {
        eprintln!("{failure}");
        std::process::exit(1);
    }));
    let root = PathBuf::from(env::var_os("POMCERT_VECTORS").unwrap());
    let catchers = fs::read_to_string(root.join(CATCHERS)).unwrap_or_default();
    let replay = move || catchers.lines().rev().all(|path| has_its_outcome(path.as_ref()));
    assert!(with_stack(replay));
}

#[test]
fn the_vectors_have_their_outcomes() {
    with_stack(replay);
}

fn with_stack<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> T {
    // The stack that `pomcert-check` gives the kernel.
    thread::Builder::new().stack_size(64 << 20).spawn(work).unwrap().join().unwrap()
}

fn entries(folder: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path())
}

/// Small files of rare outcomes first, since they catch most mutants soonest.
fn vectors(root: &Path) -> Vec<PathBuf> {
    let mut vectors = Vec::new();
    for outcome in entries(root).flat_map(|suite| entries(&suite)) {
        let mut files: Vec<_> = entries(&outcome).collect();
        files.sort_by_cached_key(|path| path.metadata().unwrap().len());
        let share = files.len().isqrt();
        // Those of one outcome come in rounds, each of which takes files of all sizes.
        vectors.extend(files.into_iter().enumerate().map(|(n, path)| ((n % share, n), path)));
    }
    vectors.sort();
    assert!(!vectors.is_empty());
    vectors.into_iter().map(|(_, path)| path).collect()
}

fn has_its_outcome(path: &Path) -> bool {
    let checked = Certificate::decode(&fs::read(path).unwrap()).and_then(|file| file.verify());
    path.parent().unwrap().file_name().unwrap() == checked.map_or_else(|why| why.rule(), |()| "valid")
}

fn replay() {
    let root = PathBuf::from(env::var_os("POMCERT_VECTORS").unwrap());
    for path in vectors(&root) {
        if !has_its_outcome(&path) {
            let list = fs::File::options().append(true).create(true).open(root.join(CATCHERS));
            writeln!(list.unwrap(), "{}", path.display()).unwrap();
            panic!("{}", path.display());
        }
    }
}
