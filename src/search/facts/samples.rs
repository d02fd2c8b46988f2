//! Markings that are known to be reachable. What none of them covers is worth a try as a fact.

use std::hash::BuildHasher;

use pomcert_kernel::firing::includes;
use pomcert_kernel::model::{Bag, Transition, bag};
use rustc_hash::FxBuildHasher;

use super::arcs::{Arcs, weight};
use super::tuning::{PAIRED, PROBES};
use crate::search::pool::Pool;

pub struct Samples {
    markings: Pool<(u32, u32)>,
    pub count: u32,
    /// By place, a bit for each marking that has a token there.
    marked: Vec<Vec<u64>>,
    /// The transitions without inputs.
    sources: Vec<u32>,
    rolls: u64,
    pub work: u64,
}

impl Samples {
    pub fn new(arcs: &Arcs) -> Self {
        let transitions = (0..).zip(&arcs.net.transitions);
        let sources = transitions.filter(|t| t.1.inputs.is_empty()).map(|t| t.0).collect();
        let marked = vec![Vec::new(); arcs.initial.len()];
        let mut samples =
            Self { markings: Pool::default(), count: 0, marked, sources, rolls: 0, work: 0 };
        samples.add(&arcs.net.initial);
        samples
    }

    pub fn marking(&self, sample: u32) -> &[(u32, u32)] {
        &self.markings[sample]
    }

    fn add(&mut self, marking: &[(u32, u32)]) -> u32 {
        self.work += 16 + 8 * marking.len() as u64;
        let sample = self.markings.intern(marking);
        if sample == self.count {
            self.count += 1;
            for &(place, _) in marking {
                let bits = &mut self.marked[place as usize];
                bits.resize(sample as usize / 64 + 1, 0);
                bits[sample as usize / 64] |= 1 << (sample % 64);
            }
        }
        sample
    }

    /// The sample after an enabled transition. `None` if a count overflows.
    pub fn fire(&mut self, sample: u32, t: &Transition) -> Option<u32> {
        let left = self.markings[sample].iter().map(|&(p, n)| (p, n - weight(&t.inputs, p)));
        Some(self.add(&bag(left.chain(t.outputs.iter().copied()))?))
    }

    /// A pseudo-random number below the bound, which is not zero.
    pub fn roll(&mut self, bound: usize) -> usize {
        self.rolls += 1;
        let mixed = FxBuildHasher.hash_one(FxBuildHasher.hash_one(self.rolls));
        ((u128::from(mixed) * bound as u128) >> 64) as usize
    }

    /// A random run from the sample. Half of its steps go on with a token of the step before.
    pub fn walk(&mut self, arcs: &Arcs, mut sample: u32, steps: usize) {
        let mut fresh: &[(u32, u32)] = &[];
        for _ in 0..steps {
            let Some(t) = (0..PROBES).find_map(|_| self.probe(arcs, sample, fresh)) else { return };
            let Some(next) = self.fire(sample, t) else { return };
            (sample, fresh) = (next, &t.outputs);
        }
    }

    /// A random transition that takes from a marked place or from none, if it is enabled.
    fn probe<'a>(
        &mut self,
        arcs: &'a Arcs,
        sample: u32,
        fresh: &[(u32, u32)],
    ) -> Option<&'a Transition> {
        self.work += 16;
        let place = if !fresh.is_empty() && self.roll(2) == 0 {
            Some(fresh[self.roll(fresh.len())].0)
        } else {
            let position = self.roll(self.markings[sample].len() + 1);
            self.markings[sample].get(position).map(|entry| entry.0)
        };
        let choices = place.map_or(self.sources.len(), |place| arcs.consumers[place as usize].len());
        let position = self.roll(choices.max(1));
        let choices = place.map_or(&self.sources, |place| &arcs.consumers[place as usize]);
        let t = &arcs.net.transitions[*choices.get(position)? as usize];
        includes(&self.markings[sample], &t.inputs).then_some(t)
    }

    /// A sample that has these tokens, which may come in any order.
    pub fn covering(&mut self, tokens: &[(u32, u32)]) -> Option<u32> {
        let rows = || tokens.iter().map(|entry| &self.marked[entry.0 as usize]);
        let Some(shortest) = rows().min_by_key(|bits| bits.len()) else { return Some(0) };
        self.work += 4 + tokens.len() as u64;
        for (word, &first) in shortest.iter().enumerate() {
            self.work += 1;
            let mut common = rows().try_fold(first, |bits, row| Some(bits & row[word]).filter(|&b| b != 0));
            while let Some(bits) = common.filter(|&bits| bits != 0) {
                self.work += 4 * tokens.len() as u64;
                let sample = 64 * word as u32 + bits.trailing_zeros();
                if includes(&self.markings[sample], tokens) {
                    return Some(sample);
                }
                common = Some(bits & (bits - 1));
            }
        }
        None
    }

    /// A least part of the tokens that no sample covers, as none covers them all. Early entries
    /// are preferred.
    pub fn generalise(&mut self, mut tokens: Vec<(u32, u32)>) -> Bag {
        let length = (1..tokens.len()).find(|&n| self.covering(&tokens[..n]).is_none());
        let searched = tokens.len().min(PAIRED);
        let pairs = (0..searched).flat_map(|j| (0..=j).rev().map(move |i| (i, j)));
        let mut pairs = pairs.map(|(i, j)| [tokens[i], tokens[j]]);
        match pairs.find(|pair| self.covering(pair).is_none()) {
            Some(pair) => tokens = pair.to_vec(),
            None => tokens.truncate(length.unwrap_or(tokens.len())),
        }
        for position in (0..tokens.len()).rev() {
            // The least count that is still not covered; `low - 1` is.
            let (mut low, mut high) = (0, tokens[position].1);
            while low < high {
                tokens[position].1 = low + (high - low) / 2;
                let part: Bag = tokens.iter().copied().filter(|entry| entry.1 > 0).collect();
                match self.covering(&part) {
                    Some(_) => low = tokens[position].1 + 1,
                    None => high = tokens[position].1,
                }
            }
            tokens[position].1 = high;
        }
        tokens.retain(|entry| entry.1 > 0);
        tokens.sort_unstable();
        tokens
    }
}
