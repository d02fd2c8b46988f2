//! One round of one loop, with everything else at rest.

use pomcert_theories::pres::Marking;
use pomcert_theories::pres::polynomial::Polynomial;
use pomcert_theories::pres::symbolic::State;

use crate::theory::pres::prove::align::Loop;
use crate::theory::pres::prove::branch::Branch;
use crate::theory::pres::prove::run::{Next, Status};
use crate::theory::pres::prove::{Attempt, Explorer};

/// The most tests of inner loops that one round passes.
const MAX_INNER_TESTS: usize = 64;

/// One round of a loop, over the parameters of its places.
pub struct Effect {
    pub side: usize,
    pub after: Marking<Polynomial>,
    pub guards: Vec<Polynomial>,
    /// Each array that it writes to, with the index.
    pub writes: Vec<(Polynomial, Polynomial)>,
}

impl Explorer<'_> {
    /// Whether the loop has a transition with its tokens.
    pub(super) fn is_inside(&self, state: &State, (side, test): Loop) -> bool {
        let ready = self.nets[side].ready(&state.markings[side]);
        ready.iter().any(|number| self.cuts[side].body(test).contains(number))
    }

    /// Passes the test of a loop, and runs its body. Inner loops must have decided tests.
    pub(super) fn round(&mut self, branch: Branch, (side, test): Loop) -> Attempt<Vec<Branch>> {
        let members = self.members(&branch.state, side, test);
        let cases = self.fire_among(Branch { extensions: 0, ..branch }, side, &members)?;
        self.grow(cases, |this, mut branch| {
            let mut choices = this.choices(&branch.state, side);
            let in_body = |t: &u32| !members.contains(t) && this.cuts[side].body(test).contains(t);
            choices.retain(|among| among.iter().any(in_body));
            for among in choices {
                if this.is_free(&branch.state, side, &among) {
                    return this.fire_joining(branch, side, &among).map(Next::Again);
                }
                let status = this.status(&mut branch, side, &among)?;
                if matches!(status, Status::Enabled(enabled) if !enabled.is_empty())
                    && branch.extensions < MAX_INNER_TESTS
                {
                    branch.extensions += 1;
                    return this.fire_among(branch, side, &among).map(Next::Again);
                }
            }
            Ok(Next::Keep(branch))
        })
    }

    /// `None` unless there is one way round the loop, once its branches are joined.
    pub(super) fn effect(&mut self, state: &State, (side, test): Loop) -> Attempt<Option<Effect>> {
        let mut generic = State::default();
        for &place in state.markings[side].keys() {
            let body = self.cuts[side].body(test);
            if self.nets[side].consumers(place).iter().any(|number| body.contains(number)) {
                generic.markings[side].insert(place, self.token_parameter(side, place));
            }
        }
        self.writes = Some(Vec::new());
        let branches = self.round(Branch::new(generic.clone()), (side, test));
        let writes = self.writes.take().unwrap_or_default();
        let mut back = branches?.into_iter().filter(|branch| branch.state.has_places_of(&generic));
        Ok(back.next().filter(|_| back.next().is_none()).map(|Branch { mut state, .. }| {
            let after = std::mem::take(&mut state.markings[side]);
            Effect { side, after, guards: state.facts.0, writes }
        }))
    }
}
