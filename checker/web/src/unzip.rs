//! A zip, unpacked in memory.

use std::io::{self, Cursor};
use std::path::Path;

use pomcert_check::bundle::Bag;
use pomcert_check::bundle::bag::name_of;
use zip::ZipArchive;

use crate::{MAX_BYTES, TOO_LARGE};

/// How each entry of a zip's directory starts.
const ENTRY: &[u8] = b"PK\x01\x02";

pub fn bag(bytes: &[u8]) -> io::Result<Bag> {
    let unsound = |why| io::Error::other(format!("this is no sound zip: {why}"));
    let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(unsound)?;
    // The library keeps one entry of a name, and another program may unpack the other.
    let directory = bytes.get(archive.central_directory_start() as usize..).unwrap_or_default();
    if directory.windows(ENTRY.len()).filter(|bytes| *bytes == ENTRY).count() > archive.len() {
        return Err(io::Error::other("two entries of the zip have the same name"));
    } else if archive.decompressed_size().is_some_and(|size| size > MAX_BYTES.into()) {
        return Err(io::Error::other(TOO_LARGE));
    }
    let (mut bag, mut room) = (Bag::default(), MAX_BYTES);
    for number in 0..archive.len() {
        let entry = archive.by_index(number).map_err(unsound)?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        room = room.checked_sub(entry.size()).ok_or_else(|| io::Error::other(TOO_LARGE))?;
        if name_of(Path::new(&name)).is_none_or(|plain| plain != name.trim_end_matches('/')) {
            return Err(io::Error::other(format!(
                "the entry {name} has no plain path within the zip"
            )));
        } else if entry.is_symlink() {
            bag.others.push(name);
        } else if !entry.is_dir() {
            bag.add(name, entry.size(), entry)?;
        }
    }
    Ok(bag)
}
