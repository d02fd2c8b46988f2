//! `holds` because the left net, watched by the right one's classes, never shows a fault.

use std::collections::BTreeMap;

use super::states::{FINISH, SILENT};
use super::{Checked, Monitor, Observed, Quotient, States, quotient};
use crate::firing::tokens;
use crate::model::{Bag, Net, Transition};
use crate::reachability::{self, Atom, Formula};
use crate::{Rule, sets};

pub fn verify(nets: [&Net; 2], observed: Observed, proof: &Monitor) -> Checked {
    let weight = |place: u32| u128::from(*proof.weights.get(place as usize).unwrap_or(&0));
    let weigh = |bag: &Bag| bag.iter().map(|&(p, n)| weight(p) * u128::from(n)).sum::<u128>();
    for t in nets[0].transitions.iter().filter(|_| observed == Observed::Divergences) {
        let settles = t.label.is_some() || weigh(&t.outputs) < weigh(&t.inputs);
        require!(settles, "monitor-weights", "a silent transition does not lower the weight");
    }
    let (net, fault) = product(nets, &proof.right)?;
    reachability::verify(&net, &fault, &proof.facts, &sets::work())
}

/// The left net with a place for each right class, and the formula of its faults.
pub fn product(nets @ [left, _]: [&Net; 2], right: &Quotient) -> Checked<(Net, Formula)> {
    let (first, room, work) = (left.places.len() as u32, sets::room(), sets::work());
    let [States { events, .. }, states] = States::of(nets, Observed::Failures, &work)?;
    // For each event: the left transitions, and the steps between the places of classes.
    let mut uses = BTreeMap::from([SILENT, FINISH].map(|event| (event, (vec![], vec![]))));
    for (t, event) in left.transitions.iter().zip(events) {
        uses.entry(event).or_default().0.push(t);
    }
    for (edges, from) in quotient::graph(states, right)?.iter().zip(first..) {
        room.spend(32 * edges.len())?;
        edges.iter().for_each(|&(e, to)| uses.entry(e).or_default().1.push((from, first + to)));
    }
    let with = |bag: &Bag, place: Option<u32>| [bag, place.map(|p| (p, 1)).as_slice()].concat();
    let classes = right.classes.iter().max().map_or(0, |last| last + 1);
    let places = vec![String::new(); (first + classes) as usize];
    let initial = with(&left.initial, Some(first + right.classes[0]));
    let mut net = Net { places, initial, ..Net::default() };
    room.spend(left.finals.len().saturating_mul(32 * left.places.len()))?;
    let exactly = |end: &Bag| {
        let at_most =
            |p: u32| Formula::Atom(Atom { weights: vec![(p, 1)], bound: tokens(end, p).into() });
        Formula::All([Formula::covers(end)].into_iter().chain((0..first).map(at_most)).collect())
    };
    let (mut faults, mut refusals, mut stable) = (Vec::new(), Vec::new(), Formula::All(Vec::new()));
    for (event, (transitions, steps)) in uses {
        let watched = if event == SILENT { vec![None] } else { steps.iter().map(Some).collect() };
        for (t, step) in transitions.iter().flat_map(|t| watched.iter().map(move |step| (t, step)))
        {
            room.spend(32 + t.name.len() + 2 * (t.inputs.len() + t.outputs.len()))?;
            let (inputs, outputs) =
                (with(&t.inputs, step.map(|s| s.0)), with(&t.outputs, step.map(|s| s.1)));
            net.transitions.push(Transition { name: t.name.clone(), label: None, inputs, outputs });
        }
        let ends = left.finals.iter().filter(|_| event == FINISH).map(exactly);
        let covered = transitions.iter().map(|t| Formula::covers(&t.inputs));
        let can = Formula::Any(covered.chain(ends).collect());
        let offered =
            Formula::Any(steps.iter().map(|&(from, _)| Formula::at_least(from, 1)).collect());
        let (Some(cannot), Some(barred)) = (can.negated(), offered.negated()) else {
            reject!(Rule::LIMIT, "a weight is too large")
        };
        refusals.push(Formula::All(vec![offered, cannot.clone()]));
        match event {
            SILENT => stable = cannot,
            _ => faults.push(Formula::All(vec![can, barred])),
        }
    }
    faults.push(Formula::All(vec![stable, Formula::Any(refusals)]));
    Ok((net, Formula::Any(faults)))
}
