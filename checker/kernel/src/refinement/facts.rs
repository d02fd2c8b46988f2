//! `holds` by proofs that some markings are unreachable (`spec/reachability.md`).

use super::reduction::{Obligation, holds};
use super::{Extension, Semantics, Sequential};
use crate::meter::Meter;
use crate::model::{Bag, Net, bag};
use crate::reachability::{self, Atom, Formula};
use crate::rejection::at;
use crate::{Rejection, Rule, sets};

/// The right net is the left one with more places, which never hold it back.
pub(super) fn extension(
    claim: Obligation,
    proof: &Extension,
    work: &Meter,
) -> Result<(), Rejection> {
    require!(
        claim.semantics == Semantics::Traces,
        "semantics",
        "an extension proves `traces` only"
    );
    let stuck = stuck([claim.left.net, claim.right.net], claim.prefixes, &proof.copies, work)?;
    reachability::verify(claim.right.net, &stuck, &proof.facts, work)
}

/// The left net orders all its actions, so a run with the same trace has no order that it lacks.
pub(super) fn sequential(
    claim: Obligation,
    proof: &Sequential,
    work: &Meter,
) -> Result<(), Rejection> {
    let fits = claim.semantics == Semantics::Refinement;
    require!(fits, "semantics", "a sequential net proves `refinement` only");
    reachability::verify(claim.left.net, &concurrent(claim.left.net, work)?, &proof.facts, work)?;
    holds(Obligation { semantics: Semantics::Traces, ..claim }, &proof.proof, work)
}

/// The markings of the right net at which the left one can fire or finish, and it cannot.
pub fn stuck(
    [left, right]: [&Net; 2],
    prefixes: bool,
    copies: &[Vec<u32>],
    work: &Meter,
) -> Result<Formula, Rejection> {
    let (shared, room) = (left.places.len(), sets::room());
    let own = |bag: &Bag| bag.partition_point(|&(place, _)| (place as usize) < shared);
    let extends = |bag: &Bag, part: &Bag| bag[..own(bag)] == part[..];
    let starts = extends(&right.initial, &left.initial);
    require!(starts, "extension-start", "the initial markings differ on the left net's places");
    let listed = copies.len() == left.transitions.len();
    require!(listed, "extension-copy", "each transition needs one list of copies");

    let mut cases = Vec::new();
    for (t, copies) in left.transitions.iter().zip(copies) {
        let mut blocked = vec![Formula::covers(&t.inputs)];
        for &number in copies {
            let u = at(&right.transitions, number, "transition")?;
            let label = u.label.as_ref().map_or(0, String::len);
            room.spend(8 * (1 + u.inputs.len()) + u.outputs.len() + label)?;
            let arcs = extends(&u.inputs, &t.inputs) && extends(&u.outputs, &t.outputs);
            require!(
                arcs && u.label == t.label,
                "extension-copy",
                "transition {number} is no copy"
            );
            blocked.push(Formula::lacks(&u.inputs[own(&u.inputs)..]));
        }
        cases.push(Formula::All(blocked));
    }
    if !prefixes {
        let ends = |net: &Net| {
            room.spend(net.finals.len().saturating_mul(16 * (1 + net.places.len())))?;
            let each = net.finals.iter().map(|end| exactly(end, net.places.len() as u32));
            Ok::<_, Rejection>(Formula::Any(each.collect()))
        };
        // Its weights are small, so it has a negation.
        let unfinished = ends(right)?.negated();
        cases.push(Formula::All([ends(left)?].into_iter().chain(unfinished).collect()));
    }
    work.spend(room.spent() as usize)?;
    Ok(Formula::Any(cases))
}

/// The first `places` places hold the bag and no more.
fn exactly(bag: &Bag, places: u32) -> Formula {
    let weights = (0..places).map(|place| (place, 1)).collect();
    let bound = bag.iter().map(|&(_, count)| i64::from(count)).sum();
    Formula::All(vec![Formula::covers(bag), Formula::Atom(Atom { weights, bound })])
}

/// The markings with tokens for two visible transitions at once, or for one of them twice.
pub fn concurrent(net: &Net, work: &Meter) -> Result<Formula, Rejection> {
    let visible: Vec<_> = net.transitions.iter().filter(|t| t.label.is_some()).collect();
    let (mut cases, room) = (Vec::new(), sets::room());
    for (position, t) in visible.iter().enumerate() {
        for u in &visible[position..] {
            room.spend(8 * (1 + t.inputs.len() + u.inputs.len()))?;
            let Some(both) = bag(t.inputs.iter().chain(&u.inputs).copied()) else {
                reject!(Rule::LIMIT, "two transitions take more than {} tokens", u32::MAX);
            };
            cases.push(Formula::covers(&both));
        }
    }
    work.spend(room.spent() as usize)?;
    Ok(Formula::Any(cases))
}
