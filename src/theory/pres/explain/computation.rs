//! A computation in parallel steps, reordered into paths and merged back: Algorithms 1 and 2 of
//! Bandyopadhyay et al. Both work on occurrences of transitions, so that rounds stay apart.

use std::collections::{BTreeMap, BTreeSet};

use pomcert_theories::pres::Net;
use pomcert_theories::pres::concrete::{MAX_EFFORT, Machine};
use pomcert_theories::term::Array;

/// A sequence of sets of occurrences, by their numbers.
pub type Steps = Vec<BTreeSet<usize>>;

pub struct Occurrence {
    pub transition: u32,
    step: usize,
    /// Each token that it takes from an earlier occurrence: the place, and that occurrence.
    causes: Vec<(u32, usize)>,
}

/// The occurrences in the order of their steps.
pub struct Computation(pub Vec<Occurrence>);

impl Computation {
    /// Fires as much as possible at each step. `None` unless that ends within the limit.
    pub fn run(
        net: &Net,
        inputs: &[Array],
        functions: &dyn Fn(&str, &[i64]) -> i64,
        limit: usize,
    ) -> Option<Self> {
        let machine = Machine::new(net, functions, MAX_EFFORT);
        let (mut marking, mut producers, mut occurrences) =
            (machine.start(inputs), BTreeMap::new(), Vec::new());
        for step in 0..limit {
            let enabled = machine.enabled(&net.ready(&marking), &marking).ok()?;
            if enabled.is_empty() {
                return Some(Self(occurrences));
            }
            let mut taken = BTreeSet::new();
            for transition in enabled {
                let inputs = net.transition(transition).inputs.values();
                if inputs.clone().any(|place| taken.contains(place)) {
                    continue;
                }
                taken.extend(inputs.clone().copied());
                let causes = inputs.filter_map(|place| producers.remove_entry(place)).collect();
                machine.fire(transition, &mut marking).ok()?;
                producers.extend(
                    net.transition(transition).outputs.iter().map(|arc| (arc.0, occurrences.len())),
                );
                occurrences.push(Occurrence { transition, step, causes });
            }
        }
        None
    }

    /// Some occurrences, grouped by their steps.
    pub fn steps(&self, occurrences: impl IntoIterator<Item = usize>) -> Steps {
        let mut steps: BTreeMap<usize, BTreeSet<usize>> = BTreeMap::new();
        for number in occurrences {
            steps.entry(self.0[number].step).or_default().insert(number);
        }
        steps.into_values().collect()
    }

    /// Algorithm 1. From the last step backwards, each occurrence that marks a cut-point is taken
    /// out with the path that leads to it. An occurrence may lie on several paths.
    pub fn reorder(&self, net: &Net, cut_points: &BTreeSet<u32>) -> Vec<Steps> {
        let mut paths = Vec::new();
        for (last, occurrence) in self.0.iter().enumerate().rev() {
            if net
                .transition(occurrence.transition)
                .outputs
                .iter()
                .any(|arc| cut_points.contains(&arc.0))
            {
                let (mut members, mut pending) = (BTreeSet::from([last]), vec![last]);
                while let Some(member) = pending.pop() {
                    let inner = self.0[member]
                        .causes
                        .iter()
                        .filter(|(place, _)| !cut_points.contains(place));
                    pending
                        .extend(inner.map(|cause| cause.1).filter(|&cause| members.insert(cause)));
                }
                paths.push(self.steps(members));
            }
        }
        paths.reverse();
        paths
    }

    /// Algorithm 2. Path by path, each occurrence joins the first step that follows all those it
    /// succeeds; one that an earlier path has placed is absorbed.
    pub fn merge(&self, paths: &[Steps]) -> Steps {
        let (mut merged, mut placed) = (Steps::new(), BTreeMap::new());
        for &number in paths.iter().flatten().flatten() {
            let after = self.0[number].causes.iter().filter_map(|(_, cause)| placed.get(cause));
            let step = after.max().map_or(0, |step| step + 1);
            placed.insert(number, step);
            merged.resize(merged.len().max(step + 1), BTreeSet::new());
            merged[step].insert(number);
        }
        merged
    }
}
