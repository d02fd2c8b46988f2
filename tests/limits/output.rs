//! A full disk, a kill in mid-write and a closed pipe lose nothing and do not panic.

use std::fs::File;

use super::*;

/// Files may grow to one block. The kernel kills a process that writes past that…
const KILL_IN_MID_WRITE: &str = "ulimit -f 1";
/// …unless it ignores the signal, and then the write fails as on a full disk.
const FULL_DISK: &str = "trap '' XFSZ; ulimit -f 1";

/// Each writes more than a block to `old.cert`.
const WRITERS: [&[&str]; 4] = [
    &["refines", "long.cka", "long.cka", "-o", "old.cert"],
    &["run", "t.claims"],
    &["report", "out.cert", "-o", "old.cert"],
    &["draw", "long.cka", "--format", "svg", "-o", "old.cert"],
];

const PRINTERS: [&[&str]; 8] = [
    &["refines", "a", "a"],
    &["run", "t.claims"],
    &["run", "t.claims", "--json"],
    &["show", "out.cert"],
    &["report", "out.cert"],
    &["draw", "a"],
    &["completions", "bash"],
    &["man"],
];

fn project() -> Scratch {
    let scratch = Scratch::new();
    let actions: Vec<_> = (0..100).map(|i| format!("action_{i}")).collect();
    scratch.write("long.cka", actions.join(";"));
    scratch.write("t.claims", "claim old holds: refines long.cka long.cka");
    scratch.write("old.cert", "precious");
    scratch.certificate(&["refines", "a", "a"]);
    scratch
}

#[test]
fn a_full_disk_leaves_the_old_file_and_no_other() {
    for arguments in WRITERS {
        let scratch = project();
        let output = pomcert_after(FULL_DISK, &scratch, arguments);
        assert_eq!(output.code, 2, "{arguments:?}: {output:?}");
        assert!((output.stdout + &output.stderr).contains("old.cert: cannot write"));
        assert_eq!(scratch.read("old.cert"), b"precious");
        assert_eq!(std::fs::read_dir(scratch.path("")).unwrap().count(), 4);
    }
}

#[test]
fn a_kill_in_mid_write_leaves_the_old_file() {
    for arguments in WRITERS {
        let scratch = project();
        assert_eq!(pomcert_after(KILL_IN_MID_WRITE, &scratch, arguments).code, -1);
        assert_eq!(scratch.read("old.cert"), b"precious");
        assert_eq!(capped(&scratch, &["run", "t.claims"]).code, 0);
        assert_eq!(support::pomcert_check(&[&scratch.path("")]).code, 0);
    }
}

#[test]
fn a_full_standard_output_is_an_error() {
    let scratch = project();
    for arguments in PRINTERS {
        let full = File::options().write(true).open("/dev/full").unwrap();
        let output = scratch.command(arguments).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{arguments:?}");
        assert!(String::from_utf8_lossy(&output.stderr).contains("standard output: cannot write"));
    }
}

#[test]
fn a_closed_pipe_changes_neither_the_exit_code_nor_the_archive() {
    let scratch = project();
    let code_into_closed_pipe = |arguments| {
        let (_, pipe) = std::io::pipe().unwrap();
        let mut command = scratch.command(arguments);
        command.stdout(pipe.try_clone().unwrap()).stderr(pipe).status().unwrap().code()
    };
    for arguments in PRINTERS {
        assert_eq!(code_into_closed_pipe(arguments), Some(0), "{arguments:?}");
    }
    assert_eq!(code_into_closed_pipe(&["refines", "a", "b"]), Some(1));
    assert_eq!(code_into_closed_pipe(&["refines", "a", "("]), Some(2));
    let output = capped(&scratch, &["run", "t.claims", "--check"]);
    assert_eq!((output.code, &output.stderr[..]), (0, ""));
}
