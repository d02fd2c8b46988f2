//! Keeping the two nets in step: which loops to advance together, and path extension.
//!
//! A net *lags* at a loop test if the path condition already says that it goes round again: the
//! other net has evaluated that condition before it. Its path is then extended. This aligns
//! unrolled, peeled and rotated loops without knowing about any of them.

use pomcert_theories::pres::polynomial::Monomial;
use pomcert_theories::pres::symbolic::State;

use super::branch::Branch;
use super::cuts::Test;
use super::run::{Next, Status};
use super::{Attempt, Explorer, LEFT, RIGHT};

const MAX_LAG: usize = 17;
const MAX_UNROLLING: usize = 5_000;

/// A loop test and its side.
pub type Loop = (usize, Test);

#[derive(Clone, Copy, PartialEq)]
pub enum Extension {
    Never,
    /// Of the one net that lags.
    Lagging,
    /// Of every loop whose test is decided.
    Unrolling,
}

/// A way to leave a pair of cut-points.
#[derive(Clone, PartialEq)]
pub struct Move {
    /// The tests to pass, in order.
    passes: Vec<Loop>,
    /// The loops that must wait.
    frozen: Vec<Loop>,
    extension: Extension,
}

impl Move {
    pub fn only(extension: Extension) -> Self {
        Self { passes: Vec::new(), frozen: Vec::new(), extension }
    }

    pub fn unextended(&self) -> Self {
        Self { extension: Extension::Never, ..self.clone() }
    }
}

impl Explorer<'_> {
    pub(super) fn loops(&mut self, state: &State) -> Vec<Loop> {
        let on = |side| self.tests(state, side).into_iter().map(move |test| (side, test));
        [LEFT, RIGHT].into_iter().flat_map(on).collect()
    }

    /// The moves from a state, the most promising first.
    pub(super) fn moves(&mut self, state: &State) -> Attempt<Vec<Move>> {
        let loops = self.loops(state);
        let (left, right): (Vec<Loop>, Vec<Loop>) = loops.iter().partition(|l| l.0 == LEFT);
        let mut groups = self.alike(state, &loops)?;
        groups.push(loops.clone());
        groups.extend(left.iter().flat_map(|&l| right.iter().map(move |&r| vec![l, r])));
        groups.extend(left.iter().map(|l| [&[*l], &right[..]].concat()));
        groups.extend(right.iter().map(|r| [&left[..], &[*r]].concat()));
        groups.extend(left.iter().map(|&l| vec![l]));
        let make = |passes: Vec<Loop>, extension| {
            let frozen = loops.iter().filter(|l| !passes.contains(l)).copied().collect();
            Move { passes, frozen, extension }
        };
        let mut moves: Vec<_> =
            groups.iter().map(|g| make(g.clone(), Extension::Lagging)).collect();
        moves.push(make(groups[0].clone(), Extension::Never));
        for (times, faster) in [2, 3, 4, 8].into_iter().flat_map(|n| [(n, LEFT), (n, RIGHT)]) {
            let repeated = |l: &Loop| vec![*l; if l.0 == faster { times } else { 1 }];
            moves.push(make(groups[0].iter().flat_map(repeated).collect(), Extension::Lagging));
        }
        let is_first = |&index: &usize| !moves[..index].contains(&moves[index]);
        Ok((0..moves.len()).filter(is_first).map(|index| moves[index].clone()).collect())
    }

    /// Groups of loops from both nets whose tests compare the same quantity.
    fn alike(&mut self, state: &State, loops: &[Loop]) -> Attempt<Vec<Vec<Loop>>> {
        let mut shapes: Vec<Vec<Monomial>> = Vec::new();
        for &(side, test) in loops {
            let members = self.members(state, side, test);
            shapes.push(match self.status(&mut Branch::new(state.clone()), side, &members)? {
                Status::Depends(p) => p.parts().1.iter().map(|(m, _)| m.clone()).collect(),
                Status::Enabled(_) => Vec::new(),
            });
        }
        let group = |shape: &Vec<Monomial>| -> Vec<Loop> {
            loops
                .iter()
                .zip(&shapes)
                .filter(|(_, other)| *other == shape)
                .map(|(l, _)| *l)
                .collect()
        };
        let mixed = |group: &Vec<Loop>| group.iter().any(|l| l.0 != group[0].0);
        Ok(shapes.iter().map(group).filter(mixed).collect())
    }

    /// Makes a move from a settled branch. The right net rests as soon as the left has ended.
    pub(super) fn advance(&mut self, branch: Branch, plan: &Move) -> Attempt<Vec<Branch>> {
        let mut branches = vec![Branch { extensions: 0, ..branch }];
        for &(side, test) in &plan.passes {
            let mut next = Vec::new();
            for branch in branches {
                if self.left_has_ended(&branch.state) {
                    next.push(branch);
                } else {
                    next.extend(self.pass(branch, side, test)?);
                }
            }
            branches = next;
        }
        self.grow(branches, |this, mut branch| {
            let Some((side, test)) = this.next_extension(&mut branch, plan)? else {
                return Ok(Next::Keep(branch));
            };
            branch.extensions += 1;
            this.pass(branch, side, test).map(Next::Again)
        })
    }

    /// The loop whose test the branch should pass next, if any.
    fn next_extension(&mut self, branch: &mut Branch, plan: &Move) -> Attempt<Option<Loop>> {
        let loops = self.loops(&branch.state);
        let Some(&first) = loops.first().filter(|l| l.0 == LEFT) else { return Ok(None) };
        if !branch.progressed {
            return Ok(Some(first));
        }
        let limit = match plan.extension {
            Extension::Never => return Ok(None),
            Extension::Lagging => MAX_LAG,
            Extension::Unrolling => MAX_UNROLLING,
        };
        let mut lagging = Vec::new();
        for (side, test) in loops.into_iter().filter(|l| !plan.frozen.contains(l)) {
            let members = self.members(&branch.state, side, test);
            if let Status::Enabled(enabled) = self.status(branch, side, &members)? {
                if !enabled.iter().any(|&t| self.cuts[side].stays(t))
                    && branch.extensions < 2 * limit
                {
                    return Ok(Some((side, test)));
                }
                lagging.push((side, test));
            }
        }
        let one_sided = lagging.iter().all(|l| l.0 == lagging[0].0);
        let extends =
            branch.extensions < limit && (one_sided || plan.extension == Extension::Unrolling);
        Ok(lagging.first().copied().filter(|_| extends))
    }

    /// The branches from the start to the first cut-points.
    pub(super) fn opening(&mut self) -> Attempt<Vec<Branch>> {
        let start = Branch::new(State::start(self.nets, &mut self.algebra));
        let mut branches = Vec::new();
        for branch in self.settle(vec![Branch { progressed: true, ..start }], LEFT)? {
            if self.left_has_ended(&branch.state) {
                branches.push(branch);
            } else {
                branches.extend(self.settle(vec![branch], RIGHT)?);
            }
        }
        Ok(branches)
    }
}
