//! Reading and writing models: PNML, trees, BPMN, encodings, label options, `convert` and `info`.

#[path = "../support/mod.rs"]
mod support;

mod bpmn;
mod collaboration;
mod commands;
mod corpus;
mod diagram;
mod encodings;
mod events;
mod everyday;
mod habits;
mod observed;
mod options;
mod pnml;
mod random;
mod translations;
mod trees;
mod verdicts;

use serde_json::Value;
use support::{Output, Scratch};

/// Runs `pomcert COMMAND FILE REST...` on a file with this content and no telling extension.
fn run(command: &str, content: impl AsRef<[u8]>, rest: &[&str]) -> Output {
    let scratch = Scratch::new();
    scratch.write("model.dat", content);
    scratch.pomcert(&[&[command, "model.dat"], rest].concat())
}

/// Asserts that the file has exactly the pomsets of the other model. Returns the warnings.
#[track_caller]
fn assert_means(content: impl AsRef<[u8]>, other: &str) -> String {
    let output = run("equivalent", content, &[other, "--semantics", "pomsets", "--timeout", "120"]);
    assert_eq!(output.verdict(), "holds", "against {other}: {}{}", output.stdout, output.stderr);
    output.stderr
}

/// Asserts that the file is refused as bad input, with these words.
#[track_caller]
fn assert_refused(content: impl AsRef<[u8]>, words: &str) {
    let output = run("info", content, &[]);
    assert_eq!(output.code, 2, "{output:?}");
    assert!(output.stderr.contains(words), "no `{words}` in: {}", output.stderr);
    assert!(output.stderr.contains("model.dat"), "{}", output.stderr);
}

#[track_caller]
fn json(output: &Output) -> Value {
    assert_eq!(output.code, 0, "{output:?}");
    serde_json::from_str(&output.stdout).unwrap()
}

#[track_caller]
fn info(content: impl AsRef<[u8]>) -> Value {
    json(&run("info", content, &["--json"]))
}
