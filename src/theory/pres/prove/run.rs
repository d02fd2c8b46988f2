//! Symbolic firing, from one cut-point to the next.

use std::collections::BTreeSet;

use pomcert_theories::pres::Step;
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::symbolic::{Halt, State};
use pomcert_theories::term::Term;

use super::branch::Branch;
use super::cuts::Test;
use super::{Attempt, Explorer, LEFT, RIGHT};

/// How many races of the right net are looked into, between two cut-points.
const MAX_CHOICES: usize = 100;

/// What the facts say of some transitions that have their tokens.
pub enum Status {
    /// These are enabled, and their outputs can be computed.
    Enabled(Vec<u32>),
    /// It depends on whether this is at least 0.
    Depends(Polynomial),
}

/// What to do next with a branch.
pub enum Next {
    Keep(Branch),
    Again(Vec<Branch>),
}

impl Explorer<'_> {
    /// Works on the branches and on those that come of them, keeping them in preorder.
    pub(super) fn grow(
        &mut self,
        mut pending: Vec<Branch>,
        mut work: impl FnMut(&mut Self, Branch) -> Attempt<Next>,
    ) -> Attempt<Vec<Branch>> {
        let mut kept = Vec::new();
        pending.reverse();
        while let Some(branch) = pending.pop() {
            match work(self, branch)? {
                Next::Keep(branch) => kept.push(branch),
                Next::Again(branches) => pending.extend(branches.into_iter().rev()),
            }
        }
        Ok(kept)
    }

    /// Those of the transitions whose guard is not plainly false.
    pub(super) fn live(&mut self, state: &State, side: usize, mut among: Vec<u32>) -> Vec<u32> {
        among.retain(|&number| {
            let transition = self.nets[side].transition(number);
            !matches!(state.evaluator(side, transition, &mut self.algebra).guard(), Ok(false))
        });
        among
    }

    pub(super) fn all_live(&mut self, state: &State, side: usize) -> Vec<u32> {
        self.live(state, side, self.nets[side].ready(&state.markings[side]))
    }

    /// The loop tests at which the net waits.
    pub(super) fn tests(&mut self, state: &State, side: usize) -> Vec<Test> {
        let live = self.all_live(state, side);
        let mut tests: Vec<_> = live.iter().filter_map(|&t| self.cuts[side].test_of(t)).collect();
        tests.sort_unstable();
        tests.dedup();
        tests
    }

    /// The transitions of a test that have their tokens.
    pub(super) fn members(&self, state: &State, side: usize, test: Test) -> Vec<u32> {
        let mut ready = self.nets[side].ready(&state.markings[side]);
        ready.retain(|&number| self.cuts[side].test_of(number) == Some(test));
        ready
    }

    /// Decides as much as follows from the facts.
    pub(super) fn status(
        &mut self,
        branch: &mut Branch,
        side: usize,
        among: &[u32],
    ) -> Attempt<Status> {
        self.spend(
            self.nets[side].effort(&branch.state.markings[side]) + branch.state.facts.0.len(),
        )?;
        let mut enabled = Vec::new();
        for &number in among {
            let is_test = self.cuts[side].test_of(number).is_some();
            loop {
                let transition = self.nets[side].transition(number);
                let mut evaluator = branch.state.evaluator(side, transition, &mut self.algebra);
                let guard = evaluator.guard();
                match guard.and_then(|holds| holds.then(|| evaluator.outputs()).transpose()) {
                    Ok(outputs) => break enabled.extend(outputs.map(|_| number)),
                    Err(Halt::Rejected(rejection)) => return Err(rejection.into()),
                    Err(Halt::Undecided(p)) if self.decide(branch, &p, is_test)? => {}
                    Err(Halt::Undecided(p)) => return Ok(Status::Depends(p)),
                }
            }
        }
        Ok(Status::Enabled(enabled))
    }

    /// Fires a transition that [`Self::status`] found enabled.
    pub(super) fn fire(&mut self, branch: &mut Branch, side: usize, number: u32) -> Attempt<()> {
        let (net, transition) = (self.nets[side], self.nets[side].transition(number));
        let values = match branch.state.evaluator(side, transition, &mut self.algebra).outputs() {
            Ok(values) => values,
            Err(Halt::Rejected(rejection)) => return Err(rejection.into()),
            Err(Halt::Undecided(_)) => unreachable!("the status of the transition is known"),
        };
        self.spend(values.iter().map(Polynomial::size).sum())?;
        branch.steps.extend((side == RIGHT).then_some(Step::Right(number)));
        branch.last_test = self.cuts[side].test_of(number).or(branch.last_test);
        if let Some(writes) = &mut self.writes {
            let mut evaluator = branch.state.evaluator(side, transition, &mut self.algebra);
            for term in transition.outputs.iter().flat_map(|arc| arc.1.subterms()) {
                if let Term::Update(array, index, _) = term {
                    writes.extend(evaluator.value(array).ok().zip(evaluator.value(index).ok()));
                }
            }
        }
        let fired = net.fire(transition, values, &mut branch.state.markings[side]);
        Ok(fired.inspect_err(|_| self.doubt = Some(branch.state.facts.0.clone()))?)
    }

    /// The cases in which the status of the transitions is known.
    pub(super) fn decided(
        &mut self,
        branch: Branch,
        side: usize,
        among: &[u32],
    ) -> Attempt<Vec<Branch>> {
        self.grow(vec![branch], |this, mut branch| {
            Ok(match this.status(&mut branch, side, among)? {
                Status::Depends(p) => Next::Again(this.split(branch, p)?.into()),
                Status::Enabled(_) => Next::Keep(branch),
            })
        })
    }

    /// In each case, fires every enabled one of the transitions on the left, or the first on the
    /// right. A case in which none is enabled stays as it is.
    pub(super) fn fire_among(
        &mut self,
        branch: Branch,
        side: usize,
        among: &[u32],
    ) -> Attempt<Vec<Branch>> {
        let mut successors = Vec::new();
        for mut branch in self.decided(branch, side, among)? {
            let mut enabled = self.live(&branch.state, side, among.to_vec());
            if side == RIGHT {
                enabled.truncate(1);
            } else if !enabled.is_empty() {
                branch.steps.push(Step::Left(among.to_vec()));
                branch.progressed = true;
            }
            let (first, rivals) = (successors.len(), enabled.iter().skip(1));
            let siblings: Vec<_> = rivals.map(|_| branch.sibling()).collect();
            successors.extend([branch].into_iter().chain(siblings));
            for (successor, number) in successors[first..].iter_mut().zip(enabled) {
                self.fire(successor, side, number)?;
            }
        }
        Ok(successors)
    }

    /// Transitions that can fire without passing a loop test.
    fn between_cuts(&mut self, state: &State, side: usize) -> Option<Vec<u32>> {
        let (net, marking) = (self.nets[side], &state.markings[side]);
        let closed = net.groups(marking).filter(|group| group.closed);
        closed.map(|group| group.members).find(|among| self.is_free(state, side, among)).or_else(
            || {
                // The left net must cover all its rivals; the right net may leave some out.
                let mut all = net.ready(marking);
                all.retain(|number| side == LEFT || self.cuts[side].test_of(*number).is_none());
                self.is_free(state, side, &all).then_some(all)
            },
        )
    }

    /// Runs one net until it has ended or waits at loop tests.
    pub(super) fn settle(&mut self, branches: Vec<Branch>, side: usize) -> Attempt<Vec<Branch>> {
        let mut choices = if side == RIGHT { MAX_CHOICES } else { 0 };
        self.settle_choosing(branches, side, &mut choices)
    }

    /// The same, weighing at most so many choices among rivals.
    fn settle_choosing(
        &mut self,
        branches: Vec<Branch>,
        side: usize,
        choices: &mut usize,
    ) -> Attempt<Vec<Branch>> {
        self.grow(branches, |this, mut branch| {
            let Some(among) = this.between_cuts(&branch.state, side) else {
                return Ok(Next::Keep(branch));
            };
            if this.joins() && matches!(this.status(&mut branch, side, &among)?, Status::Depends(_))
            {
                return this.fire_joining(branch, side, &among).map(Next::Again);
            }
            if *choices > 0 && among.len() > 1 {
                match this.status(&mut branch, side, &among)? {
                    Status::Depends(p) => return Ok(Next::Again(this.split(branch, p)?.into())),
                    Status::Enabled(rivals) if rivals.len() > 1 => {
                        *choices -= 1;
                        return this.imitate(branch, &rivals, choices).map(Next::Again);
                    }
                    Status::Enabled(_) => {}
                }
            }
            this.fire_among(branch, side, &among).map(Next::Again)
        })
    }

    /// Settles the right net after that rival which leaves its tokens most like those of the left.
    fn imitate(
        &mut self,
        branch: Branch,
        rivals: &[u32],
        choices: &mut usize,
    ) -> Attempt<Vec<Branch>> {
        let distance = |leaf: &Branch| {
            let [left, right] =
                leaf.state.markings.each_ref().map(|m| BTreeSet::from_iter(m.values()));
            left.symmetric_difference(&right).count()
        };
        let (mut best, mut least) = (Vec::new(), usize::MAX);
        for &number in rivals {
            let mut choice = branch.clone();
            self.fire(&mut choice, RIGHT, number)?;
            let leaves = self.settle_choosing(vec![choice], RIGHT, choices)?;
            let worst = leaves.iter().map(distance).max().unwrap_or(0);
            if worst < least {
                (best, least) = (leaves, worst);
            }
            if least == 0 || *choices == 0 {
                break;
            }
        }
        Ok(best)
    }

    /// Follows each path from a loop test to the next cut-points.
    pub(super) fn pass(&mut self, branch: Branch, side: usize, test: Test) -> Attempt<Vec<Branch>> {
        let mut among = self.members(&branch.state, side, test);
        if side == LEFT && !among.is_empty() {
            let (net, marking) = (self.nets[LEFT], &branch.state.markings[LEFT]);
            let mut groups = net.groups(marking);
            let own = groups.find(|g| g.closed && among.iter().all(|t| g.members.contains(t)));
            among = own.map_or_else(|| net.ready(marking), |group| group.members);
        }
        let fired = self.fire_among(branch, side, &among)?;
        self.settle(fired, side)
    }

    pub(super) fn left_has_ended(&mut self, state: &State) -> bool {
        self.all_live(state, LEFT).is_empty()
    }
}
