//! Refinement by linear facts, which visits no marking of the left net.
//!
//! The left net runs in a [`Product`] with the right one, or with its [`automaton`], and facts show
//! that it is never held back. That proves `traces`. If facts also show that no two actions are
//! ever concurrent, it proves `refinement`.

mod order;

use std::borrow::Cow;

use pomcert_kernel::model::Net;
use pomcert_kernel::reachability::Proof;
use pomcert_kernel::refinement::{Extension, Inclusion, Semantics, Sequential, concurrent, stuck};
use pomcert_kernel::sets;

use crate::error::Stop;
use crate::search::facts::{Outcome, Solver};
use crate::search::portfolio::{Method, Pace, Progress};
use crate::theory::refinement::structure::product::Product;
use crate::theory::refinement::structure::{automaton, labels, one_token, via};
use crate::theory::refinement::task::{
    Answer, Claim, Effort, Job, Origin, Refinement, Task, hand_back,
};
use crate::tuning::refinement::{
    AUTOMATON_QUOTA, FACTS_SETUP, FACTS_SHARES, FACTS_SLICES, MAX_PAIRS, reductions_after,
};
use order::{pairs, shows_concurrency};

pub fn start<'a>(task: &'a Task<'a>) -> Option<Job<'a>> {
    let claim = task.claim;
    let pace = match task.origin {
        Origin::Sample => return None,
        Origin::Stated | Origin::Unlisted => Pace::Aside,
        _ => Pace::Afresh { after: reductions_after(claim.size()) },
    };
    let stage = match claim.semantics {
        Semantics::Traces => Stage::Start,
        Semantics::Refinement if pairs(claim.left) <= MAX_PAIRS => Stage::Order(None),
        _ => return None,
    };
    let facts = Facts { claim, pace, stage, order: None, credit: 0, is_doubtful: false };
    (!claim.is_between_automata()).then(|| Box::new(facts) as Job)
}

struct Facts<'a> {
    claim: Claim<'a>,
    pace: Pace,
    stage: Stage<'a>,
    /// That no two actions are concurrent.
    order: Option<Proof>,
    /// The quotas so far. Setting up cannot be paused, so it waits until they would pay for it.
    credit: u64,
    /// The state equation and traps have let a marking through.
    is_doubtful: bool,
}

#[allow(clippy::large_enum_variant, reason = "there is one for each claim")]
enum Stage<'a> {
    Order(Option<Solver<'a>>),
    Start,
    /// Making the automaton, and whether the right net itself has been tried.
    Automaton(bool),
    /// In the product with an automaton, or else with the right net.
    Product(Box<Attempt>),
    /// The left net refines the automaton. That it refines the right net is left to show.
    Rest(Net, Inclusion),
    Done(Option<Inclusion>),
}

struct Attempt {
    product: Product,
    solver: Solver<'static>,
    automaton: Option<Net>,
    is_last: bool,
}

impl Method<Refinement> for Facts<'_> {
    fn pace(&self) -> Pace {
        self.pace
    }

    fn work(&mut self, effort: Effort) -> Result<Progress<Answer>, Stop> {
        let shares = if self.pace == Pace::Aside && !self.is_doubtful { FACTS_SHARES } else { 1 };
        let effort = effort.with_quota(effort.quota.saturating_mul(shares));
        self.credit = self.credit.saturating_add(effort.quota);
        while let Some(stage) = self.advance(effort)? {
            self.stage = stage;
            if let Stage::Done(proof) = &mut self.stage {
                let Some(mut proof) = proof.take() else { return Ok(Progress::Exhausted) };
                if let Some(facts) = self.order.take() {
                    proof = Inclusion::Sequential(Box::new(Sequential { facts, proof }));
                }
                return Ok(Progress::Answered(Answer::Holds(proof)));
            }
        }
        effort.run_out();
        Ok(Progress::Paused)
    }
}

