//! Runs `pomcert` as a user would and reads its own statistics.

use std::fmt;
use std::process::Command;
use std::time::Instant;

use serde_json::Value;

pub struct Bench(tempfile::TempDir);

#[derive(Clone)]
pub struct Measurement {
    pub verdict: String,
    pub methods: Vec<String>,
    /// Seconds. The search is part of the engine's time; the wall time is the whole process.
    pub search: f64,
    /// The part of the search that writes the proof down.
    pub proof: f64,
    pub engine: f64,
    pub checker: f64,
    pub wall: f64,
    pub memory: f64,
    pub bytes: f64,
}

impl Bench {
    pub fn new() -> Self {
        Self(tempfile::tempdir().expect("a temporary folder"))
    }

    pub fn file(&self, name: &str, content: &str) -> String {
        let path = self.0.path().join(name);
        std::fs::write(&path, content).expect("a temporary file");
        path.display().to_string()
    }

    /// The fastest of three runs, or the only one if it takes over a second.
    pub fn run(&self, arguments: &[&str]) -> Measurement {
        let mut best = run_once(20.0, arguments);
        for _ in 0..if best.wall < 1.0 { 2 } else { 0 } {
            let again = run_once(20.0, arguments);
            best = if again.wall < best.wall { again } else { best };
        }
        best
    }

    /// One run with this time limit.
    pub fn run_within(&self, seconds: f64, arguments: &[&str]) -> Measurement {
        run_once(seconds, arguments)
    }
}

fn run_once(seconds: f64, arguments: &[&str]) -> Measurement {
    let started = Instant::now();
    let mut command = Command::new(env!("CARGO_BIN_EXE_pomcert"));
    command.args(arguments).args(["--json", "--stats", "--max-memory", "2G"]);
    command.arg(format!("--timeout={seconds}"));
    let output = command.output().expect("pomcert runs").stdout;
    let wall = started.elapsed().as_secs_f64();
    let report: Value = serde_json::from_slice(&output).unwrap_or_default();
    let stat = |name: &str| report["stats"][name].as_f64().unwrap_or(f64::NAN);
    Measurement {
        verdict: report["verdict"].as_str().unwrap_or("refused").into(),
        methods: serde_json::from_value(report["stats"]["methods"].clone()).unwrap_or_default(),
        search: stat("search_microseconds") / 1e6,
        proof: stat("proof_microseconds").max(0.0) / 1e6,
        engine: stat("engine_seconds"),
        checker: stat("checker_seconds"),
        wall,
        memory: stat("peak_memory_bytes"),
        bytes: stat("certificate_bytes"),
    }
}

impl Measurement {
    pub const COLUMNS: &str = "verdict | engine ms | checker ms | peak MiB | certificate KiB";

    /// The columns of [`summarise`].
    pub fn summary_columns() -> String {
        format!("claims | decided | median ms | slowest ms | slowest claim | {}", Self::COLUMNS)
    }

    pub fn total(&self) -> f64 {
        self.engine + self.checker
    }

    /// A wrong verdict ends the benchmark; `unknown` is shown in the table.
    pub fn expect(self, holds: bool) -> Self {
        assert_ne!(self.verdict, if holds { "fails" } else { "holds" }, "a wrong verdict");
        self
    }
}

impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (engine, checker) = (self.engine * 1e3, self.checker * 1e3);
        let (memory, size) = (self.memory / 1024.0 / 1024.0, self.bytes / 1024.0);
        write!(f, "{} | {engine:.1} | {checker:.1} | {memory:.0} | {size:.0}", self.verdict)
    }
}

pub fn header(columns: &str) {
    println!("| {columns} |\n|{}", "---|".repeat(columns.split(" | ").count()));
}

/// One line for many claims, with the slowest that was decided. The others are named on stderr.
pub fn summarise(title: &str, runs: Vec<(String, Measurement)>) {
    let middle = median(runs.iter().map(|(_, run)| run.wall * 1e3).collect());
    let (decided, open): (Vec<_>, Vec<_>) =
        runs.iter().partition(|(_, run)| run.verdict == "holds" || run.verdict == "fails");
    if let Some((name, run)) = decided.iter().max_by(|a, b| a.1.wall.total_cmp(&b.1.wall)) {
        let (share, wall) = (format!("{} of {}", decided.len(), runs.len()), run.wall * 1e3);
        println!("| {title} | {share} | {middle:.1} | {wall:.0} | {name} | {run} |");
    }
    open.iter().for_each(|(name, run)| eprintln!("{}: {name}", run.verdict));
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied().unwrap_or(f64::NAN)
}
