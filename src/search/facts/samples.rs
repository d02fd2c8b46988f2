//! Markings that are known to be reachable. What none of them covers is worth a try as a fact.
//!
//! They are found breadth first, but one is kept only if it marks a new pair of places (Lipovetzky
//! and Geffner, ECAI 2012). So few of them show most of the pairs that can occur.

use pomcert_kernel::firing::includes;
use pomcert_kernel::model::{Bag, Transition, bag};

use super::arcs::{Arcs, weight};
use crate::search::pool::Pool;
use crate::tuning::facts::{MAX_EXPLORED, MAX_PAIR_WORDS, PAIRED, WALK};

pub struct Samples {
    markings: Pool<(u32, u32)>,
    pub count: u32,
    /// By place, a bit for each marking that has a token there.
    marked: Vec<Vec<u64>>,
    /// Transitions by the input that has the fewest consumers; last come those without inputs.
    watchers: Vec<Vec<u32>>,
    /// A bit for the hash of each pair of places that a sample marks.
    pairs: Vec<u64>,
    expanded: u32,
    wanderer: Bag,
    steps: u64,
    pub work: u64,
}

impl Samples {
    pub fn new(arcs: &Arcs) -> Self {
        let places = arcs.initial.len();
        let mut watchers = vec![Vec::new(); places + 1];
        for (t, number) in arcs.net.transitions.iter().zip(0..) {
            let inputs = t.inputs.iter().map(|arc| arc.0 as usize);
            watchers[inputs.min_by_key(|&p| arcs.consumers[p].len()).unwrap_or(places)]
                .push(number);
        }
        let (markings, marked) = (Pool::default(), vec![Vec::new(); places]);
        let pairs = vec![0; places.saturating_pow(2).clamp(64, MAX_PAIR_WORDS)];
        let (wanderer, (count, expanded, steps, work)) = (arcs.net.initial.clone(), (0, 0, 0, 0));
        let mut samples =
            Self { markings, count, marked, watchers, pairs, expanded, wanderer, steps, work };
        samples.add(&arcs.net.initial);
        samples
    }

    pub fn marking(&self, sample: u32) -> &[(u32, u32)] {
        &self.markings[sample]
    }

    /// The marking must be reachable.
    pub fn add(&mut self, marking: &[(u32, u32)]) {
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
    }

    /// Adds the marking after an enabled transition. `None` if a count overflows.
    pub fn fire(&mut self, sample: u32, t: &Transition) -> Option<()> {
        let next = successor(&self.markings[sample], t)?;
        self.note_pairs(&next, &t.outputs);
        self.add(&next);
        Some(())
    }

    fn enabled<'a>(&mut self, arcs: &'a Arcs, marking: &Bag) -> Vec<&'a Transition> {
        let places = marking.iter().map(|entry| entry.0 as usize).chain([arcs.initial.len()]);
        let watching = places.flat_map(|place| &self.watchers[place]).inspect(|_| self.work += 6);
        let transitions = watching.map(|&number| &arcs.net.transitions[number as usize]);
        transitions.filter(|t| includes(marking, &t.inputs)).collect()
    }

    /// Adds those successors of the next sample that show a new pair. `false` if none is next.
    pub fn expand(&mut self, arcs: &Arcs) -> bool {
        if self.expanded == self.count || self.count > MAX_EXPLORED {
            return false;
        }
        let marking = self.markings[self.expanded].to_vec();
        self.expanded += 1;
        for t in self.enabled(arcs, &marking) {
            self.work += 16 + 4 * marking.len() as u64;
            if let Some(next) = successor(&marking, t).filter(|m| self.note_pairs(m, &t.outputs)) {
                self.add(&next);
            }
        }
        true
    }

    /// The next marking of a pseudo-random run, which now and then starts again at a sample.
    pub fn wander(&mut self, arcs: &Arcs) -> Bag {
        self.steps += 1;
        let (marking, roll) = (std::mem::take(&mut self.wanderer), scrambled(self.steps));
        self.work += 32 + 4 * marking.len() as u64;
        let enabled = self.enabled(arcs, &marking);
        let t = enabled.get((roll % enabled.len().max(1) as u64) as usize);
        let next =
            t.filter(|_| !self.steps.is_multiple_of(WALK)).and_then(|t| successor(&marking, t));
        let restart = || self.markings[(roll % u64::from(self.count)) as u32].to_vec();
        self.wanderer = next.unwrap_or_else(restart);
        self.wanderer.clone()
    }

    /// Whether one of the fresh places is marked together with some place for the first time.
    /// Counts are told apart by their order of magnitude.
    fn note_pairs(&mut self, marking: &[(u32, u32)], fresh: &[(u32, u32)]) -> bool {
        self.work += 2 * (marking.len() * fresh.len()) as u64;
        let key = |&(place, count): &(u32, u32)| {
            u64::from(place << 6 | (2 * u64::from(count) - 1).ilog2())
        };
        let mut is_new = false;
        for first in fresh.iter().map(|&(place, _)| key(&(place, weight(marking, place)))) {
            for second in marking.iter().map(key) {
                let hash = scrambled(first.min(second) << 32 | first.max(second));
                let position = (hash / 64 % self.pairs.len() as u64) as usize;
                is_new |= self.pairs[position] >> (hash % 64) & 1 == 0;
                self.pairs[position] |= 1 << (hash % 64);
            }
        }
        is_new
    }

    /// A sample that has these tokens, which may come in any order.
    pub fn covering(&mut self, tokens: &[(u32, u32)]) -> Option<u32> {
        let rows = || tokens.iter().map(|entry| &self.marked[entry.0 as usize]);
        let Some(shortest) = rows().min_by_key(|bits| bits.len()) else { return Some(0) };
        self.work += 4 + tokens.len() as u64;
        for (word, &first) in shortest.iter().enumerate() {
            self.work += 1;
            let mut common =
                rows().try_fold(first, |bits, row| Some(bits & row[word]).filter(|&b| b != 0));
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

/// The same on every platform, so that proofs are too.
fn scrambled(key: u64) -> u64 {
    let mixed = key.wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (mixed ^ mixed >> 32).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 24
}

fn successor(marking: &[(u32, u32)], t: &Transition) -> Option<Bag> {
    let left = marking.iter().map(|&(place, count)| (place, count - weight(&t.inputs, place)));
    bag(left.chain(t.outputs.iter().copied()))
}
