//! The files of a bundle, held in memory, so that what is hashed is what is read.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex};

use pomcert_read::InputError;
use pomcert_read::store::Store;

pub const MAX_BYTES: u64 = 2 << 30;
pub const MAX_FILES: usize = 100_000;

/// Files by their paths, with `/` between folders.
#[derive(Debug, Default)]
pub struct Bag {
    pub files: BTreeMap<String, Vec<u8>>,
    /// Links, devices and whatever else is there and was not read.
    pub others: Vec<String>,
    bytes: u64,
}

impl Bag {
    /// Reads all that is below a folder. No link is followed.
    pub fn of_folder(folder: &Path) -> Result<Self, InputError> {
        let (mut bag, mut pending) = (Self::default(), vec![(folder.to_owned(), String::new())]);
        while let Some((folder, prefix)) = pending.pop() {
            let mut read = || {
                for entry in fs::read_dir(&folder)? {
                    let entry = entry?;
                    let (kind, own) = (entry.file_type()?, entry.file_name());
                    let name = format!("{prefix}{}", own.display());
                    if kind.is_dir() && own.to_str().is_some() {
                        pending.push((entry.path(), name + "/"));
                    } else if kind.is_file() && own.to_str().is_some() {
                        bag.add(name, entry.metadata()?.len(), fs::File::open(entry.path())?)?;
                    } else {
                        bag.others.push(name);
                    }
                }
                io::Result::Ok(())
            };
            let unreadable = |why| {
                InputError::new(folder.display().to_string(), format!("cannot read it: {why}"))
            };
            read().map_err(unreadable)?;
        }
        bag.others.sort();
        Ok(bag)
    }

    /// Adds a file that says it has this size.
    pub fn add(&mut self, name: String, size: u64, content: impl Read) -> io::Result<()> {
        if name.len() > 4096 || name.matches('/').count() > 128 {
            return Err(io::Error::other("a path passes the limit of 4096 bytes or 128 folders"));
        } else if size > MAX_BYTES - self.bytes || self.files.len() >= MAX_FILES {
            return Err(io::Error::other(format!(
                "the limit of a bundle is 2 GiB and {MAX_FILES} files"
            )));
        }
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(size as usize + 1)?;
        if content.take(size + 1).read_to_end(&mut bytes)? as u64 != size {
            return Err(io::Error::other(format!("{name} does not have the size that it states")));
        } else if self.files.contains_key(&name) {
            return Err(io::Error::other(format!("two files are named {name}")));
        }
        self.bytes += size;
        self.files.insert(name, bytes);
        Ok(())
    }

    /// Without the folders that hold everything, as an archiver may add one.
    pub fn unwrapped(mut self) -> Self {
        while let Some((folder, _)) = self.files.keys().next().and_then(|name| name.split_once('/'))
        {
            let prefix = format!("{folder}/");
            if !self.files.keys().all(|name| name.starts_with(&prefix)) {
                break;
            }
            let inner = |(name, bytes): (String, _)| (name[prefix.len()..].to_owned(), bytes);
            self.files = self.files.into_iter().map(inner).collect();
        }
        self
    }
}

/// The name in a bag of a relative path, unless that leads out of it.
pub fn name_of(path: &Path) -> Option<String> {
    let mut parts = Vec::new();
    for component in path.components() {
        match component {
            Component::Normal(part) => parts.push(part.to_str()?),
            Component::ParentDir => _ = parts.pop()?,
            Component::CurDir => {}
            Component::RootDir | Component::Prefix(_) => return None,
        }
    }
    Some(parts.join("/"))
}

/// Lets readers see the files of a bag whose names have a prefix, and notes those that they open.
pub struct View {
    bag: Arc<Bag>,
    prefix: &'static str,
    opened: Mutex<BTreeSet<String>>,
}

impl View {
    pub fn new(bag: &Arc<Bag>, prefix: &'static str) -> Arc<Self> {
        Arc::new(Self { bag: bag.clone(), prefix, opened: Mutex::default() })
    }

    pub fn has_opened(&self, name: &str) -> bool {
        self.opened.lock().is_ok_and(|opened| opened.contains(name))
    }

    fn find(&self, path: &Path) -> Option<(&String, &Vec<u8>)> {
        self.bag.files.get_key_value(&name_of(path).filter(|name| name.starts_with(self.prefix))?)
    }
}

impl Store for View {
    fn open(&self, path: &Path) -> io::Result<Box<dyn Read + '_>> {
        let (name, bytes) = self.find(path).ok_or_else(absent)?;
        self.opened.lock().into_iter().for_each(|mut opened| _ = opened.insert(name.clone()));
        Ok(Box::new(&bytes[..]))
    }

    fn is_file(&self, path: &Path) -> bool {
        self.find(path).is_some()
    }

    fn identity(&self, path: &Path) -> PathBuf {
        name_of(path).map_or(path.into(), PathBuf::from)
    }

    fn standard_input(&self) -> io::Result<Box<dyn Read + '_>> {
        Err(absent())
    }
}

fn absent() -> io::Error {
    io::Error::other("it is not among the given files")
}
