//! Proofs from the closed forms of loops, for which the two nets need not keep in step.
//!
//! A loop whose tokens have [`closed`] forms is one node, with a counter of its rounds. The left
//! net runs through such loops alone, also where its threads [`race`], and then the right net does.
//! Two loops that compute more, such as a sum, go round together.

mod closed;
mod race;
mod round;
mod stripes;

use pomcert_theories::pres::algebra::Substitution;
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::symbolic::State;
use pomcert_theories::pres::{Proof, Step};

use super::align::Loop;
use super::branch::Branch;
use super::export::{self, OpenNode};
use super::{Attempt, Explorer, LEFT, Miss, RIGHT};
use closed::{Family, Unknowns};

/// The most loops on one line of a proof.
const MAX_DEPTH: usize = 500;

/// A branch after a round, and whether it has come back to the node.
type Leaf = (Branch, bool);

pub struct Summary<'e, 'a> {
    explorer: &'e mut Explorer<'a>,
    nodes: Vec<OpenNode>,
    depth: usize,
}

/// A proof that the left net is contained in the right one.
pub fn prove(explorer: &mut Explorer) -> Attempt<Proof> {
    explorer.rewrites = false;
    let start = Branch::new(State::start(explorer.nets, &mut explorer.algebra));
    let mut summary = Summary { explorer, nodes: Vec::new(), depth: 0 };
    let start = summary.tree(start)?;
    Ok(export::proof(start, summary.nodes, &summary.explorer.algebra))
}

impl Summary<'_, '_> {
    fn tree(&mut self, branch: Branch) -> Attempt<Vec<Step>> {
        if self.depth == MAX_DEPTH {
            return Err(Miss::Exhausted);
        }
        self.depth += 1;
        let mut steps = Vec::new();
        for branch in self.explorer.settle_apart(vec![branch], LEFT)? {
            steps.extend(self.after_left(branch)?);
        }
        self.depth -= 1;
        Ok(steps)
    }

    /// The tree of a branch in which the left net has ended, or waits at loop tests and races.
    fn after_left(&mut self, branch: Branch) -> Attempt<Vec<Step>> {
        let left = self.private_loops(&branch.state);
        for &own in &left {
            if let Some(steps) = self.summarise(&branch, &[own])? {
                return Ok(steps);
            }
        }
        if self.is_racing(&branch.state) && !self.explorer.left_has_ended(&branch.state) {
            return self.race(branch);
        }
        let mut steps = Vec::new();
        for branch in self.explorer.settle(vec![branch], RIGHT)? {
            steps.extend(self.after_both(branch, &left)?);
        }
        Ok(steps)
    }

    fn after_both(&mut self, branch: Branch, left: &[Loop]) -> Attempt<Vec<Step>> {
        let tests = self.explorer.tests(&branch.state, RIGHT);
        let right = Vec::from_iter(tests.into_iter().map(|test| (RIGHT, test)));
        let mut groups = Vec::from_iter(right.iter().map(|&own| vec![own]));
        if !left.is_empty() && !right.is_empty() && left.len() + right.len() > 2 {
            groups.push([left, &right].concat());
        }
        groups.extend(left.iter().flat_map(|&l| right.iter().map(move |&r| vec![l, r])));
        for group in groups {
            if let Some(steps) = self.summarise(&branch, &group)? {
                return Ok(steps);
            }
        }
        if self.explorer.left_has_ended(&branch.state) {
            return self.explorer.finish(branch);
        }
        Err(Miss::Unmatched(branch.state.into(), "a loop has no closed form and no counterpart"))
    }

    /// The tree that goes through these loops, if they have a node in which they go round together.
    fn summarise(&mut self, branch: &Branch, loops: &[Loop]) -> Attempt<Option<Vec<Step>>> {
        let effects = loops.iter().map(|&own| self.explorer.effect(&branch.state, own));
        let Some(effects) = effects.collect::<Attempt<Option<Vec<_>>>>()? else { return Ok(None) };
        let (counter, mut unknowns) = (self.explorer.fresh_parameter(), Unknowns::default());
        let number = self.nodes.len();
        let (family, leaves) = loop {
            let family = self.explorer.family(&branch.state, &effects, counter, &mut unknowns)?;
            let may_not_end = loops[0].0 == RIGHT && family.rank.is_zero();
            if may_not_end || (loops.len() == 1 && !unknowns.is_empty()) {
                return Ok(None);
            }
            match self.go_round(&family, loops, number)? {
                Ok(leaves) => break (family, leaves),
                Err(wrong) if unknowns.weaken(&wrong) => {}
                Err(_) => return Ok(None),
            }
        };
        let mut entry = branch.clone();
        let values = family.values(Polynomial::default(), &entry.state);
        if !self.explorer.appeal(&mut entry, &family.state, values, number)? {
            return Ok(None);
        }
        let rank = if loops[0].0 == RIGHT { family.rank } else { Polynomial::default() };
        self.nodes.push(OpenNode { state: family.state, rank, tree: Vec::new() });
        for (leaf, is_closed) in leaves {
            let steps = if is_closed { leaf.steps } else { self.tree(leaf)? };
            self.nodes[number].tree.extend(steps);
        }
        Ok(Some(entry.steps))
    }

    /// The branches after a round. Or else the tokens that the family has wrong; none, if it fails
    /// for another reason.
    fn go_round(
        &mut self,
        family: &Family,
        loops: &[Loop],
        number: usize,
    ) -> Attempt<Result<Vec<Leaf>, Vec<closed::Token>>> {
        let mut branches = vec![Branch::new(family.state.clone())];
        for &own in loops {
            let rounds = branches.into_iter().map(|branch| self.explorer.round(branch, own));
            branches = rounds.collect::<Attempt<Vec<_>>>()?.concat();
        }
        let next = self.explorer.algebra.parameter(family.counter).shifted(1)?;
        let mut leaves = Vec::new();
        for mut leaf in branches {
            let is_back = leaf.state.has_places_of(&family.state);
            let is_inside = |&own: &Loop| self.explorer.is_inside(&leaf.state, own);
            if !is_back && loops.iter().any(is_inside) {
                return Ok(Err(Vec::new()));
            }
            if is_back {
                let values = family.values(next.clone(), &leaf.state);
                let falls = loops[0].0 == LEFT || self.explorer.prove(&mut leaf, &family.rank)?;
                if !falls
                    || !self.explorer.appeal(&mut leaf, &family.state, values.clone(), number)?
                {
                    return self.wrong_tokens(leaf, family, &values).map(Err);
                }
            }
            leaves.push((leaf, is_back));
        }
        Ok(Ok(leaves))
    }

    fn wrong_tokens(
        &mut self,
        leaf: Branch,
        family: &Family,
        values: &Substitution,
    ) -> Attempt<Vec<closed::Token>> {
        let (mut target, mut wrong) = (family.state.clone(), Vec::new());
        target.substitute(values, &mut self.explorer.algebra)?;
        for (side, marking) in leaf.state.markings.iter().enumerate() {
            for (place, token) in marking {
                let expected = &target.markings[side][place];
                if !self.explorer.establish_equal(&mut leaf.sibling(), token, expected)? {
                    wrong.push((side, *place));
                }
            }
        }
        Ok(wrong)
    }
}
