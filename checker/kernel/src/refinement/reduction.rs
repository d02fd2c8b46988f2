//! Claims that follow from other claims.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::failures::{Observed, verify_pairs};
use super::{Abstraction, Ignoring, Inclusion, Part, Semantics, Via};
use super::{embedding, facts, indexed, invariant, simulation, substitution};
use crate::meter::Meter;
use crate::model::{Net, Transition};
use crate::rejection::at;
use crate::{Rejection, Rule, safety, sets};

/// Each level may keep a copy of both nets.
const MAX_DEPTH: u32 = 12;

/// Every accepted run of `left` is matched by `right`.
#[derive(Clone, Copy)]
pub(super) struct Obligation<'a> {
    pub left: Side<'a>,
    pub right: Side<'a>,
    pub semantics: Semantics,
    pub prefixes: bool,
    /// The number of reductions between the statement and this claim.
    pub depth: u32,
}

/// A valid net, and whether it is known to be safe.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub net: &'a Net,
    pub safe: bool,
}

impl<'a> Side<'a> {
    /// A net that the evidence supplies or describes.
    fn checked(net: &'a Net, safety: &Option<safety::Evidence>) -> Result<Self, Rejection> {
        net.validate().map_err(|cause| Rejection::new("model", cause))?;
        safety.as_ref().map(|evidence| safety::verify(net, evidence)).transpose()?;
        Ok(Self { net, safe: safety.is_some() })
    }
}

pub(super) fn holds(claim: Obligation, proof: &Inclusion, work: &Meter) -> Result<(), Rejection> {
    require!(claim.depth <= MAX_DEPTH, Rule::LIMIT, "reductions nest more than {MAX_DEPTH} deep");
    work.spend(16 * (size(claim.left.net) + size(claim.right.net)))?;
    let inner = Obligation { depth: claim.depth + 1, ..claim };
    match proof {
        Inclusion::Embedding(map) => indexed(claim, |goal| embedding::verify(goal, map)),
        Inclusion::Invariant(proof) => indexed(claim, |goal| invariant::verify(goal, proof)),
        Inclusion::Simulation(proof) => simulation::verify(
            [claim.left.net, claim.right.net],
            claim.semantics,
            claim.prefixes,
            proof,
            work,
        ),
        Inclusion::Extension(proof) => facts::extension(claim, proof, work),
        Inclusion::Sequential(proof) => facts::sequential(inner, proof, work),
        Inclusion::Pairs(proof) => {
            // A net of one token orders all its actions.
            let enough = if claim.left.net.has_one_token() {
                Semantics::Refinement
            } else {
                Semantics::Traces
            };
            let fits = claim.prefixes && claim.semantics >= enough;
            require!(fits, "semantics", "pairs prove no more than `{enough}` with prefixes");
            verify_pairs([claim.left.net, claim.right.net], Observed::Traces, proof, work)
        }
        Inclusion::Via(proof) => via(inner, proof, work),
        Inclusion::Parts(proofs) => parts(inner, proofs, work),
        Inclusion::Ignoring(proof) => ignoring(inner, proof, work),
        Inclusion::Substitution(proof) => substitution::verify(inner, proof, work),
    }
}

fn via(claim: Obligation, proof: &Via, work: &Meter) -> Result<(), Rejection> {
    let middle = Side::checked(&proof.net, &proof.safety)?;
    holds(Obligation { right: middle, ..claim }, &proof.first, work)?;
    holds(Obligation { left: middle, ..claim }, &proof.second, work)
}

fn parts(claim: Obligation, parts: &[Part], work: &Meter) -> Result<(), Rejection> {
    let (left, right) = (claim.left.net, claim.right.net);
    require!(claim.semantics != Semantics::Pomsets, "semantics", "parts do not prove `pomsets`");
    let known = labels(left).is_subset(&labels(right));
    require!(known, "parts-labels", "the left net has a label that the right one lacks");
    let label_bytes = left.transitions.iter().flat_map(|t| &t.label).map(String::len).sum();
    let mut left = left.clone();
    for (number, (part, net)) in parts.iter().zip(split(right, parts)?).enumerate() {
        work.spend(label_bytes)?;
        let shown = labels(&net);
        hide(&mut left, claim.left.net, |label| !shown.contains(label));
        let (left, right) = (Side { net: &left, ..claim.left }, Side::checked(&net, &part.safety)?);
        holds(Obligation { left, right, ..claim }, &part.proof, work)
            .map_err(|rejection| rejection.within(format!("part {number}")))?;
    }
    Ok(())
}

