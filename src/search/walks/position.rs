//! Where a search stands: a run, its marking, and how that compares with the goal.

use super::goal::{Gauge, Goal};
use super::tokens::{Arcs, Tokens};

pub(super) struct Position<'a> {
    pub arcs: &'a Arcs,
    pub goal: &'a Goal,
    pub tokens: Tokens,
    pub gauge: Gauge,
    pub run: Vec<u32>,
    /// In units of about one number read.
    pub work: u64,
    start: (Tokens, Gauge),
}

impl<'a> Position<'a> {
    pub fn new(arcs: &'a Arcs, goal: &'a Goal) -> Self {
        let start = (Tokens::new(arcs, arcs.initial.clone()), Gauge::new(goal, &arcs.initial));
        let (tokens, gauge) = start.clone();
        Self { arcs, goal, tokens, gauge, run: Vec::new(), work: 0, start }
    }

    pub fn restart(&mut self) {
        (self.tokens, self.gauge) = self.start.clone();
        self.run.clear();
        self.work += (200 + self.arcs.places() / 4 + self.arcs.transitions() / 2) as u64;
        self.work += 6 * self.goal.size() as u64;
    }

    pub fn is_goal(&self) -> bool {
        self.gauge.is_met()
            && (!self.goal.is_dead || self.tokens.enabled.is_empty())
            && !self.tokens.overflows
    }

    pub fn fire(&mut self, t: u32) {
        self.run.push(t);
        self.shift(t, 1);
    }

    /// Takes back the last firing, and returns it.
    pub fn retreat(&mut self) -> Option<u32> {
        self.run.pop().inspect(|&t| self.shift(t, -1))
    }

    fn shift(&mut self, t: u32, times: i64) {
        self.work += self.tokens.fire(self.arcs, t, times);
        self.work += self.gauge.fire(self.goal, self.arcs, t, times);
    }

    /// How far from the goal the transition leads. A dead marking is as far as transitions are enabled.
    pub fn distance_after(&mut self, t: u32) -> u64 {
        self.work += 2 * self.gauge.fire(self.goal, self.arcs, t, 1);
        let mut distance = self.gauge.distance;
        self.gauge.fire(self.goal, self.arcs, t, -1);
        if self.goal.is_dead {
            self.work += 2 * self.tokens.fire(self.arcs, t, 1);
            distance += self.tokens.enabled.len() as i128;
            self.tokens.fire(self.arcs, t, -1);
        }
        u64::try_from(distance).unwrap_or(u64::MAX)
    }
}
