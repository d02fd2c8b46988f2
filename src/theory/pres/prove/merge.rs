//! Following both cases of a branch until they meet, and going on with them as one.

use pomcert_theories::pres::Step;
use pomcert_theories::pres::symbolic::State;

use super::branch::Branch;
use super::run::{Next, Status};
use super::{Attempt, Explorer, RIGHT};

/// The most branches, one inside the other, that are joined again.
const MAX_NESTING: usize = 200;

impl Explorer<'_> {
    /// The sets of transitions that may fire next without regard to the others.
    pub(super) fn choices(&self, state: &State, side: usize) -> Vec<Vec<u32>> {
        let mut choices = Vec::new();
        for group in self.nets[side].groups(&state.markings[side]) {
            if group.closed {
                choices.push(group.members);
            } else if side == RIGHT || self.writes.is_some() {
                choices.extend(self.alternatives(side, &group.members));
            }
        }
        choices
    }

    /// The transitions, in sets with the same input places.
    pub(super) fn alternatives(&self, side: usize, members: &[u32]) -> Vec<Vec<u32>> {
        let inputs = |number: u32| &self.nets[side].transition(number).inputs;
        let mut members = members.to_vec();
        members.sort_by_key(|&number| inputs(number));
        members.chunk_by(|&a, &b| inputs(a) == inputs(b)).map(<[u32]>::to_vec).collect()
    }

    /// Whether some of the transitions may be enabled, and none of those tests a loop.
    pub(super) fn is_free(&mut self, state: &State, side: usize, among: &[u32]) -> bool {
        let live = self.live(state, side, among.to_vec());
        !live.is_empty() && live.iter().all(|&number| self.cuts[side].test_of(number).is_none())
    }

    /// Fires among the transitions, and as much more as it takes to join the cases again.
    pub(super) fn fire_joining(
        &mut self,
        branch: Branch,
        side: usize,
        among: &[u32],
    ) -> Attempt<Vec<Branch>> {
        let rewrites = std::mem::replace(&mut self.rewrites, false);
        let branches = self.join_cases(branch, side, among, 0);
        self.rewrites = rewrites;
        branches
    }

    fn join_cases(
        &mut self,
        mut branch: Branch,
        side: usize,
        among: &[u32],
        nesting: usize,
    ) -> Attempt<Vec<Branch>> {
        let condition = match self.status(&mut branch, side, among)? {
            Status::Depends(condition) if nesting < MAX_NESTING => condition,
            _ => return self.fire_among(branch, side, among),
        };
        let places = Vec::from_iter(branch.state.markings[side].keys().copied());
        let [yes, no] = self.split(branch, condition.clone())?;
        let mut cases = [Vec::new(), Vec::new()];
        for (case, branch) in cases.iter_mut().zip([yes, no]) {
            *case = self.join_cases(branch, side, among, nesting + 1)?;
        }
        while let [[yes], [no]] = cases.each_mut().map(Vec::as_mut_slice) {
            if yes.state.has_places_of(&no.state) {
                if yes.state.markings[side].keys().eq(&places) {
                    break;
                }
                yes.state.join(&no.state, &condition, &mut self.algebra)?;
                yes.steps.push(Step::Wait);
                yes.steps.append(&mut no.steps);
                yes.steps.push(Step::Join(condition));
                yes.progressed &= no.progressed;
                cases[1].clear();
                break;
            }
            let firsts = [(0, &yes.state, &no.state), (1, &no.state, &yes.state)]
                .map(|(case, own, other)| Some((self.first_difference(own, other, side)?, case)));
            let Some(((_, among), case)) = firsts.into_iter().flatten().min() else { break };
            cases[case] = self.join_cases(cases[case].remove(0), side, &among, nesting + 1)?;
        }
        Ok(cases.into_iter().flatten().collect())
    }

    /// The earliest choice that takes a token which the other case lacks, after its position.
    fn first_difference(
        &mut self,
        own: &State,
        other: &State,
        side: usize,
    ) -> Option<(usize, Vec<u32>)> {
        let mut choices = self.choices(own, side);
        let lacks = |&t: &u32| !self.nets[side].transition(t).has_tokens(&other.markings[side]);
        choices.retain(|among| among.iter().any(lacks));
        choices.retain(|among| self.is_free(own, side, among));
        choices.into_iter().map(|among| (self.cuts[side].position(among[0]), among)).min()
    }

    /// Runs a net until only loop tests and races are left.
    pub(super) fn settle_apart(
        &mut self,
        branches: Vec<Branch>,
        side: usize,
    ) -> Attempt<Vec<Branch>> {
        self.grow(branches, |this, branch| {
            let mut choices = this.choices(&branch.state, side).into_iter();
            match choices.find(|among| this.is_free(&branch.state, side, among)) {
                Some(among) => this.fire_joining(branch, side, &among).map(Next::Again),
                None => Ok(Next::Keep(branch)),
            }
        })
    }
}
