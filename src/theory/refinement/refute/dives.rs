//! Looks for a counterexample depth first.
//!
//! The left net runs in a product with the right one's automaton, and the search heads for a marking
//! at which the automaton holds it back. Unlike a walk it visits no marking twice, so it finds a
//! fault that lies behind many choices of which one each is right.

use pomcert_kernel::reachability::Formula;
use pomcert_kernel::refinement::stuck;
use pomcert_kernel::sets;

use super::walks::Walker;
use crate::error::Stop;
use crate::search::meter::{Halt, Meter};
use crate::search::walks::{Arcs, Dive, Goal, Seeker, shorten};
use crate::theory::refinement::structure::product::Product;
use crate::theory::refinement::structure::{automaton, labels};
use crate::theory::refinement::task::{Answer, Claim, Effort, Job, Origin, Task, late};
use crate::tuning::refinement::{FACTS_SETUP, FIRST_DIVE_QUOTA};

pub fn start<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    late(task, refute).filter(|_| task.origin == Origin::Stated)
}

fn refute(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    effort.attempt(|meter| {
        let Some(run) = held_back(claim, meter)? else { return Ok(None) };
        Walker::new(&Task::new(claim, Origin::Derived)).fail_after(run, meter)
    })
}

/// A run of the left net after which the right one cannot follow some action, or cannot finish.
fn held_back(claim: Claim, meter: &mut Meter) -> Result<Option<Vec<u32>>, Halt> {
    let Claim { left, right, prefixes, .. } = claim;
    meter.spend((FACTS_SETUP * claim.size()) as usize)?;
    let automaton = automaton::determinised(right, &labels(left), prefixes, meter)?;
    let Some(Product { net, copies, .. }) =
        automaton.and_then(|a| Product::new(left, &a, prefixes))
    else {
        return Ok(None);
    };
    let Ok(formula) = stuck([left, &net], prefixes, &copies, &sets::work()) else {
        return Ok(None);
    };
    meter.spend(FACTS_SETUP as usize * net.transitions.len())?;
    let arcs = Arcs::new(&net);
    let Some(run) = reach(&arcs, formula, meter)? else { return Ok(None) };
    let originals = (0..).zip(&copies).flat_map(|(t, copies)| copies.iter().map(move |_| t));
    let originals: Vec<u32> = originals.collect();
    Ok(Some(run.into_iter().map(|u| originals[u as usize]).collect()))
}

/// Dives for each case of the formula in turn, in rounds of growing patience. Few steps lead
/// towards one case, and nearly all towards some.
fn reach(arcs: &Arcs, formula: Formula, meter: &mut Meter) -> Result<Option<Vec<u32>>, Halt> {
    let Formula::Any(mut cases) = formula else { return Ok(None) };
    // A silent transition is never held back.
    let never = Formula::Any(Vec::new());
    cases.retain(|case| !matches!(case, Formula::All(parts) if parts.contains(&never)));
    let mut patience = FIRST_DIVE_QUOTA;
    while !cases.is_empty() {
        for case in std::mem::take(&mut cases) {
            meter.spend(8 * (arcs.places() + arcs.transitions()))?;
            let goal = Goal::meeting(arcs, &case);
            let mut dive = Dive::new(arcs, &goal);
            if let Some(run) = dive.seek(patience, meter)? {
                return Ok(Some(shorten(arcs, &goal, run)));
            }
            cases.extend((dive.work() >= patience).then_some(case));
        }
        patience *= 4;
    }
    Ok(None)
}
