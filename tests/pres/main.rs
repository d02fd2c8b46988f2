//! Containment of PRES+ programs and nets.

mod arrays;
mod benchmarks;
mod branches;
mod forged_cases;
mod forgeries;
mod interpreter;
mod jumps;
mod language;
mod mutation;
mod output;
mod pairs;
mod random;
mod safety;
#[path = "../support/mod.rs"]
mod support;
mod translation;

use pomcert_check::certificate::Certificate;
use support::{Output, Scratch};

/// A folder with the two texts as `left.pres` and `right.pres`.
fn folder(left: &str, right: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("left.pres", left);
    scratch.write("right.pres", right);
    scratch
}

/// Runs `contained` or `equivalent` on two texts.
fn compare(command: &str, left: &str, right: &str, flags: &[&str]) -> Output {
    folder(left, right).pomcert(&[&[command, "left.pres", "right.pres"], flags].concat())
}

fn certificate(command: &str, left: &str, right: &str) -> Certificate {
    folder(left, right).certificate(&[command, "left.pres", "right.pres"])
}

#[track_caller]
fn assert_verdict(command: &str, left: &str, right: &str, verdict: &str) {
    let output = compare(command, left, right, &[]);
    assert_eq!(
        output.verdict(),
        verdict,
        "{command}\n{left}\n{right}\n{}{}",
        output.stdout,
        output.stderr
    );
}

/// A program with the inputs a, b and n, the output o, and the function symbol f.
fn program(body: &str) -> String {
    format!("input a, b, n; output o; function f(x);\n{body}\n")
}
