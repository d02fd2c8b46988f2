//! What a method has during one turn: a quota, and the scheduler for its smaller tasks.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::schedule::Schedule;
use super::{Portfolio, Problem, Progress};
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::meter::{Halt, Meter};

/// The account of one method's turn.
pub(super) struct Turn<'a, P: Problem> {
    pub portfolio: &'a Portfolio<P>,
    pub name: &'static str,
    /// The turn that handed the task back.
    pub parent: Option<Effort<'a, P>>,
    /// Set once an earlier rank has won.
    pub cancelled: &'a AtomicBool,
    pub spent: AtomicU64,
    pub has_run_out: AtomicBool,
    /// The methods that answered its smaller tasks, each with whether it refuted its task.
    pub helpers: Mutex<Vec<(&'static str, bool)>>,
}

pub struct Effort<'a, P: Problem> {
    pub budget: &'a Budget,
    /// The work allowed for each try, and for each task that is handed back.
    pub quota: u64,
    pub(super) turn: &'a Turn<'a, P>,
}

impl<P: Problem> Clone for Effort<'_, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Problem> Copy for Effort<'_, P> {}

impl<'a, P: Problem> Effort<'a, P> {
    /// One try: `None` also if it needs more than the quota.
    pub fn attempt<T>(
        self,
        work: impl FnOnce(&mut Meter) -> Result<Option<T>, Halt>,
    ) -> Result<Option<T>, Stop> {
        Ok(if let Progress::Answered(found) = self.resume(work)? { Some(found) } else { None })
    }

    /// The same, but tells a pause from the end of the work.
    pub fn resume<T>(
        self,
        work: impl FnOnce(&mut Meter) -> Result<Option<T>, Halt>,
    ) -> Result<Progress<T>, Stop> {
        let mut meter = Meter::new(self.budget, self.quota).until(self.turn.cancelled);
        let result = meter.spend(0).and_then(|()| work(&mut meter));
        self.charge(meter.spent());
        if meter.spent() >= self.quota {
            self.run_out();
        }
        match result {
            Ok(found) => Ok(found.map_or(Progress::Exhausted, Progress::Answered)),
            Err(Halt::Paused) => Ok(Progress::Paused),
            Err(Halt::Stop(stop)) => Err(stop),
        }
    }

    /// Hands a smaller task back to the scheduler. It goes to all methods but this one and those
    /// that it works for.
    pub fn decide<'t>(self, task: &'t P::Task<'t>) -> Result<Option<P::Answer>, Stop> {
        let schedule = Schedule::new(self.turn.portfolio, self.budget, Some(self));
        let wins = schedule.run(std::slice::from_ref(task), |_| Err(Halt::Paused))?;
        let Some(win) = wins.and_then(|mut wins| wins.pop()) else { return Ok(None) };
        let refutes = P::refutes(&win.answer);
        self.helpers().extend(win.methods.into_iter().map(|name| (name, refutes)));
        Ok(Some(win.answer))
    }

    /// If the work comes to nothing, the methods that helped it get no credit for the answer.
    pub fn tentatively<T>(
        self,
        work: impl FnOnce() -> Result<Option<T>, Stop>,
    ) -> Result<Option<T>, Stop> {
        let before = self.helpers().len();
        let found = work()?;
        if found.is_none() {
            self.helpers().truncate(before);
        }
        Ok(found)
    }

    pub fn with_quota(self, quota: u64) -> Self {
        Self { quota, ..self }
    }

    /// The work of this turn so far, with that on its smaller tasks.
    pub fn spent(self) -> u64 {
        self.turn.spent.load(Relaxed)
    }

    /// Counts work that no meter has seen.
    pub fn charge(self, work: u64) {
        self.turn.spent.fetch_add(work, Relaxed);
    }

    /// Notes that a larger quota might have helped.
    pub fn run_out(self) {
        self.turn.has_run_out.store(true, Relaxed);
    }

    pub(super) fn has_run_out(self) -> bool {
        self.turn.has_run_out.load(Relaxed)
    }

    /// This turn, and those that it works for.
    pub(super) fn ancestors(self) -> impl Iterator<Item = Self> {
        std::iter::successors(Some(self), |effort| effort.turn.parent)
    }

    pub(super) fn helpers(self) -> MutexGuard<'a, Vec<(&'static str, bool)>> {
        self.turn.helpers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
