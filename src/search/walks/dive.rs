//! Depth-first search, nearest successor first, through the enabled members of stubborn sets
//! (`spec/firing.md`). It remembers markings by a hash alone, so it proves nothing when it ends.

use rustc_hash::FxHashMap;

use super::dice::{Dice, scramble};
use super::goal::{Goal, Helpers};
use super::position::Position;
use super::tokens::Arcs;
use super::{MAX_RUN, Seeker, Step};
use crate::tuning::search::{FIRST_DEPTH, FIRST_DIVE, LONGEST_DIVE, MAX_WAITING};

/// Stands on the stack below the successors of a marking.
const BACK: u32 = u32::MAX;

pub struct Dive<'a> {
    position: Position<'a>,
    dice: Dice,
    helpers: Helpers,
    stubborn: Stubborn,
    /// The markings of this attempt, each with the least depth at which it was expanded.
    seen: FxHashMap<u64, u32>,
    hash: u64,
    waiting: Vec<u32>,
    patience: usize,
    attempts: usize,
    max_depth: usize,
    /// Decides ties in this attempt.
    salt: u64,
    /// Whether this attempt has left out a marking for its size or depth.
    is_partial: bool,
}

impl<'a> Dive<'a> {
    pub fn new(arcs: &'a Arcs, goal: &'a Goal) -> Self {
        Self {
            position: Position::new(arcs, goal),
            dice: Dice(1),
            helpers: Helpers::new(goal),
            stubborn: Stubborn::new(arcs),
            seen: FxHashMap::default(),
            hash: 0,
            waiting: Vec::new(),
            patience: 0,
            attempts: 0,
            max_depth: 0,
            salt: 0,
            is_partial: true,
        }
    }

    fn restart(&mut self) {
        self.patience = (2 * self.patience).clamp(FIRST_DIVE, LONGEST_DIVE);
        self.max_depth = match self.attempts % 2 {
            0 => MAX_RUN,
            _ => FIRST_DEPTH << (self.attempts / 2 % 16),
        };
        self.attempts += 1;
        self.position.restart();
        self.position.gauge.take_aim(self.position.goal, &mut self.dice);
        (self.hash, self.salt, self.is_partial) = (0, self.dice.roll(), false);
        self.waiting.clear();
        self.seen.clear();
        self.seen.insert(0, 0);
        self.expand();
    }

    /// Whether a successor is new, or in a shallow attempt nearer than before.
    fn visit(&mut self, hash: u64) -> bool {
        let depth = if self.max_depth < MAX_RUN { self.position.run.len() as u32 + 1 } else { 0 };
        let least = self.seen.entry(hash).or_insert(u32::MAX);
        let is_nearer = depth < *least;
        *least = depth.min(*least);
        is_nearer
    }

    /// Puts the successors of the marking on the stack, the most promising on top.
    fn expand(&mut self) {
        let Self { position, stubborn, helpers, salt, .. } = self;
        let rank = |number: u32| scramble(*salt ^ u64::from(number));
        stubborn.clear();
        if position.gauge.is_met() {
            // Only a dead marking is still wanted, and the way there disables each transition.
            let enabled = position.tokens.enabled.iter().copied();
            position.work += enabled.len() as u64;
            let key = |&t: &u32| (!position.tokens.since[t as usize], rank(t));
            enabled.min_by_key(key).into_iter().for_each(|t| stubborn.add(t));
        } else {
            for atom in position.gauge.obstacles(position.goal, rank) {
                let [nearer, _] = helpers.of(position.goal, position.arcs, atom);
                position.work += 4 + nearer.len() as u64;
                nearer.iter().for_each(|&t| stubborn.add(t));
            }
        }
        let enabled = stubborn.close(position);
        // What joined the set early is few steps from the seeds.
        let order = |(t, joined)| (position.distance_after(t), joined, t);
        let mut ranked: Vec<(u64, u32, u32)> = enabled.into_iter().zip(0..).map(order).collect();
        ranked.sort_unstable();
        position.work += 40 + 8 * ranked.len() as u64;
        self.waiting.push(BACK);
        self.waiting.extend(ranked.iter().rev().map(|entry| entry.2));
    }
}

