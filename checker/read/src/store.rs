//! The one way by which readers reach files, so that an audit can confine them to a bundle.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

/// Where files come from.
pub trait Store: Send + Sync {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>>;
    fn is_file(&self, path: &Path) -> bool;
    /// In bytes, or 0 if it is not known.
    fn size(&self, _: &Path) -> u64 {
        0
    }
    /// The same for any two paths of one file.
    fn identity(&self, path: &Path) -> PathBuf;
    fn standard_input(&self) -> io::Result<Box<dyn Read + '_>>;
}

/// The file system.
pub struct Disk;

impl Store for Disk {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(File::open(path)?))
    }

    fn is_file(&self, path: &Path) -> bool {
        path.is_file()
    }

    fn size(&self, path: &Path) -> u64 {
        path.metadata().map_or(0, |metadata| metadata.len())
    }

    fn identity(&self, path: &Path) -> PathBuf {
        path.canonicalize().unwrap_or_else(|_| path.to_owned())
    }

    fn standard_input(&self) -> io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(io::stdin()))
    }
}

/// A shared store, by default the [`Disk`].
#[derive(Clone)]
pub struct Files(pub Arc<dyn Store>);

impl Default for Files {
    fn default() -> Self {
        Self(Arc::new(Disk))
    }
}

impl std::ops::Deref for Files {
    type Target = dyn Store;

    fn deref(&self) -> &Self::Target {
        &*self.0
    }
}

impl std::fmt::Debug for Files {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Files")
    }
}
