//! Under `traces`, makes loops of the left actions that are loops on the right.
//!
//! A place is replaced by what a transition makes of its token, or makes it from. That transition
//! then changes no marking, so a thread of such actions has one state where it had many.

use std::hash::BuildHasher;

use pomcert_kernel::model::{self, Bag, Net, Transition};
use pomcert_kernel::refinement::Semantics;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{decide_on, on_contracted};
use crate::error::Stop;
use crate::search::meter::{Halt, Meter};
use crate::theory::refinement::structure::bags::{places, weight};
use crate::theory::refinement::structure::quotient::Quotient;
use crate::theory::refinement::task::{Answer, Claim, Effort};

/// Stands for the places of the right net on which a label loops.
type Phase = u64;

#[derive(Clone, Copy, PartialEq)]
enum Care {
    None,
    /// Actions of different phases do not come to share a place.
    Phases,
    /// One action of each phase also stays a step, for a right net that wants one at least.
    Progress,
}

pub fn prove(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    if claim.semantics != Semantics::Traces {
        return Ok(None);
    }
    // A loop over one action is then one transition, or one and a silent way back.
    on_contracted(claim, effort, |contracted| coarsen(contracted, effort))
}

fn coarsen(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    let mut phases = FxHashMap::<&str, Phase>::default();
    let silent = claim.right.transitions.iter().filter(|u| u.label.is_none());
    let ways_back: FxHashSet<_> = silent.map(|u| (&u.outputs, &u.inputs)).collect();
    let loops =
        |u: &&Transition| u.inputs == u.outputs || ways_back.contains(&(&u.inputs, &u.outputs));
    for u in claim.right.transitions.iter().filter(loops) {
        if let Some(label) = &u.label {
            let phase = phases.entry(label).or_default();
            *phase = phase.wrapping_add(FxBuildHasher.hash_one(&u.inputs).rotate_left(23));
        }
    }
    if phases.is_empty() {
        return Ok(None);
    }
    for care in [Care::None, Care::Phases, Care::Progress] {
        let coarse = effort.attempt(|meter| {
            let images = images(claim.left, &phases, care, meter)?;
            Quotient::new(claim.left, images, claim.prefixes, meter)?
                .fuse(claim.prefixes, meter)
                .map(Some)
        })?;
        let Some(coarse) = coarse else { break };
        match decide_on(coarse, claim, effort)? {
            Some(Answer::Fails(_) | Answer::FailsShortly(_)) => {}
            other => return Ok(other),
        }
    }
    Ok(None)
}

fn images(
    net: &Net,
    phases: &FxHashMap<&str, Phase>,
    care: Care,
    meter: &mut Meter,
) -> Result<Vec<Bag>, Halt> {
    let size = net.places.len();
    let mut merger = Merger { replacements: vec![None; size], phases: vec![None; size] };
    let mut spared = FxHashSet::default();
    for t in &net.transitions {
        let Some(&phase) = t.label.as_deref().and_then(|label| phases.get(label)) else { continue };
        if care != Care::Progress || !spared.insert(phase) {
            merger.close(t, Some(if care == Care::None { 0 } else { phase }), meter)?;
        }
    }
    for t in net.transitions.iter().filter(|t| t.label.is_none()) {
        merger.close(t, None, meter)?;
    }
    (0..size as u32).map(|place| merger.image(&[(place, 1)], meter)).collect()
}

/// By place.
struct Merger {
    replacements: Vec<Option<Bag>>,
    phases: Vec<Option<Phase>>,
}

impl Merger {
    /// Makes the transition a loop, if replacing one place does that. A silent one must touch a
    /// place that has a phase.
    fn close(
        &mut self,
        t: &Transition,
        phase: Option<Phase>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        let (inputs, outputs) = (self.image(&t.inputs, meter)?, self.image(&t.outputs, meter)?);
        let (taken, put) = (excess(&inputs, &outputs), excess(&outputs, &inputs));
        let touched = || places(&inputs).chain(places(&outputs));
        let mut known = touched().filter_map(|place| self.phases[place as usize]).chain(phase);
        let first = known.next();
        if first.is_none() || known.any(|other| Some(other) != first) {
            return Ok(());
        }
        touched().for_each(|place| self.phases[place as usize] = first);
        match (&taken[..], &put[..]) {
            ([_, ..], &[(place, 1)]) => self.replacements[place as usize] = Some(taken),
            (&[(place, 1)], [_, ..]) => self.replacements[place as usize] = Some(put),
            _ => {}
        }
        Ok(())
    }

    fn image(&self, bag: &[(u32, u32)], meter: &mut Meter) -> Result<Bag, Halt> {
        let (mut pending, mut image) = (bag.to_vec(), Bag::new());
        while let Some((place, copies)) = pending.pop() {
            meter.spend(8)?;
            let Some(replacement) = &self.replacements[place as usize] else {
                image.push((place, copies));
                continue;
            };
            for &(other, count) in replacement {
                pending.push((other, count.checked_mul(copies).ok_or(Halt::Paused)?));
            }
        }
        model::bag(image).ok_or(Halt::Paused)
    }
}

fn excess(bag: &Bag, other: &Bag) -> Bag {
    let rest =
        bag.iter().map(|&(place, count)| (place, count.saturating_sub(weight(other, place))));
    rest.filter(|entry| entry.1 > 0).collect()
}
