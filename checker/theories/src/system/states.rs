//! Packed sets of states, and the check that one is exactly what its first member reaches.

use std::hash::{BuildHasher, RandomState};

use serde::{Deserialize, Serialize};

use super::{Change, Moves, Space, State};
use pomcert_kernel::{Rejection, Rule};

pub const MAX_STATES: usize = 1 << 25;
/// The most bytes in the successors of one state.
const MAX_SUCCESSOR_BYTES: usize = 1 << 30;

/// The states that a root reaches: the root first, and every other after one of its predecessors.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct States {
    /// For each component of a state: 1, 2, 4, 8, 16 or 32.
    pub bits: u8,
    #[serde(with = "serde_bytes")]
    pub rows: Vec<u8>,
    pub count: u32,
    pub edges: u64,
}

/// States with a rank each, to show that a goal stays within reach.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Ranked {
    pub ranks: Vec<u32>,
    pub states: States,
}

/// How a state becomes a row of bytes: component i starts at bit i·`bits`, low bits first.
#[derive(Clone, Copy, Debug)]
pub struct Packing {
    pub bits: u8,
    pub components: usize,
}

impl Packing {
    pub fn row_len(self) -> usize {
        (self.components * self.bits as usize).div_ceil(8).max(1)
    }

    /// Writes the changes into the row. False if a value does not fit.
    #[inline]
    pub fn change(self, row: &mut [u8], changes: &[Change]) -> bool {
        let bits = self.bits as usize;
        changes.iter().all(|&(component, value)| {
            let (byte, shift) = (component * bits / 8, component * bits % 8);
            if bits < 8 {
                row[byte] = row[byte] & !(((1 << bits) - 1) << shift) | (value as u8) << shift;
            } else {
                row[byte..][..bits / 8].copy_from_slice(&value.to_le_bytes()[..bits / 8]);
            }
            value >> bits == 0
        })
    }

    #[inline]
    pub fn get(self, row: &[u8], component: usize) -> u64 {
        let bits = self.bits as usize;
        let (byte, shift) = (component * bits / 8, component * bits % 8);
        if bits < 8 {
            return u64::from(row[byte] >> shift) & ((1 << bits) - 1);
        }
        row[byte..][..bits / 8].iter().rfold(0, |value, &low| value << 8 | u64::from(low))
    }

    pub fn pack(self, state: &[u64]) -> Option<Vec<u8>> {
        let mut row = vec![0; self.row_len()];
        let changes: Vec<Change> = state.iter().copied().enumerate().collect();
        self.change(&mut row, &changes).then_some(row)
    }

    pub fn unpack(self, row: &[u8], state: &mut State) {
        state.clear();
        state.extend((0..self.components).map(|component| self.get(row, component)));
    }
}

/// One member of a set, with its moves and the members that they lead to.
pub struct Visit<'a> {
    pub number: usize,
    pub state: &'a [u64],
    pub moves: &'a Moves,
    pub targets: &'a [u32],
}

impl States {
    /// Checks that these are the states that `root` reaches, and shows each to `inspect` in order.
    pub(crate) fn scan(
        &self,
        space: &dyn Space,
        root: &[u64],
        mut inspect: impl FnMut(&Visit) -> Result<(), Rejection>,
    ) -> Result<(), Rejection> {
        let packing = self.packing(root.len())?;
        let index = Index::new(&self.rows, packing.row_len());
        let rooted = packing.pack(root).is_some_and(|row| row == index.row(0));
        require!(rooted, "states-root", "the first state of the set is not its root");
        let mut reached = vec![false; self.count as usize];
        let (mut state, mut moves, mut edges) = (State::new(), Moves::default(), 0);
        let (mut successors, mut targets) = (Vec::new(), Vec::new());
        for (number, row) in self.rows.chunks(packing.row_len()).enumerate() {
            let follows = number == 0 || reached[number];
            require!(follows, "states-reached", "state {number} follows from no earlier state");
            packing.unpack(row, &mut state);
            moves.load(space, &state)?;
            successors.clear();
            let mut fit = true;
            for edge in moves.iter() {
                let start = successors.len();
                successors.extend_from_slice(row);
                fit &= packing.change(&mut successors[start..], edge.changes);
                require!(start <= MAX_SUCCESSOR_BYTES, Rule::LIMIT, "one state has too many moves");
            }
            let closed = fit && index.find_all(&successors, &mut targets);
            require!(closed, "states-closed", "a successor of state {number} is not in the set");
            targets.iter().for_each(|&target| reached[target as usize] = true);
            edges += targets.len() as u64;
            inspect(&Visit { number, state: &state, moves: &moves, targets: &targets })?;
        }
        require!(edges == self.edges, "states-edges", "the states have {edges} moves in all");
        Ok(())
    }

