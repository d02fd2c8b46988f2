//! What the methods of refinement are given, and what they find.

use std::sync::{Arc, OnceLock};

use pomcert_kernel::refinement::{Counterexample, Inclusion, Semantics};
use pomcert_kernel::{model, safety};
use pomcert_theories::model::Model;

use super::net::{Goal, Net};
use super::structure::bags;
use crate::error::Stop;
use crate::search::portfolio::{self, Pace, Problem, stateless};
use crate::tuning::refinement::reductions_after;

pub struct Refinement;

impl Problem for Refinement {
    type Task<'a> = Task<'a>;
    type Answer = Answer;

    fn refutes(answer: &Answer) -> bool {
        !matches!(answer, Answer::Holds(_))
    }
}

pub type Effort<'a> = portfolio::Effort<'a, Refinement>;
pub type Job<'a> = portfolio::Job<'a, Refinement>;

/// One direction of a claim, on nets as the checker sees them.
#[derive(Clone, Copy)]
pub struct Claim<'a> {
    pub left: &'a model::Net,
    pub right: &'a model::Net,
    /// Which of them the checker knows to be safe.
    pub safe: [bool; 2],
    pub semantics: Semantics,
    pub prefixes: bool,
}

impl Claim<'_> {
    pub fn size(self) -> u64 {
        (bags::size(self.left) + bags::size(self.right)) as u64
    }

    /// Both nets have one token, so the searches have no concurrency to fear.
    pub fn is_between_automata(self) -> bool {
        self.left.has_one_token() && self.right.has_one_token()
    }
}

pub enum Answer {
    Holds(Inclusion),
    Fails(Counterexample),
    /// The run needs no shortening.
    FailsShortly(Counterexample),
}

/// Where a task comes from. Methods choose their pace by it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Origin {
    /// The user's claim.
    Stated,
    /// The same, while markings are still listed to tell whether a net is safe.
    Unlisted,
    /// A reduction's.
    Derived,
    /// A reduction's that has hidden labels, so that much of the left net may not matter.
    Hidden,
    /// A few threads of the left net. Only a counterexample is of use.
    Sample,
}

/// For tests: the short cuts that the searches may take. None of them changes a verdict.
#[derive(Clone, Copy, Debug)]
pub struct Techniques {
    /// Use the other methods beside the searches.
    pub embed: bool,
    /// Skip parts of the right net whose labels the left one is done with.
    pub retire: bool,
    /// Keep only the best few configurations of a set, at first with shortened clauses.
    pub narrow: bool,
    /// Treat nets of one token as word automata.
    pub words: bool,
}

impl Default for Techniques {
    fn default() -> Self {
        Self { embed: true, retire: true, narrow: true, words: true }
    }
}

pub struct Task<'a> {
    pub claim: Claim<'a>,
    pub origin: Origin,
    /// The models whose nets the claim is about, where there are such.
    pub models: Option<[&'a Model; 2]>,
    pub techniques: Techniques,
    /// The indexed nets, which the two directions of an equivalence share.
    index: Arc<OnceLock<(Net, Net)>>,
    is_reversed: bool,
}

impl<'a> Task<'a> {
    pub fn new(claim: Claim<'a>, origin: Origin) -> Self {
        let (techniques, index) = Default::default();
        Self { claim, origin, models: None, techniques, index, is_reversed: false }
    }

    pub fn of_models(self, models: [&'a Model; 2]) -> Self {
        Self { models: Some(models), ..self }
    }

    /// Indexes the nets now, if their evidence of safety tells which places exclude each other.
    pub fn knowing(self, evidence: [&Option<safety::Evidence>; 2]) -> Self {
        let covers = evidence.map(|evidence| match evidence {
            Some(safety::Evidence::Cover { sets, .. }) if sets.len() > 1 => Some(sets),
            _ => None,
        });
        if covers == [None; 2] {
            return self;
        }
        let mut nets = Net::pair(self.claim.left, self.claim.right, self.claim.safe);
        for (net, cover) in [&mut nets.0, &mut nets.1].into_iter().zip(covers) {
            cover.into_iter().for_each(|sets| net.note_cover(sets));
        }
        Self { index: Arc::new(nets.into()), ..self }
    }

    pub fn with(self, techniques: Techniques) -> Self {
        Self { techniques, ..self }
    }

    pub fn reversed(&self) -> Self {
        let Claim { left, right, safe: [first, second], .. } = self.claim;
        Self {
            claim: Claim { left: right, right: left, safe: [second, first], ..self.claim },
            models: self.models.map(|[left, right]| [right, left]),
            index: self.index.clone(),
            is_reversed: !self.is_reversed,
            ..*self
        }
    }

    /// The claim on indexed nets. They are made when a method first asks.
    pub fn goal(&self) -> Goal<'_> {
        let Claim { semantics, prefixes, .. } = self.claim;
        let (left, right) = self.index.get_or_init(|| {
            let claim = if self.is_reversed { self.reversed().claim } else { self.claim };
            Net::pair(claim.left, claim.right, claim.safe)
        });
        let goal = Goal { left, right, semantics, prefixes };
        if self.is_reversed { goal.reversed() } else { goal }
    }
}

/// Gives a smaller claim to the scheduler.
pub fn hand_back(claim: Claim, effort: Effort) -> Result<Option<Answer>, Stop> {
    effort.decide(&Task::new(claim, Origin::Derived))
}

/// A method that needs no state between its turns.
pub type Decide = fn(Claim, Effort) -> Result<Option<Answer>, Stop>;

/// Starts the method once the searches have had their chance. Between automata they always have it.
pub fn late<'a>(task: &'a Task<'a>, decide: Decide) -> Option<Job<'a>> {
    let claim = task.claim;
    let after = match task.origin {
        Origin::Unlisted | Origin::Sample => return None,
        _ if claim.is_between_automata() => u64::MAX,
        _ => reductions_after(claim.size()),
    };
    stateless(Pace::Afresh { after }, move |effort| decide(claim, effort))
}
