//! Archive, CI and audit: `run`, `report`, `draw`, and the manual pages.

mod binding;
mod bundle;
mod caveats;
mod check;
mod claims;
#[allow(dead_code)] // Only some constructs are drawn here.
#[path = "../formats/diagram.rs"]
mod diagram;
mod diff;
mod draw;
mod library;
mod manual;
mod options;
mod reasons;
mod report;
mod run;
mod shards;
mod slips;
#[path = "../support/mod.rs"]
mod support;
mod theories;

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use pomcert_kernel::digest::Digest;
use serde_json::Value;
use support::{Output, Scratch};

const SHOP: &str = "\
initial start
final done
t1 order : start -> open
t2 pay : open -> paid
t3 ship : paid -> done
";

const CLAIMS: &str = "\
model shop = shop.pnet
model spec = 'order ; (pay || ship)'

claim meets-spec holds: refines shop spec
claim not-conversely fails: refines spec shop
claim commutes holds: equivalent 'a || b' 'b || a' --semantics pomsets
";

/// A folder with `shop.claims` and its model.
fn project() -> Scratch {
    let scratch = Scratch::new();
    scratch.write("shop.pnet", SHOP);
    scratch.write("shop.claims", CLAIMS);
    scratch
}

/// The same, with its archive in `certs`.
fn archived() -> Scratch {
    let scratch = project();
    let output = run(&scratch, &[]);
    assert_eq!(output.code, 0, "{output:?}");
    scratch
}

fn run(scratch: &Scratch, flags: &[&str]) -> Output {
    scratch.pomcert(&[&["run", "shop.claims", "--certs", "certs"], flags].concat())
}

fn json(output: &Output) -> Value {
    serde_json::from_str(&output.stdout).unwrap_or_else(|_| panic!("not JSON: {output:?}"))
}

/// One field of each claim in the output of `run --json`.
fn column(output: &Output, field: &str) -> Value {
    json(output)["claims"].as_array().unwrap().iter().map(|claim| claim[field].clone()).collect()
}

fn text(scratch: &Scratch, name: &str) -> String {
    String::from_utf8(scratch.read(name)).unwrap()
}

/// The files directly in a folder, with their content.
fn contents(scratch: &Scratch, folder: &str) -> BTreeMap<String, Vec<u8>> {
    let entries = fs::read_dir(scratch.path(folder)).unwrap().map(Result::unwrap);
    entries.map(|e| (e.file_name().into_string().unwrap(), fs::read(e.path()).unwrap())).collect()
}

/// Does what `sha256sum -c *.sha256` does, and returns the files listed.
fn verify_manifests(scratch: &Scratch, folder: &str) -> Vec<String> {
    let mut listed = Vec::new();
    for entry in fs::read_dir(scratch.path(folder)).unwrap() {
        let path = entry.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "sha256") {
            let manifest = fs::read_to_string(&path).unwrap();
            assert!(!manifest.is_empty(), "sha256sum refuses the empty {path:?}");
            for (sum, file) in manifest.lines().map(|line| line.split_once("  ").unwrap()) {
                let bytes = fs::read(Path::new(&scratch.path(folder)).join(file)).unwrap();
                assert_eq!(Digest::of(&bytes).to_string(), sum, "{file} in {path:?}");
                listed.push(file.to_owned());
            }
        }
    }
    listed.sort();
    listed
}
