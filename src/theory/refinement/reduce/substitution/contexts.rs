//! Where the algebra gives up: takes off the context that both terms share, and hands what is
//! inside to the scheduler. If that fails, so may the whole, and otherwise less is taken off.

use pomcert_kernel::refinement::Counterexample;
use rustc_hash::{FxHashMap, FxHashSet};

use super::algebra::Algebra;
use super::derivation::{Finding, Step};
use super::terms::{Id, Node, ONE, Operator};
use super::{completion, pairing};
use crate::error::Stop;
use crate::theory::refinement::refute::reordering;
use crate::theory::refinement::task::{Claim, Effort};
use crate::tuning::refinement::{CONTEXT_QUOTAS, MAX_SUSPECTS, NEAR_MISSES, algebra_quota};

pub enum Outcome {
    Holds(Step),
    /// The claim itself fails.
    Refuted(Box<Counterexample>),
    /// A claim about parts fails, or none was made. A larger part may still do.
    Open,
    /// A claim about parts was too hard, and a larger one would be harder.
    Stuck,
}

/// A left term, with the left net's transition for each of its actions.
pub type Marked<'m> = (Id, &'m [u32]);

pub struct Contexts<'a> {
    pub algebra: Algebra,
    claim: Claim<'a>,
    effort: Effort<'a>,
    /// The pairs that came to nothing, and whether they were too hard.
    lost: FxHashMap<(Id, Id), bool>,
    suspects: usize,
}

/// Returns what is not a step.
macro_rules! step {
    ($outcome:expr) => {
        match $outcome? {
            Outcome::Holds(step) => step,
            other => return Ok(other),
        }
    };
}

impl<'a> Contexts<'a> {
    pub fn new(algebra: Algebra, claim: Claim<'a>, effort: Effort<'a>) -> Self {
        Self { algebra, claim, effort, lost: FxHashMap::default(), suspects: 0 }
    }

    /// Decides the claim itself, by smaller ones only.
    pub fn decide_whole(&mut self, left: Marked, right: Id) -> Result<Outcome, Stop> {
        if let Some(step) = self.by_algebra(left.0, right)? {
            return Ok(Outcome::Holds(step));
        }
        let missed = self.algebra.near_misses().into_iter().filter(|&pair| pair != [left.0, right]);
        for pair @ [own, other] in missed.take(NEAR_MISSES) {
            let effort = self.effort.with_quota(algebra_quota(self.algebra.steps.terms.size(own)));
            if matches!(self.algebra.steps.ask((pair, false), effort)?, Finding::Holds) {
                let step = self.algebra.steps.direct(own, other);
                self.algebra.learn(step);
            }
        }
        self.reduce(left, right)
    }

    fn by_algebra(&mut self, left: Id, right: Id) -> Result<Option<Step>, Stop> {
        let terms = &self.algebra.steps.terms;
        let effort = self.effort.with_quota(algebra_quota(terms.size(left) + terms.size(right)));
        effort.attempt(|meter| self.algebra.prove(left, right, meter))
    }

    /// Uses only claims that are smaller than this one.
    fn reduce(&mut self, left: Marked, right: Id) -> Result<Outcome, Stop> {
        if self.is_spent() {
            return Ok(Outcome::Stuck);
        }
        if let Some(step) = self.by_algebra(left.0, right)? {
            return Ok(Outcome::Holds(step));
        }
        match self.inside(left, right)? {
            lost @ (Outcome::Open | Outcome::Stuck) => {
                Ok(self.with_letters(left.0, right)?.map_or(lost, Outcome::Holds))
            }
            outcome => Ok(outcome),
        }
    }

    fn is_spent(&self) -> bool {
        let is_spent = self.effort.spent() > self.effort.quota.saturating_mul(CONTEXT_QUOTAS);
        is_spent.then(|| self.effort.run_out()).is_some()
    }

    fn decide(&mut self, left: Marked, right: Id) -> Result<Outcome, Stop> {
        if let Some(&is_hard) = self.lost.get(&(left.0, right)) {
            return Ok(if is_hard { Outcome::Stuck } else { Outcome::Open });
        }
        let outcome = match self.reduce(left, right)? {
            Outcome::Open => self.directly(left, right)?,
            outcome => outcome,
        };
        if matches!(outcome, Outcome::Open | Outcome::Stuck) {
            self.lost.insert((left.0, right), matches!(outcome, Outcome::Stuck));
        }
        Ok(outcome)
    }

    fn directly(&mut self, (left, origins): Marked, right: Id) -> Result<Outcome, Stop> {
        if self.is_spent() {
            return Ok(Outcome::Stuck);
        }
        match self.algebra.steps.ask(([left, right], false), self.effort)? {
            Finding::Holds => Ok(Outcome::Holds(self.algebra.steps.direct(left, right))),
            Finding::Fails(positions) if self.suspects < MAX_SUSPECTS => {
                self.suspects += 1;
                let actions: Vec<_> =
                    positions.into_iter().map(|position| origins[position]).collect();
                let run = self
                    .effort
                    .attempt(|meter| completion::run_through(self.claim.left, &actions, meter))?;
                let found =
                    run.map(|run| reordering::confirm_any(self.claim, &run, None, self.effort));
                Ok(found
                    .transpose()?
                    .flatten()
                    .map_or(Outcome::Open, |found| Outcome::Refuted(found.into())))
            }
            Finding::Fails(_) => Ok(Outcome::Open),
            Finding::Unknown => Ok(Outcome::Stuck),
        }
    }