impl Seeker for Dive<'_> {
    fn step(&mut self) -> Step {
        if self.position.is_goal() {
            return Step::Found(self.position.run.clone());
        }
        let shifts = &self.position.arcs.shifts;
        self.position.work += 16;
        match self.waiting.pop() {
            None if !self.is_partial => return Step::Exhausted,
            None => self.restart(),
            Some(_) if self.seen.len() > self.patience => self.restart(),
            Some(BACK) => {
                let last = self.position.retreat();
                self.hash = self.hash.wrapping_sub(last.map_or(0, |t| shifts[t as usize]));
            }
            Some(t) if self.visit(self.hash.wrapping_add(shifts[t as usize])) => {
                self.hash = self.hash.wrapping_add(shifts[t as usize]);
                self.position.fire(t);
                let is_deep =
                    self.position.run.len() >= self.max_depth || self.waiting.len() > MAX_WAITING;
                if is_deep || self.position.tokens.overflows {
                    self.is_partial = true;
                    self.waiting.push(BACK);
                } else if !self.position.is_goal() {
                    self.expand();
                }
            }
            Some(_) => {}
        }
        Step::Going
    }

    fn work(&self) -> u64 {
        self.position.work
    }
}

/// Grows stubborn sets on a marking that is stored as counts.
struct Stubborn {
    members: Vec<u32>,
    /// The number of the last set that each transition joined, and by place its raisers, its
    /// lowerers and its needers.
    joined: Vec<u64>,
    lists: Vec<[u64; 3]>,
    set: u64,
}

impl Stubborn {
    fn new(arcs: &Arcs) -> Self {
        let (joined, lists) = (vec![0; arcs.transitions()], vec![[0; 3]; arcs.places()]);
        Self { members: Vec::new(), joined, lists, set: 0 }
    }

    fn clear(&mut self) {
        self.set += 1;
        self.members.clear();
    }

    fn add(&mut self, t: u32) {
        if std::mem::replace(&mut self.joined[t as usize], self.set) != self.set {
            self.members.push(t);
        }
    }

    fn add_list(
        &mut self,
        place: usize,
        list: usize,
        all: impl ExactSizeIterator<Item = u32>,
    ) -> u64 {
        if std::mem::replace(&mut self.lists[place][list], self.set) == self.set {
            return 1;
        }
        let work = 1 + all.len() as u64;
        all.for_each(|t| self.add(t));
        work
    }

    /// The enabled members of the set that grows from the present ones, in the order of joining.
    fn close(&mut self, position: &mut Position) -> Vec<u32> {
        let Position { arcs, tokens, work, .. } = position;
        let (mut enabled, mut done) = (Vec::new(), 0);
        while enabled.len() < tokens.enabled.len()
            && let Some(&t) = self.members.get(done)
        {
            done += 1;
            let inputs = arcs.inputs[t as usize].iter().map(|&(place, n)| (place as usize, n));
            *work += 4 + 2 * inputs.len() as u64;
            let outsiders = |&(place, _): &(usize, i64)| {
                if self.lists[place][0] == self.set { 0 } else { arcs.raisers[place].len() }
            };
            let short = inputs.clone().filter(|&(place, n)| tokens.counts[place] < n);
            if let Some((place, _)) = short.min_by_key(outsiders) {
                *work += self.add_list(place, 0, arcs.raisers[place].iter().copied());
                continue;
            }
            enabled.push(t);
            for (place, _) in inputs {
                *work += match arcs.lowerers[place].binary_search(&t) {
                    Ok(_) => self.add_list(place, 2, arcs.needers[place].iter().map(|arc| arc.0)),
                    Err(_) => self.add_list(place, 1, arcs.lowerers[place].iter().copied()),
                };
            }
        }
        enabled
    }
}
