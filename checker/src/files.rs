//! Finding and reading certificate files.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use pomcert_kernel::envelope::MAX_BYTES;
use pomcert_read::InputError;

/// The given files, with each folder replaced by the certificates below it, in name order.
pub(crate) fn collect(paths: &[PathBuf]) -> Result<Vec<PathBuf>, InputError> {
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

/// Reads a file, or standard input for `-`. Of a foreign file only the head is read, which is
/// enough for its rejection.
pub fn read_certificate(path: &Path) -> Result<Vec<u8>, InputError> {
    let read = || {
        if path == Path::new("-") {
            return read_bounded(io::stdin(), 0);
        }
        let file = File::open(path)?;
        read_bounded(&file, file.metadata()?.len())
    };
    read().map_err(|cause| unreadable(path, &cause))
}

/// Whether a file with this head, of 64 bytes or all that it has, claims to be a certificate.
pub fn starts_certificate(head: &[u8]) -> bool {
    head.starts_with(pomcert_kernel::envelope::MAGIC)
}

fn read_bounded(mut source: impl Read, known_size: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.by_ref().take(64).read_to_end(&mut bytes)?;
    if !starts_certificate(&bytes) {
        return Ok(bytes);
    }
    if known_size > MAX_BYTES {
        return Err(io::Error::other("the file is larger than the limit of 1 GiB"));
    }
    source.take(MAX_BYTES).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn unreadable(path: &Path, cause: &io::Error) -> InputError {
    InputError::new(path.display().to_string(), format!("cannot read it: {cause}"))
}
