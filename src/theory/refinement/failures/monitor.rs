//! Where the right model is deterministic, a fault is a marking of a product net. Linear facts show
//! that none is reached, or a walk finds one; neither lists the markings of the left net.

use pomcert_kernel::model::{Bag, Net};
use pomcert_kernel::reachability::Formula;
use pomcert_kernel::refinement::failures::{
    self, Counterexample, Inclusion, Monitor, Observed, Quotient, SILENT,
};
use rustc_hash::FxHashMap;

use super::{Answer, Failures, Task};
use crate::search::facts::{Outcome, Solver};
use crate::search::meter::{Halt, Meter};
use crate::search::portfolio::{Job, Pace, resumable, stateless};
use crate::search::walks::{self, Arcs, Goal, Seeker, Walks};
use crate::theory::refinement::systems::{EMPTY, Subsets, System, is_within, reduce};
use crate::tuning::refinement::{MONITOR_AFTER, MONITOR_SIZE, WEIGHT_ROUNDS};

struct Product {
    net: Net,
    fault: Formula,
    right: Quotient,
}

pub fn start_facts<'a>(task: &'a Task<'a>) -> Option<Job<'a, Failures>> {
    if task.nets[0].has_one_token() {
        return None;
    }
    let mut state = None;
    resumable(Pace::Aside, move |meter| {
        let (solver, right, weights) = match &mut state {
            Some(state) => state,
            None => {
                let weights = if task.observed == Observed::Divergences {
                    weights(task.nets[0])
                } else {
                    Some(Vec::new())
                };
                let Some(weights) = weights else { return Ok(None) };
                let Some(Product { net, fault, right }) = Product::of(task, meter)? else {
                    return Ok(None);
                };
                state.insert((Solver::of(std::borrow::Cow::Owned(net), &fault), right, weights))
            }
        };
        let Outcome::Proved(facts) = solver.resume(meter)? else { return Ok(None) };
        Ok(Some(Ok(Inclusion::Monitor(Monitor {
            facts,
            right: right.clone(),
            weights: weights.clone(),
        }))))
    })
}

pub fn start_walks<'a>(task: &'a Task<'a>) -> Option<Job<'a, Failures>> {
    if task.nets[0].has_one_token() {
        return None;
    }
    stateless(Pace::Afresh { after: MONITOR_AFTER }, move |effort| {
        effort.attempt(|meter| walk(task, meter))
    })
}

fn walk(task: &Task, meter: &mut Meter) -> Result<Option<Answer>, Halt> {
    let Some(product) = Product::of(task, meter)? else { return Ok(None) };
    let arcs = Arcs::new(&product.net);
    let goal = Goal::meeting(&arcs, &product.fault);
    let Some(run) = Walks::new(&arcs, &goal).seek(u64::MAX, meter)? else { return Ok(None) };
    let run = walks::shorten(&arcs, &goal, run);
    // A transition of the product has the name of the left one.
    let numbers: FxHashMap<_, _> =
        task.nets[0].transitions.iter().map(|t| &t.name).zip(0..).collect();
    let run = run.iter().map(|&t| numbers[&product.net.transitions[t as usize].name]).collect();
    Ok(confirm(task, run, &mut Meter::new(meter.budget, u64::MAX))?.map(Err))
}

/// The run, with one more step if the fault is that the left net can take it.
fn confirm(
    task: &Task,
    mut run: Vec<u32>,
    meter: &mut Meter,
) -> Result<Option<Counterexample>, Halt> {
    let [mut left, right] = System::pair(task.nets, task.observed);
    let mut right = Subsets::new(right, task.observed);
    let (mut state, mut set) = (left.start, right.start(meter)?);
    for &number in &run {
        left.expand(state, meter)?;
        let Some(arc) = left.arcs(state).iter().find(|arc| arc.transition == number) else {
            return Ok(None);
        };
        (state, set) = (arc.to, right.after(set, arc.event, meter)?);
    }
    left.expand(state, meter)?;
    let offered = Vec::from_iter(left.offers(state));
    let mut is_fault =
        left.is_stable(state) && !right.acceptances(set).any(|offers| is_within(offers, &offered));
    for arc in left.arcs(state) {
        if !is_fault && right.after(set, arc.event, meter)? == EMPTY {
            run.push(arc.transition);
            is_fault = true;
        }
    }
    Ok(is_fault.then(|| Counterexample { run, ..Counterexample::default() }))
}

impl Product {
    /// `None` if the right net has many states, or its classes are not deterministic.
    fn of(task: &Task, meter: &mut Meter) -> Result<Option<Self>, Halt> {
        let [_, mut system] = System::pair(task.nets, task.observed);
        let mut next = 0;
        while (next as usize) < system.states() && system.size() <= MONITOR_SIZE {
            system.expand(next, meter)?;
            next += 1;
        }
        if system.size() > MONITOR_SIZE {
            return Ok(None);
        }
        let [(graph, reduced)] = reduce([&system], meter)?;
        let classes = || 0..graph.states() as u32;
        let is_deterministic = |class| {
            let arcs = graph.arcs(class);
            arcs.is_sorted_by(|a, b| a.event < b.event)
                && arcs.iter().all(|arc| arc.event != SILENT)
        };
        let right = reduced.evidence;
        let product =
            classes().all(is_deterministic).then(|| failures::product(task.nets, &right).ok());
        Ok(product.flatten().map(|(net, fault)| Self { net, fault, right }))
    }
}

/// Weights of places that each silent transition lowers. An offender raises its input that the
/// fewest silent transitions fill, which ends soon unless silent steps form a cycle.
fn weights(net: &Net) -> Option<Vec<u32>> {
    let silent = Vec::from_iter(net.transitions.iter().filter(|t| t.label.is_none()));
    let mut fillers = vec![0; net.places.len()];
    silent.iter().flat_map(|t| &t.outputs).for_each(|output| fillers[output.0 as usize] += 1);
    let mut weights = vec![0u32; net.places.len()];
    for _ in 0..WEIGHT_ROUNDS {
        let mut is_settled = true;
        for t in silent.iter().rev() {
            let weigh = |bag: &Bag| {
                bag.iter()
                    .map(|&(p, n)| u128::from(weights[p as usize]) * u128::from(n))
                    .sum::<u128>()
            };
            if let Some(excess) = weigh(&t.outputs).checked_sub(weigh(&t.inputs)) {
                let lowered = t
                    .inputs
                    .iter()
                    .filter(|&&(p, n)| n > pomcert_kernel::firing::tokens(&t.outputs, p));
                let weight =
                    &mut weights[lowered.min_by_key(|input| fillers[input.0 as usize])?.0 as usize];
                (*weight, is_settled) =
                    (weight.checked_add(u32::try_from(excess + 1).ok()?)?, false);
            }
        }
        if is_settled {
            return Some(weights);
        }
    }
    None
}
