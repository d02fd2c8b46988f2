//! Standard output, standard error, and where a command's text goes.

use std::collections::HashSet;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::api::words::printable;

use super::Exit;
use crate::api::{Error, write_output};

/// Writes to standard output. A reader that has left is no error.
pub fn print(text: &str) -> Result<(), Error> {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::input("standard output", format!("cannot write: {cause}")))
        }
        _ => Ok(()),
    }
}

/// Writes a line to standard error, if that is possible.
pub fn note(line: &str) {
    let _ = writeln!(io::stderr(), "{line}");
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(&format!("warning: {}", printable(warning))));
}

/// The same, but for those that will stand under a verdict in the same place.
pub fn warn_beside<'a>(warnings: &[String], caveats: impl Iterator<Item = &'a str>) {
    let shown: HashSet<&str> = caveats.collect();
    let is_merged = !shown.is_empty() && streams_are_merged();
    let fresh = warnings.iter().filter(|text| !is_merged || !shown.contains(text.as_str()));
    warn(&Vec::from_iter(fresh.cloned()));
}

/// Whether standard output and standard error lead to one terminal, pipe or file.
pub fn streams_are_merged() -> bool {
    #[cfg(unix)]
    {
        use std::os::fd::{AsFd, BorrowedFd};
        use std::os::unix::fs::MetadataExt;
        let identity = |stream: BorrowedFd| {
            let metadata =
                std::fs::File::from(stream.try_clone_to_owned().ok()?).metadata().ok()?;
            Some((metadata.dev(), metadata.ino()))
        };
        identity(io::stdout().as_fd()) == identity(io::stderr().as_fd())
    }
    #[cfg(not(unix))]
    io::IsTerminal::is_terminal(&io::stdout())
}

/// The file that `-o` names. `-` is standard output.
pub fn file(output: Option<&Path>) -> Option<&Path> {
    output.filter(|path| *path != Path::new("-"))
}

/// While this is held, no file is being written.
pub fn hold_files() -> impl Sized {
    static WRITING: std::sync::Mutex<()> = std::sync::Mutex::new(());
    WRITING.lock()
}

/// Does a write that no limit may cut short.
pub fn writing<T>(write: impl FnOnce() -> T) -> T {
    let _held = hold_files();
    write()
}

/// Writes the text to a file other than the inputs, or prints it.
pub fn emit(text: &str, output: Option<&Path>, inputs: &[PathBuf]) -> Result<Exit, Error> {
    match file(output) {
        Some(path) => writing(|| write_output(path, text.as_bytes(), inputs))?,
        None => print(text)?,
    }
    Ok(Exit::Success)
}
