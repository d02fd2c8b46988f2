//! A bound on the time or memory that a small certificate or model can ask for.

use std::cell::Cell;

use crate::{Rejection, Rule};

/// Counts units of about one number read or stored. Once past its limit it stays there, so an
/// error that was set aside returns with the next unit.
#[derive(Debug)]
pub struct Meter {
    spent: Cell<u64>,
    limit: u64,
    task: &'static str,
}

impl Meter {
    pub fn new(limit: u64, task: &'static str) -> Self {
        Self { spent: Cell::new(0), limit, task }
    }

    #[inline]
    pub fn spend(&self, units: usize) -> Result<(), Rejection> {
        let Self { spent, limit, task } = self;
        spent.set(spent.get().saturating_add(units as u64));
        require!(
            spent.get() <= *limit,
            Rule::LIMIT,
            "{task} costs more than its limit of {limit} steps"
        );
        Ok(())
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }
}
