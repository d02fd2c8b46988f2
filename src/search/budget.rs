//! Limits on time and memory, interruption, and the counts that a search reports.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::{Duration, Instant};

use pomcert_theories::model::Model;

use super::memory::{MemoryLimit, net_bytes};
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

/// The bytes read from the open file, and its size or 0.
#[derive(Debug, Default)]
pub struct Progress(pub(super) [AtomicU64; 2]);

impl Progress {
    #[cfg(feature = "cli")]
    pub fn get(&self) -> (u64, u64) {
        (self.0[0].load(Relaxed), self.0[1].load(Relaxed))
    }

    pub(super) fn start(&self, size: u64) {
        self.0[0].store(0, Relaxed);
        self.0[1].store(size, Relaxed);
    }
}

/// Shared by the threads that work on one claim.
#[derive(Debug)]
pub struct Budget {
    /// Of the claim's files.
    pub reading: Progress,
    started: Instant,
    timeout: Option<Duration>,
    memory: MemoryLimit,
    cancel: Cancel,
    spent: OnceLock<String>,
    /// What the user should know if the answer is `unknown`.
    remarks: Mutex<Vec<String>>,
    nodes: AtomicU64,
    last_quota: AtomicU64,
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
    /// `max_memory` bounds the resident size of the whole process, in bytes. By default that
    /// is a share of what the system allows.
    pub fn new(timeout: Option<Duration>, max_memory: Option<u64>) -> Self {
        Self {
            reading: Progress::default(),
            started: Instant::now(),
            timeout,
            memory: MemoryLimit::new(max_memory),
            cancel: Cancel::default(),
            spent: OnceLock::new(),
            remarks: Mutex::default(),
            nodes: AtomicU64::new(0),
            last_quota: AtomicU64::new(u64::MAX),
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

    /// Gives up if the nets of these models would pass the limit, as their making cannot be stopped.
    pub fn afford<'a>(&self, models: impl IntoIterator<Item = &'a Model>) -> Result<(), Stop> {
        let bytes = net_bytes(models);
        let refusal = (bytes > 0).then(|| self.memory.refusal(bytes)).flatten();
        refusal
            .map_or(Ok(()), |reason| Err(Stop::Unknown(self.spent.get_or_init(|| reason).clone())))
    }

    /// The cause of a failure to read, which is the limit if one has been reached.
    pub fn blame(&self, error: impl Into<Stop>) -> Stop {
        self.spent.get().map_or_else(|| error.into(), |reason| Stop::Unknown(reason.clone()))
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.memory.was_met()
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
        let now = elapsed.as_millis() as u64 + 1;
        let is_due = self.measured.swap(now, Relaxed) != now;
        is_due.then(|| self.memory.refusal(0))?
    }

    /// Does work whose claims are `unknown` unless the rounds up to this quota decide them.
    pub fn briefly<T>(&self, last_quota: u64, work: impl FnOnce() -> T) -> T {
        let usual = self.last_quota.swap(last_quota, Relaxed);
        let result = work();
        self.last_quota.store(usual, Relaxed);
        result
    }

    pub fn last_quota(&self) -> u64 {
        self.last_quota.load(Relaxed)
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
    #[cfg(feature = "cli")]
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
