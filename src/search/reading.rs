//! Reading files within the limits of a claim.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use pomcert_read::store::{Files, Store};

use super::budget::Budget;

/// The same files, whose reading is counted in the budget and fails once that is spent.
pub fn watched(files: &Files, budget: &Arc<Budget>) -> Files {
    Files(Arc::new(Watched(files.clone(), budget.clone())))
}

struct Watched(Files, Arc<Budget>);

impl Store for Watched {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.1.reading.start(self.size(path));
        Ok(Box::new(Counted(self.0.open(path)?, &self.1)))
    }

    fn is_file(&self, path: &Path) -> bool {
        self.0.is_file(path)
    }

    fn size(&self, path: &Path) -> u64 {
        self.0.size(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        self.0.identity(path)
    }

    fn standard_input(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(Counted(self.0.standard_input()?, &self.1)))
    }
}

/// So much of a file is read in any case, so that a slip in a small one is an error under any limit.
const UNWATCHED_BYTES: u64 = 1 << 20;

struct Counted<'a>(Box<dyn Read + 'a>, &'a Budget);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.0.read(buffer)?;
        let is_watched = self.1.reading.0[0].fetch_add(size as u64, Relaxed) > UNWATCHED_BYTES;
        match is_watched.then(|| self.1.spent()).flatten() {
            Some(reason) => Err(io::Error::other(reason.to_owned())),
            None => Ok(size),
        }
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.1.reading.start(0);
    }
}
