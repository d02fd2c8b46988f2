//! Extends the actions of a run of a part to a complete run of the whole net.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use pomcert_kernel::model::{Bag, Net};

use crate::search::meter::{Halt, Meter};
use crate::theory::refinement::structure::bags::Arcs;

/// Fires the transitions in turn, each after the fewest other actions, and then finishes. The net
/// must be one that was read as an expression.
pub fn run_through(
    net: &Net,
    actions: &[u32],
    meter: &mut Meter,
) -> Result<Option<Vec<u32>>, Halt> {
    let arcs = Arcs::of(net);
    let mut marking: BTreeSet<u32> = net.initial.iter().map(|entry| entry.0).collect();
    let (mut run, Some(end)) = (Vec::new(), net.finals.first()) else { return Ok(None) };
    for action in actions.iter().copied().map(Some).chain([None]) {
        let goal = action.map_or(end, |t| &net.transitions[t as usize].inputs);
        let Some(way) = way(net, &arcs, &marking, goal, meter)? else { return Ok(None) };
        for number in way.into_iter().chain(action) {
            let t = &net.transitions[number as usize];
            if !t.inputs.iter().all(|entry| marking.remove(&entry.0))
                || !t.outputs.iter().all(|entry| marking.insert(entry.0))
            {
                return Ok(None);
            }
            run.push(number);
        }
    }
    Ok(marking.into_iter().eq(end.iter().map(|entry| entry.0)).then_some(run))
}

/// Transitions that mark the goal if no two of them need the same token. In blocks, none do.
fn way(
    net: &Net,
    arcs: &Arcs,
    marking: &BTreeSet<u32>,
    goal: &Bag,
    meter: &mut Meter,
) -> Result<Option<Vec<u32>>, Halt> {
    let mut wanted = goal.iter().filter(|entry| !marking.contains(&entry.0)).count();
    if wanted == 0 {
        return Ok(Some(Vec::new()));
    }
    meter.spend(net.places.len() + net.transitions.len())?;
    let mut missing: Vec<usize> = net.transitions.iter().map(|t| t.inputs.len()).collect();
    // For each place that is reached, the position in `fired` of what marks it, if anything must.
    let (mut causes, mut fired) = (vec![None; net.places.len()], Vec::new());
    let mut queue: BinaryHeap<_> =
        marking.iter().map(|&place| Reverse(((0, 0), place, None))).collect();
    while wanted > 0 {
        let Some(Reverse(((actions, steps), place, cause))) = queue.pop() else { return Ok(None) };
        if causes[place as usize].is_some() {
            continue;
        }
        causes[place as usize] = Some(cause);
        wanted -= usize::from(cause.is_some() && goal.binary_search(&(place, 1)).is_ok());
        for &number in &arcs.consumers[place as usize] {
            meter.spend(16)?;
            missing[number as usize] -= 1;
            if missing[number as usize] == 0 {
                let t = &net.transitions[number as usize];
                let cost = (actions + u32::from(t.label.is_some()), steps + 1u32);
                queue.extend(
                    t.outputs.iter().map(|entry| Reverse((cost, entry.0, Some(fired.len())))),
                );
                fired.push(number);
            }
        }
    }
    let (mut needed, mut pending) = (BTreeSet::new(), vec![goal]);
    while let Some(bag) = pending.pop() {
        let causes = bag.iter().filter_map(|entry| causes[entry.0 as usize].flatten());
        let new = causes.filter(|&position| needed.insert(position));
        pending.extend(new.map(|position| &net.transitions[fired[position] as usize].inputs));
    }
    Ok(Some(needed.into_iter().map(|position| fired[position]).collect()))
}
