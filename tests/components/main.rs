//! FSP and Aldebaran files.

#[path = "../support/mod.rs"]
mod support;

mod aut;
mod behaviour;
mod cases;
mod commands;
mod language;
mod random;
mod refusals;

use behaviour::Behaviour;
use pomcert_kernel::model::Import;
use pomcert_read::stack::with_room;
use pomcert_read::{Input, Reading, Warning};
use pomcert_theories::model::Source;

/// The import of a file with its warnings, or the error.
fn read(name: &str, text: &str, reading: Reading) -> Result<(Import, Vec<Warning>), String> {
    with_room(|| {
        let (input, mut warnings) = (Input::from_bytes(name, text.into()).unwrap(), Vec::new());
        match pomcert_read::source_with(&input, &reading, &mut warnings) {
            Ok(Source::Import(import)) => Ok((import, warnings)),
            Ok(other) => panic!("read as {other:?}"),
            Err(error) => Err(error.to_string()),
        }
    })
}

fn process(name: &str) -> Reading {
    Reading { process: Some(name.into()), ..Reading::default() }
}

#[track_caller]
fn fsp(text: &str) -> Import {
    read("m.lts", text, Reading::default()).unwrap().0
}

/// Asserts that both FSP models are strongly bisimilar, and agree on END and ERROR.
#[track_caller]
fn assert_same(text: &str, plain: &str) {
    let [left, right] = [text, plain].map(|text| Behaviour::of(&fsp(text)));
    assert!(left.is_bisimilar(&right), "{text}\n{left:?}\n{right:?}");
}

#[track_caller]
fn assert_refused(name: &str, text: &str, words: &str) {
    let shown = pomcert_kernel::text::abridge(text, 200);
    let Err(error) = read(name, text, Reading::default()) else { panic!("{shown} is read") };
    assert!(error.contains(words), "{shown}\nno `{words}` in: {error}");
}
