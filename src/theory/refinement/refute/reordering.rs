//! Counterexamples that cannot be followed as they stand, since the right net has too many ways
//! to match them. Another order of the steps may fail at once, or a smaller net may fail too.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use pomcert_kernel::model::Net;
use pomcert_kernel::refinement::{Counterexample, Semantics};

use crate::error::Stop;
use crate::theory::refinement::antichain::{Finding, Search, Strategy};
use crate::theory::refinement::confirm;
use crate::theory::refinement::follow::{Fate, Follower};
use crate::theory::refinement::right::Policy;
use crate::theory::refinement::structure::quotient::Quotient;
use crate::theory::refinement::structure::showing;
use crate::theory::refinement::task::{Answer, Claim, Effort, Origin, Task};
use crate::tuning::refinement::{MAX_FOLDS, MAX_ORDERS};

/// Confirms a run at which the narrowest search fails.
pub fn refute(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    let Some((run, stuck)) = suspect(claim, effort)? else { return Ok(None) };
    Ok(confirm_any(claim, &run, stuck, effort)?.map(Answer::FailsShortly))
}

/// The counterexample, if some order of the run is one, in the right net or in a folded one.
pub fn confirm_any(
    claim: Claim,
    run: &[u32],
    stuck: Option<usize>,
    effort: Effort,
) -> Result<Option<Counterexample>, Stop> {
    let folds = folds(claim, effort)?;
    for run in orders(claim.left, run, stuck) {
        for fold in &folds {
            if let Some(found) = confirm::in_quotient(fold, claim, (&run, &[]), effort)? {
                return Ok(Some(found));
            }
        }
        if let Some(found) = confirm::run(claim, &run, &[], effort)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// A run, and the step at which the right net is stuck, unless it only cannot finish.
type Suspect = (Vec<u32>, Option<usize>);

/// A run that the right net fails if it keeps to one configuration.
fn suspect(claim: Claim, effort: Effort) -> Result<Option<Suspect>, Stop> {
    let policy = Policy { width: 1, ..Policy::literal(None) };
    let probe = claim.semantics == Semantics::Traces;
    let strategy = Strategy { policy, probe, ..Strategy::exact(claim.semantics) };
    let task = Task::new(claim, Origin::Derived);
    effort.attempt(|meter| {
        let Finding::Unmatched(run, taken) = Search::new(task.goal(), strategy).run(meter)? else {
            return Ok(None);
        };
        let (fate, _) = Follower::new(task.goal(), policy).follow(&run, &taken, meter)?;
        Ok(Some((run, if let Fate::Stuck(step) = fate { Some(step) } else { None })))
    })
}

/// The right net with its equal threads laid over each other. Threads that differ may be equal in
/// their repeated labels, or in those that are repeated equally often.
fn folds(claim: Claim, effort: Effort) -> Result<Vec<Quotient>, Stop> {
    let mut counts = BTreeMap::<&str, usize>::new();
    claim
        .right
        .transitions
        .iter()
        .flat_map(|t| &t.label)
        .for_each(|l| *counts.entry(l).or_default() += 1);
    let repeats: BTreeSet<usize> = counts.values().copied().filter(|&count| count > 1).collect();
    let ranges =
        [1..=usize::MAX, 2..=usize::MAX].into_iter().chain(repeats.iter().rev().map(|&n| n..=n));
    let (mut folds, mut tried) = (Vec::new(), Vec::new());
    for range in ranges.take(if repeats.is_empty() { 0 } else { MAX_FOLDS }) {
        let shown: Vec<bool> = counts.values().map(|count| range.contains(count)).collect();
        if tried.contains(&shown) {
            continue;
        }
        tried.push(shown);
        let net = showing(claim.right, |label| range.contains(&counts[label]));
        folds.extend(effort.attempt(|meter| Quotient::folded(&net, claim.prefixes, meter))?);
    }
    Ok(folds)
}

/// Orders of the run that get to one action as soon as they can: to the one at which the search
/// was stuck, and to the earliest of each label, the last to appear first.
fn orders(net: &Net, run: &[u32], stuck: Option<usize>) -> Vec<Vec<u32>> {
    let causes = causes(net, run);
    let (mut depths, mut earliest) = (Vec::<usize>::new(), BTreeMap::new());
    for (step, &t) in run.iter().enumerate() {
        let label = net.transitions[t as usize].label.as_ref();
        let depth = causes[step].iter().map(|&cause| depths[cause]).max().unwrap_or(0);
        depths.push(depth + usize::from(label.is_some()));
        if let Some(label) = label {
            let best = earliest.entry(label).or_insert((depth, step));
            *best = (depth, step).min(*best);
        }
    }
    let mut targets: Vec<usize> = earliest.into_values().map(|(_, step)| step).collect();
    targets.sort_unstable_by(|a, b| b.cmp(a));
    let mut orders = Vec::new();
    for target in stuck.into_iter().chain(targets).take(MAX_ORDERS) {
        let mut needed = vec![false; run.len()];
        needed[target] = true;
        for step in (0..=target).rev() {
            if needed[step] {
                causes[step].iter().for_each(|&cause| needed[cause] = true);
            }
        }
        let mut steps: Vec<usize> = (0..run.len()).collect();
        steps.sort_by_key(|&step| !needed[step]);
        let order: Vec<u32> = steps.into_iter().map(|step| run[step]).collect();
        if !orders.contains(&order) {
            orders.push(order);
        }
    }
    orders.extend((!orders.iter().any(|order| order == run)).then(|| run.to_vec()));
    orders
}

/// For each step, those that put the tokens it takes, if it takes the oldest.
fn causes(net: &Net, run: &[u32]) -> Vec<Vec<usize>> {
    let mut tokens = vec![VecDeque::<(Option<usize>, u32)>::new(); net.places.len()];
    net.initial.iter().for_each(|&(place, count)| tokens[place as usize].push_back((None, count)));
    let mut causes = vec![Vec::new(); run.len()];
    for (step, t) in run.iter().map(|&t| &net.transitions[t as usize]).enumerate() {
        for &(place, mut due) in &t.inputs {
            let tokens = &mut tokens[place as usize];
            while due > 0
                && let Some((cause, count)) = tokens.pop_front()
            {
                causes[step].extend(cause);
                if count > due {
                    tokens.push_front((cause, count - due));
                }
                due = due.saturating_sub(count);
            }
        }
        t.outputs
            .iter()
            .for_each(|&(place, count)| tokens[place as usize].push_back((Some(step), count)));
    }
    causes
}