    /// Takes off one operator.
    fn inside(&mut self, (left, origins): Marked, right: Id) -> Result<Outcome, Stop> {
        let terms = &self.algebra.steps.terms;
        match (terms.node(left), terms.node(right)) {
            (Node::Star(own), Node::Star(other)) => {
                let body = step!(self.decide((own, origins), other));
                Ok(Outcome::Holds(self.algebra.steps.star(body)))
            }
            (Node::Joined(Operator::Choice, _), _) => self.each_summand((left, origins), right),
            (_, Node::Joined(Operator::Choice, summands)) => {
                let own = terms.outline(left);
                let doubt = |&&id: &&Id| {
                    (!own.may_refine(terms.outline(id)), own.distance(terms.outline(id)))
                };
                let likeliest = *summands.iter().min_by_key(doubt).expect("a choice has summands");
                let step = step!(self.decide((left, origins), likeliest));
                Ok(Outcome::Holds(self.algebra.steps.widen(step, right)))
            }
            (Node::Joined(operator, own), Node::Joined(same, other)) if operator == same => {
                let pair = if operator == Operator::Parallel {
                    pairing::threads
                } else {
                    pairing::stretches
                };
                match self.effort.attempt(|meter| pair(terms, [&own, &other], meter).map(Some))? {
                    Some(pairs) if pairs.len() > 1 => {
                        self.each_pair(operator, (left, origins), &other, &pairs)
                    }
                    _ => Ok(Outcome::Open),
                }
            }
            _ => Ok(Outcome::Open),
        }
    }

    /// Each summand that only the left side has, in those that only the right side has.
    fn each_summand(&mut self, (left, origins): Marked, right: Id) -> Result<Outcome, Stop> {
        let terms = &mut self.algebra.steps.terms;
        let [own, other] = [left, right].map(|id| terms.operands(Operator::Choice, id));
        let new: Vec<_> =
            other.iter().copied().filter(|id| own.binary_search(id).is_err()).collect();
        let target = if new.is_empty() { right } else { terms.join(Operator::Choice, &new) };
        let mut parts = Vec::new();
        for summand in terms.marked_operands(Operator::Choice, left, origins) {
            let is_shared = other.binary_search(&summand.0).is_ok();
            parts.push(if is_shared {
                Step::same(summand.0)
            } else {
                step!(self.decide(summand, target))
            });
        }
        let step = self.algebra.steps.join(Operator::Choice, &parts);
        Ok(Outcome::Holds(self.algebra.steps.widen(step, right)))
    }

    fn each_pair(
        &mut self,
        operator: Operator,
        (left, origins): Marked,
        right: &[Id],
        pairs: &[pairing::Pair],
    ) -> Result<Outcome, Stop> {
        let operands = self.algebra.steps.terms.marked_operands(operator, left, origins);
        let mut parts = Vec::new();
        for [own, other] in pairs {
            let (own, origins): (Vec<_>, Vec<_>) =
                own.iter().map(|&position| operands[position]).unzip();
            let other: Vec<_> = other.iter().map(|&position| right[position]).collect();
            let [own, other] =
                [own, other].map(|ids| self.algebra.steps.terms.join(operator, &ids));
            parts.push(step!(self.decide((own, &origins.concat()), other)));
        }
        Ok(Outcome::Holds(self.algebra.steps.join(operator, &parts)))
    }

    /// Asks for the law that has a letter for each largest part that is on both sides.
    fn with_letters(&mut self, left: Id, right: Id) -> Result<Option<Step>, Stop> {
        let terms = &mut self.algebra.steps.terms;
        let size = terms.size(left) + terms.size(right);
        self.effort.charge(32 * size as u64);
        let [own, other] = [left, right].map(|id| {
            let mut parts = FxHashSet::default();
            terms.walk(id, &mut |part, _| _ = parts.insert(part));
            parts
        });
        let (mut letters, mut parts) = (FxHashMap::default(), Vec::new());
        let mut letter = |id, node: &Node| {
            let is_shared = own.contains(&id) && other.contains(&id) && id != ONE;
            (is_shared || matches!(node, Node::Action(_))).then(|| {
                *letters.entry(id).or_insert_with(|| {
                    parts.push(id);
                    parts.len() - 1
                })
            })
        };
        let law = [left, right].map(|id| terms.template(id, &mut letter));
        let lettered = terms.size(law[0]) + terms.size(law[1]);
        let effort = self.effort.with_quota(algebra_quota(lettered));
        let holds = 2 * lettered <= size
            && matches!(self.algebra.steps.ask((law, true), effort)?, Finding::Holds);
        Ok(holds.then(|| self.algebra.steps.rewrite(law, &parts)))
    }
}