/// The net of each part: its places, and the transitions with an arc to or from one of them.
fn split(net: &Net, parts: &[Part]) -> Result<Vec<Net>, Rejection> {
    let mut all: Vec<u32> = parts.iter().flat_map(|part| &part.places).copied().collect();
    all.sort();
    let partition = !parts.is_empty() && all.into_iter().eq(0..net.places.len() as u32);
    require!(partition, "parts-places", "each place must be in exactly one part");
    let (mut nets, mut homes) = (vec![Net::default(); parts.len()], vec![(0, 0); net.places.len()]);
    for (number, (part, own)) in parts.iter().zip(&mut nets).enumerate() {
        require!(sets::is_set(&part.places), "sorted", "part {number} is not in rising order");
        for (&place, position) in part.places.iter().zip(0..) {
            homes[place as usize] = (number, position);
            own.places.push(position.to_string());
        }
        own.finals.extend(net.finals.first().map(|_| Vec::new()));
    }
    let locate = |&(place, count): &(u32, u32)| {
        let (part, position) = homes[place as usize];
        (part, (position, count))
    };
    net.initial.iter().map(locate).for_each(|(part, entry)| nets[part].initial.push(entry));
    for (part, entry) in net.finals.iter().take(1).flatten().map(locate) {
        nets[part].finals[0].push(entry);
    }

    // By label, the one part of its transitions so far, if they have just one.
    let (mut owners, room) = (HashMap::new(), sets::room());
    for (number, u) in net.transitions.iter().enumerate() {
        let mut arcs = BTreeMap::<usize, (Vec<_>, Vec<_>)>::new();
        u.inputs.iter().map(locate).for_each(|(part, a)| arcs.entry(part).or_default().0.push(a));
        u.outputs.iter().map(locate).for_each(|(part, a)| arcs.entry(part).or_default().1.push(a));
        let owner = arcs.keys().next().copied().filter(|_| arcs.len() == 1);
        let agreed = match &u.label {
            None => arcs.len() <= 1,
            Some(label) => owners.insert(label, owner).is_none_or(|o| o.is_some() && o == owner),
        };
        require!(agreed, "parts-shared", "transition {number} or its label crosses parts");
        for (part, (inputs, outputs)) in arcs {
            room.spend(u.label.as_ref().map_or(0, String::len))?;
            let (name, label) = (number.to_string(), u.label.clone());
            nets[part].transitions.push(Transition { name, label, inputs, outputs });
        }
    }
    Ok(nets)
}

fn ignoring(claim: Obligation, proof: &Ignoring, work: &Meter) -> Result<(), Rejection> {
    let (right, trap) = (claim.right.net, &proof.trap);
    require!(claim.semantics == Semantics::Traces, "semantics", "ignoring proves `traces` only");
    require!(sets::is_set(trap), "sorted", "the trap is not in rising order");
    trap.last().map(|&place| at(&right.places, place, "place")).transpose()?;
    let meets = |bag: &[(u32, u32)]| bag.iter().any(|&(place, _)| sets::has(trap, place));
    let refilled = right.transitions.iter().all(|u| !meets(&u.inputs) || meets(&u.outputs));
    require!(meets(&right.initial) && refilled, "ignoring-trap", "the places may all be empty");

    let mut loops = HashMap::<&str, HashSet<u32>>::new();
    for u in right.transitions.iter().filter(|u| u.inputs == u.outputs && meets(&u.inputs)) {
        if let (Some(label), &[(place, 1)]) = (&u.label, &u.inputs[..]) {
            loops.entry(label).or_default().insert(place);
        }
    }
    let mut left = claim.left.net.clone();
    hide(&mut left, claim.left.net, |label| {
        loops.get(label).is_some_and(|on| on.len() == trap.len())
    });
    holds(Obligation { left: Side { net: &left, ..claim.left }, ..claim }, &proof.proof, work)
}

/// Hands `refute` a claim that follows from this one, and in which the left net has the same runs.
pub(super) fn abstracted(
    claim: Obligation,
    Abstraction { net, proof, safety }: &Abstraction,
    refute: impl FnOnce(Obligation) -> Result<(), Rejection>,
) -> Result<(), Rejection> {
    let (coarse, shown) = (Side::checked(net, safety)?, labels(net));
    let [left, right] = [claim.left.net, claim.right.net].map(|original| {
        let mut net = original.clone();
        hide(&mut net, original, |label| !shown.contains(label));
        net
    });
    let (left, right) = (Side { net: &left, ..claim.left }, Side { net: &right, ..claim.right });
    let claim = Obligation { right: coarse, ..claim };
    holds(Obligation { left: right, ..claim }, proof, &sets::work())?;
    refute(Obligation { left, ..claim })
}

fn labels(net: &Net) -> HashSet<&str> {
    net.transitions.iter().filter_map(|t| t.label.as_deref()).collect()
}

/// Gives a copy of a net the original's labels, without the hidden ones.
fn hide(copy: &mut Net, original: &Net, is_hidden: impl Fn(&str) -> bool) {
    for (copy, t) in copy.transitions.iter_mut().zip(&original.transitions) {
        copy.label = t.label.as_ref().filter(|label| !is_hidden(label)).cloned();
    }
}

fn size(net: &Net) -> usize {
    let arcs = net.transitions.iter().flat_map(|t| [&t.inputs, &t.outputs]);
    let bags = arcs.chain(&net.finals).map(|bag| 1 + bag.len());
    net.places.len() + bags.sum::<usize>()
}
