//! `holds` by a bag of right tokens for each left token. It visits no marking and needs no safety.

use std::collections::BTreeMap;

use super::{Semantics, Simulation};
use crate::Rejection;
use crate::meter::Meter;
use crate::model::{Bag, Net, Transition};
use crate::rejection::at;

/// Tokens by place, with no zero count. The meter keeps a count below 2^98.
type Tokens = BTreeMap<u32, u128>;

/// Lets a search try out a candidate.
pub fn is_simulation(
    nets: [&Net; 2],
    semantics: Semantics,
    prefixes: bool,
    proof: &Simulation,
) -> bool {
    verify(nets, semantics, prefixes, proof, &crate::sets::work()).is_ok()
}

pub(super) fn verify(
    [left, right]: [&Net; 2],
    semantics: Semantics,
    prefixes: bool,
    proof: &Simulation,
    work: &Meter,
) -> Result<(), Rejection> {
    let spare = &proof.spare;
    let player = Player { right, images: &proof.images, work };

    let initial = player.image(&Bag::new(), &right.initial)?;
    let started =
        player.play(initial, &proof.start, &None)? == player.image(&left.initial, spare)?;
    require!(started, "simulation-start", "the moves do not lead to the image of the start");

    let lent = if semantics == Semantics::Traces { &spare[..] } else { &[] };
    for (t, number) in left.transitions.iter().zip(0..) {
        let moves = proof.steps.get(&number).map_or(&[][..], Vec::as_slice);
        let within = |rejection: Rejection| rejection.within(format!("transition {number}"));
        let before = player.image(&t.inputs, lent)?;
        let after = player.play(before, moves, &t.label).map_err(within)?;
        let arrived = after == player.image(&t.outputs, lent)?;
        require!(arrived, "simulation-step", "the moves for transition {number} end elsewhere");
        let exact = semantics != Semantics::Pomsets || player.keeps_order(t, moves)?;
        require!(exact, "simulation-order", "the moves for transition {number} may lose order");
    }

    if !prefixes {
        let listed = proof.finish.len() == left.finals.len();
        require!(listed, "simulation-finish", "each final marking needs one sequence of moves");
        for (marking, moves) in left.finals.iter().zip(&proof.finish) {
            let before = player.image(marking, spare)?;
            let end = player.play(before, moves, &None)?;
            player.work.spend(right.finals.len() * (1 + end.len()))?;
            let finished = right.finals.iter().any(|marking| is_exactly(&end, marking));
            require!(finished, "simulation-finish", "the moves do not end in a final marking");
        }
    }
    Ok(())
}

struct Player<'a> {
    right: &'a Net,
    images: &'a BTreeMap<u32, Bag>,
    work: &'a Meter,
}

impl Player<'_> {
    /// The image of a bag of the left net, and further tokens.
    fn image(&self, bag: &Bag, further: &[(u32, u32)]) -> Result<Tokens, Rejection> {
        let mut tokens = Tokens::new();
        let images = bag.iter().filter_map(|(p, copies)| Some((&self.images.get(p)?[..], *copies)));
        for (image, copies) in images.chain([(further, 1)]) {
            self.work.spend(16 * image.len())?;
            for &(place, count) in image.iter().filter(|entry| entry.1 > 0) {
                *tokens.entry(place).or_default() += u128::from(count) * u128::from(copies);
            }
        }
        Ok(tokens)
    }

    /// Fires the moves. They show the label once, and nothing else.
    fn play(
        &self,
        mut tokens: Tokens,
        moves: &[u32],
        label: &Option<String>,
    ) -> Result<Tokens, Rejection> {
        let mut due = label.as_ref();
        for &number in moves {
            let u = at(&self.right.transitions, number, "transition")?;
            self.work.spend(16 * (1 + u.inputs.len() + u.outputs.len()))?;
            let is_due = u.label.is_none() || u.label.as_ref() == due.take();
            require!(is_due, "move-label", "move {number} shows a label that is not due");
            let lacking = u.lacking(|place| tokens.get(&place).copied().unwrap_or(0));
            require!(lacking.is_none(), "move-enabled", "move {number} is not enabled");
            for (place, change) in u.effect() {
                let count = tokens.remove(&place).unwrap_or(0).saturating_add_signed(change.into());
                tokens.extend((count > 0).then_some((place, count)));
            }
        }
        require!(due.is_none(), "move-label", "no move shows the label");
        Ok(tokens)
    }

    /// Whether all order passes through one move, as it does through `t`. The moves were played.
    fn keeps_order(&self, t: &Transition, moves: &[u32]) -> Result<bool, Rejection> {
        let transitions = &self.right.transitions;
        let u = |number: &u32| &transitions[*number as usize];
        let pivot = moves.iter().position(|number| u(number).label.is_some()).unwrap_or(0);
        let (earlier, [pivot, later @ ..]) = moves.split_at(pivot) else {
            return Ok(matches!(t.inputs[..], [(_, 1)]));
        };
        let has_image = |(place, _): &(u32, u32)| {
            self.images.get(place).is_some_and(|image| image.iter().any(|entry| entry.1 > 0))
        };
        let (carried, before) = (t.inputs.iter().all(has_image), self.image(&t.inputs, &[])?);
        Ok(carried
            && is_exactly(&self.play(before, earlier, &None)?, &u(pivot).inputs)
            && earlier.iter().all(|number| !u(number).outputs.is_empty())
            && later.iter().all(|number| !u(number).inputs.is_empty()))
    }
}

fn is_exactly(tokens: &Tokens, bag: &Bag) -> bool {
    bag.iter().map(|&(place, count)| (place, count.into())).eq(tokens.iter().map(|(&p, &n)| (p, n)))
}
