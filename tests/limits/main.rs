//! Hostile input and hostile surroundings, under a cap on memory and processor time.

#![cfg(target_os = "linux")]

mod memory;
mod output;
mod sizes;
#[path = "../support/mod.rs"]
mod support;

use std::process::Command;

use support::{Output, Scratch};

/// One GiB of address space and a minute of processor time: far more than a refusal needs, and
/// far less than the inputs would take without their limits.
const CAPS: &str = "ulimit -v 1048576; ulimit -t 60; ulimit -c 0";

/// Runs `pomcert` after these shell commands. Death by a signal gives the code -1.
fn pomcert_after(setup: &str, scratch: &Scratch, arguments: &[&str]) -> Output {
    let output = Command::new("sh")
        .args([
            "-c",
            &format!("{CAPS}; {setup}; exec \"$0\" \"$@\""),
            env!("CARGO_BIN_EXE_pomcert"),
        ])
        .args(arguments)
        .current_dir(scratch.path(""))
        .output()
        .unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    let code = output.status.code().unwrap_or(-1);
    Output { code, stdout: text(output.stdout), stderr: text(output.stderr) }
}

fn capped(scratch: &Scratch, arguments: &[&str]) -> Output {
    pomcert_after(":", scratch, arguments)
}

#[track_caller]
fn assert_refused(output: &Output, cause: &str) {
    assert!(output.code == 2 && output.stderr.contains(cause), "expected `{cause}`: {output:?}");
    assert!(output.stderr.len() < 2_000, "the refusal repeats the input: {output:?}");
}
