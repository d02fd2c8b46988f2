//! Transition systems that mark END and ERROR, and strong bisimilarity between them.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_kernel::model::{Import, Transition};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    Plain,
    End,
    Error,
}

pub type Steps<S> = Vec<(Option<String>, S)>;

/// It starts in state 0.
#[derive(Clone, Debug)]
pub struct Behaviour(pub Vec<(Mark, Steps<usize>)>);

/// What `expand` says of each state that it reaches, with numbers for states. `None` past `most`.
pub fn unfold<S: Clone + Ord, M>(
    start: S,
    most: usize,
    mut expand: impl FnMut(&S) -> (M, Steps<S>),
) -> Option<Vec<(M, Steps<usize>)>> {
    let mut numbers = BTreeMap::from([(start.clone(), 0)]);
    let (mut states, mut rows) = (vec![start], Vec::new());
    while let Some(state) = states.get(rows.len()) {
        let (mark, steps) = expand(state);
        let number = |(label, next): (_, S)| {
            let number = numbers.entry(next.clone()).or_insert_with(|| {
                states.push(next);
                states.len() - 1
            });
            (label, *number)
        };
        rows.push((mark, steps.into_iter().map(number).collect()));
        if states.len() > most {
            return None;
        }
    }
    Some(rows)
}

fn fire(marking: &BTreeSet<u32>, transition: &Transition) -> Option<BTreeSet<u32>> {
    let inputs = || transition.inputs.iter().map(|arc| arc.0);
    inputs().all(|place| marking.contains(&place)).then(|| {
        let mut next = marking - &inputs().collect();
        let is_safe = transition.outputs.iter().all(|&(place, n)| n == 1 && next.insert(place));
        assert!(is_safe, "{transition:?} puts two tokens on a place");
        next
    })
}

impl Behaviour {
    /// The markings of a safe net. The silent steps that only clear the way to the final marking
    /// are left out, and END is where nothing but these is left to do.
    pub fn of(import: &Import) -> Self {
        let net = &import.net;
        let places = |bag: &[(u32, u32)]| BTreeSet::from_iter(bag.iter().map(|entry| entry.0));
        let (ending, acting): (Vec<_>, Vec<_>) =
            net.transitions.iter().partition(|t| t.label.is_none() && t.name.starts_with("ending"));
        let expand = |marking: &BTreeSet<u32>| {
            let step = |t: &&Transition| Some((t.label.clone(), fire(marking, t)?));
            let steps: Vec<_> = acting.iter().filter_map(step).collect();
            let clear = |marking: &_| ending.iter().find_map(|t| fire(marking, t));
            let cleared = std::iter::successors(Some(marking.clone()), clear).last().unwrap();
            let is_final = net.finals.iter().any(|bag| places(bag) == cleared);
            assert!(is_final || cleared == *marking, "the net gets stuck on its way to END");
            let errs = import.errors.iter().flatten().any(|(place, _)| marking.contains(place));
            assert!(!errs || !is_final, "the net can finish after an ERROR");
            let mark = if is_final && steps.is_empty() { Mark::End } else { Mark::Plain };
            (if errs { Mark::Error } else { mark }, steps)
        };
        Self(unfold(places(&net.initial), 100_000, expand).unwrap())
    }

    pub fn has(&self, mark: Mark) -> bool {
        self.0.iter().any(|state| state.0 == mark)
    }

    pub fn can_deadlock(&self) -> bool {
        self.0.iter().any(|(mark, steps)| *mark == Mark::Plain && steps.is_empty())
    }

    pub fn is_bisimilar(&self, other: &Self) -> bool {
        let offset = self.0.len();
        let states = self.0.iter().map(|s| (s, 0)).chain(other.0.iter().map(|s| (s, offset)));
        let mut classes = vec![0; offset + other.0.len()];
        loop {
            let mut numbers = BTreeMap::new();
            let finer = states.clone().map(|((mark, steps), offset)| {
                let steps = steps.iter().map(|(label, to)| (label, classes[to + offset]));
                let new = numbers.len();
                *numbers.entry((mark, BTreeSet::from_iter(steps))).or_insert(new)
            });
            let finer: Vec<usize> = finer.collect();
            if finer == classes {
                return classes[0] == classes[offset];
            }
            classes = finer;
        }
    }
}
