//! Makes a counterexample short, within a fixed amount of work.

use pomcert_kernel::refinement::{Counterexample, Semantics};

use super::antichain::{Finding, Search, Strategy};
use super::follow::Fate;
use super::net::{Goal, Net};
use super::witness::Witness;
use crate::error::Stop;
use crate::search::budget::Budget;
use crate::search::meter::{Halt, Meter, attempt};
use crate::search::pool::Pool;
use crate::tuning::refinement::SHORTEN_QUOTA;

/// Also returns whether no run with fewer actions fails.
pub fn shorten(
    goal: Goal,
    mut found: Counterexample,
    budget: &Budget,
) -> Result<(Counterexample, bool), Stop> {
    let actions = |run: &[u32]| run.iter().filter(|&&t| !goal.left[t].is_silent()).count();
    let search = |probe| {
        let strategy = Strategy { probe, shortest: true, ..Strategy::exact(goal.semantics) };
        attempt(budget, SHORTEN_QUOTA, |meter| Search::new(goal, strategy).run(meter))
    };
    let mut finding = search(false)?;
    // The search may lack some of the right net's replies, which makes a run fail sooner.
    let least = if let Some(Finding::Unmatched(run, _)) = &finding { actions(run) } else { 0 };
    let probes_differ = goal.prefixes || goal.semantics == Semantics::Traces;
    if finding.is_none() && probes_differ && actions(&found.run) > 1 {
        finding = search(true)?;
    }
    if let Some(Finding::Unmatched(run, taken)) = finding
        && actions(&run) < actions(&found.run)
    {
        if goal.right.is_safe() {
            found = Counterexample { run, taken, ..Counterexample::default() };
        } else {
            let confirm = |meter: &mut Meter| {
                Witness::new(goal, found.cap.unwrap_or(1)).confirm(&run, &taken, meter)
            };
            found = attempt(budget, 4 * SHORTEN_QUOTA, confirm)?.flatten().map_or(found, |f| f.0);
        }
    }
    attempt(budget, 4 * SHORTEN_QUOTA, |meter| cut(goal, &mut found, meter))?;
    let is_shortest = actions(&found.run) <= least;
    Ok((found, is_shortest))
}

/// Takes out loops and, under prefixes, steps that the failure does not need. The run is a
/// counterexample at every moment.
fn cut(goal: Goal, found: &mut Counterexample, meter: &mut Meter) -> Result<(), Halt> {
    let (mut witness, mut start) = (Witness::new(goal, found.cap.unwrap_or(1)), 0);
    'shorter: while start < found.run.len() {
        for candidate in omissions(goal, &found.run, start, meter)? {
            if let Some((shorter, fate)) = witness.confirm(&candidate, &[], meter)? {
                *found = shorter;
                if let (Fate::Stuck(step), true) = (fate, goal.prefixes) {
                    found.run.truncate(step + 1);
                    found.taken.truncate(step + 1);
                }
                continue 'shorter;
            }
        }
        start += 1;
    }
    Ok(())
}

/// Accepted runs that leave out the step at `start`, and more.
fn omissions(
    goal: Goal,
    run: &[u32],
    start: usize,
    meter: &mut Meter,
) -> Result<Vec<Vec<u32>>, Halt> {
    let net = goal.left;
    let (mut marking, mut markings) = (net.start.clone(), Pool::default());
    let mut visited = vec![markings.intern(&marking)];
    for &t in run {
        net[t].fire(&mut marking);
        meter.spend(8 + marking.len())?;
        visited.push(markings.intern(&marking));
    }
    let (before, here) = (&run[..start], &markings[visited[start]]);
    let returns = (start + 1..visited.len()).rev().filter(|&end| visited[end] == visited[start]);
    let mut runs: Vec<_> = returns.take(4).map(|end| [before, &run[end..]].concat()).collect();
    // A silent alternative to the step, as for an optional action; or, under prefixes, none.
    let step = &net[run[start]];
    let rivals = step.inputs.iter().take(1).flat_map(|&place| &net.consumers[place as usize]);
    let skips =
        rivals.filter(|&&t| t != run[start] && net[t].is_silent() && net[t].is_enabled(here));
    let skips = skips.map(|&t| vec![t]).chain(goal.prefixes.then(Vec::new));
    for skip in skips.take(4) {
        let (rest, end) = replay(net, here, skip.iter().chain(&run[start + 1..]));
        let weight =
            |run: &[u32]| (run.iter().filter(|&&t| !net[t].is_silent()).count(), run.len());
        if (goal.prefixes || net.is_final(&end)) && weight(&rest) < weight(&run[start..]) {
            runs.push([before, &rest].concat());
        }
    }
    Ok(runs)
}

/// Fires those of the transitions that are enabled in their turn.
fn replay<'a>(net: &Net, from: &[u32], run: impl Iterator<Item = &'a u32>) -> (Vec<u32>, Vec<u32>) {
    let (mut fired, mut marking) = (Vec::new(), from.to_vec());
    for &t in run {
        if net[t].is_enabled(&marking) {
            net[t].fire(&mut marking);
            fired.push(t);
        }
    }
    (fired, marking)
}