impl<'a> Facts<'a> {
    /// The next stage, or `None` if this one needs another turn.
    fn advance(&mut self, effort: Effort) -> Result<Option<Stage<'a>>, Stop> {
        let claim @ Claim { left, right, prefixes, .. } = self.claim;
        let mut solve = |solver: &mut Solver, persists: bool| {
            for _ in 0..FACTS_SLICES {
                let before = solver.progress();
                let outcome = effort.attempt(|meter| match solver.resume(meter)? {
                    Outcome::Candidate { .. } if persists => {
                        self.is_doubtful = true;
                        solver.resume(meter).map(Some)
                    }
                    outcome => Ok(Some(outcome)),
                })?;
                if outcome.is_some() || self.is_doubtful || solver.progress() == before {
                    return Ok(outcome);
                }
            }
            Ok::<_, Stop>(None)
        };
        Ok(match &mut self.stage {
            Stage::Order(None) | Stage::Start if self.credit / FACTS_SETUP < claim.size() => None,
            Stage::Order(None) if shows_concurrency(left) => Some(Stage::Done(None)),
            Stage::Order(None) if self.credit / FACTS_SETUP < pairs(left) => None,
            Stage::Order(None) => Some(match concurrent(left, &sets::work()) {
                Ok(formula) => Stage::Order(Some(Solver::new(left, &formula))),
                Err(_) => Stage::Done(None),
            }),
            Stage::Order(Some(solver)) => match solve(solver, true)? {
                Some(Outcome::Proved(proof)) => {
                    self.order = Some(proof);
                    Some(Stage::Start)
                }
                Some(_) => Some(Stage::Done(None)),
                None => None,
            },
            // A net with one transition for each label has no choice in how it answers.
            Stage::Start if labels(right).len() == right.transitions.len() => {
                Some(attempt(claim, None, false))
            }
            Stage::Start => Some(Stage::Automaton(false)),
            &mut Stage::Automaton(is_last) => {
                let effort = effort.with_quota(effort.quota.min(AUTOMATON_QUOTA));
                let shown = labels(left);
                match effort
                    .resume(|meter| automaton::determinised(right, &shown, prefixes, meter))?
                {
                    Progress::Answered(net) => Some(attempt(claim, Some(net), true)),
                    Progress::Paused if effort.quota < AUTOMATON_QUOTA => None,
                    _ if is_last => Some(Stage::Done(None)),
                    _ => Some(attempt(claim, None, true)),
                }
            }
            Stage::Product(attempt) => match solve(&mut attempt.solver, attempt.is_last)? {
                Some(Outcome::Proved(facts)) => Some(attempt.conclude(facts)),
                Some(_) => Some(after_failure(attempt.is_last)),
                None => None,
            },
            Stage::Rest(automaton, first) => {
                let (safe, semantics) = ([true, claim.safe[1]], Semantics::Traces);
                match hand_back(Claim { left: automaton, safe, semantics, ..claim }, effort)? {
                    Some(Answer::Holds(second)) => {
                        let safety = one_token(automaton);
                        let net = std::mem::take(automaton);
                        Some(Stage::Done(Some(via(first.clone(), net, Some(safety), second))))
                    }
                    _ => None,
                }
            }
            Stage::Done(_) => Some(Stage::Done(None)),
        })
    }
}

fn attempt<'a>(claim: Claim, automaton: Option<Net>, is_last: bool) -> Stage<'a> {
    let right = automaton.as_ref().unwrap_or(claim.right);
    let can_finish = claim.prefixes || !right.finals.is_empty();
    let product = Product::new(claim.left, right, claim.prefixes).filter(|_| can_finish);
    let attempt = product.and_then(|product| {
        let Product { net, copies, .. } = &product;
        let formula = stuck([claim.left, net], claim.prefixes, copies, &sets::work()).ok()?;
        let solver = Solver::of(Cow::Owned(net.clone()), &formula);
        Some(Box::new(Attempt { product, solver, automaton, is_last }))
    });
    attempt.map_or(after_failure(is_last), Stage::Product)
}

fn after_failure<'a>(is_last: bool) -> Stage<'a> {
    if is_last { Stage::Done(None) } else { Stage::Automaton(true) }
}

impl Attempt {
    fn conclude<'a>(&mut self, facts: Proof) -> Stage<'a> {
        let Product { net, copies, simulation } = std::mem::take(&mut self.product);
        let first = Inclusion::Extension(Extension { facts, copies });
        let proof = via(first, net, None, Inclusion::Simulation(simulation));
        match self.automaton.take() {
            Some(automaton) => Stage::Rest(automaton, proof),
            None => Stage::Done(Some(proof)),
        }
    }
}
