//! Distinct states by number, in rows as narrow as the largest component so far allows.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use pomcert_kernel::envelope::MAX_BYTES;
use pomcert_theories::system::states::{MAX_STATES, Packing};
use pomcert_theories::system::{Move, Moves, State};
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::error::Stop;

/// How many successors are looked up together.
const BATCH: usize = 32;

pub struct Store {
    pub packing: Packing,
    row_len: usize,
    pub rows: Vec<u8>,
    numbers: HashTable<u32>,
    drafts: Vec<u8>,
}

impl Store {
    pub fn new(root: &[u64]) -> Result<Self, Stop> {
        let mut packing = Packing { bits: 1, components: root.len() };
        loop {
            match packing.pack(root) {
                Some(row) => return Ok(Self::of(packing, row)),
                None => packing = wider(packing)?,
            }
        }
    }

    fn of(packing: Packing, rows: Vec<u8>) -> Self {
        let row_len = packing.row_len();
        let numbers = HashTable::with_capacity(rows.len() / row_len);
        let mut store = Self { packing, row_len, rows, numbers, drafts: Vec::new() };
        (0..store.rows.len() / row_len).for_each(|number| store.index(number as u32));
        store
    }

    pub fn len(&self) -> usize {
        self.numbers.len()
    }

    pub fn row(&self, number: u32) -> &[u8] {
        &self.rows[number as usize * self.row_len..][..self.row_len]
    }

    fn index(&mut self, number: u32) {
        let (rows, len) = (&self.rows, self.row_len);
        let hash = |&number: &u32| FxBuildHasher.hash_one(&rows[number as usize * len..][..len]);
        self.numbers.insert_unique(hash(&number), number, hash);
    }

    pub fn find(&self, row: &[u8]) -> Option<u32> {
        self.numbers.find(FxBuildHasher.hash_one(row), |&number| self.row(number) == row).copied()
    }

    /// Appends the number of each move's target to `targets`. New rows are added.
    pub fn successors(
        &mut self,
        source: u32,
        moves: &Moves,
        targets: &mut Vec<u32>,
    ) -> Result<(), Stop> {
        let mut edges = moves.iter().peekable();
        let mut batch: SmallVec<[Move; BATCH]> = SmallVec::new();
        while edges.peek().is_some() {
            batch.clear();
            batch.extend(edges.by_ref().take(BATCH));
            while !self.draft(source, &batch) {
                self.widen()?;
            }
            self.number_drafts(targets)?;
        }
        Ok(())
    }

    /// Writes the rows that the moves lead to. False if one does not fit the packing.
    fn draft(&mut self, source: u32, batch: &[Move]) -> bool {
        let row = &self.rows[source as usize * self.row_len..][..self.row_len];
        self.drafts.clear();
        batch.iter().all(|edge| {
            let start = self.drafts.len();
            self.drafts.extend_from_slice(row);
            self.packing.change(&mut self.drafts[start..], edge.changes)
        })
    }

    fn number_drafts(&mut self, targets: &mut Vec<u32>) -> Result<(), Stop> {
        let drafts = std::mem::take(&mut self.drafts);
        let rows = || drafts.chunks(self.row_len);
        // In short passes, so that the processor waits for many reads from memory at once.
        let hashes: SmallVec<[u64; BATCH]> =
            rows().map(|row| FxBuildHasher.hash_one(row)).collect();
        let candidate = |&hash: &u64| self.numbers.find(hash, |_| true).copied();
        let mut known: SmallVec<[Option<u32>; BATCH]> = hashes.iter().map(candidate).collect();
        for (number, row) in known.iter_mut().zip(rows()) {
            *number = number.filter(|&number| self.row(number) == row);
        }
        for (number, row) in known.into_iter().zip(drafts.chunks(self.row_len)) {
            targets.push(number.or_else(|| self.find(row)).map_or_else(|| self.add(row), Ok)?);
        }
        self.drafts = drafts;
        Ok(())
    }

    fn add(&mut self, row: &[u8]) -> Result<u32, Stop> {
        let number = self.len();
        if number == MAX_STATES || self.rows.len() as u64 >= MAX_BYTES {
            let reason = format!("there are more than {number} states, too many for a certificate");
            return Err(Stop::Unknown(reason));
        }
        self.rows.extend_from_slice(row);
        self.index(number as u32);
        Ok(number as u32)
    }

    fn widen(&mut self) -> Result<(), Stop> {
        let (packing, mut state, mut rows) = (wider(self.packing)?, State::new(), Vec::new());
        for row in self.rows.chunks(self.row_len) {
            self.packing.unpack(row, &mut state);
            rows.extend(packing.pack(&state).into_iter().flatten());
        }
        *self = Self::of(packing, rows);
        Ok(())
    }
}

fn wider(packing: Packing) -> Result<Packing, Stop> {
    match packing.bits {
        32 => Err(Stop::Unknown(format!("a place gets more than {} tokens", u32::MAX))),
        bits => Ok(Packing { bits: 2 * bits, ..packing }),
    }
}
