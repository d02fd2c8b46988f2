//! Turns a run that a search could not match into a counterexample that the checker accepts.

use pomcert_kernel::refinement::{Counterexample, Semantics};

use super::follow::{Fate, Follower};
use super::net::Goal;
use super::right::Policy;
use crate::search::meter::{Halt, Meter, attempt};
use crate::tuning::refinement::FOLLOW_QUOTA;

pub struct Witness<'a> {
    goal: Goal<'a>,
    exact: Follower<'a>,
    /// For a right net that pumps tokens silently.
    cap: u32,
}

impl<'a> Witness<'a> {
    pub fn new(goal: Goal<'a>, cap: u32) -> Self {
        Self { goal, exact: Follower::new(goal, Policy::literal(None)), cap }
    }

    /// The counterexample, if the run is one, and how the right net fails it. A step without an
    /// entry in `taken` takes the oldest tokens.
    pub fn confirm(
        &mut self,
        run: &[u32],
        taken: &[Vec<u32>],
        meter: &mut Meter,
    ) -> Result<Option<(Counterexample, Fate)>, Halt> {
        let goal = self.goal;
        if !goal.left.is_safe() && !goal.accepts(run) {
            return Ok(None);
        }
        let refute = |semantics, cap, follower: &mut Follower, meter: &mut Meter| {
            let (fate, taken) = follower.follow(run, taken, meter)?;
            let semantics = (semantics != goal.semantics).then_some(semantics);
            let run = run.to_vec();
            let found = Counterexample { cap, run, taken, semantics, ..Counterexample::default() };
            Ok((fate != Fate::Matched && !follower.has_clipped()).then_some((found, fate)))
        };
        if goal.right.is_safe() {
            return refute(goal.semantics, None, &mut self.exact, meter);
        }
        // Under `traces` the checker need not tell the right net's tokens apart.
        let weaker = (goal.semantics != Semantics::Traces).then_some((Semantics::Traces, None));
        let pumps = goal.right.may_grow(|t| t.is_silent());
        let ordered = Some(goal.semantics.max(Semantics::Refinement));
        let capped = [Some(Semantics::Traces), ordered.filter(|&s| s != Semantics::Traces)];
        let capped = capped.into_iter().flatten().map(|s| (s, Some(self.cap)));
        let tries = weaker.into_iter().chain([(goal.semantics, None)]);
        for (semantics, cap) in tries.chain(capped.filter(|_| pumps)) {
            let mut follower = Follower::new(Goal { semantics, ..goal }, Policy::literal(cap));
            let mut follow = |meter: &mut Meter| refute(semantics, cap, &mut follower, meter);
            let is_exact = (semantics, cap) == (goal.semantics, None);
            let found = if is_exact {
                follow(meter)?
            } else {
                attempt(meter.budget, FOLLOW_QUOTA, follow)?.flatten()
            };
            if found.is_some() || is_exact && !follower.has_clipped() {
                return Ok(found);
            }
        }
        Ok(None)
    }
}
