//! Test vectors: the certificates that the suites expect to be accepted or rejected.

use std::path::PathBuf;

use pomcert_kernel::digest::Digest;

/// Where to keep them, if anywhere.
pub fn folder() -> Option<PathBuf> {
    std::env::var_os("POMCERT_VECTORS").map(PathBuf::from)
}

/// Files the certificate under the suite and its outcome: `valid`, or the rule that it breaks.
pub fn record(outcome: &str, bytes: &[u8]) {
    let Some(root) = folder() else { return };
    let folder = root.join(env!("CARGO_CRATE_NAME")).join(outcome);
    std::fs::create_dir_all(&folder).unwrap();
    let name = format!("{:.16}.cert", Digest::of(bytes).to_string());
    std::fs::write(folder.join(name), bytes).unwrap();
}
