//! An order that the other side needs among a counterexample's actions: the best reason to give.

use std::collections::BTreeMap;

use pomcert_kernel::refinement::Semantics;
use rustc_hash::FxHashSet;

use super::Counterexample;
use crate::search::budget::Budget;
use crate::search::meter::{Halt, Meter, attempt};
use crate::theory::refinement::Statement;
use crate::theory::refinement::net::{Goal, Net};
use crate::theory::refinement::pomset::Pomset;
use crate::theory::refinement::right::{Policy, Replier, trace_back};
use crate::tuning::refinement::{MAX_CAUSES, RIVAL_QUOTA};

/// Two transitions of the other side. Every run with the counterexample's actions has each with the
/// first label before each with the second.
pub struct Order {
    pub first: u32,
    pub second: u32,
    /// The second label needs the first in any run.
    pub is_general: bool,
}

/// `None` if there is no such order, or none was found quickly.
pub fn find(statement: &Statement, counterexample: &Counterexample) -> Option<Order> {
    let Counterexample { net, other, run, pomset, .. } = counterexample;
    let (left, right) = Net::pair(net, other, counterexample.safe);
    let goal = Goal {
        left: &left,
        right: &right,
        semantics: Semantics::Traces,
        prefixes: statement.prefixes,
    };
    let actions: Vec<u32> = pomset.steps.iter().map(|&step| run[step]).collect();
    let budget = Budget::default();
    let arranged = attempt(&budget, RIVAL_QUOTA, |meter| arrange(goal, &actions, None, meter));
    if matches!(arranged, Ok(Some(None))) {
        return None;
    }
    if let Some(order) = missing_cause(goal, counterexample).filter(|_| right.is_safe()) {
        return Some(order);
    }
    let Ok(Some(Some(moves))) = arranged else { return None };
    let example = Pomset::of_run(other, &moves, &[]);
    let label_number = |event: usize| right[moves[example.steps[event]]].label;
    // With silent pumps, `arrange` can miss a run.
    let quota = if right.may_grow(|t| t.is_silent()) { 0 } else { RIVAL_QUOTA };
    let forced = attempt(&budget, quota, |meter| {
        for &(a, b) in &example.covers {
            let (first, second) = (&example.labels[a], &example.labels[b]);
            meter.spend(pomset.covers.len() + pomset.labels.len())?;
            let pair = Some((label_number(a), label_number(b)));
            if first != second
                && !always_before(pomset, first, second)
                && arrange(goal, &actions, pair, meter)?.is_none()
            {
                let [first, second] = [a, b].map(|event| moves[example.steps[event]]);
                return Ok(Some(Order { first, second, is_general: false }));
            }
        }
        Ok(None)
    });
    forced.ok().flatten().flatten()
}

/// An order that the arcs alone force: the one transition that can do the stuck action waits for
/// an action that the counterexample has once, but not before it.
fn missing_cause(goal: Goal, counterexample: &Counterexample) -> Option<Order> {
    let Counterexample { other, run, pomset, stuck_at, .. } = counterexample;
    let (right, label) = (goal.right, |t: u32| other.transitions[t as usize].label.as_ref());
    let &[stuck] = &right.by_label[goal.left[run[(*stuck_at)?]].label as usize][..] else {
        return None;
    };
    let second = label(stuck)?;
    let (mut pending, mut seen, mut tried) = (vec![stuck], FxHashSet::default(), 0);
    while let Some(t) = pending.pop().filter(|_| tried < MAX_CAUSES) {
        match label(t).filter(|_| t != stuck) {
            Some(first) => {
                tried += 1;
                let once = pomset.labels.iter().filter(|&label| label == first).count() == 1;
                if once && !always_before(pomset, first, second) {
                    return Some(Order { first: t, second: stuck, is_general: true });
                }
            }
            None => {
                for &place in &right[t].inputs {
                    if let &[cause] = &right.producers[place as usize][..]
                        && right.initial.binary_search(&place).is_err()
                        && cause != stuck
                        && seen.insert(cause)
                    {
                        pending.push(cause);
                    }
                }
            }
        }
    }
    None
}

fn always_before(pomset: &Pomset, first: &str, second: &str) -> bool {
    let events =
        |label| (0..pomset.labels.len()).filter(move |&event| pomset.labels[event] == label);
    events(first)
        .map(|event| pomset.after(event))
        .all(|after| events(second).all(|event| after[event]))
}

/// An accepted run of the right net with the labels of these left transitions, in any order.
/// Given a pair of labels, some `second` must come before some `first`.
fn arrange(
    goal: Goal,
    actions: &[u32],
    pair: Option<(u32, u32)>,
    meter: &mut Meter,
) -> Result<Option<Vec<u32>>, Halt> {
    let mut counts: BTreeMap<u32, (usize, u32, u32)> = BTreeMap::new();
    for (position, &t) in actions.iter().enumerate() {
        counts.entry(goal.left[t].label).or_insert((position, t, 0)).2 += 1;
    }
    // The stack takes the counterexample's own order first.
    let mut kinds: Vec<_> = counts.into_values().collect();
    kinds.sort_unstable_by(|a, b| b.cmp(a));
    let label = |kind: usize| goal.left[kinds[kind].1].label;

    let mut right = Replier::new(goal, Policy { pumps: 4, ..Policy::EXACT });
    let start = right.start(&[], meter)?;
    let (mut parents, mut seen, mut replies) =
        (vec![(0, 0), (0, start.moves)], FxHashSet::default(), Vec::new());
    let mut stack = vec![(
        1,
        start.config,
        kinds.iter().map(|kind| kind.2).collect::<Vec<_>>(),
        pair.is_none(),
    )];
    while let Some((state, config, remaining, overtaken)) = stack.pop() {
        if remaining.iter().all(|&count| count == 0) {
            let finish = if goal.prefixes { Some(0) } else { right.finish(config, meter)? };
            if let Some(finish) = finish.filter(|_| overtaken) {
                let path =
                    trace_back(state, |state| parents[state as usize]).into_iter().chain([finish]);
                return Ok(Some(path.flat_map(|moves| right.moves[moves].to_vec()).collect()));
            }
        }
        let awaits =
            |wanted: u32| (0..kinds.len()).any(|kind| label(kind) == wanted && remaining[kind] > 0);
        if !overtaken && pair.is_some_and(|(first, second)| !awaits(first) || !awaits(second)) {
            continue;
        }
        for kind in (0..kinds.len()).filter(|&kind| remaining[kind] > 0) {
            right.reply(config, &goal.left[kinds[kind].1], &[], &mut replies, meter)?;
            for reply in replies.drain(..) {
                meter.spend(32 + kinds.len())?;
                let mut rest = remaining.clone();
                rest[kind] -= 1;
                let overtaken = overtaken || pair.is_some_and(|(_, second)| label(kind) == second);
                if seen.insert((reply.config, rest.clone(), overtaken)) {
                    stack.push((parents.len() as u32, reply.config, rest, overtaken));
                    parents.push((state, reply.moves));
                }
            }
        }
    }
    Ok(None)
}
