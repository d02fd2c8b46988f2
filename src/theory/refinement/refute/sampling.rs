//! Looks for a counterexample among a few threads of the left net at a time.
//!
//! A search of the whole net may meet the fault at once, and then lose its way to a final marking.

use std::collections::VecDeque;
use std::hash::BuildHasher;

use pomcert_kernel::model::{Bag, Net, Transition};
use rustc_hash::FxBuildHasher;

use crate::error::Stop;
use crate::search::graph::{List, NONE};
use crate::theory::refinement::confirm;
use crate::theory::refinement::structure::bags::{Arcs, places, weight};
use crate::theory::refinement::task::{Answer, Claim, Effort, Origin, Task};
use crate::tuning::refinement::SAMPLE_COST;
use crate::tuning::refinement::SAMPLE_SEEDS;

pub fn refute(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    let net = claim.left;
    let routes = Routes::new(net, claim.prefixes);
    let numbers = 0..net.transitions.len() as u32;
    let seeds: Vec<u32> =
        numbers.filter(|&t| net.transitions[t as usize].label.is_some()).collect();
    // Neighbours first, and then threads that are far apart in the file.
    let mut scattered = seeds.clone();
    scattered.sort_by_key(|t| FxBuildHasher.hash_one(t));
    for seeds in [seeds, scattered] {
        let (mut seeds, mut covered) = (seeds.into_iter(), vec![false; net.transitions.len()]);
        while let Some(sample) = routes.sample(&mut seeds, &mut covered) {
            effort.charge(SAMPLE_COST * claim.size());
            // All samples share half of the quota.
            let Some(rest) = (effort.quota / 2).checked_sub(effort.spent()) else {
                effort.run_out();
                return Ok(None);
            };
            let transitions = sample.iter().map(|&t| net.transitions[t as usize].clone());
            let left = &Net {
                places: net.places.clone(),
                initial: net.initial.clone(),
                finals: net.finals.clone(),
                transitions: transitions.collect(),
            };
            let task = Task::new(Claim { left, ..claim }, Origin::Sample);
            if let Some(Answer::Fails(found) | Answer::FailsShortly(found)) =
                effort.with_quota(rest).decide(&task)?
            {
                let run: Vec<u32> = found.run.iter().map(|&t| sample[t as usize]).collect();
                return Ok(confirm::run(claim, &run, &[], effort)?.map(Answer::FailsShortly));
            }
        }
    }
    Ok(None)
}

/// For each place, a transition that brings it a token and one that takes that on to the end.
struct Routes<'a> {
    net: &'a Net,
    end: Option<&'a Bag>,
    ways_in: Vec<u32>,
    ways_on: Vec<u32>,
}

impl<'a> Routes<'a> {
    fn new(net: &'a Net, prefixes: bool) -> Self {
        let (arcs, end) = (Arcs::of(net), net.finals.first().filter(|_| !prefixes));
        let ways_in = flood(net, &net.initial, &arcs.consumers, |t| [&t.inputs, &t.outputs]);
        // Without an end to reach, tokens still go home if they can, so that loops are sampled.
        let home = end.unwrap_or(&net.initial);
        let ways_on = flood(net, home, &arcs.producers, |t| [&t.outputs, &t.inputs]);
        Self { net, end, ways_in, ways_on }
    }

    /// The next few seeds that no sample has covered, and the transitions that they need.
    fn sample(
        &self,
        seeds: &mut impl Iterator<Item = u32>,
        covered: &mut [bool],
    ) -> Option<Vec<u32>> {
        let (net, mut chosen) = (self.net, vec![false; covered.len()]);
        let needs = |inputs: &'a Bag, outputs: &'a Bag| {
            let before = places(inputs).map(|place| self.ways_in[place as usize]);
            before.chain(places(outputs).map(|place| self.ways_on[place as usize]))
        };
        let mut pending: Vec<u32> =
            self.end.into_iter().flat_map(|end| needs(end, &net.initial)).collect();
        for count in 0..SAMPLE_SEEDS {
            match seeds.find(|&t| !covered[t as usize]) {
                None if count == 0 => return None,
                seed => pending.extend(seed),
            }
            while let Some(number) = pending.pop() {
                if number != NONE && !std::mem::replace(&mut chosen[number as usize], true) {
                    covered[number as usize] = true;
                    let t = &net.transitions[number as usize];
                    pending.extend(needs(&t.inputs, &t.outputs));
                }
            }
        }
        Some((0..).zip(chosen).filter(|entry| entry.1).map(|entry| entry.0).collect())
    }
}

/// For each place outside `start`, the first transition to reach it if firing takes nothing away.
/// A transition leads from the first of its `sides` to the second, and `next` lists it by the first.
fn flood(net: &Net, start: &Bag, next: &[List], sides: fn(&Transition) -> [&Bag; 2]) -> Vec<u32> {
    let mut missing: Vec<usize> = net.transitions.iter().map(|t| sides(t)[0].len()).collect();
    let mut ready: VecDeque<u32> = (0..).zip(&missing).filter(|t| *t.1 == 0).map(|t| t.0).collect();
    let (mut ways, mut fresh): (_, Vec<u32>) = (vec![NONE; next.len()], places(start).collect());
    loop {
        for &t in fresh.drain(..).flat_map(|place| &next[place as usize]) {
            missing[t as usize] -= 1;
            ready.extend((missing[t as usize] == 0).then_some(t));
        }
        let Some(t) = ready.pop_front() else { return ways };
        for place in places(sides(&net.transitions[t as usize])[1]) {
            if ways[place as usize] == NONE && weight(start, place) == 0 {
                ways[place as usize] = t;
                fresh.push(place);
            }
        }
    }
}
