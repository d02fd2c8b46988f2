//! `holds` because the left net, watched by the right one's classes, never shows a fault.

use std::collections::BTreeMap;

use super::states::{Edge, FINISH, SILENT};
use super::{Monitor, Observed, States, quotient};
use crate::Rejection;
use crate::firing::tokens;
use crate::meter::Meter;
use crate::model::{Bag, Net, Transition};
use crate::reachability::{self, Atom, Formula};

pub fn verify(
    nets: [&Net; 2],
    observed: Observed,
    proof: &Monitor,
    work: &Meter,
) -> Result<(), Rejection> {
    let weight =
        |place: u32| proof.weights.get(place as usize).map_or(0, |&weight| u128::from(weight));
    let weigh =
        |bag: &Bag| bag.iter().map(|&(place, n)| weight(place) * u128::from(n)).sum::<u128>();
    let settles = nets[0]
        .transitions
        .iter()
        .all(|t| t.label.is_some() || weigh(&t.outputs) < weigh(&t.inputs));
    require!(
        observed != Observed::Divergences || settles,
        "monitor-weights",
        "a silent transition does not lower the weight"
    );
    let (net, fault) = product(nets, &proof.right, work)?;
    reachability::verify(&net, &fault, &proof.facts, work)
}

/// The left net with a place for each right class, and the formula of its faults.
pub fn product(
    nets: [&Net; 2],
    right: &super::Quotient,
    work: &Meter,
) -> Result<(Net, Formula), Rejection> {
    let ([States { events, .. }, states], left) =
        (States::of(nets, Observed::Failures, work)?, nets[0]);
    let (first, room) = (left.places.len() as u32, crate::sets::room());
    let graph = quotient::graph(states, right)?;
    // For each event: the left transitions, and the steps between the places of classes.
    let mut uses: BTreeMap<u32, (Vec<&Transition>, Vec<Edge>)> =
        [SILENT, FINISH].map(|event| (event, Default::default())).into();
    left.transitions
        .iter()
        .zip(events)
        .for_each(|(t, event)| uses.entry(event).or_default().0.push(t));
    for (edges, from) in graph.iter().zip(first..) {
        edges
            .iter()
            .for_each(|&(event, to)| uses.entry(event).or_default().1.push((from, first + to)));
    }
    let with = |bag: &Bag, place: Option<u32>| {
        bag.iter().copied().chain(place.map(|place| (place, 1))).collect()
    };
    let classes = right.classes.iter().max().map_or(0, |last| last + 1);
    let places = vec![String::new(); (first + classes) as usize];
    let mut net = Net {
        places,
        initial: with(&left.initial, Some(first + right.classes[0])),
        ..Net::default()
    };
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
        let can = Formula::Any(
            transitions.iter().map(|t| Formula::covers(&t.inputs)).chain(ends).collect(),
        );
        let offered =
            Formula::Any(steps.iter().map(|&(from, _)| Formula::at_least(from, 1)).collect());
        let (Some(cannot), Some(barred)) = (can.negated(), offered.negated()) else {
            reject!(crate::Rule::LIMIT, "a weight is too large")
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
