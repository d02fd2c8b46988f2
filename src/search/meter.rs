//! Work, counted in steps rather than seconds so that pauses fall alike in every run.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use super::budget::Budget;
use crate::error::Stop;
use crate::tuning::search::POLL;

/// Why a computation was broken off.
#[derive(Debug)]
pub enum Halt {
    /// Its quota is used up, or its result is no longer wanted.
    Paused,
    Stop(Stop),
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        Self::Stop(stop)
    }
}

pub struct Meter<'a> {
    pub budget: &'a Budget,
    cancelled: Option<&'a AtomicBool>,
    quota: u64,
    spent: u64,
    next_poll: u64,
}

impl<'a> Meter<'a> {
    pub fn new(budget: &'a Budget, quota: u64) -> Self {
        Self { budget, cancelled: None, quota, spent: 0, next_poll: 0 }
    }

    pub fn until(self, cancelled: &'a AtomicBool) -> Self {
        Self { cancelled: Some(cancelled), ..self }
    }

    pub fn spent(&self) -> u64 {
        self.spent
    }

    /// One unit is roughly one token copied or compared.
    #[inline]
    pub fn spend(&mut self, units: usize) -> Result<(), Halt> {
        self.spent += units as u64;
        if self.spent < self.next_poll { Ok(()) } else { self.poll() }
    }

    #[cold]
    fn poll(&mut self) -> Result<(), Halt> {
        if self.spent >= self.quota || self.cancelled.is_some_and(|flag| flag.load(Relaxed)) {
            return Err(Halt::Paused);
        }
        self.next_poll = self.quota.min(self.spent + POLL);
        Ok(self.budget.check()?)
    }
}

/// Runs optional work: `None` if it needs more than the quota.
pub fn attempt<T>(
    budget: &Budget,
    quota: u64,
    work: impl FnOnce(&mut Meter) -> Result<T, Halt>,
) -> Result<Option<T>, Stop> {
    match work(&mut Meter::new(budget, quota)) {
        Ok(result) => Ok(Some(result)),
        Err(Halt::Paused) => Ok(None),
        Err(Halt::Stop(stop)) => Err(stop),
    }
}
