//! Textbook protocols against their specifications, from `../shared/cases/protocols.py`.

use std::process::Command;

use crate::corpus::shared;
use crate::measure::{Bench, Measurement, header};

/// Each with its size, and whether its actions are never concurrent, so that its verdict is also
/// that under `refinement`.
const PROTOCOLS: [(&str, usize, bool); 11] = [
    ("token-ring", 50, true),
    ("flags", 50, true),
    ("flags-faulty", 50, false),
    ("tournament", 50, true),
    ("scheduler", 50, true),
    ("two-phase-commit", 50, false),
    ("two-phase-faulty", 50, false),
    ("readers-writers", 50, false),
    ("ring-in-chain", 14, false),
    ("barrier", 50, false),
    ("election", 50, true),
];

pub fn scaling(bench: &Bench) {
    let script = shared("cases/protocols.py");
    if !script.exists() {
        return println!("skipped: ../shared/cases/protocols.py is absent");
    }
    let folder = tempfile::tempdir().expect("a temporary folder");
    header(&format!("protocol | n | semantics | {}", Measurement::COLUMNS));
    for (name, n, is_sequential) in PROTOCOLS {
        let mut python = Command::new("python3");
        python.arg("-B").arg(&script).args([name, &n.to_string()]).arg(folder.path());
        let line = String::from_utf8(python.output().expect("python3 runs").stdout).expect("UTF-8");
        let words: Vec<&str> = line.split_whitespace().collect();
        let [_, "refines", left, right, .., verdict] = words[..] else { panic!("no command") };
        for semantics in ["traces", "refinement"].into_iter().take(1 + usize::from(is_sequential)) {
            let run = bench.run(&["refines", left, right, "--prefixes", "--semantics", semantics]);
            println!("| {name} | {n} | {semantics} | {} |", run.expect(verdict == "holds"));
        }
    }
}
