//! Which places can hold tokens at the same time. A place concurrent with itself is unsafe.

use std::collections::{HashMap, HashSet, VecDeque};

use crate::draft::Step;

/// The inputs and outputs of a transition, over places numbered from 0.
pub(super) type Arcs = (Vec<usize>, Vec<usize>);

/// The work that an exact net is worth, in tokens and arcs looked at.
pub(super) const MAX_EXPLORATION: usize = 20_000_000;

/// With how many of the markings on the way to it a marking is compared.
const NEARBY: usize = 64;

pub(super) struct Concurrency {
    /// A symmetric matrix of bits.
    rows: Vec<Vec<u64>>,
}

impl Concurrency {
    fn empty(places: usize) -> Self {
        Self { rows: vec![vec![0; places.div_ceil(64)]; places] }
    }

    /// The structural relation on some places, which it numbers from 0. Leaving out the other
    /// places can only add pairs.
    pub fn among<'s, N: 's>(
        places: &[u32],
        steps: impl Iterator<Item = &'s Step<N>>,
    ) -> (Self, HashMap<u32, usize>) {
        let numbers: HashMap<_, _> = places.iter().copied().zip(0..).collect();
        let local =
            |places: &[u32]| places.iter().filter_map(|p| numbers.get(p).copied()).collect();
        let arcs: Vec<Arcs> =
            steps.map(|step| (local(&step.inputs), local(&step.outputs))).collect();
        (Self::structural(places.len(), &arcs), numbers)
    }

    /// Kovalyov and Esparza's fixed point, in polynomial time. It misses no pair, and has no false
    /// one in a sound free-choice net. A transition without inputs fires once, at the start.
    pub fn structural(places: usize, transitions: &[Arcs]) -> Self {
        let (mut relation, mut reached) = (Self::empty(places), vec![false; places]);
        let mut consumers = vec![Vec::new(); places];
        for (t, (inputs, _)) in transitions.iter().enumerate() {
            inputs.iter().for_each(|&place| consumers[place].push(t));
        }
        let mut queue: VecDeque<_> = (0..transitions.len()).collect();
        let mut queued = vec![true; transitions.len()];
        while let Some(t) = queue.pop_front() {
            queued[t] = false;
            let (inputs, outputs) = &transitions[t];
            if !inputs.iter().all(|&place| reached[place])
                || !pairs(inputs).all(|(p, q)| relation.holds(p, q))
            {
                continue;
            }
            let mut changed = relation.fire(inputs, outputs);
            changed.extend(
                outputs.iter().filter(|&&place| !std::mem::replace(&mut reached[place], true)),
            );
            changed.sort_unstable();
            changed.dedup();
            let woken = changed.into_iter().flat_map(|place| &consumers[place]);
            queue.extend(woken.filter(|&&t| !std::mem::replace(&mut queued[t], true)));
        }
        relation
    }

    /// Makes the outputs concurrent with each other and with whatever is concurrent with all the
    /// inputs. Returns the places whose rows grew.
    fn fire(&mut self, inputs: &[usize], outputs: &[usize]) -> Vec<usize> {
        let mut beside = inputs.first().map(|&place| self.rows[place].clone()).unwrap_or_default();
        for &place in inputs {
            beside.iter_mut().zip(&self.rows[place]).for_each(|(word, other)| *word &= other);
        }
        let mut changed = Vec::new();
        for (i, &output) in outputs.iter().enumerate() {
            let new: Vec<_> =
                beside.iter().zip(&self.rows[output]).map(|(all, known)| all & !known).collect();
            for other in members(&new).chain(outputs[..i].iter().copied()) {
                if !self.holds(output, other) {
                    self.insert(output, other);
                    changed.extend([output, other]);
                }
            }
        }
        changed
    }

    /// From the reachable markings; only up to the first unsafe ones, unless `is_whole`. `None` if
    /// that is more work than `most`.
    pub fn explored(
        places: usize,
        transitions: &[Arcs],
        start: usize,
        is_whole: bool,
        most: usize,
    ) -> Option<Self> {
        Self::visiting(places, transitions, (start, is_whole, most), |_| ())
    }

    /// The same, showing each marking as a rising list of tokens.
    pub fn visiting(
        places: usize,
        transitions: &[Arcs],
        (start, is_whole, most): (usize, bool, usize),
        mut visit: impl FnMut(&[usize]),
    ) -> Option<Self> {
        let (mut relation, mut work) = (Self::empty(places), 0);
        let (mut seen, mut pending) = (HashSet::new(), vec![(vec![start], 0_usize)]);
        let mut way = Vec::<Vec<usize>>::new();
        while let Some((marking, depth)) = pending.pop() {
            // A marking above one on the way to it shows that there is no end of them.
            way.truncate(depth);
            let is_below = |low: &Vec<_>| low.len() < marking.len() && includes(&marking, low);
            if is_whole && way.iter().rev().take(NEARBY).any(is_below) {
                return None;
            }
            let at_most_two = marking.chunk_by(usize::eq).flat_map(|same| same.iter().take(2));
            let sample: Vec<_> = at_most_two.copied().collect();
            pairs(&sample).for_each(|(p, q)| relation.insert(p, q));
            if !is_whole && marking.windows(2).any(|pair| pair[0] == pair[1]) {
                continue;
            }
            work += marking.len() * marking.len() + transitions.len();
            if work > most {
                return None;
            }
            visit(&marking);
            for (inputs, outputs) in transitions {
                if inputs.iter().all(|place| marking.binary_search(place).is_ok())
                    && let Some(mut next) = without(&marking, inputs)
                {
                    next.extend(outputs);
                    next.sort_unstable();
                    if seen.insert(next.clone()) {
                        pending.push((next, depth + 1));
                    }
                }
            }
            way.push(marking);
        }
        Some(relation)
    }

    fn insert(&mut self, p: usize, q: usize) {
        self.rows[p][q / 64] |= 1 << (q % 64);
        self.rows[q][p / 64] |= 1 << (p % 64);
    }

    pub fn holds(&self, p: usize, q: usize) -> bool {
        self.rows[p][q / 64] >> (q % 64) & 1 == 1
    }

    /// The places concurrent with this one.
    pub fn beside(&self, place: usize) -> impl Iterator<Item = usize> {
        members(&self.rows[place])
    }
}

pub(super) fn arcs<N>(steps: &[Step<N>]) -> Vec<Arcs> {
    let indices = |places: &[u32]| places.iter().map(|&place| place as usize).collect();
    steps.iter().map(|step| (indices(&step.inputs), indices(&step.outputs))).collect()
}

pub(super) fn pairs<T: Copy>(items: &[T]) -> impl Iterator<Item = (T, T)> {
    items.iter().enumerate().flat_map(|(i, &p)| items[..i].iter().map(move |&q| (p, q)))
}

/// Both are sorted.
fn includes(marking: &[usize], tokens: &[usize]) -> bool {
    let mut rest = marking.iter();
    tokens.iter().all(|token| rest.find(|other| *other >= token) == Some(token))
}

/// A sorted marking less some tokens, if it has them.
fn without(marking: &[usize], tokens: &[usize]) -> Option<Vec<usize>> {
    let mut rest = marking.to_vec();
    for token in tokens {
        rest.remove(rest.binary_search(token).ok()?);
    }
    Some(rest)
}

fn members(words: &[u64]) -> impl Iterator<Item = usize> {
    let occupied = words.iter().enumerate().filter(|&(_, &word)| word != 0);
    occupied.flat_map(|(i, word)| {
        (0..64).filter(move |bit| word >> bit & 1 == 1).map(move |bit| 64 * i + bit)
    })
}
