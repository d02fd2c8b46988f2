//! The audit of a bundle. The input is its files, each after a line `==> PATH`. Manifests that are
//! missing and the digests of certificates are made right, so that mutations reach the claims.

#![no_main]

use std::sync::Arc;

use pomcert_check::bundle::manifest::{DECLARATION, MANIFEST, TAG_MANIFEST, TAGS};
use pomcert_check::bundle::{Auditor, Bag};
use pomcert_kernel::digest::Digest;
use pomcert_kernel::envelope::{MAGIC, seal};

const SEPARATOR: &[u8] = b"\n==> ";

fn add(bag: &mut Bag, name: &str, bytes: &[u8]) {
    let _ = bag.add(name.into(), bytes.len() as u64, bytes);
}

fn add_manifest(bag: &mut Bag, name: &str, lists: impl Fn(&str) -> bool) {
    let listed = bag.files.iter().filter(|(name, _)| lists(name));
    let lines = listed.map(|(name, bytes)| format!("{}  {name}\n", Digest::of(bytes)));
    let text = String::from_iter(lines);
    add(bag, name, text.as_bytes());
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (mut bag, mut rest) = (Bag::default(), bytes);
    while let Some(start) = rest.windows(SEPARATOR.len()).rposition(|part| part == SEPARATOR) {
        let mut parts = rest[start + SEPARATOR.len()..].splitn(2, |&byte| byte == b'\n');
        let (name, content) = (parts.next().unwrap_or_default(), parts.next().unwrap_or_default());
        let body = content.strip_prefix(MAGIC).and_then(|it| it.get(1..it.len().checked_sub(34)?));
        add(&mut bag, &String::from_utf8_lossy(name), &body.map_or(content.to_vec(), seal));
        rest = &rest[..start];
    }
    add(&mut bag, DECLARATION.0, DECLARATION.1.as_bytes());
    add_manifest(&mut bag, MANIFEST, |name| name.starts_with("data/"));
    add_manifest(&mut bag, TAG_MANIFEST, |name| TAGS.contains(&name));
    let record = Auditor::default().bundle(&Arc::new(bag));
    let _ = (record.to_string(), record.json());
});
