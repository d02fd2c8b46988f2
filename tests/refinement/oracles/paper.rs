//! The algorithm of "On Decidability of Concurrent Kleene Algebra", taken literally: the left
//! net's runs must be a subset of the language of the composite automaton of Definition 20.
//!
//! The subset construction runs on the fly, with interned states, relations as bit masks and
//! cached moves. It is the benchmark's baseline. It is complete for series-parallel runs only.

use std::collections::VecDeque;
use std::time::Instant;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Net, Transition};

/// The right marking, and for each token the left tokens that are ≺ it, as bits by position.
type State = Vec<(u32, u64)>;

/// `None` if the deadline passes, or the sets outgrow about 2 GiB.
pub fn included(left: &Net, right: &Net, deadline: Option<Instant>) -> Option<bool> {
    let consumers = [left, right].map(by_first_input);
    let mut automaton = Automaton::new(&consumers[1], deadline);
    let all = (1 << left.initial.len()) - 1;
    let start = automaton.number(right.initial.iter().map(|&place| (place, all)).collect());
    let first = (left.initial.clone(), automaton.closure(vec![start])?);
    let (mut seen, mut queue) = (FxHashSet::from_iter([first.clone()]), VecDeque::from([first]));
    let mut steps: FxHashMap<(Vec<u32>, usize), u32> = FxHashMap::default();
    while let Some((marking, states)) = queue.pop_front() {
        if automaton.is_spent() {
            return None;
        }
        let is_final = |&state: &u32| {
            let places = || automaton.states[state as usize].iter().map(|token| &token.0);
            right.finals.iter().any(|end| places().eq(end))
        };
        if left.finals.contains(&marking) && !states.iter().any(is_final) {
            return Some(false);
        }
        for &(number, t) in marking.iter().filter_map(|place| consumers[0].get(place)).flatten() {
            let Some(next) = t.fire(&marking) else { continue };
            let fresh = steps.len() as u32;
            let step = *steps.entry((marking.clone(), number)).or_insert(fresh);
            let mut targets = Vec::new();
            for &state in &states {
                automaton.read(state, step, (t, &marking, &next), &mut targets);
            }
            let node = (next, automaton.closure(targets)?);
            if seen.insert(node.clone()) {
                automaton.bytes += 64 + 4 * (node.0.len() + node.1.len());
                queue.push_back(node);
            }
        }
    }
    Some(true)
}

type Consumers<'a> = FxHashMap<u32, Vec<(usize, &'a Transition)>>;

fn by_first_input(net: &Net) -> Consumers<'_> {
    let mut consumers = Consumers::default();
    for (number, t) in net.transitions.iter().enumerate() {
        consumers.entry(t.inputs[0]).or_default().push((number, t));
    }
    consumers
}

struct Automaton<'a> {
    consumers: &'a Consumers<'a>,
    deadline: Option<Instant>,
    bytes: usize,
    states: Vec<State>,
    numbers: FxHashMap<State, u32>,
    silent: Vec<Option<Vec<u32>>>,
    reads: FxHashMap<(u32, u32), Vec<u32>>,
}

impl<'a> Automaton<'a> {
    fn new(consumers: &'a Consumers<'a>, deadline: Option<Instant>) -> Self {
        let (numbers, reads) = Default::default();
        Self { consumers, deadline, bytes: 0, states: vec![], numbers, silent: vec![], reads }
    }

    fn is_spent(&self) -> bool {
        self.bytes > 2 << 30 || self.deadline.is_some_and(|end| Instant::now() > end)
    }

    fn number(&mut self, state: State) -> u32 {
        *self.numbers.entry(state).or_insert_with_key(|state| {
            self.bytes += 128 + 32 * state.len();
            self.states.push(state.clone());
            self.silent.push(None);
            self.states.len() as u32 - 1
        })
    }

    /// The enabled right transitions with this label.
    fn enabled(&self, state: &State, label: &Option<String>) -> Vec<&'a Transition> {
        let marked = |place: &u32| state.binary_search_by_key(place, |token| token.0).is_ok();
        let candidates = state.iter().filter_map(|token| self.consumers.get(&token.0)).flatten();
        candidates
            .map(|entry| entry.1)
            .filter(|u| u.label == *label && u.inputs.iter().all(marked))
            .collect()
    }

    /// Kinds 1 and 3 of Definition 20: reads the left transition `t`, fired from `from` to `to`.
    fn read(
        &mut self,
        number: u32,
        step: u32,
        (t, from, to): (&Transition, &[u32], &[u32]),
        targets: &mut Vec<u32>,
    ) {
        if let Some(known) = self.reads.get(&(number, step)) {
            return targets.extend(known);
        }
        let bits = |marking: &[u32], places: &[u32]| -> u64 {
            places.iter().map(|place| 1 << marking.binary_search(place).unwrap()).sum()
        };
        let (inputs, outputs) = (bits(from, &t.inputs), bits(to, &t.outputs));
        let moved = |mask: u64| {
            let kept = (0..from.len()).filter(|bit| (mask & !inputs) >> bit & 1 == 1);
            let kept: u64 = kept.map(|bit| bits(to, &[from[bit]])).sum();
            if mask & inputs == 0 { kept } else { kept | outputs }
        };
        let state = self.states[number as usize].clone();
        let after: State = state.iter().map(|&(place, mask)| (place, moved(mask))).collect();
        let found: Vec<u32> = if t.label.is_none() {
            vec![self.number(after)]
        } else {
            let mut matches = self.enabled(&state, &t.label);
            matches.retain(|u| relation(&state, u) & inputs != 0);
            matches.into_iter().map(|u| self.number(fired(&after, u, outputs))).collect()
        };
        targets.extend(&found);
        self.bytes += 80;
        self.reads.insert((number, step), found);
    }

    /// Kind 2: adds all that silent moves of the right net reach.
    fn closure(&mut self, mut pending: Vec<u32>) -> Option<Vec<u32>> {
        let mut reached = FxHashSet::default();
        while let Some(number) = pending.pop() {
            if !reached.insert(number) {
                continue;
            }
            if reached.len() % 1024 == 0 && self.is_spent() {
                return None;
            }
            if self.silent[number as usize].is_none() {
                let state = self.states[number as usize].clone();
                let moves = self.enabled(&state, &None).into_iter();
                let next =
                    moves.map(|u| self.number(fired(&state, u, relation(&state, u)))).collect();
                self.silent[number as usize] = Some(next);
            }
            pending.extend(self.silent[number as usize].iter().flatten());
        }
        let mut reached: Vec<u32> = reached.into_iter().collect();
        reached.sort_unstable();
        Some(reached)
    }
}

/// The left tokens that are ≺ every input of `u`.
fn relation(state: &State, u: &Transition) -> u64 {
    state
        .iter()
        .filter(|token| u.inputs.contains(&token.0))
        .fold(u64::MAX, |all, token| all & token.1)
}

fn fired(state: &State, u: &Transition, mask: u64) -> State {
    let kept = state.iter().copied().filter(|token| !u.inputs.contains(&token.0));
    let mut next: State = kept.chain(u.outputs.iter().map(|&place| (place, mask))).collect();
    next.sort_unstable();
    next
}