    fn packing(&self, components: usize) -> Result<Packing, Rejection> {
        let (packing, count) = (Packing { bits: self.bits, components }, self.count as usize);
        require!(count <= MAX_STATES, Rule::LIMIT, "a set has more than {MAX_STATES} states");
        let width_known = self.bits.is_power_of_two() && self.bits <= 32;
        let whole = count > 0 && count.checked_mul(packing.row_len()) == Some(self.rows.len());
        require!(width_known && whole, "states-shape", "the rows do not match the width and count");
        Ok(packing)
    }
}

impl Ranked {
    /// Scans the states. `inspect` says which are goals; every other must lead to a lower rank.
    pub(crate) fn scan(
        &self,
        space: &dyn Space,
        root: &[u64],
        mut inspect: impl FnMut(&Visit) -> Result<bool, Rejection>,
    ) -> Result<(), Rejection> {
        let Self { ranks, states } = self;
        require!(ranks.len() == states.count as usize, "ranks", "each state needs one rank");
        states.scan(space, root, |visit| {
            let number = visit.number;
            let descends = || visit.targets.iter().any(|&to| ranks[to as usize] < ranks[number]);
            require!(
                inspect(visit)? || descends(),
                "ranks",
                "state {number} leads to no lower rank"
            );
            Ok(())
        })
    }
}

/// Finds the first row with given bytes. It stores only row numbers, by open addressing, since a
/// map of slices would take six times the memory.
struct Index<'a> {
    rows: &'a [u8],
    row_len: usize,
    slots: Vec<u32>,
    /// Random, so that a certificate cannot be made to collide.
    seed: u64,
}

impl<'a> Index<'a> {
    const FREE: u32 = u32::MAX;

    fn new(rows: &'a [u8], row_len: usize) -> Self {
        let slots = vec![Self::FREE; (2 * rows.len() / row_len).next_power_of_two()];
        let mut index = Self { rows, row_len, slots, seed: RandomState::new().hash_one(0) };
        for (row, number) in rows.chunks(row_len).zip(0..) {
            let slot = index.slot(row);
            index.slots[slot] = index.slots[slot].min(number);
        }
        index
    }

    fn row(&self, number: u32) -> &'a [u8] {
        &self.rows[number as usize * self.row_len..][..self.row_len]
    }

    /// Replaces `numbers` by those of the rows. False if a row is missing.
    fn find_all(&self, rows: &[u8], numbers: &mut Vec<u32>) -> bool {
        // In short passes, so that the processor waits for many reads from memory at once.
        numbers.clear();
        numbers.extend(rows.chunks(self.row_len).map(|row| self.home(row) as u32));
        numbers.iter_mut().for_each(|home| *home = self.slots[*home as usize]);
        for (number, row) in numbers.iter_mut().zip(rows.chunks(self.row_len)) {
            if *number != Self::FREE && self.row(*number) != row {
                *number = self.slots[self.slot(row)];
            }
        }
        !numbers.contains(&Self::FREE)
    }

    /// The first slot to try.
    fn home(&self, row: &[u8]) -> usize {
        let mix = |hash: u64, bytes: &[u8]| {
            let word = bytes.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
            let product = u128::from(hash ^ word) * 0x9e37_79b9_7f4a_7c15;
            (product >> 64) as u64 ^ product as u64
        };
        mix(row.chunks(8).fold(self.seed, mix), &[]) as usize & (self.slots.len() - 1)
    }

    /// The slot that holds the row, or else the free one where it belongs.
    fn slot(&self, row: &[u8]) -> usize {
        let mut slot = self.home(row);
        while self.slots[slot] != Self::FREE && self.row(self.slots[slot]) != row {
            slot = (slot + 1) & (self.slots.len() - 1);
        }
        slot
    }
}
