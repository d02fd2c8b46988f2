//! Safety by visiting markings, for nets that have no cover. Where those are many, linear facts
//! are sought beside them.

use pomcert_kernel::model::{Net, Transition};
use pomcert_kernel::safety::{Evidence, overfull};

use super::Safety;
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::facts::{Outcome, Solver};
use crate::search::meter::{Halt, Meter, attempt};
use crate::search::pool::Pool;
use crate::tuning::search::{SAFETY_FACTS_SHARE, SAFETY_STEPS, SAFETY_WALKS, SHALLOW_MARKINGS};

/// Breadth first, so that the run shown for a small unsafe net is a shortest one. It can be paused
/// between markings.
pub struct Listing<'a> {
    stepper: Stepper<'a>,
    markings: Pool<u32>,
    /// The marking that each was reached from, and the transition.
    parents: Vec<(u32, u32)>,
    expanded: u32,
    solver: Option<Solver<'a>>,
    /// What is known before the list is complete.
    answer: Option<Safety>,
}

impl<'a> Listing<'a> {
    pub fn new(net: &'a Net) -> Self {
        let (stepper, mut markings) = (Stepper::new(net), Pool::default());
        markings.intern(&stepper.initial);
        Self { stepper, markings, parents: vec![(0, 0)], expanded: 0, solver: None, answer: None }
    }

    /// Goes on until the answer is known.
    pub fn advance(&mut self, meter: &mut Meter) -> Result<(), Halt> {
        while self.answer.is_none() && (self.expanded as usize) < self.parents.len() {
            meter.budget.tick()?;
            let current = self.expanded;
            self.expanded += 1;
            if current == SHALLOW_MARKINGS {
                let net = self.stepper.net;
                self.answer = self.stepper.walk(meter.budget)?;
                self.solver = self.answer.is_none().then(|| Solver::new(net, &overfull(net)));
            }
            let enabled = self.stepper.enabled(&self.markings[current]);
            let work = (1 + enabled.len()) * (16 + self.markings[current].len());
            self.answer = self.answer.take().or_else(|| self.expand(current, enabled));
            let aside = self.seek_facts(SAFETY_FACTS_SHARE * work, meter.budget)?;
            meter.spend(work + aside)?;
        }
        Ok(())
    }

    /// Returns the work that it took.
    fn seek_facts(&mut self, work: usize, budget: &Budget) -> Result<usize, Stop> {
        let Some(solver) = &mut self.solver else { return Ok(0) };
        match solver.run(work as u64, budget)? {
            Outcome::Paused | Outcome::Candidate { .. } => {}
            Outcome::Proved(proof) => self.answer = Some(Safety::Safe(Evidence::Facts(proof))),
            Outcome::GaveUp => self.solver = None,
        }
        Ok(work)
    }

    pub fn finish(mut self, budget: &Budget) -> Result<Safety, Stop> {
        attempt(budget, u64::MAX, |meter| self.advance(meter))?;
        let listed = (0..self.parents.len() as u32).map(|marking| self.markings[marking].to_vec());
        Ok(self.answer.take().unwrap_or_else(|| Safety::Safe(Evidence::Markings(listed.collect()))))
    }

    /// Adds the successors, unless one of them has a second token on a place.
    fn expand(&mut self, current: u32, enabled: Vec<u32>) -> Option<Safety> {
        let Self { stepper, markings, parents, .. } = self;
        for t in enabled {
            match fire(&stepper.net.transitions[t as usize], &markings[current]) {
                Ok(next) if markings.intern(&next) as usize == parents.len() => {
                    parents.push((current, t))
                }
                Ok(_) => {}
                Err(place) => {
                    let (mut run, mut marking) = (vec![t], current);
                    while marking != 0 {
                        run.push(parents[marking as usize].1);
                        marking = parents[marking as usize].0;
                    }
                    run.reverse();
                    return Some(Safety::Unsafe { run, place });
                }
            }
        }
        None
    }
}

/// The next marking, or the place that gets a second token.
fn fire(t: &Transition, marking: &[u32]) -> Result<Vec<u32>, u32> {
    let mut next = marking.to_vec();
    next.retain(|place| t.inputs.binary_search_by_key(place, |input| input.0).is_err());
    for &(place, count) in &t.outputs {
        match next.binary_search(&place) {
            Err(position) if count == 1 => next.insert(position, place),
            _ => return Err(place),
        }
    }
    Ok(next)
}

struct Stepper<'a> {
    net: &'a Net,
    initial: Vec<u32>,
    /// Transitions by their first input; the last entry has those without inputs.
    watchers: Vec<Vec<u32>>,
}

impl<'a> Stepper<'a> {
    fn new(net: &'a Net) -> Self {
        let mut watchers = vec![Vec::new(); net.places.len() + 1];
        for (t, number) in net.transitions.iter().zip(0..) {
            watchers[t.inputs.first().map_or(net.places.len(), |input| input.0 as usize)]
                .push(number);
        }
        Self { net, initial: net.initial.iter().map(|&(place, _)| place).collect(), watchers }
    }

    fn enabled(&self, marking: &[u32]) -> Vec<u32> {
        let places = marking.iter().map(|&place| place as usize).chain([self.net.places.len()]);
        let has =
            |&(place, count): &(u32, u32)| count == 1 && marking.binary_search(&place).is_ok();
        let candidates = places.flat_map(|place| &self.watchers[place]).copied();
        candidates.filter(|&t| self.net.transitions[t as usize].inputs.iter().all(has)).collect()
    }

    /// Pseudo-random runs. Each favours some transitions throughout, so tokens can pile up.
    fn walk(&self, budget: &Budget) -> Result<Option<Safety>, Stop> {
        let noise =
            |seed: (u64, u64)| std::hash::BuildHasher::hash_one(&rustc_hash::FxBuildHasher, seed);
        let length = 4 * self.net.transitions.len().min(1_000) as u64;
        for walk in 0..SAFETY_WALKS.min(SAFETY_STEPS / length.max(1)) {
            let (mut marking, mut run) = (self.initial.clone(), Vec::new());
            for step in 0..length {
                budget.tick()?;
                let appeal = |&t: &u32| {
                    let habit = noise((noise((walk, t.into())), 0)) % 1024;
                    habit * (walk % 3) + noise((noise((walk, step)), t.into())) % 1024
                };
                let Some(t) = self.enabled(&marking).into_iter().max_by_key(appeal) else { break };
                run.push(t);
                match fire(&self.net.transitions[t as usize], &marking) {
                    Ok(next) => marking = next,
                    Err(place) => {
                        return Ok(Some(Safety::Unsafe { run: self.causes(&run, place), place }));
                    }
                }
            }
        }
        Ok(None)
    }

    /// The steps of the run that its last step and the place's earlier token depend on.
    fn causes(&self, run: &[u32], place: u32) -> Vec<u32> {
        let mut needed = vec![false; self.net.places.len()];
        needed[place as usize] = true;
        let mut kept = Vec::new();
        for &number in run.iter().rev() {
            let t = &self.net.transitions[number as usize];
            if t.outputs.iter().any(|&(output, _)| needed[output as usize]) {
                if !kept.is_empty() {
                    t.outputs.iter().for_each(|&(output, _)| needed[output as usize] = false);
                }
                t.inputs.iter().for_each(|&(input, _)| needed[input as usize] = true);
                kept.push(number);
            }
        }
        kept.reverse();
        kept
    }
}
