//! The test that judges a mutant: each vector must have the outcome that its folder names.

use std::{fs, thread};

use pomcert_check::certificate::Certificate;

#[test]
fn every_vector_has_its_outcome() {
    // The stack that `pomcert-check` gives the kernel.
    thread::Builder::new().stack_size(64 << 20).spawn(replay).unwrap().join().unwrap();
}

fn replay() {
    let mut vectors = Vec::new();
    for folder in fs::read_dir(std::env::var_os("POMCERT_VECTORS").unwrap()).unwrap() {
        let folder = folder.unwrap();
        let files = fs::read_dir(folder.path()).unwrap().map(|file| file.unwrap().path());
        let mut files: Vec<_> = files.map(|path| (fs::read(&path).unwrap(), path)).collect();
        files.sort_by_key(|(bytes, _)| bytes.len());
        let outcome = folder.file_name().into_string().unwrap();
        // Small files of rare outcomes first, since they catch most mutants soonest.
        vectors.extend(files.into_iter().enumerate().map(|entry| (entry, outcome.clone())));
    }
    vectors.sort_by_key(|((rank, _), _)| *rank);
    assert!(!vectors.is_empty());
    for ((_, (bytes, path)), outcome) in vectors {
        let checked = Certificate::decode(&bytes).and_then(|certificate| certificate.verify());
        let found = checked.map_or_else(|why| why.rule(), |()| "valid");
        assert_eq!(found, outcome, "{}", path.display());
    }
}
