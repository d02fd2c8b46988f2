//! How far a file has been read.

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pomcert_read::store::{Disk, Files, Store};

/// Shared between a reader and whoever watches it, on any thread.
#[derive(Clone, Debug, Default)]
pub struct Progress(Arc<[AtomicU64; 2]>);

impl Progress {
    /// The bytes read from the open file, and its size or 0.
    #[cfg(feature = "cli")]
    pub fn get(&self) -> (u64, u64) {
        (self.0[0].load(Relaxed), self.0[1].load(Relaxed))
    }

    /// The file system, whose reading is counted here.
    pub fn files(&self) -> Files {
        Files(Arc::new(self.clone()))
    }

    fn start(&self, size: u64) {
        self.0[0].store(0, Relaxed);
        self.0[1].store(size, Relaxed);
    }
}

impl Store for Progress {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        self.start(path.metadata().map_or(0, |metadata| metadata.len()));
        Ok(Box::new(Counted(Disk.open(path)?, self)))
    }

    fn is_file(&self, path: &Path) -> bool {
        Disk.is_file(path)
    }

    fn identity(&self, path: &Path) -> PathBuf {
        Disk.identity(path)
    }

    fn standard_input(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(Counted(Disk.standard_input()?, self)))
    }
}

struct Counted<'a>(Box<dyn Read>, &'a Progress);

impl Read for Counted<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let size = self.0.read(buffer)?;
        self.1.0[0].fetch_add(size as u64, Relaxed);
        Ok(size)
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.1.start(0);
    }
}
