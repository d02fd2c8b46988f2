//! Output that is written whole or not at all.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use pomcert_read::InputError;

const MAX_LINKS: usize = 40;

/// Writes atomically, unless the path leads to one of the inputs.
pub fn write_output(path: &Path, bytes: &[u8], inputs: &[PathBuf]) -> Result<(), InputError> {
    spare_inputs(path, inputs)?;
    write_atomically(path, bytes)
}

/// Finds out now, and not after a long search, whether [`write_output`] can work.
#[cfg(feature = "cli")]
pub fn require_writable(path: &Path, inputs: &[PathBuf]) -> Result<(), InputError> {
    spare_inputs(path, inputs)?;
    let trial = match fs::metadata(path) {
        Ok(metadata) if metadata.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(metadata) if !metadata.is_file() => Ok(()),
        _ => destination(path).and_then(|target| draft_in(folder_of(&target))).map(drop),
    };
    trial.map_err(|cause| unwritable(path, &cause))
}

fn spare_inputs(path: &Path, inputs: &[PathBuf]) -> Result<(), InputError> {
    if let Ok(target) = path.canonicalize()
        && inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target))
    {
        let message = "the output would overwrite an input";
        return Err(InputError::new(path.display().to_string(), message));
    }
    Ok(())
}

/// Replaces the file in one step; on any failure its old content stays.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<(), InputError> {
    replace(path, bytes).map_err(|cause| unwritable(path, &cause))
}

fn unwritable(path: &Path, cause: &io::Error) -> InputError {
    InputError::new(path.display().to_string(), format!("cannot write the file: {cause}"))
}

fn folder_of(file: &Path) -> &Path {
    file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Created like any other file, so that the user's umask applies.
fn draft_in(folder: &Path) -> io::Result<tempfile::NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".pomcert-").suffix(".tmp").make_in(folder, |draft| fs::File::create_new(draft))
}

fn replace(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
        // A device or a pipe must be written to, not replaced.
        return fs::write(path, bytes);
    }
    let target = destination(path)?;
    let folder = folder_of(&target);
    let mut draft = draft_in(folder)?;
    if let Some(metadata) = existing {
        draft.as_file().set_permissions(metadata.permissions())?;
    }
    draft.as_file_mut().write_all(bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(&target)?;
    // The new name lasts once its folder is synced. Not every system can open or sync a folder.
    let _ = fs::File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// The end of a chain of symbolic links, whether or not a file is there.
fn destination(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let Ok(next) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(next);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

pub fn make_folder(folder: &Path) -> Result<(), InputError> {
    fs::create_dir_all(folder).map_err(|cause| {
        InputError::new(folder.display().to_string(), format!("cannot make the folder: {cause}"))
    })
}
