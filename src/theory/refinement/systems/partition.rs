//! Branching bisimulation on a graph without silent cycles, by the inductive signatures of Martens
//! and Laveaux. Only states that lead to a block that was split off are looked at again, and the
//! largest part of a block keeps its number.

use std::collections::VecDeque;

use pomcert_kernel::refinement::failures::SILENT;

use super::system::Groups;
use crate::search::meter::{Halt, Meter};
use crate::search::pool::Pool;

/// In a signature, the event of a silent arc within the block.
const INERT: u64 = (u32::MAX as u64) << 32;

/// The states `members[first..end]`, of which those from `dirty` on must be looked at.
#[derive(Clone, Copy)]
struct Block {
    first: usize,
    dirty: usize,
    end: usize,
}

struct Partition {
    /// Events and targets, and events and sources.
    leaving: Groups<(u32, u32)>,
    entering: Groups<(u32, u32)>,
    silent_sources: Groups<u32>,
    blocks: Vec<Block>,
    members: Vec<u32>,
    /// By state: its block, its position in `members`, and its signature's number.
    homes: Vec<u32>,
    positions: Vec<u32>,
    keys: Vec<u32>,
    pending: VecDeque<u32>,
}

/// The block of each state. An arc is a source, an event and a target; a silent one leads to a lower state.
pub fn blocks(
    states: usize,
    mut arcs: Vec<(u32, (u32, u32))>,
    meter: &mut Meter,
) -> Result<Vec<u32>, Halt> {
    let leaving = Groups::new(states, &arcs);
    arcs.iter_mut().for_each(|(from, (_, to))| std::mem::swap(from, to));
    let silent =
        arcs.iter().filter(|(_, (event, _))| *event == SILENT).map(|&(to, (_, from))| (to, from));
    let mut partition = Partition {
        leaving,
        entering: Groups::new(states, &arcs),
        silent_sources: Groups::new(states, &Vec::from_iter(silent)),
        blocks: vec![Block { first: 0, dirty: 0, end: states }],
        members: (0..states as u32).collect(),
        homes: vec![0; states],
        positions: (0..states as u32).collect(),
        keys: vec![0; states],
        pending: [0].into(),
    };
    drop(arcs);
    while let Some(block) = partition.pending.pop_front() {
        meter.spend(partition.refine(block))?;
    }
    Ok(partition.homes)
}

impl Partition {
    /// Returns whether its block was clean.
    fn soil(&mut self, state: u32) -> bool {
        let block = &mut self.blocks[self.homes[state as usize] as usize];
        let (position, was_clean) =
            (self.positions[state as usize] as usize, block.dirty == block.end);
        if position >= block.dirty || block.end - block.first == 1 {
            return false;
        }
        block.dirty -= 1;
        self.members.swap(position, block.dirty);
        self.positions[self.members[position] as usize] = position as u32;
        self.positions[state as usize] = block.dirty as u32;
        was_clean
    }

    /// Splits the block by signatures, and returns the work.
    fn refine(&mut self, number: u32) -> usize {
        let mut next = self.blocks[number as usize].end;
        while next > self.blocks[number as usize].dirty
            && self.blocks[number as usize].dirty > self.blocks[number as usize].first
        {
            next -= 1;
            let state = self.members[next];
            for position in 0..self.silent_sources.of(state).len() {
                let source = self.silent_sources.of(state)[position];
                if self.homes[source as usize] == number {
                    self.soil(source);
                }
            }
        }
        let Block { first, dirty, end } = self.blocks[number as usize];
        self.members[dirty..end].sort_unstable();
        let sizes = self.sign(number);
        let keys = &self.keys;
        self.members[dirty..end].sort_unstable_by_key(|&state| keys[state as usize]);
        (dirty..end)
            .for_each(|position| self.positions[self.members[position] as usize] = position as u32);

        let largest = (0..sizes.len()).max_by_key(|&key| sizes[key]).unwrap_or(0);
        let (known, mut from) = (self.blocks.len(), first);
        for (key, &size) in sizes.iter().enumerate().filter(|(_, size)| **size > 0) {
            let part = Block { first: from, dirty: from + size, end: from + size };
            if key == largest {
                self.blocks[number as usize] = part;
            } else {
                self.members[from..part.end]
                    .iter()
                    .for_each(|&state| self.homes[state as usize] = self.blocks.len() as u32);
                self.blocks.push(part);
            }
            from += size;
        }
        let parts = self.blocks[known..].iter();
        let moved =
            Vec::from_iter(parts.flat_map(|part| &self.members[part.first..part.end]).copied());
        for &state in &moved {
            for position in 0..self.entering.of(state).len() {
                let (event, source) = self.entering.of(state)[position];
                let home = self.homes[source as usize];
                if (event != SILENT || home != self.homes[state as usize]) && self.soil(source) {
                    self.pending.push_back(home);
                }
            }
        }
        32 * (1 + end - dirty + moved.len())
    }

    /// Gives each dirty state a key, and returns how many have each. The clean ones have the key 0.
    fn sign(&mut self, number: u32) -> Vec<usize> {
        let Block { first, dirty, end } = self.blocks[number as usize];
        let (mut signatures, mut signature) = (Pool::default(), Vec::<u64>::new());
        signatures.intern(&[u64::MAX]);
        let mut sizes = vec![dirty - first];
        for &state in &self.members[dirty..end] {
            signature.clear();
            signature.extend(self.leaving.of(state).iter().map(|&(event, to)| {
                match self.homes[to as usize] {
                    home if event != SILENT || home != number => {
                        u64::from(event) << 32 | u64::from(home)
                    }
                    _ if (self.positions[to as usize] as usize) < dirty => INERT,
                    _ => INERT | u64::from(self.keys[to as usize]),
                }
            }));
            signature.sort_unstable();
            signature.dedup();
            // A state that adds nothing to a silent successor is equivalent to it.
            let key = match signature.split_last() {
                Some((&last, rest))
                    if last > INERT
                        && rest
                            .iter()
                            .all(|item| signatures[last as u32].binary_search(item).is_ok()) =>
                {
                    last as u32
                }
                _ => signatures.intern(&signature),
            };
            sizes.resize(signatures.len(), 0);
            sizes[key as usize] += 1;
            self.keys[state as usize] = key;
        }
        sizes
    }
}
