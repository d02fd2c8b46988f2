//! The reader of claims files.

#![no_main]

use std::path::{Component, Path};

use pomcert_check::claim::file::ClaimsFile;
use pomcert_check::claim::tasks;
use pomcert_read::Input;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(input) = Input::from_bytes("fuzz.claims", bytes.to_vec()) else { return };
    // An include would read whichever file the fuzzer happens to name.
    if input.text().contains("include") {
        return;
    }
    let file = ClaimsFile::parse(input, Default::default()).unwrap_or_default();
    let _ = tasks(&file);
    for claim in &file.claims {
        let parts: Vec<_> = Path::new(&claim.name).components().collect();
        assert!(matches!(parts[..], [Component::Normal(_)]), "{} leaves the archive", claim.name);
    }
});
