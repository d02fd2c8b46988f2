//! Every reader of models. The first line of the input is the file's name, which hints at its format.

#![no_main]

use pomcert_check::describe::{Describe, Detail};
use pomcert_read::write::Written;
use pomcert_read::{Input, pnet};
use pomcert_theories::model::Model;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(end) = bytes.iter().position(|&byte| byte == b'\n') else { return };
    let name = String::from_utf8_lossy(&bytes[..end]);
    let Ok(input) = Input::from_bytes(&name, bytes[end + 1..].to_vec()) else { return };
    let Ok(source) = pomcert_read::source(&input, true, &mut Vec::new()) else { return };
    let model = Model::from(source);
    model.describe(Detail::Full);
    // What an auditor is shown must be the net itself.
    if let Ok(net) = model.net() {
        let printed = Input::from_bytes("printed.pnet", net.text().into_bytes()).unwrap();
        assert_eq!(pnet::read(&printed), Ok(net));
    }
});
