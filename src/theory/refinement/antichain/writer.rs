//! Fills an invariant's pools. Each set is stored as its difference from a similar one.

use pomcert_kernel::refinement::{Delta, Invariant, Node};
use rustc_hash::FxHashMap;

use super::left::Left;
use crate::search::graph::NONE;
use crate::search::pool::Pool;
use crate::search::sets;
use crate::theory::refinement::right::{Config, Replier};
use crate::theory::refinement::tokens::Firings;

pub struct Writer<'a> {
    right: &'a Replier<'a>,
    left: &'a Left<'a>,
    proof: Invariant,
    sets: Pool<u32>,
    // From the search's numbers to the certificate's.
    moves: Vec<u32>,
    firings: Pool<u32>,
    barriers: FxHashMap<u32, u32>,
    configurations: FxHashMap<Config, u32>,
    clauses: FxHashMap<u32, u32>,
    debts: FxHashMap<(u32, u32), u32>,
    /// The clause written last.
    clause: Option<u32>,
}

impl<'a> Writer<'a> {
    pub fn new(right: &'a Replier<'a>, left: &'a Left<'a>) -> Self {
        let proof = Invariant { semantics: right.game.semantics, ..Invariant::default() };
        Self {
            right,
            left,
            firings: Pool::default(),
            barriers: FxHashMap::default(),
            proof,
            sets: Pool::default(),
            moves: vec![NONE; right.moves.len()],
            configurations: FxHashMap::default(),
            clauses: FxHashMap::default(),
            debts: FxHashMap::default(),
            clause: None,
        }
    }

    pub fn finish(self, nodes: Vec<Node>, start: Vec<u32>) -> Invariant {
        Invariant { nodes, start, ..self.proof }
    }

    pub fn moves(&mut self, moves: u32) -> u32 {
        if self.moves[moves as usize] == NONE {
            self.moves[moves as usize] = self.proof.moves.len() as u32;
            let Replier { firings, moves: pool, .. } = self.right;
            let steps = pool[moves].iter().map(|&step| self.step(firings, step)).collect();
            self.proof.moves.push(steps);
        }
        self.moves[moves as usize]
    }

    pub fn step(&mut self, firings: &Firings, step: u32) -> u32 {
        if !firings.named {
            return step;
        }
        let (t, taken) = (firings.transition(step), &firings[step].inputs);
        let number = self.firings.intern(&[&[t], &taken[..]].concat());
        if number as usize == self.proof.firings.len() {
            self.proof.firings.push((t, taken.to_vec()));
        }
        number
    }

    pub fn barrier(&mut self, barrier: u32) -> u32 {
        *self.barriers.entry(barrier).or_insert_with(|| {
            let known = self.left.barriers.iter().map(|all| all.known[barrier as usize].clone());
            self.proof.barriers.extend(known);
            self.proof.barriers.len() as u32 - 1
        })
    }

    pub fn left_marking(&mut self, marking: u32, similar: Option<u32>) -> u32 {
        self.set(&self.left.markings[marking], similar)
    }

    pub fn configuration(&mut self, config: Config, similar: Option<u32>) -> u32 {
        if let Some(&number) = self.configurations.get(&config) {
            return number;
        }
        let game = &self.right.game;
        let (debts, mirror) = game.debts(config);
        let similar = similar.map(|number| self.proof.configurations[number as usize]);
        let stored = (
            self.set(&game.markings[config.marking()], similar.map(|sets| sets.0)),
            self.debts(debts, similar.map(|sets| sets.1)),
            self.debts(mirror, similar.map(|sets| sets.2)),
        );
        self.configurations.insert(config, self.proof.configurations.len() as u32);
        self.proof.configurations.push(stored);
        self.proof.configurations.len() as u32 - 1
    }

    fn debts(&mut self, debts: &[(u32, u32)], similar: Option<u32>) -> u32 {
        let ledger = &self.right.game.ledger;
        let mut members = Vec::with_capacity(debts.len());
        for &(place, dues) in debts {
            members.extend(ledger.dues[dues].iter().map(|&clause| self.debt(place, clause)));
        }
        members.sort();
        self.set(&members, similar)
    }

    fn debt(&mut self, place: u32, clause: u32) -> u32 {
        if let Some(&number) = self.debts.get(&(place, clause)) {
            return number;
        }
        let set = self
            .clauses
            .get(&clause)
            .copied()
            .unwrap_or_else(|| self.set(&self.right.game.ledger.clauses[clause], self.clause));
        self.clause = Some(set);
        self.clauses.insert(clause, set);
        self.debts.insert((place, clause), self.proof.debts.len() as u32);
        self.proof.debts.push((place, set));
        self.proof.debts.len() as u32 - 1
    }

    fn set(&mut self, members: &[u32], similar: Option<u32>) -> u32 {
        let number = self.sets.intern(members);
        if number as usize == self.proof.sets.len() {
            let delta =
                similar.map(|base| Delta(similar, sets::difference(&self.sets[base], members)));
            let shorter = delta.filter(|delta| delta.1.len() < members.len());
            self.proof.sets.push(shorter.unwrap_or_else(|| Delta(None, members.to_vec())));
        }
        number
    }
}
