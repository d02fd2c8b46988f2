//! That a bag is whole and unchanged (RFC 8493).

use std::collections::BTreeMap;

use pomcert_kernel::digest::Digest;
use pomcert_kernel::{Rejection, reject, require};

use super::{Bag, Fault};

pub const DECLARATION: (&str, &str) =
    ("bagit.txt", "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n");
pub const MANIFEST: &str = "manifest-sha256.txt";
pub const TAG_MANIFEST: &str = "tagmanifest-sha256.txt";
/// The files beside `data/` that the tag manifest lists.
pub const TAGS: [&str; 4] = ["README.txt", "bag-info.txt", DECLARATION.0, MANIFEST];
/// What a manifest writes for some characters of a name.
pub const ESCAPES: [(&str, &str); 3] = [("%", "%25"), ("\n", "%0A"), ("\r", "%0D")];

/// Each file that is missing, changed or in no manifest.
pub(super) fn faults(bag: &Bag) -> Vec<Fault> {
    let fault =
        |file: &str, rule, why| Fault { file: file.into(), why: Rejection::new(rule, why).into() };
    let mut listed = BTreeMap::new();
    for manifest in [MANIFEST, TAG_MANIFEST] {
        if let Err(why) = read(bag, manifest, &mut listed) {
            return vec![Fault { file: manifest.into(), why: why.into() }];
        }
    }
    let mut faults = Vec::new();
    for (name, digest) in &listed {
        match bag.files.get(name) {
            None => faults.push(fault(name, "bundle-missing", "the file is missing")),
            Some(bytes) if !Digest::of(bytes).to_string().eq_ignore_ascii_case(digest) => {
                faults.push(fault(
                    name,
                    "bundle-changed",
                    "the file has another SHA-256 than its manifest gives",
                ));
            }
            Some(_) => {}
        }
    }
    let unlisted =
        bag.files.keys().filter(|name| !listed.contains_key(*name) && *name != TAG_MANIFEST);
    faults
        .extend(unlisted.map(|name| fault(name, "bundle-unclaimed", "the file is in no manifest")));
    faults.extend(
        bag.others.iter().map(|name| fault(name, "bundle-unclaimed", "this is no plain file")),
    );
    if bag.files.get(DECLARATION.0).is_none_or(|bytes| bytes != DECLARATION.1.as_bytes()) {
        faults.push(fault(DECLARATION.0, "bundle-form", "it does not declare BagIt 1.0 in UTF-8"));
    }
    faults
}

/// Adds each name of a manifest, with its digest.
fn read<'a>(
    bag: &'a Bag,
    manifest: &str,
    listed: &mut BTreeMap<String, &'a str>,
) -> Result<(), Rejection> {
    let Some(bytes) = bag.files.get(manifest) else {
        reject!("bundle-missing", "the file is missing, so this is no bundle");
    };
    let Ok(text) = std::str::from_utf8(bytes) else { reject!("bundle-form", "it is not UTF-8") };
    for (line, number) in text.lines().zip(1..) {
        let (digest, name) = line.split_once([' ', '\t']).unwrap_or_default();
        let unescaped = |name: String, (plain, escape): &(&str, &str)| name.replace(escape, plain);
        let name = ESCAPES.iter().rev().fold(name.trim_start().into(), unescaped);
        let belongs =
            if manifest == MANIFEST { name.starts_with("data/") } else { TAGS.contains(&&*name) };
        require!(
            belongs,
            "bundle-form",
            "line {number} names no file that belongs in this manifest"
        );
        require!(
            listed.insert(name, digest).is_none(),
            "bundle-form",
            "line {number} repeats a name"
        );
    }
    Ok(())
}
