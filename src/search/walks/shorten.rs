//! Makes a run shorter, within a fixed amount of work. The result need not be a shortest one.

use rustc_hash::FxHashMap;

use super::goal::{Gauge, Goal};
use super::tokens::{Arcs, Tokens};
use crate::tuning::search::{CUT_QUOTA, CUT_WINDOW};

/// A run from the initial marking to the goal that is no longer than this one.
pub fn shorten(arcs: &Arcs, goal: &Goal, run: Vec<u32>) -> Vec<u32> {
    shorten_from(arcs, goal, &arcs.initial, run)
}

pub(super) fn shorten_from(arcs: &Arcs, goal: &Goal, start: &[i64], run: Vec<u32>) -> Vec<u32> {
    let mut shortener = Shortener { arcs, goal, start, run: run.clone(), work: 0 };
    let mut window = CUT_WINDOW;
    loop {
        let before = shortener.run.len();
        shortener.cut_cycles();
        shortener.drop_unneeded();
        shortener.drop_detours(window);
        let is_shorter = shortener.run.len() < before;
        if shortener.work > CUT_QUOTA || !is_shorter && window >= before {
            break;
        } else if 8 * shortener.run.len() >= 7 * before {
            window = window.saturating_mul(CUT_WINDOW);
        }
    }
    // Markings were compared by their hashes.
    if shortener.arrives() { shortener.run } else { run }
}

struct Shortener<'a> {
    arcs: &'a Arcs,
    goal: &'a Goal,
    start: &'a [i64],
    run: Vec<u32>,
    work: u64,
}

/// A marking, as far as the goal needs to know it.
struct End<'a> {
    arcs: &'a Arcs,
    goal: &'a Goal,
    gauge: Gauge,
    tokens: Option<Tokens>,
}

impl End<'_> {
    fn shift(&mut self, t: u32, times: i64) -> u64 {
        let work = self.tokens.as_mut().map_or(0, |tokens| tokens.fire(self.arcs, t, times));
        work + self.gauge.fire(self.goal, self.arcs, t, times)
    }

    fn is_goal(&self) -> bool {
        self.gauge.is_met() && self.tokens.as_ref().is_none_or(|tokens| tokens.enabled.is_empty())
    }
}

impl<'a> Shortener<'a> {
    fn end(&mut self) -> (Vec<i64>, End<'a>) {
        let Self { arcs, goal, .. } = *self;
        let mut marking = self.start.to_vec();
        self.run.iter().for_each(|&t| arcs.apply(&mut marking, t, 1));
        self.work += (8 * self.run.len() + 4 * arcs.transitions() + 4 * goal.size()) as u64;
        let tokens = goal.is_dead.then(|| Tokens::new(arcs, marking.clone()));
        let gauge = Gauge::new(goal, &marking);
        (marking, End { arcs, goal, gauge, tokens })
    }

    fn arrives(&mut self) -> bool {
        let mut marking = self.start.to_vec();
        let fires = |&t: &u32| {
            let is_enabled = self.arcs.allows(&marking, t);
            self.arcs.apply(&mut marking, t, 1);
            let fits = |&(place, _): &(u32, i64)| marking[place as usize] <= i64::from(u32::MAX);
            is_enabled && self.arcs.effects[t as usize].iter().all(fits)
        };
        self.run.iter().all(fires) && self.end().1.is_goal()
    }

    /// From each marking, goes on as the run does after its last visit there.
    fn cut_cycles(&mut self) {
        let mut hashes = vec![0u64];
        for (at, &t) in self.run.iter().enumerate() {
            hashes.push(hashes[at].wrapping_add(self.arcs.shifts[t as usize]));
        }
        let last: FxHashMap<u64, usize> = hashes.iter().copied().zip(0..).collect();
        let visits = std::iter::successors(Some(last[&0]), |&at| Some(last[hashes.get(at + 1)?]));
        self.run = visits.filter_map(|at| self.run.get(at).copied()).collect();
        self.work += 16 * hashes.len() as u64;
    }

    /// From the end backwards, drops each firing that neither the later ones nor the goal need.
    fn drop_unneeded(&mut self) {
        let (arcs, (mut marking, mut end)) = (self.arcs, self.end());
        // The least marking at which the firings kept so far are a run.
        let (mut needed, mut kept) = (vec![0i64; marking.len()], Vec::new());
        for &t in self.run.iter().rev() {
            arcs.apply(&mut marking, t, -1);
            let effect = &arcs.effects[t as usize];
            self.work += 4 + 4 * effect.len() as u64;
            if effect.iter().all(|&(p, _)| marking[p as usize] >= needed[p as usize]) {
                self.work += 2 * end.shift(t, -1);
                if end.is_goal() {
                    continue;
                }
                end.shift(t, 1);
            }
            arcs.require(&mut needed, t);
            kept.push(t);
        }
        kept.reverse();
        self.run = kept;
    }

    /// Leaves out a firing, and those after it that are then disabled. That succeeds if they add up
    /// to nothing, as the cycle of one thread among many does, or if the rest still ends in the goal.
    fn drop_detours(&mut self, window: usize) {
        let (arcs, (_, mut end)) = (self.arcs, self.end());
        let (mut marking, mut is_dropped) = (self.start.to_vec(), vec![false; self.run.len()]);
        let (mut fired, mut skipped) = (Vec::new(), Vec::new());
        for first in 0..self.run.len() {
            if is_dropped[first] || self.work > CUT_QUOTA {
                continue;
            }
            let (mut gap, mut next) = (arcs.shifts[self.run[first] as usize], first + 1);
            skipped.push(first);
            while gap != 0 && next < self.run.len() && fired.len() + skipped.len() <= window {
                let t = self.run[next];
                self.work += 1;
                if !is_dropped[next] && arcs.allows(&marking, t) {
                    arcs.apply(&mut marking, t, 1);
                    fired.push(t);
                } else if !is_dropped[next] {
                    gap = gap.wrapping_add(arcs.shifts[t as usize]);
                    skipped.push(next);
                }
                next += 1;
            }
            self.work += 12 * (fired.len() + skipped.len()) as u64;
            fired.drain(..).for_each(|t| arcs.apply(&mut marking, t, -1));
            let mut succeeds = gap == 0;
            if !succeeds && next == self.run.len() {
                self.work += skipped.iter().map(|&at| 2 * end.shift(self.run[at], -1)).sum::<u64>();
                succeeds = end.is_goal();
                if !succeeds {
                    skipped.iter().for_each(|&at| _ = end.shift(self.run[at], 1));
                }
            }
            skipped.drain(..).for_each(|at| is_dropped[at] = succeeds);
            if !succeeds {
                arcs.apply(&mut marking, self.run[first], 1);
            }
        }
        let mut is_dropped = is_dropped.into_iter();
        self.run.retain(|_| is_dropped.next() == Some(false));
    }
}
