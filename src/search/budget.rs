//! Limits on time and memory, interruption, and the counts that a search reports.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use super::reading::Progress;
use crate::error::Stop;

/// Room for the recursion that the input limits allow.
pub const STACK_BYTES: usize = 256 << 20;

/// Stops the searches that were given this handle or a clone of it, from any thread.
#[derive(Clone, Debug, Default)]
pub struct Cancel(pub(crate) Arc<AtomicBool>);

impl Cancel {
    /// Makes those searches answer `unknown`, now and from now on.
    pub fn cancel(&self) {
        self.0.store(true, Relaxed);
    }
}

/// What one method did, for `--verbose`.
#[derive(Clone, Debug, Default)]
pub struct Trial {
    /// The reductions that it worked for, and then the method.
    pub path: Vec<&'static str>,
    pub turns: u64,
    pub answers: u64,
    /// Of the turns that have ended, with that of the methods below it.
    pub work: u64,
    pub time: Duration,
}

/// Shared by the threads that work on one claim.
#[derive(Debug)]
pub struct Budget {
    /// Of the claim's files.
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only the command line shows it"))]
    pub reading: Progress,
    started: Instant,
    timeout: Option<Duration>,
    max_memory: Option<u64>,
    cancel: Cancel,
    spent: OnceLock<String>,
    /// What the user should know if the answer is `unknown`.
    remarks: Mutex<Vec<String>>,
    nodes: AtomicU64,
    /// When memory was last measured, in milliseconds from the start.
    measured: AtomicU64,
    counts: Mutex<BTreeMap<&'static str, u64>>,
    trials: Mutex<Vec<Trial>>,
    /// The methods that the answer rests on.
    methods: Mutex<Vec<&'static str>>,
}

impl Default for Budget {
    fn default() -> Self {
        Self::new(None, None)
    }
}

impl Budget {
    /// `max_memory` bounds the resident size of the whole process, in bytes.
    pub fn new(timeout: Option<Duration>, max_memory: Option<u64>) -> Self {
        Self {
            reading: Progress::default(),
            started: Instant::now(),
            timeout,
            max_memory,
            cancel: Cancel::default(),
            spent: OnceLock::new(),
            remarks: Mutex::default(),
            nodes: AtomicU64::new(0),
            measured: AtomicU64::new(0),
            counts: Mutex::default(),
            trials: Mutex::default(),
            methods: Mutex::default(),
        }
    }

    pub fn cancelled_by(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Counts one explored node and now and then looks at the limits. Cheap enough for any loop.
    pub fn tick(&self) -> Result<(), Stop> {
        if self.nodes.fetch_add(1, Relaxed).is_multiple_of(64) { self.check() } else { Ok(()) }
    }

    /// Looks at the limits now.
    pub fn check(&self) -> Result<(), Stop> {
        self.spent().map_or(Ok(()), |reason| Err(Stop::Unknown(reason.into())))
    }

    /// The limit that has been reached, if any.
    pub fn spent(&self) -> Option<&str> {
        if let Some(reason) = self.exceeded() {
            let _ = self.spent.set(reason);
        }
        self.spent.get().map(String::as_str)
    }

    fn exceeded(&self) -> Option<String> {
        if self.cancel.0.load(Relaxed) {
            return Some("interrupted".into());
        }
        let elapsed = self.elapsed();
        if let Some(timeout) = self.timeout.filter(|&timeout| elapsed >= timeout) {
            return Some(format!("the time limit of {} s was reached", timeout.as_secs_f64()));
        }
        let (limit, now) = (self.max_memory?, elapsed.as_millis() as u64 + 1);
        let due = self.measured.swap(now, Relaxed) != now;
        (due && resident_bytes() > limit)
            .then(|| format!("the memory limit of {} was reached", show_size(limit)))
    }

    pub fn elapsed(&self) -> Duration {
        self.started.elapsed()
    }

    pub fn nodes(&self) -> u64 {
        self.nodes.load(Relaxed)
    }

    /// Adds to a named count, which `--stats` prints.
    pub fn record(&self, name: &'static str, amount: u64) {
        if let Ok(mut counts) = self.counts.lock() {
            *counts.entry(name).or_default() += amount;
        }
    }

    /// Does the work, and adds its microseconds to a named count.
    pub fn time<T>(&self, name: &'static str, work: impl FnOnce() -> T) -> T {
        let started = Instant::now();
        let result = work();
        self.record(name, started.elapsed().as_micros() as u64);
        result
    }

    /// Counts a turn of the method, and returns the number of its trial.
    pub fn begin_trial(&self, path: Vec<&'static str>) -> usize {
        let Ok(mut trials) = self.trials.lock() else { return 0 };
        let number = trials.iter().position(|trial| trial.path == path).unwrap_or(trials.len());
        if number == trials.len() {
            trials.push(Trial { path, ..Trial::default() });
        }
        trials[number].turns += 1;
        number
    }

    pub fn end_trial(&self, number: usize, has_answered: bool, work: u64, time: Duration) {
        if let Ok(mut trials) = self.trials.lock() {
            let trial = &mut trials[number];
            trial.answers += u64::from(has_answered);
            trial.work += work;
            trial.time += time;
        }
    }

    /// In the order of their first turns, each followed by those that worked for it.
    pub fn trials(&self) -> Vec<Trial> {
        let trials = self.trials.lock().map(|trials| trials.clone()).unwrap_or_default();
        let position = |path: &[&str]| trials.iter().position(|trial| trial.path == path);
        let mut sorted = trials.clone();
        sorted.sort_by_cached_key(|Trial { path, .. }| {
            (1..=path.len()).map(|end| position(&path[..end])).collect::<Vec<_>>()
        });
        sorted
    }

    /// Notes methods that the answer rests on, which `--stats` names.
    pub fn credit(&self, names: &[&'static str]) {
        if let Ok(mut methods) = self.methods.lock() {
            let new: Vec<_> = names.iter().filter(|name| !methods.contains(name)).collect();
            methods.extend(new);
        }
    }

    pub fn methods(&self) -> Vec<&'static str> {
        self.methods.lock().map(|methods| methods.clone()).unwrap_or_default()
    }

    /// Adds a line to the reason of an `unknown`, should there be one.
    pub fn remark(&self, line: String) {
        self.remarks.lock().into_iter().for_each(|mut remarks| remarks.push(line.clone()));
    }

    pub fn remarks(&self) -> Vec<String> {
        self.remarks.lock().map(|remarks| remarks.clone()).unwrap_or_default()
    }

    pub fn counts(&self) -> BTreeMap<&'static str, u64> {
        self.counts.lock().map(|counts| counts.clone()).unwrap_or_default()
    }
}

pub fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// The most that the process has held, where the system tells; else what it holds now.
pub fn peak_bytes() -> u64 {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kibibytes = line.and_then(|line| line.trim_end_matches("kB").trim().parse::<u64>().ok());
    kibibytes.map_or_else(resident_bytes, |size| size * 1024)
}

pub fn show_size(bytes: u64) -> String {
    let (shift, unit) = [(30, "GiB"), (20, "MiB"), (10, "KiB")]
        .into_iter()
        .find(|(shift, _)| bytes >> shift > 0)
        .unwrap_or((0, "B"));
    let amount = format!("{:.1}", bytes as f64 / (1u64 << shift) as f64);
    format!("{} {unit}", amount.trim_end_matches(".0"))
}
