//! Finding and reading certificate files.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::certificate::MAX_BYTES;
use crate::read::InputError;

/// The given files, with each folder replaced by the certificates below it, in name order.
pub(super) fn collect(paths: &[PathBuf]) -> Result<Vec<PathBuf>, InputError> {
    let mut files = Vec::new();
    for path in paths {
        if !path.is_dir() {
            files.push(path.clone());
            continue;
        }
        let mut found = Vec::new();
        search(path, &mut found).map_err(|cause| unreadable(path, &cause))?;
        if found.is_empty() {
            let message = "the folder holds no certificate (*.cert)";
            return Err(InputError::new(path.display().to_string(), message));
        }
        found.sort();
        files.extend(found);
    }
    Ok(files)
}

/// Links to folders are not followed, so the search ends.
fn search(folder: &Path, found: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let path = entry.path();
        if entry.file_type()?.is_dir() {
            search(&path, found)?;
        } else if path.extension().is_some_and(|end| end.eq_ignore_ascii_case("cert")) {
            found.push(path);
        }
    }
    Ok(())
}

/// Reads a file, or standard input for `-`, up to one byte past the size limit.
pub fn read_certificate(path: &Path) -> Result<Vec<u8>, InputError> {
    let read = || {
        let source: Box<dyn Read> = if path == Path::new("-") {
            Box::new(io::stdin())
        } else {
            Box::new(File::open(path)?)
        };
        let mut bytes = Vec::new();
        source.take(MAX_BYTES + 1).read_to_end(&mut bytes).map(|_| bytes)
    };
    read().map_err(|cause| unreadable(path, &cause))
}

fn unreadable(path: &Path, cause: &io::Error) -> InputError {
    InputError::new(path.display().to_string(), format!("cannot read it: {cause}"))
}
