//! The checker in a browser. The page hands over the dropped files, and shows the record.

#![deny(clippy::unwrap_used, clippy::expect_used, clippy::panic)]

mod loose;
mod unzip;

use std::sync::Arc;

use pomcert_check::bundle::manifest::{DECLARATION, MANIFEST, TAG_MANIFEST};
use pomcert_check::bundle::{Auditor, Bag, CONTENTS};
use wasm_bindgen::prelude::wasm_bindgen;

/// What a browser can be trusted to hold, with the work on it.
const MAX_BYTES: u64 = 512 << 20;
const TOO_LARGE: &str =
    "this page takes up to 512 MiB, unpacked; the command pomcert-check takes more";

#[wasm_bindgen]
extern "C" {
    fn progress(done: usize, all: usize);
}

/// The files of one audit.
#[wasm_bindgen]
#[derive(Default)]
pub struct Dropped(Bag);

#[wasm_bindgen]
impl Dropped {
    /// Refuses files of this size in all, before they are read.
    #[wasm_bindgen(constructor)]
    pub fn new(bytes: f64) -> Result<Self, String> {
        if bytes > MAX_BYTES as f64 { Err(TOO_LARGE.into()) } else { Ok(Self::default()) }
    }

    pub fn add(&mut self, name: String, bytes: &[u8]) -> Result<(), String> {
        self.0.add(name, bytes.len() as u64, bytes).map_err(|why| why.to_string())
    }

    /// The record, as JSON.
    pub fn audit(self) -> Result<String, String> {
        let bag = match Vec::from_iter(&self.0.files)[..] {
            [(name, bytes)]
                if bytes.starts_with(b"PK") || name.to_lowercase().ends_with(".zip") =>
            {
                unzip::bag(bytes).map_err(|why| format!("{name}: {why}"))?
            }
            _ => self.0,
        };
        let bag = Arc::new(bag.unwrapped());
        let auditor = Auditor { progress: &|done, all| progress(done, all), ..Auditor::default() };
        // A bundle that lacks some of these is a faulty bundle, and no mere folder.
        let signs = [DECLARATION.0, MANIFEST, TAG_MANIFEST, CONTENTS];
        let is_bundle = bag.files.keys().any(|name| signs.iter().any(|sign| name.ends_with(sign)));
        let record = if is_bundle { auditor.bundle(&bag) } else { loose::audit(&auditor, &bag)? };
        Ok(record.json().to_string())
    }
}
