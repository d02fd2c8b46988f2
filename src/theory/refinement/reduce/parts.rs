//! Splits the right net into its threads, and proves the claim for each alone.

use pomcert_kernel::model::Net;
use pomcert_kernel::refinement::{Inclusion, Part};
use rustc_hash::FxHashMap;

use super::on_contracted;
use crate::error::Stop;
use crate::theory::refinement::confirm;
use crate::theory::refinement::structure::bags::{Arcs, places};
use crate::theory::refinement::structure::threads::{connected, is_sequential, restricted};
use crate::theory::refinement::structure::{hide, labels, safety};
use crate::theory::refinement::task::{Answer, Claim, Effort, Origin, Task};

pub fn decide(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    // Otherwise the right net's forks hold its threads together.
    on_contracted(claim, effort, |contracted| split(contracted, claim, effort))
}

fn split(claim: Claim, original: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    let groups = groups(claim.right);
    if groups.len() < 2 || !labels(claim.left).is_subset(&labels(claim.right)) {
        return Ok(None);
    }
    let (arcs, mut left, mut parts) = (Arcs::of(claim.right), claim.left.clone(), Vec::new());
    for places in groups {
        let net = restricted(claim.right, &arcs, &places);
        let (shown, safety) = (labels(&net), safety(&net, effort.budget)?);
        hide(&mut left, claim.left, |label| !shown.contains(label));
        let part =
            Claim { left: &left, right: &net, safe: [claim.safe[0], safety.is_some()], ..claim };
        match effort.decide(&Task::new(part, Origin::Hidden))? {
            Some(Answer::Holds(proof)) => parts.push(Part { proof, places, safety }),
            Some(Answer::Fails(found) | Answer::FailsShortly(found)) => {
                return confirm::of_part(original, &found, &shown, effort);
            }
            None => return Ok(None),
        }
    }
    Ok(Some(Answer::Holds(Inclusion::Parts(parts))))
}

/// The places, split at each fork or join that is the only transition with its label.
fn groups(net: &Net) -> Vec<Vec<u32>> {
    let mut counts = FxHashMap::<&str, usize>::default();
    net.transitions
        .iter()
        .flat_map(|t| &t.label)
        .for_each(|label| *counts.entry(label).or_default() += 1);
    let (mut firsts, mut links) = (FxHashMap::default(), Vec::new());
    for t in &net.transitions {
        let label = t.label.as_deref();
        let is_shared = label.is_some_and(|label| counts[label] == 1) && !is_sequential(t);
        let mut ends =
            places(&t.inputs).chain(places(&t.outputs)).filter(|_| !is_shared).peekable();
        match (ends.peek().copied(), label) {
            (Some(own), _) => {
                let first = label.map_or(own, |label| *firsts.entry(label).or_insert(own));
                links.extend(ends.map(|place| (first, place)));
            }
            // It belongs to no part, though its label does.
            (None, Some(label)) if counts[label] > 1 => return Vec::new(),
            (None, _) => {}
        }
    }
    let mut groups = FxHashMap::<u32, Vec<u32>>::default();
    for (group, place) in connected(net.places.len(), links).into_iter().zip(0..) {
        groups.entry(group).or_default().push(place);
    }
    let mut groups: Vec<_> = groups.into_values().collect();
    groups.sort();
    groups
}
