//! Interned slices: each distinct one is stored once and known by a number.

use std::hash::{BuildHasher, Hash};
use std::ops::Index;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

pub struct Pool<T> {
    items: Vec<T>,
    /// Slice `n` is `items[bounds[n]..bounds[n + 1]]`.
    bounds: Vec<usize>,
    /// Part of each slice's hash, and its number.
    table: HashTable<(u32, u32)>,
}

impl<T> Default for Pool<T> {
    fn default() -> Self {
        Self { items: Vec::new(), bounds: vec![0], table: HashTable::new() }
    }
}

impl<T: Copy + Eq + Hash> Pool<T> {
    /// A pool in which the empty slice has the number 0.
    pub fn with_empty() -> Self {
        let mut pool = Self::default();
        pool.intern(&[]);
        pool
    }

    pub fn find(&self, slice: &[T]) -> Option<u32> {
        self.find_hashed(FxBuildHasher.hash_one(slice) as u32, slice)
    }

    #[inline]
    fn find_hashed(&self, hash: u32, slice: &[T]) -> Option<u32> {
        let same = |&(other, number): &(u32, u32)| other == hash && self[number] == *slice;
        self.table.find(spread(hash), same).map(|entry| entry.1)
    }

    /// Numbers count up from 0.
    pub fn intern(&mut self, slice: &[T]) -> u32 {
        let hash = FxBuildHasher.hash_one(slice) as u32;
        if let Some(number) = self.find_hashed(hash, slice) {
            return number;
        }
        let number = self.len() as u32;
        self.items.extend_from_slice(slice);
        self.bounds.push(self.items.len());
        self.table.insert_unique(spread(hash), (hash, number), |entry| spread(entry.0));
        number
    }

    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }
}

fn spread(hash: u32) -> u64 {
    u64::from(hash) << 32 | u64::from(hash)
}

impl<T> Index<u32> for Pool<T> {
    type Output = [T];

    fn index(&self, number: u32) -> &[T] {
        &self.items[self.bounds[number as usize]..self.bounds[number as usize + 1]]
    }
}
