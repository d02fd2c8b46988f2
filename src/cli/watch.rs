//! Watches a running claim: shows progress, and ends the process promptly at a limit or Ctrl-C,
//! even in code that does not poll its budget.

use std::io::{IsTerminal, Write, stderr};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use signal_hook::consts::{SIGINT, SIGTERM};

use super::{Exit, output};
use crate::api::{Budget, Cancel, Limits, Outcome, resident_bytes, show_size};

const POLL: Duration = Duration::from_millis(10);
const QUIET_START: Duration = Duration::from_millis(500);
const CLEAR_LINE: &str = "\r\x1b[K";

/// A handle that Ctrl-C and termination signals cancel, instead of killing the process.
pub fn on_signals() -> Cancel {
    let cancel = Cancel::default();
    for signal in signals_to_catch() {
        // Without a handler the default action remains, which also leaves no partial file.
        let _ = signal_hook::flag::register(signal, cancel.0.clone());
    }
    cancel
}

/// A signal that was ignored at the start, as under `nohup`, stays ignored. Where the system does
/// not tell which those are, a hang-up is left alone.
fn signals_to_catch() -> Vec<i32> {
    const SIGHUP: i32 = 1;
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"));
    let ignored = mask.and_then(|mask| u128::from_str_radix(mask.trim(), 16).ok());
    let is_ignored =
        |signal: i32| ignored.map_or(signal == SIGHUP, |bits| bits >> (signal - 1) & 1 == 1);
    [SIGHUP, SIGINT, SIGTERM].into_iter().filter(|&signal| !is_ignored(signal)).collect()
}

/// Runs `work`, which must write no file. If the budget is spent first, calls `give_up` with
/// the `unknown` and exits.
pub fn supervise<T>(
    budget: &Budget,
    work: impl FnOnce() -> T,
    give_up: impl FnOnce(&Outcome) -> Exit + Send,
) -> T {
    watch(budget, stderr().is_terminal(), work, give_up)
}

/// Runs a command that gives no verdict. At a limit it ends with an error, but not in mid-write.
pub fn guard<T>(limits: &Limits, work: impl FnOnce() -> T) -> T {
    watch(&limits.budget(), false, work, |unknown| {
        std::mem::forget(output::hold_files());
        output::note(&format!("error: {}", unknown.explanation()));
        Exit::Unknown
    })
}

fn watch<T>(
    budget: &Budget,
    on_terminal: bool,
    work: impl FnOnce() -> T,
    give_up: impl FnOnce(&Outcome) -> Exit + Send,
) -> T {
    let (running, finished) = mpsc::channel::<()>();
    std::thread::scope(|scope| {
        scope.spawn(move || {
            let mut progress = Progress { on_terminal, shown_at: None };
            while finished.recv_timeout(POLL) == Err(RecvTimeoutError::Timeout) {
                if let Some(reason) = budget.spent() {
                    progress.clear();
                    std::process::exit(
                        give_up(&Outcome::unknown(reason, <_>::default(), budget)) as i32
                    );
                }
                progress.update(budget);
            }
            progress.clear();
        });
        let _running = running;
        work()
    })
}

struct Progress {
    on_terminal: bool,
    shown_at: Option<Duration>,
}

impl Progress {
    fn update(&mut self, budget: &Budget) {
        let now = budget.elapsed();
        if !self.on_terminal || now < self.shown_at.map_or(QUIET_START, |then| then + 20 * POLL) {
            return;
        }
        self.shown_at = Some(now);
        let (nodes, seconds) = (budget.nodes(), now.as_secs_f64());
        let (rate, memory) = (nodes as f64 / seconds, show_size(resident_bytes()));
        let state = match budget.reading.get() {
            (0, _) => format!("{nodes} nodes, {rate:.0}/s"),
            (read, 0) => format!("{} read", show_size(read)),
            (read, size) => {
                let percent = (100 * read / size).min(100) as usize;
                format!("reading [{:25}] {percent}%", "#".repeat(percent / 4))
            }
        };
        let _ = write!(stderr(), "{CLEAR_LINE}{seconds:.1} s, {state}, {memory}");
    }

    fn clear(&self) {
        if self.shown_at.is_some() {
            let _ = write!(stderr(), "{CLEAR_LINE}");
        }
    }
}
